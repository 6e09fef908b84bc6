"""Random changes to the choices of a plan that forms its batches: units, cleanings and sizes."""

from random import random

from core.solvers.annealing import below
from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.editing import mode_on, other_mode
from core.solvers.engine.kernel.forming import SHARES_BATCH, group_end, item_choice
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.sourcing import ALL_FRESH


@inlined
def choice_at(instance: Instance, state: SearchState, position: int) -> Array:
    return state.plan.choices[item_choice(instance, state.plan.items[position])]


@kernel
def campaign_end(instance: Instance, state: SearchState, end: int) -> int:
    """From the end of a group, over those that follow: all of its clan, or a few of any."""
    params, items = state.params[0], state.plan.items
    clan, whole = instance.demands[items[end - 1]].clan, random() < params.exchange_share
    while end < params.length and (
        instance.demands[items[end]].clan == clan if whole else random() < params.stretch_share
    ):
        end = group_end(instance, state, end)
    return end


@kernel
def free_modes(instance: Instance, state: SearchState, first: int, end: int) -> None:
    """Units that were chosen for an item's old place seldom suit its new one."""
    thrift = below(3) - 1 if random() < 0.7 else 0
    for position in range(first, end):
        demand = instance.demands[state.plan.items[position]]
        for slot in range(demand.first_choice, demand.end_choice):
            choice = state.plan.choices[slot]
            choice.mode, choice.cleans, choice.after_cleaning, choice.thrift = NONE, False, False, thrift


@kernel
def adopt_units(instance: Instance, state: SearchState, first: int, end: int, anchor: int, only: int) -> None:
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
                    mode = mode_on(instance.modes, choice, unit)
                    choice.mode = choice.mode if mode == NONE else mode


@kernel
def change_choice(instance: Instance, state: SearchState, cursor: int, end: int) -> int:
    """Change one thing about an item of the group: a task's unit or cleaning, or how its batches are formed."""
    position, terms, kind = cursor + below(end - cursor), instance.terms[0], random()
    demand, own = instance.demands[state.plan.items[position]], choice_at(instance, state, position)
    if (own.pieces or own.source_pieces) and random() < 0.3:
        own.pieces, own.source_pieces = (0, own.source_pieces + 0) if own.pieces else (0, 0)
        return end - 1
    if kind < 0.12:
        return _exchange_units(
            instance, state, cursor, end, demand.first_choice + below(demand.end_choice - demand.first_choice)
        )
    if kind < 0.65:
        slot = _change_task(instance, state, demand.first_choice, demand.end_choice)
        if slot != NONE and state.plan.choices[slot].mode != NONE and random() < 0.6:
            end = campaign_end(instance, state, end)
            adopt_units(instance, state, cursor, end, state.plan.items[position], slot)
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
        free_modes(instance, state, cursor, end)
    return end - 1


@inlined
def _change_task(instance: Instance, state: SearchState, first: int, end: int) -> int:
    """Change one of an item's choices, and say which; NONE if there was nothing to change."""
    used = first
    while used < end and state.plan.choices[used].used != NONE:
        used += 1
    if used == first:
        return NONE
    slot = first + below(used - first)
    choice = state.plan.choices[slot]
    mode = instance.modes[choice.used]
    unit = instance.units[mode.unit]
    if unit.cleaning_time < NEVER and random() < (0.5 if choice.cleans else 0.15):
        choice.cleans = not choice.cleans
    elif unit.end_cleaning - unit.first_cleaning > 2 and random() < (0.5 if choice.after_cleaning else 0.1):
        choice.after_cleaning = not choice.after_cleaning
    elif mode.splits and random() < (0.5 if choice.parts else 0.1):
        choice.parts = 0 if choice.parts else 1 + below(2)
    elif choice.end_mode - choice.first_mode > 1:
        frees = choice.mode != NONE and random() < 0.3
        choice.mode = NONE if frees else other_mode(choice, choice.used)
    else:
        return NONE
    return slot


@inlined
def _exchange_units(instance: Instance, state: SearchState, cursor: int, end: int, slot: int) -> int:
    """The unit of one task and another that could do it take over each other's tasks: a few of them, or all."""
    choices, length = state.plan.choices, state.params[0].length
    if choices[slot].used == NONE or choices[slot].end_mode - choices[slot].first_mode < 2:
        return NONE
    one, other = (
        instance.modes[choices[slot].used].unit,
        instance.modes[other_mode(choices[slot], choices[slot].used)].unit,
    )
    end = length + 0 if random() < 0.3 else min(length, end + int(2 * state.params[0].reach * random() ** 2))
    for position in range(cursor, end):
        demand = instance.demands[state.plan.items[position]]
        for own in range(demand.first_choice, demand.end_choice):
            choice = choices[own]
            unit = NONE if choice.used == NONE else instance.modes[choice.used].unit + 0
            if unit in (one + 0, other + 0):
                mode = mode_on(instance.modes, choice, one + other - unit)
                choice.mode = choice.mode if mode == NONE else mode
    return end - 1
