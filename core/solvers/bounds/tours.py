"""The order in which a unit visits its products, as the linear relaxation of a travelling salesman's path."""

from collections.abc import Sequence
from math import inf

import numpy as np
from pulp import LpAffineExpression, lpSum

from core.solvers.highs import Expression, Model, Values
from core.solvers.shortcuts import Matrix


class Tour:
    """Each stop says whether it is the first, whether the last, and how often it is visited at least and at most."""

    def __init__(self, model: Model, lengths: Matrix, stops: Sequence[tuple[Expression, ...]]) -> None:
        places = range(len(stops))
        self._arcs = {(a, b): model.continuous() for a in places for b in places if a != b and lengths[a, b] < inf}
        groups = []
        for place, (first, last, least, most) in enumerate(stops):
            visits = model.continuous()
            model.require(visits == first + self._between(places, [place]))
            model.require(visits == last + self._between([place], places))
            model.require(visits >= least)
            model.require(visits <= most)
            groups.append(([place], visits, least))
        # The places that lie close together would form a loop of their own. So each such group must be entered, from
        # the nearest pairs up to the whole (as Kruskal joins them).
        for a, b in sorted(self._arcs, key=lambda arc: lengths[arc] + lengths[arc[::-1]]):
            if groups[a] is not groups[b]:
                (ones, into_one, one_needed), (others, into_other, other_needed) = groups[a], groups[b]
                joined = _, entries, needed = [*ones, *others], model.continuous(), model.continuous()
                crossings = self._between(ones, others) + self._between(others, ones)
                model.require(entries == into_one + into_other - crossings)
                for constraint in (needed >= one_needed, needed >= other_needed, entries >= needed):
                    model.require(constraint)
                for place in joined[0]:
                    groups[place] = joined

    def length(self, lengths: Matrix) -> Expression:
        return LpAffineExpression((arc, float(lengths[pair])) for pair, arc in self._arcs.items() if lengths[pair])

    def rounded(self, values: Values, lengths: Matrix) -> list[int]:
        """A path near the relaxation's. `lengths` has one place more, at which it begins and ends.

        The arcs that are used most make loops, which are joined where that adds least (Karp's patching).
        """
        used = np.zeros_like(lengths)
        for pair, arc in self._arcs.items():
            used[pair] = values[arc]
        used[:-1, -1], used[-1, :-1] = 1 - used.sum(axis=1)[:-1], 1 - used.sum(axis=0)[:-1]
        following, entered = np.full(len(lengths), -1), set()
        for a, b in zip(*np.divmod(np.lexsort((lengths.flat, -used.ravel())), len(lengths)), strict=True):
            if following[a] < 0 and b not in entered:
                following[a] = b
                entered.add(b)
        while True:
            path = [len(lengths) - 1]
            while following[path[-1]] != path[0]:
                path.append(int(following[path[-1]]))
            if len(path) == len(lengths):
                return path[1:]
            rest = np.setdiff1d(range(len(lengths)), path)
            added = lengths[:, following] - lengths[range(len(lengths)), following][:, None]
            a, b = np.unravel_index((added + added.T)[np.ix_(np.array(path), rest)].argmin(), (len(path), len(rest)))
            following[[path[a], rest[b]]] = following[[rest[b], path[a]]]

    def _between(self, sources: Sequence[int], targets: Sequence[int]) -> Expression:
        return LpAffineExpression((self._arcs[a, b], 1) for a in sources for b in targets if (a, b) in self._arcs)


class Entries(list[tuple[Expression, ...]]):
    """Looser than a tour of these stops, and far smaller: each but the first is reached by its shortest arc."""

    def length(self, lengths: Matrix) -> Expression:
        arcs = zip(lengths.min(axis=0).tolist(), self, strict=True)
        return lpSum(length * (least - first) for length, (first, _, least, _) in arcs if length < inf)
