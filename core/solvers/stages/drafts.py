"""Plans as the kernels see them, and the way between them and schedules."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from itertools import pairwise
from operator import attrgetter

import numpy as np

from core.plant import Schedule
from core.plant.grouping import grouped
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.kernel import layout
from core.solvers.stages.kernel.layout import NEVER, NONE, Array, Desk, Front, Graph, Memory, Plan

_LARGEST_GROUP = 40


@dataclass(frozen=True, slots=True)
class Draft:
    """A list of items and a choice for each task. Nothing changes its arrays."""

    items: Array
    choices: Array
    whole_orders: bool


def open_choices(encoding: Encoding) -> Array:
    """Each step on the unit that serves it best."""
    choices = np.zeros(len(encoding.tasks), layout.CHOICE)
    choices["option"] = NONE
    return choices


def draft_of_orders(encoding: Encoding, first_tasks: Iterable[int]) -> Draft:
    """Whole orders in this sequence."""
    tasks = encoding.shop.tasks
    legs = grouped(np.flatnonzero(tasks["begins_leg"]).tolist(), tasks["order"].item)
    items = (leg for first in first_tasks for leg in legs[tasks["order"].item(first)])
    return Draft(np.fromiter(items, np.int32), open_choices(encoding), whole_orders=True)


def draft_of_schedule(encoding: Encoding, schedule: Schedule, whole_orders: bool) -> Draft:
    """The units and the sequences of a schedule, as far as it still fits the plant. New orders come last."""
    runs = {(run.order, run.step): run for run in schedule.runs}
    choices = open_choices(encoding)
    starts: list[float] = []
    on_unit: dict[str, list[int]] = {}
    for task in encoding.tasks:
        run = runs.get((task.order.name, task.step))
        start = max(run.start, task.ready) if run and task.pinned_start is None else task.pinned_start
        starts.append(NEVER if start is None else start)
        if run and run.unit in task.routes:
            choices["option"][task.index] = encoding.option(task, run.unit)
            on_unit.setdefault(run.unit, []).append(task.index)
    sequences = [sorted(tasks, key=starts.__getitem__) for tasks in on_unit.values()]
    return Draft(items_by(encoding, starts, whole_orders, sequences), choices, whole_orders)


def items_by(
    encoding: Encoding, starts: Sequence[float], whole_orders: bool, sequences: Iterable[list[int]] = ()
) -> Array:
    """The items by their starts, but each leg's steps in turn and, as far as a list can, the tasks in `sequences`."""
    ends = encoding.shop.tasks["leg_end" if whole_orders else "chain_end"].tolist()
    begins_leg = [*encoding.shop.tasks["begins_leg"][: len(starts)].tolist(), True]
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


def new_desk(encoding: Encoding) -> tuple[Desk, Memory, Graph]:
    count = len(encoding.tasks)

    def front() -> Front:
        return Front(*(array.copy() for array in encoding.empty))

    def plan() -> Plan:
        return Plan(np.zeros(count, np.int32), np.zeros(count, layout.CHOICE))

    desk = Desk(np.zeros(1, layout.DIAL), encoding.runs.copy(), np.zeros(count), front(), plan())
    lists = (np.zeros(size, np.int32) for size in (count, _LARGEST_GROUP))
    graph = Graph(np.zeros(len(desk.runs), layout.NODE), encoding.empty.last.copy(), np.zeros(1, layout.MOVE))
    return desk, Memory(encoding.empty, front(), plan(), plan(), np.zeros(count), *lists), graph


def lay_out(encoding: Encoding, desk: Desk, draft: Draft) -> None:
    desk.plan.items[: len(draft.items)], desk.plan.choices[:] = draft.items, draft.choices
    desk.dial["length"], desk.dial["whole_orders"], desk.dial["cursor"] = len(draft.items), draft.whole_orders, 0
    # In choosing a unit, how its hours and its costs weigh against finishing later. What an order spends is lost to
    # all that follow, so it pays to be thrifty, unless its own finish counts or holds up its other steps.
    terms = encoding.shop.terms[0]
    desk.dial["thrift"] = 1.0 if terms["untied"] and not terms["per_late"] else 0.1
    desk.dial["hours_per_cost"] = 4 * terms["per_cost"] / encoding.hour_worth


def schedule_of(encoding: Encoding, runs: Array) -> Schedule:
    """From the runs of a timed plan."""
    units = list(encoding.unit_index)
    fields = ["unit", "late_start", "late_end"] if encoding.shop.terms["per_early"][0] else ["unit", "start", "end"]
    if isinstance(runs, np.ndarray):
        timed = runs[fields][: len(encoding.tasks)].tolist()
    else:
        timed = [attrgetter(*fields)(runs[task.index]) for task in encoding.tasks]
    return Schedule(
        tuple(task.run(units[unit], start, end) for task, (unit, start, end) in zip(encoding.tasks, timed, strict=True))
    )
