"""The least that it can take to get from one product to another on a unit, with other batches in between or not.

The exact methods use these in place of the changeovers themselves. Leaving a batch out of a valid plan then never
breaks their rules, so they need look only at plans with no batch to spare.
"""

from collections.abc import Mapping
from itertools import product as every
from math import inf

from core.plant import Plant
from core.solvers.campaigns.bookings import Changeovers
from core.solvers.campaigns.recipes import is_dedicated, is_ever_cleaned


class Shortcuts(Changeovers):
    def __init__(self, plant: Plant, unit: str) -> None:
        super().__init__(plant, unit)
        self._is_cleaned = is_ever_cleaned(plant, unit)
        if not is_dedicated(plant) and (plant.changeovers or any(row.rank is not None for row in plant.products)):
            self._shorten(_shortest_runs(plant, unit), plant.unit[unit].last_product)

    def hours(self, before: str | None, after: str) -> float:
        """For a model that does not know when the unit is cleaned."""
        return 0.0 if self._is_cleaned else self[before, after][0]

    def cost(self, before: str | None, after: str) -> float:
        return 0.0 if self._is_cleaned else self[before, after][1]

    def opens(self, product: str) -> float:
        """No run of the product starts sooner on the unit, unless its time is pinned."""
        unit = self._plant.unit[self._unit]
        return max(self._plant.opens(unit.name), unit.available_from + self.hours(unit.last_product, product))

    def _shorten(self, runs: Mapping[str, float], last_product: str | None) -> None:
        """Floyd and Warshall's shortest paths, in hours and in cost."""
        for between, before, after in every(runs, {*runs, last_product} - {None}, runs):
            direct, first, second = self[before, after], self[before, between], self[between, after]
            if first[0] + second[0] < inf:
                cost = first[1] + second[1]
                self[before, after] = (
                    min(direct[0], first[0] + runs[between] + second[0]),
                    min(direct[1], cost) if direct[0] < inf else cost,
                )


def _shortest_runs(plant: Plant, unit: str) -> dict[str, float]:
    hours: dict[str, float] = {}
    for product in plant.product:
        for step in plant.steps(product):
            if route := plant.options(product, step).get(unit):
                hours[product] = min(hours.get(product, inf), route.duration(0))
    return hours
