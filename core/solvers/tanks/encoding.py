"""From a plant and its lots to the kernels' records, and from their timetable back to a schedule."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, starmap
from math import inf
from statistics import fmean

from core.plant import Objective, Plant, Run, Schedule
from core.plant.calendar import WEEK, Calendar
from core.plant.grouping import grouped
from core.plant.records import Pin
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS, vessels_of
from core.solvers.demand import wants_of
from core.solvers.tanks.kernel import records
from core.solvers.tanks.kernel.arrays import as_arrays
from core.solvers.tanks.kernel.records import (
    NEVER,
    NONE,
    Change,
    Choice,
    Level,
    Load,
    Plan,
    Policy,
    Shop,
    Slot,
    Span,
    Way,
)
from core.solvers.tanks.lots import Lot, schedule_of
from core.solvers.tanks.sizes import grain_of, size_on, sizes_of


class Encoding:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.units = list(plant.unit)
        self.products = {name: index for index, name in enumerate(plant.product)}
        places = [(name, step, unit) for name in self.products for step in STEPS for unit in plant.options(name, step)]
        self.way = {place: index for index, place in enumerate(places)}
        """By (product, step, unit)."""
        self._largest = {name: sizes[0].most for name in self.products if (sizes := sizes_of(plant, name))}
        tracks, spans = self._tracks()
        recipes, dues = self._recipes()
        levels = [list(self._levels(resource)) for resource in plant.resource_names]
        changes = self._changes()
        self.shop = Shop(
            policy=[self._policy(changes)],
            machines=self._machines(),
            recipes=recipes,
            ways=[self._way(*place) for place in places],
            first_way=[0, *accumulate(len(plant.options(name, step)) for name in self.products for step in STEPS)],
            changes=changes,
            tracks=tracks,
            spans=spans or [Span(NEVER, NEVER)],
            dues=dues or [records.Due(0.0, NEVER)],
            needs=[float(plant.need(crew, name)) for crew in plant.resource_names for name in self.products] or [0.0],
            levels=[level for own in levels for level in own] or [Level(NEVER, 0.0)],
            first_level=[0, *accumulate(map(len, levels))],
        )

    @cached_property
    def arrays(self) -> Shop:
        return as_arrays(self.shop)

    def load(self, lot: Lot) -> Load:
        product, filled = self.products[lot.product], NEVER if lot.filled is None else lot.filled
        return Load(product, lot.quantity, not lot.stands_in, bool(lot.pins), lot.size_is_fixed, filled)

    def choice(self, lot: Lot, step: int, unit: str | None = None, not_before: float = 0.0) -> Choice:
        """What a lot's pins fix of a step; and, where they leave it open, the unit given."""
        pinned, start = lot.pinned_unit(step), lot.pinned_start(step)
        way = self.way.get((lot.product, step, pinned or unit or ""), NONE)
        booked = step in lot.pins and self._booking(lot.pins[step]) is not None
        return Choice(way, not_before, pinned is not None, NEVER if start is None else start, booked)

    def schedule(self, lots: Sequence[Lot], plan: Plan, slots: Sequence[Slot]) -> Schedule:
        made = [index for index, load in enumerate(plan.loads) if load.quantity > 0]
        runs = [
            [
                self._run(lots[index].product, step, plan.loads[index].quantity, slots[3 * index + step - 1])
                for step in (STEPS if plan.loads[index].is_filled else (HOLD, PACK))
            ]
            for index in made
        ]
        return schedule_of([lots[index] for index in made], runs)

    def _run(self, product: str, step: int, quantity: float, slot: Slot) -> Run:
        unit = self.units[self.shop.ways[slot.way].unit]
        return Run(product=product, step=step, unit=unit, start=slot.start, end=slot.end, quantity=round(quantity, 6))

    def _machines(self) -> list[records.Machine]:
        vessels = vessels_of(self.plant)
        return [
            records.Machine(
                unit.available_from,
                self.products.get(unit.last_product or "", NONE),
                unit.final_cleaning,
                unit.name in vessels,
            )
            for unit in self.plant.units
        ]

    def _way(self, product: str, step: int, unit: str) -> Way:
        route = self.plant.options(product, step)[unit]
        least, most = size_on(self.plant, route, unit)
        times = (route.duration(0), route.hours_each, route.cost(0), route.cost_each, route.min_wait, route.max_wait)
        return Way(self.units.index(unit), least, most, *times, route.may_pause)

    def _changes(self) -> list[Change]:
        plant, count = self.plant, len(self.products)
        changes = [Change(0.0, 0.0, False)] * (len(self.units) * count * count)
        made_on = grouped(self.way, lambda place: place[2])
        for index, unit in enumerate(plant.units):
            made = {product for product, _, _ in made_on.get(unit.name, ())}
            for before in made | ({unit.last_product} if unit.last_product else set()):
                for after in made:
                    row = plant.changeover(unit.name, before, after)
                    cost = row.cost + row.time * plant.settings.changeover_hour_cost
                    change = Change(row.time, cost, not plant.may_follow(unit.name, before, after))
                    changes[(index * count + self.products[before]) * count + self.products[after]] = change
        return changes

    def _tracks(self) -> tuple[list[records.Track], list[Span]]:
        plant = self.plant
        claims = grouped((pin for pin in plant.pins if pin.start is not None), lambda pin: pin.unit)
        tracks: list[records.Track] = []
        spans: list[Span] = []
        for unit in self.units:
            starts = sorted(pin.start or 0.0 for pin in claims.get(unit, ()))
            claimed = ([Span(start, start + 0.01) for start in starts], NEVER)
            for own, settled in (*_laid_out(plant.calendar(unit)), claimed):
                tracks.append(records.Track(len(spans), len(spans) + len(own), settled))
                spans += own
        return tracks, spans

    def _recipes(self) -> tuple[list[records.Recipe], list[records.Due]]:
        plant = self.plant
        families = list(dict.fromkeys(map(plant.family, self.products)))
        wants_by_product = wants_of(plant, dated_only=True)
        recipes: list[records.Recipe] = []
        dues: list[records.Due] = []
        for product in self.products:
            wants, grain = wants_by_product.get(product, []), grain_of(self._largest.get(product, 8.0))
            family = families.index(plant.family(product))
            recipes.append(
                records.Recipe(family, len(dues), len(dues) + len(wants), grain, plant.ordered.get(product, 0.0))
            )
            dues += (records.Due(want.total, want.due) for want in wants)
        return recipes, dues

    def _booking(self, pin: Pin) -> Span | None:
        """The span of a run that its pin fixes in full. Its crew is set aside before anything is placed."""
        if pin.step == HOLD or pin.unit is None or pin.start is None or pin.quantity is None:
            return None
        hours = self.plant.options(pin.product or "", pin.step)[pin.unit].duration(pin.quantity)
        return Span(pin.start, self.plant.calendar(pin.unit).after_working(pin.start, hours))

    def _levels(self, resource: str) -> Iterator[Level]:
        changes, before = [], 0.0
        for moment, present in self.plant.capacity(resource):
            changes.append((moment, present - before))
            before = present
        for pin in self.plant.pins:
            if (need := self.plant.need(resource, pin.product or "")) and (span := self._booking(pin)):
                changes += ((span.start, -need), (span.end, need))
        present = 0.0
        for moment, change in sorted(changes):
            yield Level(moment, present)
            present += change
        yield Level(inf, present)

    def _policy(self, changes: Sequence[Change]) -> Policy:
        plant, settings = self.plant, self.plant.settings
        full = [
            (route, size)
            for product, size in self._largest.items()
            for step in (FILL, PACK)
            for route in plant.options(product, step).values()
        ]
        batch_hours = fmean([route.duration(size) for route, size in full if route.step == PACK] or [1.0])
        is_cost, is_lateness = settings.objective.counts_cost, settings.objective.counts_lateness
        per_hour = settings.cost_per_hour if is_cost else float(not is_lateness)
        early, late = (settings.earliness_cost, settings.tardiness_cost) if is_lateness else (0.0, 0.0)
        change_cost = is_cost * fmean([change.cost for change in changes if change.cost] or [0.0])
        run_cost = is_cost * fmean([route.cost(size) for route, size in full] or [0.0])
        return Policy(
            now=plant.now,
            single=settings.campaign != "free",
            unbroken=settings.campaign == "unbroken",
            min_campaign=settings.min_campaign,
            hard_dues=settings.due_dates == "hard",
            per_hour=per_hour,
            per_cost=float(is_cost),
            per_hour_early=early,
            per_hour_late=late,
            hour_worth=per_hour + max(early, late) + (change_cost + run_cost / 20) / batch_hours or 1.0,
            batch_hours=batch_hours,
            only_time_counts=settings.objective == Objective.MAKESPAN,
            waiting_pays=early > 0 or (change_cost > 0 and any(stop.cleans for stop in plant.downtime)),
        )


def _laid_out(calendar: Calendar) -> list[tuple[list[Span], float]]:
    """The stops and the cleanings, each with the moment from which they repeat every week."""
    settled = calendar.settled
    stops, cleanings = (list(starmap(Span, find(settled + 2 * WEEK))) for find in (calendar.closed, calendar.cleanings))
    if calendar.working_hours(settled, settled + WEEK) <= 0:
        stops[-1].end = NEVER
    return [(stops, settled), (cleanings, settled)]
