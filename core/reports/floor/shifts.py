"""A unit's time cut into shifts. What lies outside all shifts is cut at midnight."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, time
from itertools import pairwise
from math import floor, inf
from typing import NamedTuple

from core.plant import TOLERANCE, Plant

Span = tuple[float, float]


class Shift(NamedTuple):
    start: float
    end: float
    day: float
    """The midnight before it begins: a night shift belongs to its evening."""
    name: str


class Shifts:
    def __init__(self, plant: Plant, unit: str, start: float, end: float) -> None:
        """They cover at least the time from `start` to `end`."""
        self._plant = plant
        self._midnight = plant.hours_of(datetime.combine(plant.settings.start, time()))
        calendar = plant.calendar(unit) if unit in plant.unit else None
        self._between = "Outside shifts" if calendar and calendar.has_shifts else "All day"
        start, end = self._day_of(start) - 24, self._day_of(end) + 48
        self._shifts = list(self._cut(calendar.shifts(start, end) if calendar else [], start, end))

    def at(self, when: float) -> Shift:
        return self._shifts[self._index(when)]

    def split(self, spans: Iterable[Span]) -> dict[Shift, list[Span]]:
        """The parts of these spans by shift, in order."""
        parts: dict[Shift, list[Span]] = {}
        for start, end in spans:
            for shift in self._shifts[self._index(start) : self._index(end - 2 * TOLERANCE) + 1]:
                parts.setdefault(shift, []).append((max(start, shift.start), min(end, shift.end)))
        return parts

    def _index(self, when: float) -> int:
        return bisect_right(self._shifts, when + TOLERANCE, key=lambda shift: shift.start) - 1

    def _cut(self, shifts: list[Span], start: float, end: float) -> Iterator[Shift]:
        """Where two shifts overlap, the later takes over when it begins."""
        at, covered = start, -inf
        distinct = []
        for opens, closes in sorted(shifts, key=lambda shift: (shift[0], -shift[1])):
            if closes > covered:
                distinct.append((opens, covered := closes))
        for (opens, closes), (following, _) in pairwise([*distinct, (inf, inf)]):
            yield from self._days(at, opens)
            name = "–".join(f"{self._plant.minute_of(edge):%H:%M}" for edge in (opens, closes))
            yield Shift(opens, at := min(closes, following), self._day_of(opens), name.replace("–00:00", "–24:00"))
        yield from self._days(at, end)

    def _days(self, start: float, end: float) -> Iterator[Shift]:
        while start < end - TOLERANCE:
            day = self._day_of(start)
            yield Shift(start, start := min(day + 24, end), day, self._between)

    def _day_of(self, when: float) -> float:
        return self._midnight + 24 * floor((when + TOLERANCE - self._midnight) / 24)
