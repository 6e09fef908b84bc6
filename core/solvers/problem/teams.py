"""Products whose steps are done by teams: units that start together, and hold a batch between them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, inf
from statistics import fmean

from core.plant import TOLERANCE, Plant, Run
from core.plant.records import Pin, Route
from core.solvers.demand import Want
from core.solvers.tolerances import EPSILON


@dataclass(frozen=True, slots=True, eq=False)
class Mode:
    """A unit as it serves one step of one product."""

    unit: str
    route: Route
    size: float
    """How much of the product it holds."""

    @property
    def least(self) -> float:
        return self.route.least_quantity

    @property
    def most(self) -> float:
        """The most that it adds to a batch."""
        return min(self.size, self.route.max_quantity)

    @property
    def shortest(self) -> float:
        return self.route.duration(self.least)

    @property
    def throughput(self) -> float:
        """Quantity per hour in full runs."""
        return self.most / self.route.duration(self.most)


Team = tuple[Mode, ...]
Lineup = tuple[Team, ...]
"""A team for each step."""


@dataclass(frozen=True, eq=False)
class TeamRecipe:
    product: str
    steps: Lineup
    """For each step, all the units that may do it."""
    wants: tuple[Want, ...]
    largest_team: int
    """How many units the crews can run at once."""
    pins: tuple[Pin, ...]

    @cached_property
    def demand(self) -> float:
        return self.wants[-1].total if self.wants else 0.0

    @cached_property
    def modes(self) -> Team:
        return tuple(mode for step in self.steps for mode in step)

    @cached_property
    def has_rates(self) -> bool:
        return any(mode.route.rate for mode in self.modes)

    @cached_property
    def largest_batch(self) -> float:
        """With all the units of each step, or as many as the crews can run."""
        return min(sum(sorted(mode.most for mode in step)[-self.largest_team :]) for step in self.steps)

    @cached_property
    def least_batch(self) -> float:
        return max(min(mode.least for mode in step) for step in self.steps)

    @cached_property
    def shortest(self) -> list[float]:
        """The least hours of each step."""
        return [min(mode.shortest for mode in step) for step in self.steps]

    @cached_property
    def pinned(self) -> frozenset[Mode]:
        return frozenset(mode for team in self.lineup_in(self.pins) for mode in team)

    def lineup_in(self, rows: Iterable[Run | Pin]) -> Lineup:
        """The units that some of the product's runs or pins have, step by step."""
        places = {(row.step, row.unit) for row in rows}
        return self.lineup_of(mode for mode in self.modes if (mode.route.step, mode.unit) in places)

    def lineup_of(self, modes: Iterable[Mode]) -> Lineup:
        """Those of some modes that are the product's, step by step."""
        chosen = set(modes)
        return tuple(tuple(mode for mode in step if mode in chosen) for step in self.steps)


def team_size(team: Team) -> float:
    return min(sum(mode.size for mode in team), inf, *(mode.route.max_quantity for mode in team))


def lineup_size(lineup: Lineup) -> float:
    return min(map(team_size, lineup))


def least_batch(lineup: Lineup) -> float:
    return max(mode.least for team in lineup for mode in team)


def batches_for(quantity: float, size: float) -> int:
    return max(0, ceil(quantity / size - EPSILON))


def is_dedicated(plant: Plant) -> bool:
    return plant.settings.sharing == "dedicated"


def is_under_way(plant: Plant, pin: Pin) -> bool:
    return pin.start is not None and pin.start < plant.now - TOLERANCE


def bottlenecks(recipes: Sequence[TeamRecipe]) -> dict[TeamRecipe, int]:
    """Each product's step, counted from 0, on the busiest units, if all products spread their work evenly."""
    hours: defaultdict[str, float] = defaultdict(float)
    for recipe in recipes:
        for step in recipe.steps:
            for mode in step:
                hours[mode.unit] += recipe.demand / sum(other.throughput for other in step)
    loads = {recipe: [fmean(hours[mode.unit] for mode in step) for step in recipe.steps] for recipe in recipes}
    return {recipe: steps.index(max(steps)) for recipe, steps in loads.items()}
