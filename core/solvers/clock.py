"""The units' calendars as kernels read them: one list of spans, and for each unit where its own lie in that list."""

from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

from core.plant.calendar import Calendar
from core.solvers.tolerances import EPSILON

_LEAST_SPELL = 0.01
"""A run that pauses has worked for these hours first, so that the checker does not find it starting in the stop."""

Spans = Any
"""A list or an array of records like `Span`."""


class Span(NamedTuple):
    start: float
    end: float


class Clock(NamedTuple):
    """One unit's ranges of the spans, each of which begins and ends with a span at infinity.

    The kernels take any record that has these fields.
    """

    first_stop: int
    end_stop: int
    first_cleaning: int
    end_cleaning: int
    has_stops: bool


def lay_out_calendars(calendars: Iterable[Calendar], horizon: float) -> tuple[list[Clock], list[Span]]:
    """Past the horizon, every unit seems to be open for good."""
    clocks: list[Clock] = []
    spans: list[Span] = []

    def add(listed: list[tuple[float, float]]) -> tuple[int, int]:
        first = len(spans)
        spans.extend(map(Span._make, [(-inf, -inf), *listed, (inf, inf)]))
        return first, len(spans)

    for calendar in calendars:
        closed = calendar.closed(horizon)
        clocks.append(Clock(*add(closed), *add(calendar.cleanings(horizon)), bool(closed)))
    return clocks, spans


def _span_after(spans: Spans, low: int, high: int, time: float) -> int:
    high -= 1
    while low < high:
        middle = (low + high) >> 1
        if spans[middle].end > time + EPSILON:
            high = middle
        else:
            low = middle + 1
    return low


def next_stop(spans: Spans, unit: Clock, time: float) -> int:
    """The first of the unit's stops that ends after `time`."""
    return _span_after(spans, unit.first_stop + 1, unit.end_stop, time)


def next_cleaning(spans: Spans, unit: Clock, time: float) -> int:
    return _span_after(spans, unit.first_cleaning + 1, unit.end_cleaning, time)


def after_working(spans: Spans, unit: Clock, time: float, hours: float) -> float:
    if hours <= 0 or hours == inf:
        return time + hours
    stop = next_stop(spans, unit, time)
    while time + hours > spans[stop].start + EPSILON:
        hours -= max(0.0, spans[stop].start - time)
        time = spans[stop].end
        stop += 1
    return time + hours


def before_working(spans: Spans, unit: Clock, time: float, hours: float) -> float:
    if hours <= 0 or hours == inf:
        return time - hours
    stop = next_stop(spans, unit, time)
    time = min(time, spans[stop].start)
    while time - hours < spans[stop - 1].end - EPSILON:
        stop -= 1
        hours -= time - spans[stop].end
        time = spans[stop].start
    return time - hours


def first_fit(spans: Spans, unit: Clock, start: float, hours: float, may_pause: bool) -> tuple[float, float]:
    """The start and end of the first run from `start` on that no stop is in the way of."""
    stop = next_stop(spans, unit, start)
    while start + hours > spans[stop].start + EPSILON:
        if may_pause and start < spans[stop].start - _LEAST_SPELL:
            end = after_working(spans, unit, start, hours)
            if end <= spans[next_cleaning(spans, unit, start)].start + EPSILON:
                return start, end
        start = spans[stop].end
        stop += 1
    return start, start + hours


def last_fit(spans: Spans, unit: Clock, end: float, hours: float, may_pause: bool) -> tuple[float, float]:
    """The start and end of the last run up to `end` that no stop is in the way of."""
    stop = next_stop(spans, unit, end)
    end = min(end, spans[stop].start)
    while end - hours < spans[stop - 1].end - EPSILON:
        if may_pause and end > spans[stop - 1].end + _LEAST_SPELL:
            start = before_working(spans, unit, end, hours)
            if start >= spans[next_cleaning(spans, unit, end) - 1].end - EPSILON:
                return start, end
        stop -= 1
        end = spans[stop].start
    return end - hours, end


def latest_leave(spans: Spans, unit: Clock, changeover: float, start: float) -> float:
    """By when a run must have left, for the unit to be changed over or cleaned by `start`."""
    if not unit.has_stops:
        return start - changeover
    cleaning = spans[next_cleaning(spans, unit, start) - 1]
    return max(before_working(spans, unit, start, changeover), cleaning.start)
