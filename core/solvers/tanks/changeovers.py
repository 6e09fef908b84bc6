"""The least changeovers with which one unit can get through a set of products."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import inf

import numpy as np
from numpy.typing import NDArray

from core.plant import Plant
from core.plant.calendar import WEEK
from core.plant.types.tanks import STEPS

Matrix = NDArray[np.float64]


class Changeovers:
    """A small batch of a third product may shorten a changeover, so each counts as its shortest chain."""

    def __init__(self, plant: Plant, unit: str) -> None:
        self.plant, self.unit, self.calendar = plant, plant.unit[unit], plant.calendar(unit)
        made = [name for name in plant.product if any(unit in plant.options(name, step) for step in STEPS)]
        names = list(dict.fromkeys([*made, *filter(None, [self.unit.last_product])]))
        self._index = {name: index for index, name in enumerate(names)}
        rows = [[plant.changeover(unit, before, after) for after in names] for before in names]
        banned = np.array([[not plant.may_follow(unit, before, after) for after in names] for before in names])
        times = np.array([[change.time for change in row] for row in rows])
        cleaning = inf if self.unit.cleaning_time is None else self.unit.cleaning_time
        times = np.where(banned, np.maximum(times, cleaning), times)  # no ban holds across a cleaning
        costs = np.where(times == inf, inf, [[change.cost for change in row] for row in rows])
        costs += plant.settings.changeover_hour_cost * np.where(times == inf, 0.0, times)
        self._times, self._costs = _shortest_chains(times), _shortest_chains(costs)
        self.detours_help = bool((self._times < times - 1e-9).any() or (self._costs < costs - 1e-9).any())

    def earliest_finish(self, heads: Mapping[str, float], hours: float) -> float:
        """When the unit can be through with hours of work on products, none of which begins before its head."""
        products = list(heads)
        between = self._between(self._times, products)
        tree = _spanning_tree(between)
        entries = between.min(axis=0)
        return min(
            self._finish(max(heads[first], self._ready_for(first)), hours, np.delete(entries, index).tolist(), tree)
            for index, first in enumerate(products)
        )

    def least_cost(self, products: Sequence[str]) -> float:
        if self.calendar.cleans_between(0.0, self.calendar.settled + WEEK):
            return 0.0
        between, last = self._between(self._costs, products), self.unit.last_product
        tree, entries = sum(_spanning_tree(between)), between.min(axis=0)
        return min(
            max(tree, float(np.delete(entries, index).sum()))
            + (float(self._costs[self._index[last], self._index[first]]) if last else 0.0)
            for index, first in enumerate(products)
        )

    def _finish(self, start: float, hours: float, entries: list[float], tree: list[float]) -> float:
        """Every product but the first is changed to, and the changeovers join them all; each cleaning saves one."""
        entries, tree = sorted(entries), sorted(tree)
        earliest = inf
        for saved, cleaned in enumerate(islice(self._cleanings(start), len(tree) + 1)):
            if cleaned >= earliest:
                break
            changing = max(sum(entries[: len(tree) - saved]), sum(tree[: len(tree) - saved]))
            if changing < inf:
                earliest = min(earliest, max(cleaned, self.calendar.after_working(start, hours + changing)))
        return earliest

    def _cleanings(self, start: float) -> Iterator[float]:
        """`start`, and then the end of each break with a cleaning in it."""
        yield start
        closed, latest = start, start
        for opens, closes in self.calendar.windows(start):
            if opens > closed and self.calendar.cleans_between(closed, opens):
                yield (latest := opens)
            elif opens > max(latest, self.calendar.settled) + 2 * WEEK:
                return
            closed = closes

    def _ready_for(self, product: str) -> float:
        unit, opens = self.unit, self.plant.opens(self.unit.name)
        if unit.last_product is None:
            return opens
        hours = float(self._times[self._index[unit.last_product], self._index[product]])
        changed = self.calendar.after_working(unit.available_from, hours) if hours < inf else inf
        return max(opens, min([changed, *islice(self._cleanings(unit.available_from), 1, 2)]))

    def _between(self, matrix: Matrix, products: Sequence[str]) -> Matrix:
        indices = [self._index[product] for product in products]
        between = matrix[np.ix_(indices, indices)]
        np.fill_diagonal(between, inf)
        return between


def _shortest_chains(matrix: Matrix) -> Matrix:
    for via in range(len(matrix)):
        matrix = np.minimum(matrix, matrix[:, via, None] + matrix[via])
    return matrix


def _spanning_tree(between: Matrix) -> list[float]:
    """The edges of the lightest tree that joins the products, each taken in its lighter direction (Prim)."""
    either = np.minimum(between, between.T)
    outside, nearest, edges = list(range(1, len(either))), either[0], []
    while outside:
        joined = outside.pop(int(nearest[outside].argmin()))
        edges.append(float(nearest[joined]))
        nearest = np.minimum(nearest, either[joined])
    return edges
