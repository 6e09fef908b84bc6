"""Random changes to a plan that leave the items before the cursor alone.

Each move gives the last position that it touched, or NONE if it found nothing to do.
"""

from random import random

from core.solvers.annealing import below
from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.editing import (
    adopt_units,
    free_units,
    is_job,
    other_mode,
    partner,
    put,
    unit_of,
    unit_to_try,
)
from core.solvers.engine.kernel.group_moves import exchange_units, move_campaign, move_stretch
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, Memory, SearchState
from core.solvers.engine.kernel.placing import item_end


@inlined
def propose(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    params = state.params[0]
    if params.whole_jobs and random() < params.campaign_share:
        return move_campaign(instance, state, memory, cursor)
    if random() < params.exchange_share:
        return exchange_units(instance, state, memory, cursor)
    if random() < params.choice_share:
        return _change_choice(instance, state, memory, cursor)
    if params.whole_jobs and random() < params.stretch_share:
        return move_stretch(state, memory, cursor)
    return _move_item(instance, state, memory, cursor)


@inlined
def _change_choice(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    """Give one task another unit or a cleaning, change how long its order is held, or leave that order out."""
    item = state.plan.items[cursor]
    index = item + below(item_end(instance, state, item) - item)
    task, choice, terms = instance.tasks[index], state.plan.choices[index], instance.terms[0]
    unit = instance.units[unit_of(instance, memory, index)]
    if task.fixed:
        return NONE
    if terms.left_out < NEVER and task.may_be_left_out and state.params[0].whole_jobs and random() < 0.3:
        left_out = not choice.left_out
        for own in range(item, task.leg_end):
            state.plan.choices[own].left_out, state.plan.choices[own].mode = left_out, NONE
    elif unit.cleaning_time < NEVER and random() < (0.5 if choice.cleans else 0.15):
        choice.cleans = not choice.cleans
    elif unit.end_cleaning - unit.first_cleaning > 2 and random() < (0.5 if choice.after_cleaning else 0.1):
        choice.after_cleaning = not choice.after_cleaning
    elif task.is_last and terms.per_early and not terms.delays and random() < 0.5:
        choice.waits = not choice.waits
    elif task.is_last and terms.delays and not terms.hard_due_dates and random() < 0.3:
        hours = instance.modes[choice.mode].hours
        choice.aim = 0.0 if random() < 0.5 else max(0.0, choice.aim + hours * (2 * random() - 1))
    elif task.end_mode - task.first_mode == 1:
        return NONE
    else:
        choice.mode = other_mode(task, choice.mode)
    return cursor


@inlined
def _move_item(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    """The item at the cursor goes behind a later one, that one goes before it, or the two change places."""
    params, item = state.params[0], state.plan.items[cursor]
    task = instance.tasks[item]
    unit = unit_to_try(instance, state, item)
    family = task.family if params.campaign_share and random() < 0.3 else NONE
    other = partner(instance, state, memory, cursor, unit, family, int(params.reach * random() ** 2))
    if other == NONE:
        return NONE
    kind, onward = below(3), params.whole_jobs or random() < params.job_share
    touched = cursor
    if kind != 0:
        earlier = other
        while not instance.tasks[earlier].begins_leg and _item_before(instance, memory, earlier) >= cursor:
            earlier = state.plan.items[_item_before(instance, memory, earlier)]
        while earlier != other:
            touched = max(touched, put(state.plan.items, memory.position, earlier, item, False))
            earlier = instance.tasks[earlier].chain_end
    mover, anchor = (other, item) if kind == 1 else (item, other)
    touched = max(touched, _follow(instance, state, memory, mover, anchor, kind, onward))
    if not params.whole_jobs:
        touched = max(touched, _keep_steps_in_order(instance.tasks, state.plan.items, memory.position, item))
        touched = max(touched, _keep_steps_in_order(instance.tasks, state.plan.items, memory.position, other))
    return touched


@inlined
def _item_before(instance: Instance, memory: Memory, item: int) -> int:
    """The position of the order's item before this one, in a step-level plan."""
    earlier = item - 1
    while not instance.tasks[earlier].begins_leg and instance.tasks[earlier - 1].chain_end == item:
        earlier -= 1
    return memory.position[earlier]


@inlined
def _follow(
    instance: Instance, state: SearchState, memory: Memory, mover: int, anchor: int, kind: int, onward: bool
) -> int:
    """Put an item after (kind 0) or before (1) another, or swap them (2); `onward`, do so in the later steps too."""
    tasks, items, position = instance.tasks, state.plan.items, memory.position
    mover_end, anchor_end, touched = tasks[mover].leg_end, tasks[anchor].leg_end, 0
    adopt = not is_job(instance, state, mover) or random() < 0.3
    while True:
        if adopt:
            adopt_units(instance, state, memory, mover, anchor, kind == 2)
        elif state.params[0].whole_jobs:
            free_units(instance, state, mover)
            if kind == 2:
                free_units(instance, state, anchor)
        if kind == 2:
            first, second = position[mover], position[anchor]
            items[first], items[second], position[mover], position[anchor] = anchor, mover, second, first
            touched = max(touched, first, second)
        else:
            touched = max(touched, position[anchor], put(items, position, mover, anchor, kind == 0))
        previous = mover
        mover, anchor = item_end(instance, state, mover), item_end(instance, state, anchor)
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
