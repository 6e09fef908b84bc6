"""The least changeovers with which one unit can get through a set of products."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import inf

import numpy as np

from core.plant.calendar import WEEK
from core.solvers.shortcuts import Matrix, Shortcuts


class Changeovers(Shortcuts):
    def earliest_finish(self, heads: Mapping[str, float], hours: float) -> float:
        """When the unit can be through with hours of work on products, none of which begins before its head."""
        products = list(heads)
        between = self.between(self.times, products)
        tree = _spanning_tree(between)
        entries = between.min(axis=0)
        return min(
            self._finish(max(heads[first], self._ready_for(first)), hours, np.delete(entries, index).tolist(), tree)
            for index, first in enumerate(products)
        )

    def least_cost(self, products: Sequence[str]) -> float:
        if self.is_ever_cleaned:
            return 0.0
        between, last = self.between(self.costs, products), self.unit.last_product
        tree, entries = sum(_spanning_tree(between)), between.min(axis=0)
        return min(
            max(tree, float(np.delete(entries, index).sum())) + self.cost(last, first)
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
        hours = self.hours(unit.last_product, product)
        changed = self.calendar.after_working(unit.available_from, hours) if hours < inf else inf
        return max(opens, min([changed, *islice(self._cleanings(unit.available_from), 1, 2)]))


def _spanning_tree(between: Matrix) -> list[float]:
    """The edges of the lightest tree that joins the products, each taken in its lighter direction (Prim)."""
    either = np.minimum(between, between.T)
    outside, nearest, edges = list(range(1, len(either))), either[0], []
    while outside:
        joined = outside.pop(int(nearest[outside].argmin()))
        edges.append(float(nearest[joined]))
        nearest = np.minimum(nearest, either[joined])
    return edges
