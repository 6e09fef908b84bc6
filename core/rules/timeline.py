"""A schedule laid over its plant: the views of it that rules, scores and reports share."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from math import inf
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.grouping import grouped, levels
from core.plant.plant import NO_CHANGEOVER
from core.plant.records import Changeover, Pin, Route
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
    cleaned: bool


class Timeline:
    """Each plant type has a subclass, which lists its own rules and overrides what differs."""

    rules: ClassVar[tuple[Rule[Any], ...]] = ()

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

    def leaves(self, run: Run) -> float:
        """When the run frees its unit, which is after its end where it waits inside."""
        return run.end

    def only_holds(self, run: Run) -> bool:
        """Whether the run is a vessel holding a batch: it has no set length and needs no crew."""
        return False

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
        for product, orders in grouped(self.plant.orders, lambda order: order.product).items():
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
            "Set-ups": setups,
            "Running": running,
            "Plant hours": self.makespan * self.plant.settings.cost_per_hour,
        }

    @cached_property
    def makespan(self) -> float:
        return max((run.end + self.plant.unit[run.unit].final_cleaning for run in self.runs), default=0.0)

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
        needs = ((run, self.plant.need(resource, run.product)) for run in self.runs if not self.only_holds(run))
        return levels(change for run, need in needs if need for change in ((run.start, need), (run.end, -need)))

    @cached_property
    def pinned(self) -> list[tuple[Pin, Run | None]]:
        """Each pin with the run that keeps it, if one does."""
        return match_pins(self.plant.pins, self.runs)

    def _transitions(self, unit: str, runs: list[Run]) -> Iterator[Transition]:
        plant, calendar = self.plant, self.plant.calendar(unit)
        before, product, free_from = None, plant.unit[unit].last_product, plant.unit[unit].available_from
        for run in runs:
            if product is not None:
                cleaned = not calendar.always_open and calendar.cleans_between(free_from, run.start)
                changeover = NO_CHANGEOVER if cleaned else plant.changeover(unit, product, run.product)
                yield Transition(before, run, product, free_from, changeover, cleaned)
            before, product, free_from = run, run.product, self.leaves(run)
