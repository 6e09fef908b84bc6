"""The least that it can take to get from one product to another on a unit, with other batches in between or not.

Bounds and exact methods use these in place of the changeovers themselves. Leaving a batch out of a valid plan then
never breaks their rules, so they need look only at plans with no batch to spare.
"""

from collections.abc import Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

from core.plant import Plant
from core.plant.calendar import WEEK
from core.solvers.tolerances import EPSILON

Matrix = NDArray[np.float64]


class Shortcuts:
    """A banned changeover takes for ever. Without `detours`, the unit makes no third product in between."""

    def __init__(self, plant: Plant, unit: str, *, detours: bool = True) -> None:
        self.plant, self.unit, self.calendar = plant, plant.unit[unit], plant.calendar(unit)
        runs = dict.fromkeys(filter(None, [self.unit.last_product]), inf)
        for (product, _, place), route in plant.route.items():
            if place == unit:
                runs[product] = min(runs.get(product, inf), 0.0 if route.holds else route.duration(0))
        self._index = {name: index for index, name in enumerate(runs)}
        rows = [[plant.changeover(unit, before, after) for after in runs] for before in runs]
        banned = np.array([[not plant.may_follow(unit, before, after) for after in runs] for before in runs])
        times = np.array([[change.time for change in row] for row in rows])
        cleaning = inf if self.unit.cleaning_time is None else self.unit.cleaning_time
        times = np.where(banned, np.maximum(times, cleaning), times)  # no ban holds across a cleaning
        costs = np.where(times == inf, inf, [[change.cost for change in row] for row in rows])
        costs += plant.settings.changeover_hour_cost * np.where(times == inf, 0.0, times)
        self.times, self.costs = times, costs
        for via, hours in enumerate(runs.values() if detours else ()):  # Floyd and Warshall's shortest paths
            if hours < inf:
                self.times = np.minimum(self.times, self.times[:, via, None] + hours + self.times[via])
                self.costs = np.minimum(self.costs, self.costs[:, via, None] + self.costs[via])
        self.detours_help = bool((self.times < times - EPSILON).any() or (self.costs < costs - EPSILON).any())
        opens = self.unit.available_from
        self.is_ever_cleaned = self.calendar.cleans_between(opens, max(opens, self.calendar.settled) + 2 * WEEK)
        """By downtime, which may then save any changeover."""

    def hours(self, before: str | None, after: str) -> float:
        """If no downtime cleans the unit in between."""
        return float(self.times[self._index[before], self._index[after]]) if before else 0.0

    def cost(self, before: str | None, after: str) -> float:
        return float(self.costs[self._index[before], self._index[after]]) if before else 0.0

    def between(self, matrix: Matrix, products: Sequence[str]) -> Matrix:
        """The times or the costs between different ones of some products."""
        indices = [self._index[product] for product in products]
        between = matrix[np.ix_(indices, indices)]
        np.fill_diagonal(between, inf)
        return between
