"""The given tasks of a problem as an array: their places in their jobs, and which of them are fixed, tied or plain."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from math import inf

import numpy as np

from core.plant import Plant
from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.layout import NEVER, NONE, Array
from core.solvers.problem.model import Problem, Task

_MADE_BEFORE = -2
"""The family of a unit's starting state if it has made something: no campaign goes on from it."""


def task_rows(
    problem: Problem, ranges: Sequence[tuple[int, int]], modes: Array, families: Mapping[str, int], spare: int
) -> Array:
    """The given tasks, each unit's starting state, and so many spare rows."""
    plant, tasks, count = problem.plant, problem.tasks, len(problem.tasks)
    rows = np.zeros(count + len(plant.units) + spare, layout.TASK)
    rows["due"] = rows["pinned_start"] = rows["aim"] = NEVER
    rows["due_slot"] = rows["batch"] = rows["prior"] = NONE
    rows["family"][count : count + len(plant.units)] = [_MADE_BEFORE if u.last_product else NONE for u in plant.units]
    if not tasks:
        return rows
    given = rows[:count]
    given["first_mode"], given["end_mode"] = zip(*ranges, strict=True)
    given["ready"] = given["release"] = [task.ready for task in tasks]
    given["pinned_start"] = [NEVER if task.pinned_start is None else task.pinned_start for task in tasks]
    given["quantity"], given["number"] = [task.quantity for task in tasks], [task.step for task in tasks]
    given["family"], given["choice"] = [families[task.product] for task in tasks], np.arange(count)
    given["is_first"], given["is_last"] = [task.is_first for task in tasks], [task.is_last for task in tasks]
    given["job"] = np.cumsum(given["is_first"]) - 1
    given["fixed"] = [_is_fixed(problem, task) for task in tasks]
    given["head_start"] = [_head_start(plant, task) for task in tasks]
    given["optional"], given["grows"] = [task.optional for task in tasks], [task.job.grows for task in tasks]
    given["was_there"] = [task.content is not None for task in tasks]
    _link_steps(given, modes)
    if problem.recipes:
        given["batch"] = given["job"]
        first_dues = {want.order.product: want.due for want in reversed(problem.pooled)}
        given["aim"] = [first_dues.get(task.product, NEVER) if task.is_last else NEVER for task in tasks]
    else:
        _date_orders(problem, given)
        _cut_into_items(problem, given)
        given["plain"] = _plain(problem, given, modes)
    return rows


def warehouse_dues(plant: Plant) -> list[float]:
    limited = plant.settings.warehouse_capacity < inf
    return sorted({order.due for order in plant.orders if limited and order.due is not None})


def _head_start(plant: Plant, task: Task) -> float:
    if task.pinned_start is None or not task.routes:
        return 0.0
    return min(NEVER, plant.now - max(plant.changes_from(unit, task.product) for unit in task.routes))


def _is_fixed(problem: Problem, task: Task) -> bool:
    """Whether it is known from the outset which unit the task holds, and from when."""
    if task.pinned_start is None or len(task.routes) > 1 or task.any_size or task.optional:
        return False
    blocks = problem.plant.settings.storage == "none" and not task.is_last and not problem.teams
    return not blocks or problem.tasks[task.index + 1].pinned_start is not None


def _link_steps(given: Array, modes: Array) -> None:
    """A vessel's crew is `booked` from the outset only if the step that fills it is fixed too."""
    indices = np.arange(len(given))
    begins_step = given["is_first"] | (given["number"] != np.roll(given["number"], 1))
    given["step_first"] = np.maximum.accumulate(np.where(begins_step, indices, 0))
    given["ends_step"] = np.roll(begins_step, -1)
    given["prior"] = np.where(given["is_first"][given["step_first"]], NONE, given["step_first"] - 1)
    given["booked"] = given["fixed"]
    for index in np.flatnonzero(given["fixed"] & modes["holds"][given["first_mode"]] & (given["prior"] != NONE)):
        given["booked"][index] = given["fixed"][given["step_first"][index - 1] : index].all()


def _date_orders(problem: Problem, given: Array) -> None:
    plant, lasts = problem.plant, [task for task in problem.tasks if task.is_last]
    slots = {due: slot for slot, due in enumerate(warehouse_dues(plant))}
    given[["late_cost", "late_order_cost"]] = [problem.late_costs(task.order) for task in problem.tasks]
    given["due"] = np.array([task.order.deadline for task in lasts])[given["job"]]
    given["aim"] = np.where(given["is_last"], given["due"], NEVER)
    given["due_slot"] = np.array([slots.get(task.order.deadline, NONE) for task in lasts])[given["job"]]
    pinned = {pin.order for pin in plant.pins}
    given["may_be_left_out"] = np.array([task.job.name not in pinned for task in lasts])[given["job"]]


def _cut_into_items(problem: Problem, given: Array) -> None:
    """Where each task's leg and chain end, and its tail."""
    tied = [_is_tied(problem.plant, task) for task in problem.tasks]
    given["begins_leg"] = begins_leg = list(_leg_beginnings(problem.tasks, given["fixed"].tolist(), tied))
    found = []
    tail, leg_end, chain_end = 0.0, 0, 0
    for task in reversed(problem.tasks):
        if task.is_last:
            tail = 0.0
        if task.is_last or begins_leg[task.index + 1]:
            leg_end = task.index + 1
        if not tied[task.index]:
            chain_end = task.index + 1
        found.append((tail, leg_end, chain_end))
        tail += task.least_hours
    given["tail"], given["leg_end"], given["chain_end"] = zip(*reversed(found), strict=True)


def _leg_beginnings(tasks: Sequence[Task], fixed: Sequence[bool], tied: Sequence[bool]) -> Iterator[bool]:
    """A leg ends with a fixed task that has a free one before it, unless the next step is tied to it."""
    has_free = cut = False
    for task in tasks:
        yield (begins := task.is_first or cut)
        has_free = not fixed[task.index] or (has_free and not begins)
        cut = fixed[task.index] and has_free and not tied[task.index]


def _is_tied(plant: Plant, task: Task) -> bool:
    """Whether the job's next step has to be timed together with this one."""
    limited = any(plant.longest_wait(route) < inf for route in task.routes.values())
    return not task.is_last and (limited or plant.settings.storage == "none")


def _plain(problem: Problem, given: Array, modes: Array) -> list[bool]:
    """For each task, whether its job can take the short cut of `kernel.plain`."""
    plant, chain_ends = problem.plant, given["chain_end"].tolist()
    troubled = {unit.name for unit in plant.units if unit.minds_cleaning or not plant.calendar(unit.name).always_open}
    troubled |= {unit for task in problem.tasks if given["fixed"][task.index] for unit in task.routes}
    needy = np.cumsum([0, *(np.maximum.reduce([modes[name] for name in ("crew", "changeover_crew", "tools")]) != NONE)])
    has_needs = (needy[given["end_mode"]] > needy[given["first_mode"]]).tolist()
    waits = plant.settings.warehouse_capacity < inf or (problem.per_early and not problem.can_delay)
    plain: list[bool] = []
    for _, group in groupby(problem.tasks, lambda task: task.job):
        tasks = list(group)
        units = [unit for task in tasks for unit in task.routes]
        returns = len(set(units)) < len(units) and any(chain_ends[task.index] > task.index + 1 for task in tasks)
        held = waits or any(has_needs[task.index] or task.pinned_start is not None or task.any_size for task in tasks)
        plain += [not held and not returns and troubled.isdisjoint(units)] * len(tasks)
    return plain
