"""The rules of a `stages` plant, where each order flows through the steps of its product.

Each step is one run, so the rules look at the runs themselves. Forming them into `batches` would double a check's time.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from math import inf
from operator import attrgetter

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped, levels
from core.plant.words import duration, moment, quantity
from core.rules.flow import wrong_steps
from core.rules.timeline import Timeline
from core.rules.violation import Violation, rule


@rule("Steps")
def steps(timeline: "StagesTimeline") -> Iterator[Violation]:
    """Each order has one run for each step of its product, of the quantity ordered."""
    plant = timeline.plant
    for name, runs in timeline.by_order.items():
        if name not in plant.order:
            message = f"{name} is not an order" if name else f"{runs[0].name} belongs to no order"
            yield Violation(tuple(runs), 1, message)
    for name in timeline.by_order.keys() & timeline.schedule.unplanned:
        yield Violation(tuple(timeline.by_order[name]), 1, f"{name} is left out, but has runs")
    for order in timeline.orders:
        runs = timeline.by_order.get(order.name, [])
        planned, needed = tuple(run.step for run in runs), plant.steps_of(order)
        if not runs:
            yield Violation((), 1, f"{order.name} is not planned")
        elif planned != needed:
            yield wrong_steps(order.name, needed, runs)
        for run in runs:
            if run.product != order.product or abs(run.quantity - order.quantity) > TOLERANCE:
                message = f"{run.name} must make {quantity(plant, order.quantity)} of {order.product}"
                yield Violation((run,), 1, message)


@rule("Release")
def release(timeline: "StagesTimeline") -> Iterator[Violation]:
    """No order starts before its release."""
    for order in timeline.plant.orders:
        for run in timeline.by_order.get(order.name, [])[:1]:
            if order.release and (early := order.release - run.start) > TOLERANCE:
                yield Violation((run,), early, f"{order.name} starts {duration(early)} before its release")


@rule("Wait")
def wait(timeline: "StagesTimeline") -> Iterator[Violation]:
    """After a step, an order waits at least its least and at most its longest wait; with zero wait, not at all."""
    longest_wait, routes = timeline.plant.longest_wait, timeline.plant.route
    for runs in timeline.by_order.values():
        for run, following in pairwise(runs):
            route, waits = routes[run.product, run.step, run.unit], following.start - run.end
            if (short := route.min_wait - waits) > TOLERANCE:
                message = f"{following.name} starts {duration(short)} too soon after step {run.step}"
                yield Violation((run, following), short, message)
            if (excess := waits - longest_wait(route)) > TOLERANCE:
                message = f"{run.order} waits {duration(excess)} too long after step {run.step}"
                yield Violation((run, following), excess, message)


@rule("Warehouse")
def warehouse(timeline: "StagesTimeline") -> Iterator[Violation]:
    """The finished orders that wait for their due dates fit in the warehouse."""
    plant = timeline.plant
    if plant.settings.warehouse_capacity == inf:
        return
    for when, level in timeline.warehouse:
        if (excess := level - plant.settings.warehouse_capacity) > TOLERANCE:
            arriving = (name for name, done in timeline.completions.items() if abs(done - when) <= TOLERANCE)
            message = f"The warehouse holds {quantity(plant, excess)} too much at {moment(plant, when)}"
            yield Violation(tuple(timeline.by_order[name][-1] for name in arriving), excess, message)


class StagesTimeline(Timeline):
    rules = (steps, release, wait, warehouse)
    changes_after_now = True

    @cached_property
    def by_order(self) -> Mapping[str | None, list[Run]]:
        return grouped(sorted(self.runs, key=attrgetter("step")), attrgetter("order"))

    @cached_property
    def completions(self) -> Mapping[str, float]:
        return {name: runs[-1].end for name, runs in self.by_order.items() if name and name in self.plant.order}

    @cached_property
    def warehouse(self) -> list[tuple[float, float]]:
        """What lies in the warehouse, as (from when, quantity)."""
        changes: list[tuple[float, float]] = []
        for name, late in self.hours_late.items():
            if late < 0:
                done, amount = self.completions[name], self.plant.order[name].quantity
                changes += ((done, amount), (done - late, -amount))
        return levels(changes)

    def leaves(self, run: Run) -> float:
        return self._moves_on.get(run, run.end) if self.plant.settings.storage == "none" else run.end

    @cached_property
    def _moves_on(self) -> Mapping[Run, float]:
        pairs = (pair for runs in self.by_order.values() for pair in pairwise(runs))
        return {run: max(run.end, following.start) for run, following in pairs}


TIMELINE = StagesTimeline
