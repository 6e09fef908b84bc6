"""Random changes to a plan that leave the items before the cursor alone.

Each move gives the last position that it touched, or NONE if it found nothing to do.
"""

from random import random

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.layout import NONE, Array, Desk, Memory, Shop
from core.solvers.stages.kernel.placing import item_end


@inlined
def below(count: int) -> int:
    return int(random() * count)


@inlined
def propose(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    dial = desk.dial[0]
    if dial.whole_orders and random() < dial.campaign_share:
        return _move_campaign(shop, desk, memory, cursor)
    if random() < dial.choice_share:
        return _change_choice(shop, desk, memory, cursor)
    return _move_item(shop, desk, memory, cursor)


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


@kernel
def _put(items: Array, position: Array, item: int, anchor: int, after: bool) -> int:
    """Move an item to just before or after another."""
    target = position[anchor] + (1 if after else 0)
    return _shift(items, position, item, target - 1 if position[item] < target else target)


@kernel
def _option_on(options: Array, task: Array, unit: int) -> int:
    for option in range(task.first_option, task.end_option):
        if options[option].unit == unit:
            return option
    return NONE


@inlined
def _unit_of(shop: Shop, memory: Memory, task: int) -> int:
    return shop.options[memory.taken[task]].unit


@inlined
def _partner(shop: Shop, desk: Desk, memory: Memory, cursor: int, unit: int, family: int, skip: int) -> int:
    """A later item of another order, after `skip` others; on a unit and of a family, unless these are NONE."""
    items, found = desk.plan.items, NONE
    order = shop.tasks[items[cursor]].order
    for at in range(cursor + 1, desk.dial[0].length):
        task = shop.tasks[items[at]]
        on_unit = unit == NONE or _unit_of(shop, memory, items[at]) == unit
        if on_unit and task.order != order and (family == NONE or task.family == family):
            found = items[at]
            if skip == 0:
                break
            skip -= 1
    return found


@inlined
def _is_order(shop: Shop, desk: Desk, item: int) -> bool:
    """Whether an item spans several units, so that any other item may be in its way."""
    return item_end(shop, desk, item) > item + 1


@inlined
def _change_choice(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    """Give one task another unit, let it wait for a cleaning, or change how long its order is held."""
    item = desk.plan.items[cursor]
    index = item + below(item_end(shop, desk, item) - item)
    task, choice, terms = shop.tasks[index], desk.plan.choices[index], shop.terms[0]
    unit = shop.units[_unit_of(shop, memory, index)]
    if task.fixed:
        return NONE
    if unit.end_cleaning - unit.first_cleaning > 2 and random() < (0.5 if choice.after_cleaning else 0.1):
        choice.after_cleaning = not choice.after_cleaning
    elif task.is_last and terms.per_early and not terms.hard_due_dates and random() < 0.3:
        hours = shop.options[memory.taken[index]].hours
        choice.aim = 0.0 if random() < 0.5 else max(0.0, choice.aim + hours * (2 * random() - 1))
    elif task.end_option - task.first_option == 1:
        return NONE
    elif choice.option != NONE and desk.dial[0].whole_orders and (_is_order(shop, desk, item) or random() < 0.5):
        choice.option = NONE
    else:
        other = task.first_option + below(task.end_option - task.first_option - 1)
        choice.option = other + 1 if other >= memory.taken[index] else other
    return cursor


@inlined
def _move_item(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    """The item at the cursor goes behind a later one, that one goes before it, or the two change places."""
    dial, item = desk.dial[0], desk.plan.items[cursor]
    task = shop.tasks[item]
    unit = NONE
    if not _is_order(shop, desk, item):
        unit = shop.options[task.first_option + below(task.end_option - task.first_option)].unit
    family = task.family if dial.campaign_share and random() < 0.3 else NONE
    other = _partner(shop, desk, memory, cursor, unit, family, int(dial.reach * random() ** 2))
    if other == NONE:
        return NONE
    kind, onward = below(3), dial.whole_orders or random() < dial.order_share
    touched = cursor
    if kind != 0:
        earlier = other
        while not shop.tasks[earlier].is_first and _item_before(shop, memory, earlier) >= cursor:
            earlier = desk.plan.items[_item_before(shop, memory, earlier)]
        while earlier != other:
            touched = max(touched, _put(desk.plan.items, memory.position, earlier, item, False))
            earlier = shop.tasks[earlier].chain_end
    mover, anchor = (other, item) if kind == 1 else (item, other)
    touched = max(touched, _follow(shop, desk, memory, mover, anchor, kind, onward))
    if not dial.whole_orders:
        touched = max(touched, _keep_steps_in_order(shop.tasks, desk.plan.items, memory.position, item))
        touched = max(touched, _keep_steps_in_order(shop.tasks, desk.plan.items, memory.position, other))
    return touched


@inlined
def _item_before(shop: Shop, memory: Memory, item: int) -> int:
    """The position of the order's item before this one, in a step-level plan."""
    earlier = item - 1
    while not shop.tasks[earlier].is_first and shop.tasks[earlier - 1].chain_end == item:
        earlier -= 1
    return memory.position[earlier]


@inlined
def _follow(shop: Shop, desk: Desk, memory: Memory, mover: int, anchor: int, kind: int, onward: bool) -> int:
    """Put an item after (kind 0) or before (1) another, or swap them (2); `onward`, do so in the later steps too."""
    tasks, items, position = shop.tasks, desk.plan.items, memory.position
    mover_end, anchor_end, touched = tasks[mover].order_end, tasks[anchor].order_end, 0
    adopt = not _is_order(shop, desk, mover) or random() < 0.3
    while True:
        if adopt:
            _adopt_units(shop, desk, memory, mover, anchor, kind == 2)
        elif desk.dial[0].whole_orders:
            _free_units(shop, desk, mover)
            if kind == 2:
                _free_units(shop, desk, anchor)
        if kind == 2:
            first, second = position[mover], position[anchor]
            items[first], items[second], position[mover], position[anchor] = anchor, mover, second, first
            touched = max(touched, first, second)
        else:
            touched = max(touched, position[anchor], _put(items, position, mover, anchor, kind == 0))
        previous = mover
        mover, anchor = item_end(shop, desk, mover), item_end(shop, desk, anchor)
        while mover < mover_end and anchor < anchor_end and onward and tasks[mover].number != tasks[anchor].number:
            if tasks[mover].number > tasks[anchor].number:
                anchor = tasks[anchor].chain_end
            else:
                touched = max(touched, _put(items, position, mover, previous, True))
                previous, mover = mover, tasks[mover].chain_end
        if not onward or mover >= mover_end or anchor >= anchor_end:
            return touched
        adopt = random() < 0.7


@inlined
def _free_units(shop: Shop, desk: Desk, item: int) -> None:
    """Units that were chosen for an order's old place seldom suit its new one."""
    for index in range(item, item_end(shop, desk, item)):
        desk.plan.choices[index].option = NONE


@inlined
def _adopt_units(shop: Shop, desk: Desk, memory: Memory, mover: int, anchor: int, mutual: bool) -> None:
    """Let an item's tasks take the units of another's, step by step, where they can."""
    tasks, choices, anchor_end = shop.tasks, desk.plan.choices, item_end(shop, desk, anchor)
    first = mover
    for index in range(mover, item_end(shop, desk, mover)):
        while index > first and anchor < anchor_end - 1 and tasks[anchor].number < tasks[index].number:
            anchor += 1
        free = desk.dial[0].whole_orders and choices[anchor].option == NONE and _is_order(shop, desk, first)
        option = NONE if free else _option_on(shop.options, tasks[index], _unit_of(shop, memory, anchor))
        if mutual:
            back = _option_on(shop.options, tasks[anchor], _unit_of(shop, memory, index))
            choices[anchor].option = NONE if free else back
        choices[index].option = option


@kernel
def _keep_steps_in_order(tasks: Array, items: Array, position: Array, item: int) -> int:
    touched = 0
    while tasks[item].chain_end < tasks[item].order_end:
        following = tasks[item].chain_end
        if position[following] < position[item]:
            touched = max(touched, _put(items, position, following, item, True))
        item = following
    return touched


@inlined
def _move_campaign(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    """Move consecutive orders of one family together: from the cursor to later, or from later to the cursor."""
    items, dial = desk.plan.items, desk.dial[0]
    item = items[cursor]
    task = shop.tasks[item]
    unit = NONE
    if not _is_order(shop, desk, item):
        unit = shop.options[task.first_option + below(task.end_option - task.first_option)].unit
    family = task.family if random() < 0.5 else NONE
    other = _partner(shop, desk, memory, cursor, unit, family, int(2 * dial.reach * random() ** 2))
    if other == NONE:
        return NONE
    forward = random() < 0.5
    lead, anchor = (item, other) if forward else (other, item)
    count = _gather(shop, desk, memory, lead, anchor, len(memory.group) if random() < 0.7 else 2 + below(6))
    touched = max(memory.position[other], memory.position[memory.group[count - 1]])
    for member in range(count):
        mover = memory.group[count - 1 - member if forward else member]
        if unit != NONE:
            _adopt_units(shop, desk, memory, mover, anchor, False)
        _put(items, memory.position, mover, anchor, forward)
    return touched


@inlined
def _gather(shop: Shop, desk: Desk, memory: Memory, lead: int, anchor: int, most: int) -> int:
    """Collect the campaign that begins with `lead`, short of `anchor`, and count it."""
    unit, count = _unit_of(shop, memory, lead), 0
    for at in range(memory.position[lead], desk.dial[0].length):
        item = desk.plan.items[at]
        if item == anchor or count >= min(most, len(memory.group)):
            break
        if _is_order(shop, desk, lead) or _unit_of(shop, memory, item) == unit:
            if shop.tasks[item].family != shop.tasks[lead].family:
                break
            memory.group[count] = item
            count += 1
    return count
