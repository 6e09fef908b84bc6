"""The checker, which has the last word on every schedule."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from core.plant import TOLERANCE, Objective, Plant, PlantType, Schedule
from core.rules.common import COMMON_RULES
from core.rules.timeline import Timeline
from core.rules.violation import Rule, Violation


@dataclass(frozen=True, slots=True)
class Score:
    objective: float
    """The makespan, lateness or cost, whichever the plant's settings ask for."""
    makespan: float
    lateness: float
    cost: float
    costs: Mapping[str, float]
    """The cost by kind."""
    late_orders: int
    changeover_hours: float

    def gap_to(self, bound: float) -> float:
        """The share of the objective that a better plan could at most save."""
        return max(0.0, self.objective - bound) / self.objective if self.objective > TOLERANCE else 0.0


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
    settings, hours_late, costs = timeline.plant.settings, timeline.hours_late.values(), timeline.costs()
    lateness = sum(max(late * settings.tardiness_cost, -late * settings.earliness_cost) for late in hours_late) + 0.0
    cost = sum(costs.values())
    objectives = {Objective.MAKESPAN: timeline.makespan, Objective.LATENESS: lateness, Objective.COST: cost}
    return Score(
        objective=objectives[settings.objective],
        makespan=timeline.makespan,
        lateness=lateness,
        cost=cost,
        costs=costs,
        late_orders=len(timeline.late_orders),
        changeover_hours=sum(transition.changeover.time for transition in timeline.transitions),
    )
