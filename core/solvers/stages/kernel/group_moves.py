"""Moves of many items at once, which one at a time would have to pass through much worse plans."""

from random import random

from core.solvers.compiled import inlined
from core.solvers.stages.kernel.editing import (
    adopt_units,
    below,
    free_units,
    is_order,
    option_on,
    other_option,
    partner,
    put,
    unit_of,
    unit_to_try,
)
from core.solvers.stages.kernel.layout import NONE, Desk, Memory, Shop
from core.solvers.stages.kernel.placing import item_end

_LONG_EXCHANGE = 30


@inlined
def move_campaign(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    """Move consecutive orders of one family together: from the cursor to later, or from later to the cursor."""
    items, dial = desk.plan.items, desk.dial[0]
    item = items[cursor]
    task = shop.tasks[item]
    unit = unit_to_try(shop, desk, item)
    family = task.family if random() < 0.5 else NONE
    other = partner(shop, desk, memory, cursor, unit, family, int(2 * dial.reach * random() ** 2))
    if other == NONE:
        return NONE
    forward = random() < 0.5
    lead, anchor = (item, other) if forward else (other, item)
    count = _gather(shop, desk, memory, lead, anchor, len(memory.group) if random() < 0.7 else 2 + below(6))
    touched = max(memory.position[other], memory.position[memory.group[count - 1]])
    for member in range(count):
        mover = memory.group[count - 1 - member if forward else member]
        if unit != NONE:
            adopt_units(shop, desk, memory, mover, anchor, False)
        else:
            free_units(shop, desk, mover)
        put(items, memory.position, mover, anchor, forward)
    return touched


@inlined
def _gather(shop: Shop, desk: Desk, memory: Memory, lead: int, anchor: int, most: int) -> int:
    """Collect the campaign that begins with `lead`, short of `anchor`, and count it."""
    unit, count = unit_of(shop, memory, lead), 0
    for at in range(memory.position[lead], desk.dial[0].length):
        item = desk.plan.items[at]
        if item == anchor or count >= min(most, len(memory.group)):
            break
        if is_order(shop, desk, lead) or unit_of(shop, memory, item) == unit:
            if shop.tasks[item].family != shop.tasks[lead].family:
                break
            memory.group[count] = item
            count += 1
    return count


@inlined
def move_stretch(desk: Desk, memory: Memory, cursor: int) -> int:
    """Two neighbouring stretches of the list change places; the first begins at the cursor."""
    dial, items = desk.dial[0], desk.plan.items
    room = min(dial.length - cursor, dial.reach)
    if room < 3:
        return NONE
    count = 3 + below(room - 2)
    cut = 1 + below(count - 1)
    for offset in range(count):
        item = items[cursor + offset] = memory.kept.items[cursor + (cut + offset) % count]
        memory.position[item] = cursor + offset
    return cursor + count - 1


@inlined
def exchange_units(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    """Two units take over each other's tasks, from the cursor on: a few of them, or many."""
    items, length = desk.plan.items, desk.dial[0].length
    index = items[cursor] + below(item_end(shop, desk, items[cursor]) - items[cursor])
    task = shop.tasks[index]
    if task.end_option - task.first_option == 1:
        return NONE
    one, other = unit_of(shop, memory, index), shop.options[other_option(task, desk.plan.choices[index].option)].unit
    left, touched = _LONG_EXCHANGE if random() < 0.3 else 2 + below(6), cursor
    for at in range(cursor, length):
        for index in range(items[at], item_end(shop, desk, items[at])):
            unit = unit_of(shop, memory, index)
            if unit in (one, other):
                option = option_on(shop.options, shop.tasks[index], one + other - unit)
                if option != NONE:
                    desk.plan.choices[index].option = option
                left, touched = left - 1, at
        if left <= 0:
            break
    return touched
