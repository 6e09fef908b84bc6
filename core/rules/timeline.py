"""A schedule laid over its plant: the views of it that rules, scores and reports share."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import inf
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.calendar import Calendar
from core.plant.grouping import grouped, levels
from core.plant.records import Changeover, Dirt, During, Order, Pin, Route
from core.rules.matching import match_pins
from core.rules.violation import Rule


class Transition(NamedTuple):
    """What lies between two adjacent runs on a unit."""

    before: Run | None
    """None before the unit's first run, where the changeover is from its `last_product`."""
    after: Run
    from_product: str
    free_from: float
    changeover: Changeover
    """If the plan makes it a cleaning, with that cleaning's time."""
    cleaned: bool
    """Downtime that cleans lies between the runs."""
    may_begin: float
    """When the unit is free; but what the floor has not done begins no earlier than now."""

    @property
    def span(self) -> tuple[float, float]:
        """When the changeover is made; unless the plan says, at any time between the runs."""
        return self.after.changeover or (self.may_begin, self.after.start)

    @property
    def leaves_clean(self) -> bool:
        return self.cleaned or self.changeover.cleans


class Use(NamedTuple):
    """So much of a resource is taken for a run, or for the changeover before it."""

    run: Run
    during: During
    start: float
    end: float
    amount: float


