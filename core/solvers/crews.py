"""How many of a crew are present, and how many are still free as runs are booked."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Plant

_ROUNDING = TOLERANCE / 10
"""Pinned times have been rounded, so moments this close are one."""


class Spell(NamedTuple):
    start: float
    end: float
    present: float


class Crew:
    """How many of one resource are free, from each moment to the next. As for the checker, none are before hour 0."""

    def __init__(self, plant: Plant, resource: str, until: float = 0.0, *, stays: bool = False) -> None:
        """A crew by shift is laid out as far as `until`. If it `stays`, it seems to be there for good after that."""
        capacity = [(-inf, 0.0), *plant.capacity(resource, until), (inf, 0.0)]
        self._moments = [when for when, _ in capacity]
        self._free = [level for _, level in capacity]
        if stays and any(row.repeat for row in plant.resources if row.name == resource):
            self._free[-2] = max(self._free)

    @property
    def levels(self) -> list[tuple[float, float]]:
        """How many are free from each moment on, from minus infinity to infinity."""
        return list(zip(self._moments, self._free, strict=True))

    def book(self, start: float, end: float, amount: float) -> None:
        """A negative amount gives a booking back."""
        for index in range(self._split(start), self._split(end)):
            self._free[index] -= amount

    def free_spells(self, start: float, end: float) -> Iterator[Spell]:
        """A span, cut where the number of those who are free changes."""
        moments = self._moments
        for index in range(bisect_right(moments, start + _ROUNDING) - 1, bisect_left(moments, end - _ROUNDING)):
            yield Spell(max(start, moments[index]), min(end, moments[index + 1]), self._free[index])

    def short_until(self, start: float, end: float, need: float) -> float | None:
        """When the last shortage that the checker would find within a span is over; None if there is none."""
        first, last = bisect_right(self._moments, start + TOLERANCE) - 1, bisect_left(self._moments, end - TOLERANCE)
        for index in reversed(range(first, last)):
            if self._free[index] < need - TOLERANCE:
                return self._moments[index + 1]
        return None

    def _split(self, when: float) -> int:
        """The index of the step that begins at a moment, which is made if there is none."""
        index = bisect_right(self._moments, when + _ROUNDING) - 1
        if self._moments[index] < when - _ROUNDING:
            index += 1
            self._moments.insert(index, when)
            self._free.insert(index, self._free[index - 1])
        return index
