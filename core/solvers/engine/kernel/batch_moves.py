"""Random changes to a plan that forms its batches: to its groups, and to their units, cleanings and sizes.

The cursor is at the first item of a group. Each move gives the last position that it touched, or NONE if it found
nothing to do.
"""

from random import random

from core.solvers.annealing import below
from core.solvers.engine.kernel.editing import choice_at, exchange_units, mode_on, other_mode, rotate, toggle_cleaning
from core.solvers.engine.kernel.forming import SHARES_BATCH, SHARES_SOURCES, group_end
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.pegging import ALL_FRESH
from core.solvers.engine.kernel.team_moves import change_teams


def regroup(instance: Instance, state: SearchState, cursor: int) -> int:
    params, end = state.params[0], group_end(instance, state, cursor)
    if instance.terms[0].teams and random() < (0.6 if instance.terms[0].dedicated else 0.4):
        touched = change_teams(instance, state, cursor, end)
    elif random() < params.choice_share:
        touched = _change_choice(instance, state, cursor, end)
    elif random() < params.campaign_share:
        touched = _move_groups(instance, state, cursor, end)
    else:
        touched = _move_member(instance, state, cursor, end)
    if touched == NONE:
        return NONE
    choice_at(instance, state, cursor).joins = 0
    return group_end(instance, state, touched) - 1


def _group_start(instance: Instance, state: SearchState, cursor: int, position: int) -> int:
    while position > cursor and choice_at(instance, state, position).joins:
        position -= 1
    return position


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


def _move_groups(instance: Instance, state: SearchState, cursor: int, end: int) -> int:
    """The group at the cursor goes behind a later one, that one goes before it, or the two change places.

    Groups of one family that meet may become one.
    """
    items, likeness = state.plan.items, random()
    is_like, by_clan = likeness < 0.5, likeness < 0.2
    end = _campaign_end(instance, state, end)
    position = _later_item(instance, state, end, items[cursor] + 0 if is_like else NONE, by_clan)
    if position == NONE:
        return NONE
    start = _group_start(instance, state, end, position)
    stop = _campaign_end(instance, state, group_end(instance, state, position))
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


def _choose_modes(
    instance: Instance, state: SearchState, cursor: int, end: int, start: int, stop: int, kind: int
) -> None:
    """What moves keeps its units, takes those of what it meets, or takes those that serve it best."""
    draw, adopts = random(), state.params[0].job_share
    if kind != 1 and draw > 0.2:
        _free_modes(instance, state, cursor, end)
    if kind != 0 and draw > 0.2:
        _free_modes(instance, state, start, stop)
    if kind != 1 and draw > 1 - adopts:
        _adopt_units(instance, state, cursor, end, state.plan.items[stop - 1], NONE)
    if kind != 0 and draw > 1 - adopts:
        _adopt_units(instance, state, start, stop, state.plan.items[cursor], NONE)


def _join(instance: Instance, state: SearchState, position: int) -> None:
    items = state.plan.items
    is_same = instance.demands[items[position]].product == instance.demands[items[position - 1]].product
    choice_at(instance, state, position).joins = SHARES_BATCH if is_same and random() < 0.7 else SHARES_SOURCES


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
        _free_modes(instance, state, own, own + 1)
        _free_modes(instance, state, other, other + 1)
    return stop - 1


def _transfer(instance: Instance, state: SearchState, source: int, target: int, leads: int, joins: bool) -> None:
    """Move an item to just before the one at `target`. If it `joins`, it does so the group before it or, unless `leads`
    is NONE, the group that began there."""
    items, length, choice = state.plan.items, state.params[0].length, choice_at(instance, state, source)
    if not choice.joins and source + 1 < length and choice_at(instance, state, source + 1).joins:
        choice_at(instance, state, source + 1).joins = 0
        _free_modes(instance, state, source + 1, source + 2)
    if target > source:
        rotate(items, source, source + 1, target)
        target -= 1
    else:
        rotate(items, target, source, source + 1)
    _free_modes(instance, state, target, target + 1)
    choice.joins = 0
    if joins and leads != NONE and target == leads - (source < leads) and target + 1 < length:
        _join(instance, state, target + 1)
        _free_modes(instance, state, target + 1, target + 2)
    elif joins and target > 0:
        _join(instance, state, target)


def _campaign_end(instance: Instance, state: SearchState, end: int) -> int:
    """From the end of a group, over those that follow: all of its clan, or a few of any."""
    params, items = state.params[0], state.plan.items
    clan, whole = instance.demands[items[end - 1]].clan, random() < params.exchange_share
    while end < params.length and (
        instance.demands[items[end]].clan == clan if whole else random() < params.stretch_share
    ):
        end = group_end(instance, state, end)
    return end