class Timeline:
    """Each plant type has a subclass, which lists its own rules and overrides what differs."""

    rules: ClassVar[tuple[Rule[Any], ...]] = ()
    changes_after_now: ClassVar[bool] = False
    """Whether a changeover that the floor has not done must wait for now."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant = plant
        self.schedule = schedule
        self.runs: list[Run] = []
        """The runs that have a route, by start. Only these count in the other views."""
        self.unrouted: list[Run] = []
        self.routed: list[tuple[Run, Route]] = []
        """The same runs, each with its route."""
        for run in sorted(schedule.runs, key=attrgetter("start")):
            if route := plant.route.get((run.product, run.step, run.unit)):
                self.runs.append(run)
                self.routed.append((run, route))
            else:
                self.unrouted.append(run)

    def route(self, run: Run) -> Route:
        return self.plant.route[run.product, run.step, run.unit]

    def length(self, run: Run, route: Route) -> float:
        """How long the run lasts, less its pauses."""
        return (
            self.plant.calendar(run.unit).working_hours(run.start, run.end) if route.may_pause else run.end - run.start
        )

    def leaves(self, run: Run) -> float:
        """When the run frees its unit, which is after its end where it waits inside."""
        return run.end

    def only_holds(self, run: Run) -> bool:
        """Whether the run is a vessel holding a batch: it has no set length."""
        return False

    def calendar_of(self, run: Run) -> Calendar:
        """When the run can be on its unit."""
        return self.plant.calendar(run.unit)

    def works(self, run: Run) -> list[tuple[float, float]]:
        """The spans in which the run takes its crew."""
        if self.only_holds(run):
            return []
        pauses = self.route(run).may_pause
        return self.plant.calendar(run.unit).working_spans(run.start, run.end) if pauses else [(run.start, run.end)]

    def was_there(self, run: Run) -> bool:
        """Whether the run is what its vessel holds at the start, so that no changeover comes before it."""
        return False

    @cached_property
    def orders(self) -> list[Order]:
        """Those that the plan does not leave out."""
        left_out = set(self.schedule.unplanned)
        return [order for order in self.plant.orders if order.name not in left_out]

    def campaign_of(self, run: Run) -> Hashable:
        """Adjacent runs that agree in this make up one campaign."""
        return self.plant.family(run.product)

    def output(self) -> Iterable[tuple[str, float, float]]:
        """(product, when, quantity) of what can serve orders, where runs do not belong to orders."""
        return ()

    @cached_property
    def completions(self) -> Mapping[str, float]:
        """When each order is complete; one that never is, is left out. Output serves the earliest due first."""
        made = grouped(self.output(), lambda entry: entry[0])
        done = {}
        for product, orders in grouped(self.orders, lambda order: order.product).items():
            stock = iter(levels((when, amount) for _, when, amount in made.get(product, ())))
            wanted, when, level = 0.0, 0.0, -inf
            for order in sorted(orders, key=lambda order: order.deadline):
                wanted += order.quantity
                while level < wanted * (1 - 1e-6) - TOLERANCE:
                    when, level = next(stock, (inf, inf))
                if when < inf:
                    done[order.name] = when
        return done

    def costs(self) -> dict[str, float]:
        """The cost by kind."""
        setups = running = 0.0
        for run, route in self.routed:
            setups += route.setup_cost
            running += run.quantity * route.cost_per_quantity
            if route.cost_per_hour:
                running += route.work(run.quantity) * route.cost_per_hour
        return {
            "Changeovers": sum(transition.changeover.cost for transition in self.transitions),
            "Changeover hours": self.changeover_hours * self.plant.settings.changeover_hour_cost,
            "Set-ups": setups,
            "Running": running,
            "Plant hours": self.makespan * self.plant.settings.cost_per_hour,
        }

    @cached_property
    def changeover_hours(self) -> float:
        return sum(transition.changeover.time for transition in self.transitions)

    @cached_property
    def makespan(self) -> float:
        return max(self.unit_makespans.values(), default=0.0)

    @cached_property
    def unit_makespans(self) -> Mapping[str, float]:
        """When each unit that runs has ended and been cleaned."""
        cleaning = {unit.name: unit.final_cleaning for unit in self.plant.units}
        return {unit: max(run.end for run in runs) + cleaning[unit] for unit, runs in self.by_unit.items()}

    @cached_property
    def hours_late(self) -> Mapping[str, float]:
        """For each complete order with a due date; negative where it is early."""
        dues = ((name, when, self.plant.order[name].due) for name, when in self.completions.items())
        return {name: when - due for name, when, due in dues if due is not None}

    @cached_property
    def late_orders(self) -> list[str]:
        """The latest first."""
        late = (name for name, hours in self.hours_late.items() if hours > TOLERANCE)
        return sorted(late, key=self.hours_late.__getitem__, reverse=True)

    @cached_property
    def by_unit(self) -> Mapping[str, list[Run]]:
        return grouped(self.runs, attrgetter("unit"))

    @cached_property
    def transitions(self) -> list[Transition]:
        return [transition for unit, runs in self.by_unit.items() for transition in self._transitions(unit, runs)]

    def usage(self, resource: str) -> list[tuple[float, float]]:
        """How much of a resource is in use, as (from when, how many)."""
        uses = self.uses.get(resource, ())
        return levels(change for use in uses for change in ((use.start, use.amount), (use.end, -use.amount)))

    @cached_property
    def uses(self) -> Mapping[str, list[Use]]:
        """What takes each resource, and when."""
        found: dict[str, list[Use]] = {}
        for run in self.runs if self.plant.needs else ():
            for during in During:
                for resource, amount in self.plant.needs_of(run.product, run.step, run.unit, during).items():
                    spans = self._taken(run, during, resource)
                    found.setdefault(resource, []).extend(Use(run, during, *span, amount) for span in spans)
        return found

    @cached_property
    def transition_to(self) -> Mapping[Run, Transition]:
        return {gap.after: gap for gap in self.transitions}

    @cached_property
    def dirty(self) -> Mapping[Run, Dirt]:
        """What each run's unit has run since it was clean, with that run."""
        found = {}
        for name, runs in self.by_unit.items():
            dirt = self.plant.unit[name].dirt
            for run in runs:
                if (gap := self.transition_to.get(run)) and gap.leaves_clean:
                    dirt = Dirt()
                found[run] = dirt = dirt.after(run.start, run.quantity)
        return found

    def _taken(self, run: Run, during: During, resource: str) -> list[tuple[float, float]]:
        if during == During.RUN:
            return self.works(run)
        gap = self.transition_to.get(run)
        span = gap.span if gap and gap.changeover.time > TOLERANCE else None
        if during == During.CHANGEOVER:
            return self.plant.calendar(run.unit).working_spans(*span) if span else []
        before = gap and gap.before
        if before and resource in self.plant.needs_of(before.product, before.step, run.unit, during):
            return [(self.leaves(before), self.leaves(run))]
        return [(span[0] if span else run.start, self.leaves(run))]

    @cached_property
    def pinned_in_time(self) -> set[Run]:
        return {run for pin, run in self.pinned if run and pin.start is not None}

    def _is_still_to_change(self, run: Run) -> bool:
        """The floor has changed over for a run that began before now, or that is pinned to begin now."""
        after_now = run.start - self.plant.now
        begun = after_now < -TOLERANCE or (after_now <= TOLERANCE and run in self.pinned_in_time)
        return self.changes_after_now and self.plant.now > 0 and not begun

    @cached_property
    def pinned(self) -> list[tuple[Pin, Run | None]]:
        """Each pin with the run that keeps it, if one does."""
        return match_pins(self.plant.pins, self.runs)

    def _transitions(self, unit: str, runs: list[Run]) -> Iterator[Transition]:
        plant, calendar, now = self.plant, self.plant.calendar(unit), self.plant.now
        before, product, free_from = None, plant.unit[unit].last_product, plant.unit[unit].available_from
        for run in runs:
            if product is not None and not self.was_there(run):
                cleaned = not calendar.always_open and calendar.cleans_between(free_from, run.start)
                changeover = plant.changeover(unit, product, run.product, cleaned)
                if run.cleaning:
                    hours = max(changeover.time, plant.unit[unit].cleaning_time or 0.0)
                    changeover = replace(changeover, time=hours, forbidden=False, cleans=True)
                waits = free_from < now and self._is_still_to_change(run)
                may_begin = max(free_from, plant.changes_from(unit, run.product)) if waits else free_from
                yield Transition(before, run, product, free_from, changeover, cleaned, may_begin)
            before, product, free_from = run, run.product, self.leaves(run)
