"""Actuals laid over a plan: which rows are parts of one run, and which planned run that is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from core.planning.links import is_vessel, job_of
from core.plant import TOLERANCE, Plant, PlantType, Run, Schedule
from core.plant.grouping import grouped
from core.plant.records import Actual

_MINUTE = 1 / 60


@dataclass(frozen=True, slots=True)
class Report:
    """All that Actuals says of one run."""

    rows: tuple[int, ...]
    parts: tuple[Actual, ...]
    """In order of time."""
    planned: Run | None = None

    @property
    def whole(self) -> Actual:
        return replace(self.parts[-1], start=self.parts[0].start, quantity=sum(part.quantity for part in self.parts))


class Reported:
    """Without a plan, a batch's size is not known, and a second report on its step corrects the first."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant, self._runs = plant, schedule.runs
        self._planned = grouped(schedule.runs, _step_of)
        self._parts_of_order = grouped(plant.orders, lambda order: order.origin)

    @cached_property
    def reports(self) -> list[Report]:
        """On runs, by start. Each gets the nearest planned run of its kind, on its unit if there is one."""
        reports = list(self._joined())
        wholes = [report.whole for report in reports]
        pairs = [
            (actual.counted, run.unit != actual.unit, abs(run.start - actual.start), n, position, run)
            for n, actual in enumerate(wholes)
            for position, run in enumerate(self._planned.get(_step_of(actual), ()))
            if self._may_be_about(actual, run)
        ]
        taken = set()
        for *_, n, _, run in sorted(pairs):
            if reports[n].planned is None and run not in taken:
                reports[n] = replace(reports[n], planned=run)
                taken.add(run)
        return reports

    @cached_property
    def unreported(self) -> list[Run]:
        taken = {report.planned for report in self.reports}
        return [run for run in self._runs if run not in taken]

    def subject(self, actual: Actual) -> tuple[object, ...]:
        """Only reports that agree in this can be about one run."""
        if not actual.is_run:
            return (actual.unit,)
        order = self.plant.order.get(actual.order or "")
        team_member = actual.unit if self.plant.type == PlantType.CAMPAIGNS else None
        return order.origin if order else actual.order, actual.product, actual.batch, actual.step, team_member

    def overlap(self, one: Actual, other: Actual) -> bool:
        """Reported times are rough, so a run that starts in the later half of another is still a run of its own."""
        first, second = sorted((one, other), key=lambda actual: actual.start)
        return one.unit == other.unit and second.start < self._middle(first)

    def adds_to(self, others: Sequence[Actual], new: Actual) -> bool:
        """Whether a report is a further part of a step: together they come nearer to its quantity than it alone."""
        return sum(other.quantity for other in others) + 2 * new.quantity <= 2 * self.size_of(new) + TOLERANCE

    def size_of(self, actual: Actual) -> float:
        """How much is to go through the step of an order or batch. A run that stands alone has no limit."""
        if not actual.is_run or (actual.order is None and actual.batch is None):
            return inf
        if actual.order is not None:
            parts = self._parts_of_order.get(self.subject(actual)[0], ())  # type: ignore[call-overload]
            return sum(order.quantity for order in parts if order.from_step <= actual.step)
        sizes = [run.quantity for run in self._planned.get(_step_of(actual), ())]
        return (sum(sizes) or inf) if self.splits(actual) else max(sizes, default=0.0)

    def splits(self, actual: Actual | Run) -> bool:
        return any(route.splits for route in self.plant.options(actual.product, actual.step).values())

    def _joined(self) -> Iterator[Report]:
        """Rows on one step are one run, unless a later step of their order or batch lies between them."""
        actuals = [self._addressed(actual) for actual in self.plant.actuals]
        groups: list[list[int]] = []
        open_groups: dict[object, dict[tuple[int, str | None], list[int]]] = defaultdict(dict)
        for row in sorted(range(len(actuals)), key=lambda row: actuals[row].start):
            actual = actuals[row]
            if actual.counted or (actual.order is None and actual.batch is None):
                groups += [[row]] * actual.is_run
                continue
            side_by_side = self.splits(actual) or self.plant.type == PlantType.CAMPAIGNS
            of_job = open_groups[actual.order, actual.product, actual.batch]
            for key in [key for key in of_job if key[0] < actual.step and actual.order]:
                del of_job[key]
            key = (actual.step, actual.unit if side_by_side else None)
            if key in of_job and self._fit_one_run([actuals[n] for n in (*of_job[key], row)]):
                of_job[key].append(row)
            elif actual.is_run:
                of_job[key] = [row]
                groups.append(of_job[key])
        return (Report(tuple(rows), tuple(actuals[row] for row in rows)) for rows in groups)

    def _fit_one_run(self, parts: Sequence[Actual]) -> bool:
        if not self.splits(parts[0]):
            return True
        planned = self._planned.get(_step_of(parts[0]), ())
        nearest = min(
            planned, key=lambda run: (run.unit != parts[0].unit, abs(run.start - parts[0].start)), default=None
        )
        if nearest is None or parts[-1].start - parts[0].start > nearest.end - nearest.start - TOLERANCE:
            return False
        return sum(part.quantity for part in parts) <= nearest.quantity + TOLERANCE

    def _addressed(self, actual: Actual) -> Actual:
        """The floor knows an order by one number. A step that it is past belongs to the part that has it to do."""
        order = self.plant.order.get(actual.order or "")
        if actual.counted or actual.order is None or (order and order.from_step <= actual.step):
            return actual
        parts = self._parts_of_order.get(order.origin if order else actual.order, ())
        part = max((it for it in parts if it.from_step <= actual.step), key=lambda it: it.from_step, default=None)
        return replace(actual, order=part.name) if part else actual

    def _may_be_about(self, actual: Actual, run: Run) -> bool:
        """A plan made since a report was counted no longer has its run, though it may have one of the same name."""
        if not actual.counted:
            return bool(job_of(run)) or run.unit == actual.unit or run.start < (actual.end or actual.start)
        if run.order is not None:
            order = self.plant.order.get(run.order)
            return order is None or run.step < order.from_step or run.start < self._middle(actual)
        overlap = run.start < self._middle(actual) and actual.start < (run.start + run.end) / 2
        return overlap and run.unit == actual.unit and not is_vessel(self.plant, run)

    def _middle(self, actual: Actual) -> float:
        if actual.end is not None:
            return max(actual.start + _MINUTE / 2, (actual.start + actual.end) / 2)
        route = self.plant.route.get((actual.product, actual.step, actual.unit))
        return actual.start + max(_MINUTE, route.duration(actual.quantity) / 2 if route else 0.0)


def _step_of(run: Run | Actual) -> tuple[str | None, str, str | None, int]:
    return run.order, run.product, run.batch, run.step
