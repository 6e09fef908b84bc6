"""Random changes to a plan whose batches are given. They leave the items before the cursor alone.

Each move gives the last position that it touched, or NONE if it found nothing to do. Some take many items at once,
which one at a time would have to pass through much worse plans.
"""

from random import random

from core.solvers.annealing import below
from core.solvers.engine.kernel.editing import exchange_units, mode_on, other_mode, rotate, toggle_cleaning, unit_of
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, Memory, SearchState
from core.solvers.engine.kernel.placing import item_end

_LONG_EXCHANGE = 30


def propose(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    params = state.params[0]
    if params.whole_jobs and random() < params.campaign_share:
        return _move_campaign(instance, state, memory, cursor)
    if random() < params.exchange_share:
        slot, most = _any_task(instance, state, cursor), _LONG_EXCHANGE if random() < 0.3 else 2 + below(6)
        return exchange_units(instance, state, cursor, params.length, slot, most)
    if random() < params.choice_share:
        return _change_choice(instance, state, cursor)
    if params.whole_jobs and random() < params.stretch_share:
        return _move_stretch(state, memory, cursor)
    return _move_item(instance, state, memory, cursor)


def _any_task(instance: Instance, state: SearchState, position: int) -> int:
    item = state.plan.items[position]
    return item + below(item_end(instance, state, item) - item)


def _change_choice(instance: Instance, state: SearchState, cursor: int) -> int:
    """Give one task another unit or a cleaning, change how long its order is held, or leave that order out."""
    item, index = state.plan.items[cursor], _any_task(instance, state, cursor)
    task, choice, terms = instance.tasks[index], state.plan.choices[index], instance.terms[0]
    if task.fixed:
        return NONE
    if terms.left_out < NEVER and task.may_be_left_out and state.params[0].whole_jobs and random() < 0.3:
        left_out = not choice.left_out
        for own in range(item, task.leg_end):
            state.plan.choices[own].left_out, state.plan.choices[own].mode = left_out, NONE
    elif toggle_cleaning(instance, choice):
        pass
    elif task.is_last and terms.per_early and not terms.delays and random() < 0.5:
        choice.waits = not choice.waits
    elif task.is_last and terms.delays and not terms.hard_due_dates and random() < 0.3:
        hours = instance.modes[choice.mode].hours
        choice.aim = 0.0 if random() < 0.5 else max(0.0, choice.aim + hours * (2 * random() - 1))
    elif task.end_mode - task.first_mode == 1:
        return NONE
    else:
        choice.mode = other_mode(choice)
    return cursor


def _move_item(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    """The item at the cursor goes behind a later one, that one goes before it, or the two change places."""
    params, item = state.params[0], state.plan.items[cursor]
    task = instance.tasks[item]
    unit = _unit_to_try(instance, state, item)
    family = task.family if params.campaign_share and random() < 0.3 else NONE
    other = _partner(instance, state, cursor, unit, family, int(params.reach * random() ** 2))
    if other == NONE:
        return NONE
    kind, onward = below(3), params.whole_jobs or random() < params.job_share
    touched = cursor
    if kind != 0:
        earlier = other
        while not instance.tasks[earlier].begins_leg and _item_before(instance, memory, earlier) >= cursor:
            earlier = state.plan.items[_item_before(instance, memory, earlier)]
        while earlier != other:
            touched = max(touched, _put(state.plan.items, memory.position, earlier, item, False))
            earlier = instance.tasks[earlier].chain_end
    mover, anchor = (other, item) if kind == 1 else (item, other)
    touched = max(touched, _follow(instance, state, memory, mover, anchor, kind, onward))
    if not params.whole_jobs:
        touched = max(touched, _keep_steps_in_order(instance.tasks, state.plan.items, memory.position, item))
        touched = max(touched, _keep_steps_in_order(instance.tasks, state.plan.items, memory.position, other))
    return touched


def _item_before(instance: Instance, memory: Memory, item: int) -> int:
    """The position of the order's item before this one, in a step-level plan."""
    earlier = item - 1
    while not instance.tasks[earlier].begins_leg and instance.tasks[earlier - 1].chain_end == item:
        earlier -= 1
    return memory.position[earlier]


def _follow(
    instance: Instance, state: SearchState, memory: Memory, mover: int, anchor: int, kind: int, onward: bool
) -> int:
    """Put an item after (kind 0) or before (1) another, or swap them (2); `onward`, do so in the later steps too."""
    tasks, items, position = instance.tasks, state.plan.items, memory.position
    mover_end, anchor_end, touched = tasks[mover].leg_end, tasks[anchor].leg_end, 0
    adopt = not _is_job(instance, state, mover) or random() < 0.3
    while True:
        if adopt:
            _adopt_units(instance, state, mover, anchor, kind == 2)
        elif state.params[0].whole_jobs:
            _free_units(instance, state, mover)
            if kind == 2:
                _free_units(instance, state, anchor)
        if kind == 2:
            first, second = position[mover], position[anchor]
            items[first], items[second], position[mover], position[anchor] = anchor, mover, second, first
            touched = max(touched, first, second)
        else:
            touched = max(touched, position[anchor], _put(items, position, mover, anchor, kind == 0))
        previous = mover
        mover, anchor = item_end(instance, state, mover), item_end(instance, state, anchor)
        while mover < mover_end and anchor < anchor_end and onward and tasks[mover].number != tasks[anchor].number:
            if tasks[mover].number > tasks[anchor].number:
                anchor = tasks[anchor].chain_end
            else:
                touched = max(touched, _put(items, position, mover, previous, True))
                previous, mover = mover, tasks[mover].chain_end
        if not onward or mover >= mover_end or anchor >= anchor_end:
            return touched
        adopt = random() < 0.7


def _keep_steps_in_order(tasks: Array, items: Array, position: Array, item: int) -> int:
    touched = 0
    while tasks[item].chain_end < tasks[item].leg_end:
        following = tasks[item].chain_end
        if position[following] < position[item]:
            touched = max(touched, _put(items, position, following, item, True))
        item = following
    return touched


def _move_campaign(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    """Move consecutive orders of one family together: from the cursor to later, or from later to the cursor."""
    items, params = state.plan.items, state.params[0]
    item = items[cursor]
    task = instance.tasks[item]
    unit = _unit_to_try(instance, state, item)
    family = task.family if random() < 0.5 else NONE
    other = _partner(instance, state, cursor, unit, family, int(2 * params.reach * random() ** 2))
    if other == NONE:
        return NONE
    forward = random() < 0.5
    lead, anchor = (item, other) if forward else (other, item)
    count = _gather(instance, state, memory, lead, anchor, len(memory.group) if random() < 0.7 else 2 + below(6))
    touched = max(memory.position[other], memory.position[memory.group[count - 1]])
    for member in range(count):
        mover = memory.group[count - 1 - member if forward else member]
        if unit != NONE:
            _adopt_units(instance, state, mover, anchor, False)
        else:
            _free_units(instance, state, mover)
        _put(items, memory.position, mover, anchor, forward)
    return touched


def _gather(instance: Instance, state: SearchState, memory: Memory, lead: int, anchor: int, most: int) -> int:
    """Collect the campaign that begins with `lead`, short of `anchor`, and count it."""
    unit, count = unit_of(instance, state, lead), 0
    for at in range(memory.position[lead], state.params[0].length):
        item = state.plan.items[at]
        if item == anchor or count >= min(most, len(memory.group)):
            break
        if _is_job(instance, state, lead) or unit_of(instance, state, item) == unit:
            if instance.tasks[item].family != instance.tasks[lead].family:
                break
            memory.group[count] = item
            count += 1
    return count


def _move_stretch(state: SearchState, memory: Memory, cursor: int) -> int:
    """Two neighbouring stretches of the list change places; the first begins at the cursor."""
    room = min(state.params[0].length - cursor, state.params[0].reach)
    if room < 3:
        return NONE
    end = cursor + 3 + below(room - 2)
    rotate(state.plan.items, cursor, cursor + 1 + below(end - cursor - 1), end)
    for at in range(cursor, end):
        memory.position[state.plan.items[at]] = at
    return end - 1


def _unit_to_try(instance: Instance, state: SearchState, item: int) -> int:
    """One of an item's units; NONE if it spans several."""
    task = instance.tasks[item]
    if _is_job(instance, state, item):
        return NONE
    return instance.modes[task.first_mode + below(task.end_mode - task.first_mode)].unit


def _partner(instance: Instance, state: SearchState, cursor: int, unit: int, family: int, skip: int) -> int:
    """A later item of another order, after `skip` others; on a unit and of a family, unless these are NONE."""
    items, found = state.plan.items, NONE
    order = instance.tasks[items[cursor]].job
    for at in range(cursor + 1, state.params[0].length):
        task = instance.tasks[items[at]]
        on_unit = unit == NONE or unit_of(instance, state, items[at]) == unit
        if on_unit and task.job != order and (family == NONE or task.family == family):
            found = items[at]
            if skip == 0:
                break
            skip -= 1
    return found


def _is_job(instance: Instance, state: SearchState, item: int) -> bool:
    """Whether an item spans several units, so that any other item may be in its way."""
    return item_end(instance, state, item) > item + 1


def _free_units(instance: Instance, state: SearchState, item: int) -> None:
    """Units that were chosen for an order's old place seldom suit its new one."""
    for index in range(item, item_end(instance, state, item)):
        state.plan.choices[index].mode = NONE


def _adopt_units(instance: Instance, state: SearchState, mover: int, anchor: int, mutual: bool) -> None:
    """Let an item's tasks take the units of another's, step by step, where they can."""
    tasks, choices, anchor_end = instance.tasks, state.plan.choices, item_end(instance, state, anchor)
    for index in range(mover, item_end(instance, state, mover)):
        while index > mover and anchor < anchor_end - 1 and tasks[anchor].number < tasks[index].number:
            anchor += 1
        choices[index].mode = mode_on(instance, choices[index], unit_of(instance, state, anchor), NONE)
        if mutual:
            choices[anchor].mode = mode_on(instance, choices[anchor], unit_of(instance, state, index), NONE)


def _put(items: Array, position: Array, item: int, anchor: int, after: bool) -> int:
    """Move an item to just before or after another, closing the gap that it leaves."""
    source, target = position[item], position[anchor] + (1 if after else 0)
    step, target = (1, target - 1) if source < target else (-1, target)
    for at in range(source, target, step):
        items[at] = items[at + step]
        position[items[at]] = at
    items[target], position[item] = item, target
    return max(source, target)
