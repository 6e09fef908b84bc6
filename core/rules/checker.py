"""The checker, which has the last word on every schedule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from core.plant import TOLERANCE, Objective, Plant, PlantType, Schedule
from core.rules.common import COMMON_RULES
from core.rules.timeline import Timeline
from core.rules.violation import Rule, Violation


@dataclass(frozen=True, slots=True)
class Score:
    """A schedule's objective and its other figures."""

    objective: float
    """The makespan, lateness, cost or total, whichever the settings ask for, plus the price of the orders left out."""
    makespan: float
    lateness: float
    cost: float
    costs: Mapping[str, float]
    """The cost by kind."""
    late_orders: int
    changeover_hours: float
    parts: Mapping[str, float] = field(default_factory=dict)
    """What the objective is the sum of, by name."""

    def gap_to(self, bound: float) -> float:
        """The share of the objective that a better plan could at most save. The price of orders that no plan can
        make is no part of it, or every plan would seem close to the best."""
        left_out = self.parts.get("Left out", 0.0)
        at_stake = self.objective - (left_out if bound >= left_out else 0.0)
        return max(0.0, self.objective - bound) / at_stake if at_stake > TOLERANCE else 0.0


@dataclass(frozen=True, slots=True)
class Review:
    """A schedule that has been through the checker. Whatever shows or writes a plan takes one of these."""

    timeline: Timeline
    violations: tuple[Violation, ...]
    score: Score

    @property
    def plant(self) -> Plant:
        return self.timeline.plant

    @property
    def schedule(self) -> Schedule:
        return self.timeline.schedule

    @property
    def valid(self) -> bool:
        return not self.violations


def check(plant: Plant, schedule: Schedule) -> Review:
    """Every rule that the schedule breaks, and its score. Any schedule can be checked, however broken."""
    timeline = timeline_type(plant.type)(plant, schedule)
    violations = tuple(violation for rule in rules_of(plant.type) for violation in rule(timeline))
    return Review(timeline, violations, _score(timeline))


def rules_of(plant_type: PlantType) -> tuple[Rule[Any], ...]:
    return (*COMMON_RULES, *timeline_type(plant_type).rules)


def timeline_type(plant_type: PlantType) -> type[Timeline]:
    """Each plant type has a module of its name here, with a `TIMELINE`."""
    return import_module(f"core.rules.{plant_type}").TIMELINE


def _score(timeline: Timeline) -> Score:
    settings, costs = timeline.plant.settings, timeline.costs()
    lateness = sum(lateness_of(timeline.plant, name, hours) for name, hours in timeline.hours_late.items()) + 0.0
    cost = sum(costs.values())
    left_out = len(timeline.plant.orders) - len(timeline.orders)
    parts = (
        ("Makespan", timeline.makespan, settings.objective == Objective.MAKESPAN),
        ("Sum of makespans", sum(timeline.unit_makespans.values()), settings.objective == Objective.MAKESPAN_SUM),
        ("Lateness", lateness, settings.objective.counts_lateness),
        ("Cost", cost, settings.objective.counts_cost),
        ("Left out", left_out * (settings.unplanned_cost or 0.0), left_out > 0),
    )
    counted = {name: value for name, value, counts in parts if counts}
    return Score(
        objective=sum(counted.values()),
        makespan=timeline.makespan,
        lateness=lateness,
        cost=cost,
        costs=costs,
        late_orders=len(timeline.late_orders),
        changeover_hours=timeline.changeover_hours,
        parts=counted,
    )


def lateness_of(plant: Plant, order: str, hours_late: float) -> float:
    """What it costs that an order is so many hours late or, below zero, early."""
    per_hour, once = plant.late_costs(plant.order[order])
    return max(hours_late * per_hour, -hours_late * plant.settings.earliness_cost) + once * (hours_late > TOLERANCE)
