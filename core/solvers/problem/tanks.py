"""A `tanks` plant as a problem: each product is filled, held in a vessel and packed, as in a process plant.

What differs is that batches do not belong to orders. So each batch to be made is a demand of its own, which lets the
packers take turns at the process line, and the orders are `pooled`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from math import inf

from core.plant import TOLERANCE, Plant, Schedule
from core.plant.calendar import Calendar
from core.plant.grouping import grouped
from core.plant.records import Content, During, Order, Pin, Route
from core.plant.types.tanks import HOLD
from core.solvers.demand import wants_of
from core.solvers.problem import process
from core.solvers.problem.model import Problem
from core.solvers.tanks.lots import Lot, schedule_of


class _AsProcess(Plant):
    """Its vessels keep the rules that they have in a tanks plant."""

    def needs_of(self, product: str, step: int, unit: str | None, during: During = During.RUN) -> Mapping[str, float]:
        return {} if (step, during) == (HOLD, During.RUN) else super().needs_of(product, step, unit, during)

    def vessel_calendar(self, unit: str) -> Calendar:
        """One that may pause holds through the stops of the whole plant that do not clean."""
        if unit in self._stopping:
            return self.calendar(unit)
        places = (unit, self.unit[unit].stage)
        stops = [row for row in self.downtime if (row.cleans if row.unit is None else row.unit in places)]
        return Calendar(stops, (), self.settings.start)

    @cached_property
    def _stopping(self) -> set[str]:
        with_shifts = {unit for row in self.shifts if row.unit for unit in self.units_named(row.unit)}
        return with_shifts | {unit for (_, _, unit), route in self.route.items() if not route.may_pause}


def problem_of(plant: Plant, lots: Sequence[Lot]) -> Problem:
    """A lot that is pinned or in a vessel is a job, and any other a demand. Each is named by `name_of` its index."""
    settled = {name_of(index): lot for index, lot in enumerate(lots) if lot.pins or lot.stands_in}
    tables = {
        "routes": tuple(map(_route, plant.routes)),
        "orders": tuple(_demands(plant, lots)),
        "contents": tuple(_contents(settled)),
        "pins": tuple(_pins(settled)),
    }
    problem = process.problem_of(_AsProcess(**plant.__getstate__() | tables))  # type: ignore[arg-type]
    jobs = {task.job: replace(task.job, set_aside=task.job.quantity) for task in problem.tasks}
    tasks = [replace(task, job=jobs[task.job]) for task in problem.tasks]
    pooled = [want for wants in wants_of(plant).values() for want in wants]
    return replace(problem, tasks=tasks, pooled=pooled, as_plan=partial(_as_plan, settled))


def name_of(index: int) -> str:
    return f"Lot {index + 1}"


def _route(route: Route) -> Route:
    if route.step == HOLD:
        costs = {"setup_cost": route.cost(0), "cost_per_quantity": route.cost_each, "cost_per_hour": 0.0}
        sized = replace(route, min_quantity=route.least_quantity, min_time=0.0, **costs)  # type: ignore[arg-type]
        return replace(sized, holds=True, time=0.0, rate=None, setup_time=0.0)
    return replace(route, min_wait=0.0, max_wait=inf)


def _demands(plant: Plant, lots: Sequence[Lot]) -> Iterator[Order]:
    """Each is like the first order that it will serve, which tells the search how urgent it is."""
    wants, made = wants_of(plant), dict.fromkeys(plant.product, 0.0)
    for index, lot in enumerate(lots):
        if not lot.pins and not lot.stands_in:
            before = made[lot.product] + TOLERANCE
            open_orders = (want.order for want in wants.get(lot.product, ()) if want.total > before)
            like = next(open_orders, Order(name="", product=lot.product, quantity=0.0))
            yield replace(like, name=name_of(index), quantity=lot.quantity)
        made[lot.product] += lot.quantity


def _contents(settled: Mapping[str, Lot]) -> Iterator[Content]:
    for name, lot in settled.items():
        if lot.stands_in:
            yield Content(
                unit=lot.stands_in, product=lot.product, quantity=lot.quantity, filled=lot.filled, step=HOLD, batch=name
            )


def _pins(settled: Mapping[str, Lot]) -> Iterator[Pin]:
    for name, lot in settled.items():
        pins = dict(lot.pins)
        if lot.stands_in:
            pins[HOLD] = Pin(product=lot.product, step=HOLD, unit=lot.stands_in, start=lot.pinned_start(HOLD))
        yield from (replace(pin, batch=name, quantity=lot.quantity) for pin in pins.values())


def _as_plan(settled: Mapping[str, Lot], schedule: Schedule) -> Schedule:
    batches = grouped(sorted(schedule.runs, key=lambda run: run.step), lambda run: run.batch or "")
    lots = [settled.get(name) or Lot(runs[0].product, runs[0].quantity) for name, runs in batches.items()]
    return replace(schedule_of(lots, list(batches.values())), unplanned=schedule.unplanned)
