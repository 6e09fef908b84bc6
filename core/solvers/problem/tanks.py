"""A `tanks` plant as a problem: each product is filled, held in a vessel and packed, as in a process plant.

What differs is that batches do not belong to orders. So each batch to be made is a demand of its own, which lets the
packers take turns at the process line, and the orders are `pooled`.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from math import inf

from core.plant import TOLERANCE, Plant, Schedule, Supply
from core.plant.calendar import Calendar
from core.plant.grouping import grouped
from core.plant.makeable import Makeable
from core.plant.records import Content, During, Order, Pin, Route
from core.plant.types.tanks import FILL, HOLD, PACK
from core.solvers.demand import minds_due_dates, wants_of
from core.solvers.problem import process
from core.solvers.problem.lots import Lot, lots_for, schedule_of
from core.solvers.problem.model import Problem

_LOTS_A_SPARE = 10


class _AsProcess(Plant):
    """Its vessels keep the rules that they have in a tanks plant."""

    def needs_of(self, product: str, step: int, unit: str | None, during: During = During.RUN) -> Mapping[str, float]:
        return {} if (step, during) == (HOLD, During.RUN) else super().needs_of(product, step, unit, during)

    def largest_run(self, route: Route, unit: str) -> float:
        return super().largest_run(route, unit) if route.holds else route.max_quantity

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


def readings_of(plant: Plant, earlier: Schedule | None) -> Iterator[Problem]:
    """Pins that could mean a vessel's contents are first taken to mean fresh batches."""
    yield problem_of(plant, earlier)
    if plant.contents and plant.pins:
        yield problem_of(plant, earlier, pins_take_contents=True)


def problem_of(
    plant: Plant, earlier: Schedule | None = None, *, pins_take_contents: bool = False, all_given: bool = False
) -> Problem:
    """A lot that is pinned or in a vessel is a job. Any other is a demand or several, unless `all_given`."""
    lots = {
        f"Lot {number}": replace(lot, pins={PACK: Pin(product=lot.product, step=PACK)})
        if all_given and not lot.pins
        else lot
        for number, lot in enumerate(lots_of(plant, earlier, pins_take_contents=pins_take_contents), 1)
    }
    settled = {name: lot for name, lot in lots.items() if lot.pins or lot.stands_in}
    demands = list(_demands(plant, lots))
    orders = tuple(order for _, order in demands)
    problem = process.problem_of(_as_process(plant, orders=orders, contents=_contents(settled), pins=_pins(settled)))
    jobs = {task.job: replace(task.job, set_aside=task.job.quantity) for task in problem.tasks}
    left_out, wants = _unmakeable(plant, problem, lots.values()), wants_of(plant)
    return replace(
        problem,
        demands=[*problem.demands, *_spares(problem)],
        tasks=[replace(task, job=jobs[task.job]) for task in problem.tasks],
        left_out=left_out,
        doubtful={**problem.doubtful, **_unfillable(plant)},
        pooled=[want for own in wants.values() for want in own if want.order.name not in left_out],
        earlier=earlier and _in_lots(lots, demands),
        as_plan=partial(_as_plan, lots | {order.name: lots[name] for name, order in demands}),
    )


def lots_of(plant: Plant, earlier: Schedule | None = None, *, pins_take_contents: bool = False) -> list[Lot]:
    general = _as_process(plant)
    sizes = {product: recipe.sizes for product, recipe in process.recipes_of(general, Makeable(general)).items()}
    return lots_for(plant, sizes, earlier, pins_take_contents=pins_take_contents)


def _as_process(plant: Plant, **tables: Iterable[object]) -> Plant:
    tables = {"routes": map(_route, plant.routes), "contents": (), "pins": (), **tables}
    return _AsProcess(**plant.__getstate__() | {name: tuple(rows) for name, rows in tables.items()})  # type: ignore[arg-type]


