"""What moves are made of: picking items and units, and changing their places and units."""

from core.solvers.annealing import below
from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.layout import NONE, Array, Instance, Memory, SearchState
from core.solvers.engine.kernel.placing import item_end


@inlined
def other_mode(task: Array, mode: int) -> int:
    other = task.first_mode + below(task.end_mode - task.first_mode - 1)
    return other + 1 if other >= mode else other


@inlined
def unit_to_try(instance: Instance, state: SearchState, item: int) -> int:
    """One of an item's units; NONE if it spans several."""
    task = instance.tasks[item]
    if is_job(instance, state, item):
        return NONE
    return instance.modes[task.first_mode + below(task.end_mode - task.first_mode)].unit


@inlined
def partner(
    instance: Instance, state: SearchState, memory: Memory, cursor: int, unit: int, family: int, skip: int
) -> int:
    """A later item of another order, after `skip` others; on a unit and of a family, unless these are NONE."""
    items, found = state.plan.items, NONE
    order = instance.tasks[items[cursor]].job
    for at in range(cursor + 1, state.params[0].length):
        task = instance.tasks[items[at]]
        on_unit = unit == NONE or unit_of(instance, memory, items[at]) == unit
        if on_unit and task.job != order and (family == NONE or task.family == family):
            found = items[at]
            if skip == 0:
                break
            skip -= 1
    return found


@inlined
def is_job(instance: Instance, state: SearchState, item: int) -> bool:
    """Whether an item spans several units, so that any other item may be in its way."""
    return item_end(instance, state, item) > item + 1


@inlined
def unit_of(instance: Instance, memory: Memory, task: int) -> int:
    """In the kept plan."""
    return instance.modes[memory.kept.choices[task].mode].unit


@kernel
def mode_on(modes: Array, task: Array, unit: int) -> int:
    for mode in range(task.first_mode, task.end_mode):
        if modes[mode].unit == unit:
            return mode
    return NONE


@inlined
def free_units(instance: Instance, state: SearchState, item: int) -> None:
    """Units that were chosen for an order's old place seldom suit its new one."""
    for index in range(item, item_end(instance, state, item)):
        state.plan.choices[index].mode = NONE


@inlined
def adopt_units(instance: Instance, state: SearchState, memory: Memory, mover: int, anchor: int, mutual: bool) -> None:
    """Let an item's tasks take the units of another's, step by step, where they can."""
    tasks, choices, anchor_end = instance.tasks, state.plan.choices, item_end(instance, state, anchor)
    for index in range(mover, item_end(instance, state, mover)):
        while index > mover and anchor < anchor_end - 1 and tasks[anchor].number < tasks[index].number:
            anchor += 1
        choices[index].mode = mode_on(instance.modes, tasks[index], unit_of(instance, memory, anchor))
        if mutual:
            choices[anchor].mode = mode_on(instance.modes, tasks[anchor], unit_of(instance, memory, index))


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


@kernel
def rotate(items: Array, first: int, middle: int, end: int) -> None:
    """Let the items from `first` to `middle` and those from there to `end` change places."""
    for low, high in ((first, middle - 1), (middle, end - 1), (first, end - 1)):
        while low < high:
            items[low], items[high] = items[high], items[low]
            low, high = low + 1, high - 1
