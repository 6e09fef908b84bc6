"""Random changes to the groups of a plan that forms its batches. The cursor is at the first item of a group.

Each move gives the last position that it touched, which ends a group, or NONE if it found nothing to do.
"""

from random import random

from core.solvers.annealing import below
from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.editing import rotate
from core.solvers.engine.kernel.forming import SHARES_BATCH, SHARES_SOURCES, group_end
from core.solvers.engine.kernel.layout import NONE, Instance, SearchState
from core.solvers.engine.kernel.rechoosing import adopt_units, campaign_end, change_choice, choice_at, free_modes
from core.solvers.engine.kernel.reteaming import change_teams


@kernel
def regroup(instance: Instance, state: SearchState, cursor: int) -> int:
    params, end = state.params[0], group_end(instance, state, cursor)
    if instance.terms[0].teams and random() < (0.6 if instance.terms[0].dedicated else 0.4):
        touched = change_teams(instance, state, cursor, end)
    elif random() < params.choice_share:
        touched = change_choice(instance, state, cursor, end)
    elif random() < params.campaign_share:
        touched = _move_groups(instance, state, cursor, end)
    else:
        touched = _move_member(instance, state, cursor, end)
    if touched == NONE:
        return NONE
    choice_at(instance, state, cursor).joins = 0
    return group_end(instance, state, touched) - 1


@inlined
def _group_start(instance: Instance, state: SearchState, cursor: int, position: int) -> int:
    while position > cursor and choice_at(instance, state, position).joins:
        position -= 1
    return position


@kernel
def _later_item(instance: Instance, state: SearchState, first: int, like: int, by_clan: bool) -> int:
    """A position from `first` on, most often a near one; unless `like` is NONE, with an item of its family or clan."""
    params, items = state.params[0], state.plan.items
    if first >= params.length:
        return NONE
    if like == NONE:
        position = first + int(params.reach * random() ** 2)
        return position if position < params.length else first + below(params.length - first)
    found, skip, demand = NONE, int((16 if by_clan else 8) * random() ** 3), instance.demands[like]
    same_product = not by_clan and random() < 0.3
    for position in range(first, min(params.length, first + 3 * params.reach)):
        other = instance.demands[items[position]]
        is_like = other.clan == demand.clan if by_clan else other.family == demand.family
        if is_like and (other.product == demand.product or not same_product):
            found, skip = position, skip - 1
            if skip < 0:
                break
    return found


@kernel
def _move_groups(instance: Instance, state: SearchState, cursor: int, end: int) -> int:
    """The group at the cursor goes behind a later one, that one goes before it, or the two change places.

    Groups of one family that meet may become one.
    """
    items, likeness = state.plan.items, random()
    is_like, by_clan = likeness < 0.5, likeness < 0.2
    end = campaign_end(instance, state, end)
    position = _later_item(instance, state, end, items[cursor] + 0 if is_like else NONE, by_clan)
    if position == NONE:
        return NONE
    start = _group_start(instance, state, end, position)
    stop = campaign_end(instance, state, group_end(instance, state, position))
    own, other, kind, meet = end - cursor, stop - start, below(3), NONE
    _choose_modes(instance, state, cursor, end, start, stop, kind)
    if kind == 0 and is_like and random() < 0.5:
        rotate(items, cursor, end, start)
        meet = start
    elif kind == 0:
        rotate(items, cursor, end, stop)
        meet = stop - own
    elif kind == 1 and is_like and random() < 0.7:
        rotate(items, end, start, stop)
        meet = end
    elif kind == 1:
        rotate(items, cursor, start, stop)
        meet = cursor + other
    else:
        rotate(items, cursor, start, stop)
        rotate(items, cursor + other, cursor + other + own, stop)
    if is_like and not by_clan and meet != NONE and random() < 0.7:
        _join(instance, state, meet)
    return stop - 1


@inlined
def _choose_modes(
    instance: Instance, state: SearchState, cursor: int, end: int, start: int, stop: int, kind: int
) -> None:
    """What moves keeps its units, takes those of what it meets, or takes those that serve it best."""
    draw, adopts = random(), state.params[0].job_share
    if kind != 1 and draw > 0.2:
        free_modes(instance, state, cursor, end)
    if kind != 0 and draw > 0.2:
        free_modes(instance, state, start, stop)
    if kind != 1 and draw > 1 - adopts:
        adopt_units(instance, state, cursor, end, state.plan.items[stop - 1], NONE)
    if kind != 0 and draw > 1 - adopts:
        adopt_units(instance, state, start, stop, state.plan.items[cursor], NONE)


@inlined
def _join(instance: Instance, state: SearchState, position: int) -> None:
    items = state.plan.items
    is_same = instance.demands[items[position]].product == instance.demands[items[position - 1]].product
    choice_at(instance, state, position).joins = SHARES_BATCH if is_same and random() < 0.7 else SHARES_SOURCES


@kernel
def _move_member(instance: Instance, state: SearchState, cursor: int, end: int) -> int:
    """One item goes from this group to a later one of its family, or comes from there, or two change places; or it
    moves within its group, or becomes a group of its own."""
    items, own, kind = state.plan.items, cursor + below(end - cursor), random()
    if kind < 0.2:
        other = cursor + below(end - cursor)
        if other == own:
            return NONE
        _transfer(
            instance, state, own, other + (other > own or random() < 0.3), cursor if other == cursor else NONE, True
        )
        return end - 1
    alone = kind < 0.4
    other = _later_item(instance, state, end - 1 if alone else end, NONE if alone else items[own] + 0, False)
    if other == NONE:
        return NONE
    start, stop = _group_start(instance, state, cursor, other), group_end(instance, state, other)
    if alone:
        forward = random() < 0.5
        _transfer(instance, state, own if forward else other, stop if forward else cursor, NONE, False)
    elif kind < 0.6:
        after = random() < 0.6
        _transfer(instance, state, own, other + after, start if other == start and not after else NONE, True)
    elif kind < 0.8:
        after = random() < 0.6
        _transfer(instance, state, other, own + after, cursor if own == cursor and not after else NONE, True)
    else:
        first, second = choice_at(instance, state, own), choice_at(instance, state, other)
        first.joins, second.joins = second.joins, first.joins
        items[own], items[other] = items[other], items[own]
        free_modes(instance, state, own, own + 1)
        free_modes(instance, state, other, other + 1)
    return stop - 1


@kernel
def _transfer(instance: Instance, state: SearchState, source: int, target: int, leads: int, joins: bool) -> None:
    """Move an item to just before the one at `target`. If it `joins`, it does so the group before it or, unless `leads`
    is NONE, the group that began there."""
    items, length, choice = state.plan.items, state.params[0].length, choice_at(instance, state, source)
    if not choice.joins and source + 1 < length and choice_at(instance, state, source + 1).joins:
        choice_at(instance, state, source + 1).joins = 0
        free_modes(instance, state, source + 1, source + 2)
    if target > source:
        rotate(items, source, source + 1, target)
        target -= 1
    else:
        rotate(items, target, source, source + 1)
    free_modes(instance, state, target, target + 1)
    choice.joins = 0
    if joins and leads != NONE and target == leads - (source < leads) and target + 1 < length:
        _join(instance, state, target + 1)
        free_modes(instance, state, target + 1, target + 2)
    elif joins and target > 0:
        _join(instance, state, target)
