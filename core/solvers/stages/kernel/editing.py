"""What moves are made of: picking items and units, and changing their places and units."""

from random import random

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.layout import NONE, Array, Desk, Memory, Shop
from core.solvers.stages.kernel.placing import item_end


@inlined
def below(count: int) -> int:
    return int(random() * count)


@inlined
def other_option(task: Array, option: int) -> int:
    other = task.first_option + below(task.end_option - task.first_option - 1)
    return other + 1 if other >= option else other


@inlined
def unit_to_try(shop: Shop, desk: Desk, item: int) -> int:
    """One of an item's units; NONE if it spans several."""
    task = shop.tasks[item]
    if is_order(shop, desk, item):
        return NONE
    return shop.options[task.first_option + below(task.end_option - task.first_option)].unit


@inlined
def partner(shop: Shop, desk: Desk, memory: Memory, cursor: int, unit: int, family: int, skip: int) -> int:
    """A later item of another order, after `skip` others; on a unit and of a family, unless these are NONE."""
    items, found = desk.plan.items, NONE
    order = shop.tasks[items[cursor]].order
    for at in range(cursor + 1, desk.dial[0].length):
        task = shop.tasks[items[at]]
        on_unit = unit == NONE or unit_of(shop, memory, items[at]) == unit
        if on_unit and task.order != order and (family == NONE or task.family == family):
            found = items[at]
            if skip == 0:
                break
            skip -= 1
    return found


@inlined
def is_order(shop: Shop, desk: Desk, item: int) -> bool:
    """Whether an item spans several units, so that any other item may be in its way."""
    return item_end(shop, desk, item) > item + 1


@inlined
def unit_of(shop: Shop, memory: Memory, task: int) -> int:
    """In the kept plan."""
    return shop.options[memory.kept.choices[task].option].unit


@kernel
def option_on(options: Array, task: Array, unit: int) -> int:
    for option in range(task.first_option, task.end_option):
        if options[option].unit == unit:
            return option
    return NONE


@inlined
def free_units(shop: Shop, desk: Desk, item: int) -> None:
    """Units that were chosen for an order's old place seldom suit its new one."""
    for index in range(item, item_end(shop, desk, item)):
        desk.plan.choices[index].option = NONE


@inlined
def adopt_units(shop: Shop, desk: Desk, memory: Memory, mover: int, anchor: int, mutual: bool) -> None:
    """Let an item's tasks take the units of another's, step by step, where they can."""
    tasks, choices, anchor_end = shop.tasks, desk.plan.choices, item_end(shop, desk, anchor)
    for index in range(mover, item_end(shop, desk, mover)):
        while index > mover and anchor < anchor_end - 1 and tasks[anchor].number < tasks[index].number:
            anchor += 1
        choices[index].option = option_on(shop.options, tasks[index], unit_of(shop, memory, anchor))
        if mutual:
            choices[anchor].option = option_on(shop.options, tasks[anchor], unit_of(shop, memory, index))


@kernel
def put(items: Array, position: Array, item: int, anchor: int, after: bool) -> int:
    """Move an item to just before or after another."""
    target = position[anchor] + (1 if after else 0)
    return _shift(items, position, item, target - 1 if position[item] < target else target)


@kernel
def _shift(items: Array, position: Array, item: int, target: int) -> int:
    """Move an item to a position, closing the gap that it leaves."""
    source = position[item]
    step = 1 if target > source else -1
    for at in range(source, target, step):
        items[at] = items[at + step]
        position[items[at]] = at
    items[target], position[item] = item, target
    return max(source, target)
