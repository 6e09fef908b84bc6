"""Working time on a unit: its stops, its cleanings, and what they do to runs and changeovers."""

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.layout import EPSILON, NEVER, Array


@inlined
def span_after(spans: Array, low: int, high: int, time: float) -> int:
    """The first of a list of spans that ends after `time`."""
    high -= 1
    while low < high:
        middle = (low + high) >> 1
        if spans[middle].end > time + EPSILON:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def next_stop(spans: Array, unit: Array, time: float) -> int:
    return span_after(spans, unit.first_stop + 1, unit.end_stop, time)


@inlined
def next_cleaning(spans: Array, unit: Array, time: float) -> int:
    return span_after(spans, unit.first_cleaning + 1, unit.end_cleaning, time)


@kernel
def after_working(spans: Array, unit: Array, time: float, hours: float) -> float:
    if hours <= 0 or hours == NEVER:
        return time + hours
    stop = next_stop(spans, unit, time)
    while time + hours > spans[stop].start + EPSILON:
        hours -= max(0.0, spans[stop].start - time)
        time = spans[stop].end
        stop += 1
    return time + hours


@kernel
def before_working(spans: Array, unit: Array, time: float, hours: float) -> float:
    if hours <= 0 or hours == NEVER:
        return time - hours
    stop = next_stop(spans, unit, time)
    time = min(time, spans[stop].start)
    while time - hours < spans[stop - 1].end - EPSILON:
        stop -= 1
        hours -= time - spans[stop].end
        time = spans[stop].start
    return time - hours


@kernel
def earliest_spell(spans: Array, unit: Array, option: Array, start: float) -> tuple[float, float]:
    """The start and end of the first run from `start` on that no stop is in the way of."""
    stop = next_stop(spans, unit, start)
    while start + option.hours > spans[stop].start + EPSILON:
        if option.may_pause and start < spans[stop].start - 0.01:
            end = after_working(spans, unit, start, option.hours)
            if end <= spans[next_cleaning(spans, unit, start)].start + EPSILON:
                return start, end
        start = spans[stop].end
        stop += 1
    return start, start + option.hours


@kernel
def latest_spell(spans: Array, unit: Array, option: Array, end: float) -> tuple[float, float]:
    """The start and end of the last run up to `end` that no stop is in the way of."""
    stop = next_stop(spans, unit, end)
    end = min(end, spans[stop].start)
    while end - option.hours < spans[stop - 1].end - EPSILON:
        if option.may_pause and end > spans[stop - 1].end + 0.01:
            start = before_working(spans, unit, end, option.hours)
            if start >= spans[next_cleaning(spans, unit, end) - 1].end - EPSILON:
                return start, end
        stop -= 1
        end = spans[stop].start
    return end - option.hours, end


@kernel
def latest_leave(spans: Array, unit: Array, changeover: float, start: float) -> float:
    """By when a run must have left, for the unit to be changed over or cleaned by `start`."""
    if not unit.has_stops:
        return start - changeover
    cleaning = spans[next_cleaning(spans, unit, start) - 1]
    return max(before_working(spans, unit, start, changeover), cleaning.start)


@kernel
def link(spans: Array, unit: Array, changeover: Array, leaves: float, start: float, ban: float) -> tuple[float, float]:
    """The cost and the fault of the changeover between two runs whose times are given."""
    if unit.has_stops and spans[next_cleaning(spans, unit, leaves)].end <= start + EPSILON:
        return 0.0, 0.0
    short = leaves - latest_leave(spans, unit, changeover.time, start)
    return changeover.cost, min(short, ban) if short > 1e-4 else 0.0
