"""Moves of many items at once, which one at a time would have to pass through much worse plans."""

from random import random

from core.solvers.annealing import below
from core.solvers.compiled import inlined
from core.solvers.engine.kernel.editing import (
    adopt_units,
    free_units,
    is_job,
    mode_on,
    other_mode,
    partner,
    put,
    unit_of,
    unit_to_try,
)
from core.solvers.engine.kernel.layout import NONE, Instance, Memory, SearchState
from core.solvers.engine.kernel.placing import item_end

_LONG_EXCHANGE = 30


@inlined
def move_campaign(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    """Move consecutive orders of one family together: from the cursor to later, or from later to the cursor."""
    items, params = state.plan.items, state.params[0]
    item = items[cursor]
    task = instance.tasks[item]
    unit = unit_to_try(instance, state, item)
    family = task.family if random() < 0.5 else NONE
    other = partner(instance, state, memory, cursor, unit, family, int(2 * params.reach * random() ** 2))
    if other == NONE:
        return NONE
    forward = random() < 0.5
    lead, anchor = (item, other) if forward else (other, item)
    count = _gather(instance, state, memory, lead, anchor, len(memory.group) if random() < 0.7 else 2 + below(6))
    touched = max(memory.position[other], memory.position[memory.group[count - 1]])
    for member in range(count):
        mover = memory.group[count - 1 - member if forward else member]
        if unit != NONE:
            adopt_units(instance, state, memory, mover, anchor, False)
        else:
            free_units(instance, state, mover)
        put(items, memory.position, mover, anchor, forward)
    return touched


@inlined
def _gather(instance: Instance, state: SearchState, memory: Memory, lead: int, anchor: int, most: int) -> int:
    """Collect the campaign that begins with `lead`, short of `anchor`, and count it."""
    unit, count = unit_of(instance, memory, lead), 0
    for at in range(memory.position[lead], state.params[0].length):
        item = state.plan.items[at]
        if item == anchor or count >= min(most, len(memory.group)):
            break
        if is_job(instance, state, lead) or unit_of(instance, memory, item) == unit:
            if instance.tasks[item].family != instance.tasks[lead].family:
                break
            memory.group[count] = item
            count += 1
    return count


@inlined
def move_stretch(state: SearchState, memory: Memory, cursor: int) -> int:
    """Two neighbouring stretches of the list change places; the first begins at the cursor."""
    params, items = state.params[0], state.plan.items
    room = min(params.length - cursor, params.reach)
    if room < 3:
        return NONE
    count = 3 + below(room - 2)
    cut = 1 + below(count - 1)
    for offset in range(count):
        item = items[cursor + offset] = memory.kept.items[cursor + (cut + offset) % count]
        memory.position[item] = cursor + offset
    return cursor + count - 1


@inlined
def exchange_units(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    """Two units take over each other's tasks, from the cursor on: a few of them, or many."""
    items, length = state.plan.items, state.params[0].length
    index = items[cursor] + below(item_end(instance, state, items[cursor]) - items[cursor])
    task = instance.tasks[index]
    if task.end_mode - task.first_mode == 1:
        return NONE
    one, other = unit_of(instance, memory, index), instance.modes[other_mode(task, state.plan.choices[index].mode)].unit
    left, touched = _LONG_EXCHANGE if random() < 0.3 else 2 + below(6), cursor
    for at in range(cursor, length):
        for index in range(items[at], item_end(instance, state, items[at])):
            unit = unit_of(instance, memory, index)
            if unit in (one, other):
                mode = mode_on(instance.modes, instance.tasks[index], one + other - unit)
                if mode != NONE:
                    state.plan.choices[index].mode = mode
                left, touched = left - 1, at
        if left <= 0:
            break
    return touched