def _route(route: Route) -> Route:
    if route.step == HOLD:
        costs = {"setup_cost": route.cost(0), "cost_per_quantity": route.cost_each, "cost_per_hour": 0.0}
        sized = replace(route, min_quantity=route.least_quantity, min_time=0.0, **costs)  # type: ignore[arg-type]
        return replace(sized, holds=True, time=0.0, rate=None, setup_time=0.0)
    return replace(route, min_wait=0.0, max_wait=inf)


def _demands(plant: Plant, lots: Mapping[str, Lot]) -> Iterator[tuple[str, Order]]:
    """Each with its lot's name. It is like the order that it will serve, which tells the search how urgent it is.

    Where single orders count, a lot is cut at the end of each, and the search decides which parts share a batch.
    """
    wants, made = wants_of(plant), dict.fromkeys(plant.product, 0.0)
    by_order = minds_due_dates(plant) or plant.settings.unplanned_cost is not None
    for name, lot in lots.items():
        done, end = made[lot.product], made[lot.product] + lot.quantity
        made[lot.product] = end
        while done < end - TOLERANCE and not lot.pins and not lot.stands_in:
            want = next((want for want in wants.get(lot.product, ()) if want.total > done + TOLERANCE), None)
            until = want.total if want and by_order and want.total < end - TOLERANCE else end
            like = want.order if want else Order(name="", product=lot.product, quantity=0.0)
            yield name, replace(like, name=f"{name} from {done}", quantity=until - done)
            done = until


def _spares(problem: Problem) -> Iterator[Order]:
    """Empty demands, into which the search can pour some of the others, for products whose batches can differ."""
    for product, own in grouped(problem.demands, lambda order: order.product).items():
        sizes = problem.recipes[product].sizes
        for number in range(2 + len(own) // _LOTS_A_SPARE if sizes[0][0] < sizes[-1][1] else 0):
            yield replace(own[0], name=f"{own[0].name}, spare {number}", quantity=0.0)


def _unmakeable(plant: Plant, problem: Problem, lots: Iterable[Lot]) -> dict[str, str]:
    """The orders that go beyond what is there of a product that cannot be made, each with the cause."""
    there, causes = grouped(lots, lambda lot: lot.product), Makeable(problem.plant).causes
    return {
        want.order.name: causes.get(product, process.no_room(product))
        for product, wants in wants_of(plant).items()
        for want in wants
        if want.total > sum(lot.quantity for lot in there.get(product, ())) + TOLERANCE
    }


def _unfillable(plant: Plant) -> dict[str, str]:
    there = {content.product for content in plant.contents}
    pinned = (pin.product or "" for pin in plant.pins if pin.product not in there)
    return {f"The pinned {name}": "It has no route for filling it." for name in pinned if not plant.options(name, FILL)}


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


def _in_lots(lots: Mapping[str, Lot], demands: Iterable[tuple[str, Order]]) -> Schedule:
    """The earlier plan, with its batches named as their lots are."""
    runs = (replace(run, batch=name) for name, lot in lots.items() if lot.earlier for run in lot.earlier.runs)
    supplies = (Supply(batch=name, order=order.name, quantity=order.quantity) for name, order in demands)
    return Schedule(tuple(runs), supplies=tuple(supplies))


def _as_plan(lots: Mapping[str, Lot], schedule: Schedule) -> Schedule:
    """`lots` has those of the jobs and of the demands. The first batch that is made for a lot takes its name."""
    batches = grouped(sorted(schedule.runs, key=lambda run: run.step), lambda run: run.batch or "")
    made_for = {part.batch: part.order or "" for part in reversed(schedule.supplies)}
    own: dict[int, Lot] = {}
    for name, runs in batches.items():
        lot = lots.get(name) or lots.get(made_for.get(name, ""))
        if lot is None or id(lot) in own:
            lot = Lot(runs[0].product, runs[0].quantity)
        own[id(lot)] = lot
    return replace(schedule_of(list(own.values()), list(batches.values())), unplanned=schedule.unplanned)
