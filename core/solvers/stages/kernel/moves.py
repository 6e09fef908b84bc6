"""Random changes to a plan that leave the items before the cursor alone.

Each move gives the last position that it touched, or NONE if it found nothing to do.
"""

from random import random

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.editing import (
    adopt_units,
    below,
    free_units,
    is_order,
    other_option,
    partner,
    put,
    unit_of,
    unit_to_try,
)
from core.solvers.stages.kernel.group_moves import exchange_units, move_campaign, move_stretch
from core.solvers.stages.kernel.layout import NONE, Array, Desk, Memory, Shop
from core.solvers.stages.kernel.placing import item_end


@inlined
def propose(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    dial = desk.dial[0]
    if dial.whole_orders and random() < dial.campaign_share:
        return move_campaign(shop, desk, memory, cursor)
    if random() < dial.exchange_share:
        return exchange_units(shop, desk, memory, cursor)
    if random() < dial.choice_share:
        return _change_choice(shop, desk, memory, cursor)
    if dial.whole_orders and random() < dial.stretch_share:
        return move_stretch(desk, memory, cursor)
    return _move_item(shop, desk, memory, cursor)


@inlined
def _change_choice(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    """Give one task another unit, let it wait for a cleaning, or change how long its order is held."""
    item = desk.plan.items[cursor]
    index = item + below(item_end(shop, desk, item) - item)
    task, choice, terms = shop.tasks[index], desk.plan.choices[index], shop.terms[0]
    unit = shop.units[unit_of(shop, memory, index)]
    if task.fixed:
        return NONE
    if unit.end_cleaning - unit.first_cleaning > 2 and random() < (0.5 if choice.after_cleaning else 0.1):
        choice.after_cleaning = not choice.after_cleaning
    elif task.is_last and terms.per_early and not terms.hard_due_dates and random() < 0.3:
        hours = shop.options[choice.option].hours
        choice.aim = 0.0 if random() < 0.5 else max(0.0, choice.aim + hours * (2 * random() - 1))
    elif task.end_option - task.first_option == 1:
        return NONE
    else:
        choice.option = other_option(task, choice.option)
    return cursor


@inlined
def _move_item(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> int:
    """The item at the cursor goes behind a later one, that one goes before it, or the two change places."""
    dial, item = desk.dial[0], desk.plan.items[cursor]
    task = shop.tasks[item]
    unit = unit_to_try(shop, desk, item)
    family = task.family if dial.campaign_share and random() < 0.3 else NONE
    other = partner(shop, desk, memory, cursor, unit, family, int(dial.reach * random() ** 2))
    if other == NONE:
        return NONE
    kind, onward = below(3), dial.whole_orders or random() < dial.order_share
    touched = cursor
    if kind != 0:
        earlier = other
        while not shop.tasks[earlier].begins_leg and _item_before(shop, memory, earlier) >= cursor:
            earlier = desk.plan.items[_item_before(shop, memory, earlier)]
        while earlier != other:
            touched = max(touched, put(desk.plan.items, memory.position, earlier, item, False))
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
    while not shop.tasks[earlier].begins_leg and shop.tasks[earlier - 1].chain_end == item:
        earlier -= 1
    return memory.position[earlier]


@inlined
def _follow(shop: Shop, desk: Desk, memory: Memory, mover: int, anchor: int, kind: int, onward: bool) -> int:
    """Put an item after (kind 0) or before (1) another, or swap them (2); `onward`, do so in the later steps too."""
    tasks, items, position = shop.tasks, desk.plan.items, memory.position
    mover_end, anchor_end, touched = tasks[mover].leg_end, tasks[anchor].leg_end, 0
    adopt = not is_order(shop, desk, mover) or random() < 0.3
    while True:
        if adopt:
            adopt_units(shop, desk, memory, mover, anchor, kind == 2)
        elif desk.dial[0].whole_orders:
            free_units(shop, desk, mover)
            if kind == 2:
                free_units(shop, desk, anchor)
        if kind == 2:
            first, second = position[mover], position[anchor]
            items[first], items[second], position[mover], position[anchor] = anchor, mover, second, first
            touched = max(touched, first, second)
        else:
            touched = max(touched, position[anchor], put(items, position, mover, anchor, kind == 0))
        previous = mover
        mover, anchor = item_end(shop, desk, mover), item_end(shop, desk, anchor)
        while mover < mover_end and anchor < anchor_end and onward and tasks[mover].number != tasks[anchor].number:
            if tasks[mover].number > tasks[anchor].number:
                anchor = tasks[anchor].chain_end
            else:
                touched = max(touched, put(items, position, mover, previous, True))
                previous, mover = mover, tasks[mover].chain_end
        if not onward or mover >= mover_end or anchor >= anchor_end:
            return touched
        adopt = random() < 0.7


@kernel
def _keep_steps_in_order(tasks: Array, items: Array, position: Array, item: int) -> int:
    touched = 0
    while tasks[item].chain_end < tasks[item].leg_end:
        following = tasks[item].chain_end
        if position[following] < position[item]:
            touched = max(touched, put(items, position, following, item, True))
        item = following
    return touched