def _free_modes(instance: Instance, state: SearchState, first: int, end: int) -> None:
    """Units that were chosen for an item's old place seldom suit its new one."""
    thrift = below(3) - 1 if random() < 0.7 else 0
    for position in range(first, end):
        demand = instance.demands[state.plan.items[position]]
        for slot in range(demand.first_choice, demand.end_choice):
            choice = state.plan.choices[slot]
            choice.mode, choice.cleans, choice.after_cleaning, choice.thrift = NONE, False, False, thrift


def _adopt_units(instance: Instance, state: SearchState, first: int, end: int, anchor: int, only: int) -> None:
    """Let the tasks of some items take the units, or `only` one, that another item has, but for its vessels."""
    choices = state.plan.choices
    for theirs in range(instance.demands[anchor].first_choice, instance.demands[anchor].end_choice):
        used = choices[theirs].used
        if used == NONE or instance.modes[used].holds or (only != NONE and only != theirs):
            continue
        unit = instance.modes[used if only == NONE else choices[theirs].mode].unit
        for position in range(first, end):
            demand = instance.demands[state.plan.items[position]]
            for slot in range(demand.first_choice, demand.end_choice):
                choice = choices[slot]
                if choice.used != NONE and (only != NONE or not instance.modes[choice.used].splits):
                    choice.mode = mode_on(instance, choice, unit, choice.mode)


def _change_choice(instance: Instance, state: SearchState, cursor: int, end: int) -> int:
    """Change one thing about an item of the group: a task's unit or cleaning, or how its batches are formed."""
    position, terms, kind = cursor + below(end - cursor), instance.terms[0], random()
    demand, own = instance.demands[state.plan.items[position]], choice_at(instance, state, position)
    if (own.pieces or own.source_pieces) and random() < 0.3:
        own.pieces, own.source_pieces = (0, own.source_pieces + 0) if own.pieces else (0, 0)
        return end - 1
    if kind < 0.12:
        slot, params = demand.first_choice + below(demand.end_choice - demand.first_choice), state.params[0]
        end = params.length if random() < 0.3 else min(params.length, end + int(2 * params.reach * random() ** 2))
        return exchange_units(instance, state, cursor, end, slot, len(state.runs))
    if kind < 0.65:
        slot = _change_task(instance, state, demand.first_choice, demand.end_choice)
        if slot != NONE and state.plan.choices[slot].mode != NONE and random() < 0.6:
            end = _campaign_end(instance, state, end)
            _adopt_units(instance, state, cursor, end, state.plan.items[position], slot)
        return NONE if slot == NONE else end - 1
    if kind < 0.77 and position > cursor:
        own.joins = (own.joins + 1 + below(2)) % (SHARES_BATCH + 1)
    elif kind < 0.80:
        own.pieces = 0 if own.pieces and random() < 0.7 else 1 + int(4 * random() ** 3)
    elif (
        0.8 <= kind < 0.85 and instance.recipes[demand.product].first_input < instance.recipes[demand.product].end_input
    ):
        own.source_pieces = 0 if own.source_pieces and random() < 0.6 else 1 + int(3 * random() ** 2)
    elif kind < 0.88:
        own.fresh = 0 if own.fresh else 1 + below(ALL_FRESH)
    elif kind < 0.92 and terms.left_out < NEVER and demand.batch == NONE:
        own.left_out = not own.left_out
    elif terms.per_early:
        waits = not own.waits
        for slot in range(demand.first_choice, demand.end_choice):
            state.plan.choices[slot].waits = waits
    else:
        _free_modes(instance, state, cursor, end)
    return end - 1


def _change_task(instance: Instance, state: SearchState, first: int, end: int) -> int:
    """Change one of an item's choices, and say which; NONE if there was nothing to change."""
    used = first
    while used < end and state.plan.choices[used].used != NONE:
        used += 1
    if used == first:
        return NONE
    slot = first + below(used - first)
    choice = state.plan.choices[slot]
    if toggle_cleaning(instance, choice):
        return slot
    if instance.modes[choice.used].splits and random() < (0.5 if choice.parts else 0.1):
        choice.parts = 0 if choice.parts else 1 + below(2)
    elif choice.end_mode - choice.first_mode > 1:
        frees = choice.mode != NONE and random() < 0.3
        choice.mode = NONE if frees else other_mode(choice)
    else:
        return NONE
    return slot
