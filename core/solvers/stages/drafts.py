"""Plans as the kernels see them, and the way between them and schedules."""

from collections.abc import Iterable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from core.plant import Schedule
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.kernel import layout
from core.solvers.stages.kernel.layout import NEVER, NONE, Array, Desk, Front, Memory, Plan
from core.solvers.stages.kernel.scoring import time_plan

_LARGEST_GROUP = 40


@dataclass(frozen=True, slots=True)
class Draft:
    """A list of items and a choice for each task. Nothing changes its arrays."""

    items: Array
    choices: Array
    whole_orders: bool


def draft_of_orders(encoding: Encoding, first_tasks: Iterable[int]) -> Draft:
    """Whole orders in this sequence, each step on the unit that serves it best."""
    choices = np.zeros(len(encoding.tasks), layout.CHOICE)
    choices["option"] = NONE
    return Draft(np.fromiter(first_tasks, np.int32), choices, whole_orders=True)


def draft_of_schedule(encoding: Encoding, schedule: Schedule, whole_orders: bool) -> Draft:
    """The units and the sequence of a schedule, as far as it still fits the plant. New orders come last."""
    runs = {(run.order, run.step): run for run in schedule.runs}
    choices = draft_of_orders(encoding, ()).choices
    starts: list[float] = []
    for task in encoding.tasks:
        run = runs.get((task.order.name, task.step))
        start = max(run.start, task.ready) if run and task.pinned_start is None else task.pinned_start
        starts.append(max(NEVER if start is None else start, -NEVER if task.is_first else starts[-1]))
        if run and run.unit in task.routes:
            choices["option"][task.index] = encoding.option(task, run.unit)
    return Draft(items_by(encoding, np.array(starts), whole_orders), choices, whole_orders)


def items_by(encoding: Encoding, starts: Array, whole_orders: bool) -> Array:
    """The items in the order of their starts."""
    ends = encoding.shop.tasks["order_end" if whole_orders else "chain_end"][: len(encoding.tasks)]
    items = np.concatenate(([0], np.unique(ends)[:-1]))
    return items[np.argsort(starts[items], kind="stable")].astype(np.int32)


def new_desk(encoding: Encoding) -> tuple[Desk, Memory]:
    count = len(encoding.tasks)

    def front() -> Front:
        return Front(*(array.copy() for array in encoding.empty))

    def plan() -> Plan:
        return Plan(np.zeros(count, np.int32), np.zeros(count, layout.CHOICE))

    desk = Desk(np.zeros(1, layout.DIAL), encoding.runs.copy(), front(), plan())
    lists = (np.zeros(size, np.int32) for size in (count, count, _LARGEST_GROUP))
    return desk, Memory(encoding.empty, front(), plan(), plan(), *lists)


def lay_out(desk: Desk, draft: Draft) -> None:
    desk.plan.items[: len(draft.items)], desk.plan.choices[:] = draft.items, draft.choices
    desk.dial["length"], desk.dial["whole_orders"], desk.dial["cursor"] = len(draft.items), draft.whole_orders, 0


def schedule_of(encoding: Encoding, runs: Iterable[Any]) -> Schedule:
    """From the runs of a timed plan, as objects."""
    units, waits = list(encoding.unit_index), bool(encoding.shop.terms["per_early"][0])
    timed = ((run.unit, run.late_start, run.late_end) if waits else (run.unit, run.start, run.end) for run in runs)
    return Schedule(
        tuple(
            task.run(units[unit], start, end) for task, (unit, start, end) in zip(encoding.tasks, timed, strict=False)
        )
    )


def as_objects(value: Any) -> Any:
    """Arrays of records as lists of objects, on which plain Python runs the kernels many times faster."""
    if isinstance(value, tuple):
        return type(value)(*map(as_objects, value))
    if value.dtype.names is None:
        return value.tolist() if value.ndim == 1 else value.copy()
    return _LazyRecords(value)


class _LazyRecords(dict[int, SimpleNamespace]):
    def __init__(self, records: Array) -> None:
        self._records = records

    def __missing__(self, key: int) -> SimpleNamespace:
        self[key] = SimpleNamespace(**dict(zip(self._records.dtype.names, self._records[key].item(), strict=True)))
        return self[key]


class Interpreter:
    """Times drafts in plain Python, for the first plan, which must not wait for the compiler."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._shop = as_objects(encoding.shop)

    def time(self, draft: Draft, thrift: float) -> tuple[float, float, Schedule]:
        """The fault, the objective and the schedule."""
        desk, _ = new_desk(self._encoding)
        lay_out(desk, draft)
        desk.dial["thrift"] = thrift
        desk = as_objects(desk)
        objective, fault, _ = time_plan(self._shop, desk, as_objects(self._encoding.empty))
        return fault, objective, schedule_of(self._encoding, (desk.runs[task.index] for task in self._encoding.tasks))
