"""Who is free when: the crews present, less those that booked runs take."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from math import inf

from core.plant import Plant, Run
from core.solvers.lines.slots import Window

_SLIVER = 1e-6


class Roster:
    def __init__(self, plant: Plant, runs: Iterable[Run] = ()) -> None:
        self._plant = plant
        self._moments = sorted({-inf, *(when for name in plant.resource_names for when, _ in plant.capacity(name))})
        self._spare = {}
        for name in plant.resource_names:
            steps = [(-inf, 0.0), *plant.capacity(name)]
            self._spare[name] = [
                steps[bisect_right(steps, when, key=lambda step: step[0]) - 1][1] for when in self._moments
            ]
        for run in runs:
            self.book(run)

    def book(self, run: Run) -> None:
        for name, need in self._needs(run.product):
            for index in range(self._cut(run.start), self._cut(run.end)):
                self._spare[name][index] -= need

    def spare(self, resource: str, start: float, end: float) -> Iterator[tuple[float, float, float]]:
        """(from, until, how many are free) over a span."""
        for index, opens, closes in self._pieces(start, end):
            yield opens, closes, self._spare[resource][index]

    def manned(self, product: str, start: float, end: float) -> Iterator[Window]:
        """The longest parts of a span in which a run of the product would have its crew."""
        needs, since = self._needs(product), start
        for index, opens, closes in self._pieces(start, end) if needs else ():
            if any(self._spare[name][index] < need - _SLIVER for name, need in needs):
                if opens > since:
                    yield since, opens
                since = closes
        if end > since:
            yield since, end

    def _needs(self, product: str) -> list[tuple[str, float]]:
        return [(name, need) for name in self._spare if (need := self._plant.need(name, product))]

    def _pieces(self, start: float, end: float) -> Iterator[tuple[int, float, float]]:
        moments = self._moments
        for index in range(bisect_right(moments, start + _SLIVER) - 1, bisect_right(moments, end - _SLIVER)):
            yield index, max(start, moments[index]), min(end, moments[index + 1]) if index + 1 < len(moments) else end

    def _cut(self, moment: float) -> int:
        """The index of the step that begins at a moment, which is made if there is none."""
        index = bisect_right(self._moments, moment + _SLIVER) - 1
        if self._moments[index] < moment - _SLIVER:
            index += 1
            self._moments.insert(index, moment)
            for spare in self._spare.values():
                spare.insert(index, spare[index - 1])
        return index
