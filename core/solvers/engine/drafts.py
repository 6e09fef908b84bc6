"""Plans as the kernels see them, and the way to them from schedules."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from itertools import pairwise

import numpy as np

from core.plant import Schedule
from core.plant.grouping import grouped
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.layout import NEVER, Array, Graph, Memory, SearchState

_LARGEST_GROUP = 40


@dataclass(frozen=True, slots=True)
class Draft:
    """A list of items and a choice for each task. Nothing changes its arrays."""

    items: Array
    choices: Array
    whole_jobs: bool


@dataclass(frozen=True, slots=True)
class Found:
    """A draft as the kernel timed it. Less is better: first the fault, then the objective, then the changeovers."""

    fault: float
    objective: float
    changeover_hours: float
    draft: Draft
    schedule: Schedule

    def __lt__(self, other: "Found") -> bool:
        return self._merit < other._merit

    @property
    def _merit(self) -> tuple[float, ...]:
        return self.fault, round(self.objective, 6), round(self.changeover_hours, 6), len(self.schedule.runs)


def draft_of_jobs(encoding: Encoding, first_tasks: Iterable[int]) -> Draft:
    """Whole orders in this sequence."""
    tasks = encoding.instance.tasks
    legs = grouped(np.flatnonzero(tasks["begins_leg"]).tolist(), tasks["job"].item)
    items = (leg for first in first_tasks for leg in legs[tasks["job"].item(first)])
    return Draft(np.fromiter(items, np.int32), encoding.new_plan().choices, whole_jobs=True)


def draft_of_schedule(encoding: Encoding, schedule: Schedule, whole_jobs: bool) -> Draft:
    """The units and the sequences of a schedule, as far as it still fits the plant. New orders come last."""
    runs = {(run.order, run.step): run for run in schedule.runs}
    choices = encoding.new_plan().choices
    starts: list[float] = []
    on_unit: dict[str, list[int]] = {}
    for task in encoding.tasks:
        run = runs.get((task.job.name, task.step))
        start = max(run.start, task.ready) if run and task.pinned_start is None else task.pinned_start
        starts.append(NEVER if start is None else start)
        if run and run.unit in task.routes:
            choices["mode"][task.index] = encoding.mode(task, run.unit)
            choices["cleans"][task.index] = run.cleaning
            on_unit.setdefault(run.unit, []).append(task.index)
    if encoding.problem.weights.left_out < NEVER:
        left_out = set(schedule.unplanned) - {pin.order for pin in encoding.plant.pins}
        choices["left_out"][:-1] = [task.job.name in left_out for task in encoding.tasks]
    sequences = [sorted(tasks, key=starts.__getitem__) for tasks in on_unit.values()]
    return Draft(items_by(encoding, starts, whole_jobs, sequences), choices, whole_jobs)


def items_by(
    encoding: Encoding, starts: Sequence[float], whole_jobs: bool, sequences: Iterable[list[int]] = ()
) -> Array:
    """The items by their starts, but each leg's steps in turn and, as far as a list can, the tasks in `sequences`."""
    ends = encoding.instance.tasks["leg_end" if whole_jobs else "chain_end"].tolist()
    begins_leg = [*encoding.instance.tasks["begins_leg"][: len(starts)].tolist(), True]
    item_of: list[int] = []
    for task in encoding.tasks:
        item_of.append(item_of[-1] if task.index and ends[task.index - 1] > task.index else task.index)
    followers = grouped(
        ((item_of[a], item_of[b]) for tasks in sequences for a, b in pairwise(tasks)), lambda pair: pair[0]
    )
    waits_for = Counter(after for pairs in followers.values() for before, after in pairs if before != after)
    # Items that wait for each other in a circle are taken by their starts, once no other is free.
    queue = [(waits_for[item] > 0, start, item) for item, start in enumerate(starts) if begins_leg[item]]
    heapify(queue)
    listed: dict[int, None] = {}
    while queue:
        if (item := heappop(queue)[2]) in listed:
            continue
        listed[item] = None
        for _, after in followers.get(item, ()):
            waits_for[after] -= 1
            if not waits_for[after] and (begins_leg[after] or item_of[after - 1] in listed):
                heappush(queue, (False, starts[after], after))
        if not begins_leg[following := ends[item]]:
            heappush(queue, (waits_for[following] > 0, starts[following], following))
    return np.fromiter(listed, np.int32)


def plain_rule(favour: float = 0.0, favourite: int = 0) -> tuple[float, ...]:
    """The rule of `dispatching` that a search begins with."""
    return 0.5, 1.0, favour, favourite


def new_memory(encoding: Encoding) -> Memory:
    front, plan, count = encoding.new_front, encoding.new_plan, encoding.item_count
    position, group = np.zeros(count, np.int32), np.zeros(_LARGEST_GROUP, np.int32)
    queues, rules = np.zeros(len(encoding.plant.units), layout.RANGE), np.array([plain_rule()] * 2, layout.RULE)
    dispatching = queues, position.copy(), position.copy(), rules
    return Memory(front(), front(), front(), plan(), plan(), np.zeros(count), position, group, *dispatching)


def new_graph(encoding: Encoding) -> Graph:
    last = encoding.empty.last
    return Graph(np.zeros(len(encoding.tasks) + len(last), layout.NODE), last.copy(), np.zeros(1, layout.MOVE))


def lay_out(encoding: Encoding, state: SearchState, draft: Draft) -> None:
    state.plan.items[: len(draft.items)], state.plan.choices[:] = draft.items, draft.choices
    state.params["first"] = 0
    state.params["length"], state.params["whole_jobs"], state.params["cursor"] = len(draft.items), draft.whole_jobs, 0
    # In choosing a unit, how its hours and its costs weigh against finishing later. What an order spends is lost to
    # all that follow, so it pays to be thrifty, unless its own finish counts or holds up its other steps.
    terms = encoding.instance.terms[0]
    state.params["one_group"] = terms["unbroken"]
    state.params["thrift"] = 1.0 if terms["untied"] and not terms["minds_lateness"] else 0.1
    state.params["hours_per_cost"] = (2 if terms["batching"] else 4) / encoding.hour_worth
