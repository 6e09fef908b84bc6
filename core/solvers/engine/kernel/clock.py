"""What a unit's stops and cleanings do to a run, and to the changeover between two runs."""

from core.solvers.clock import EPSILON, before_working, next_cleaning, next_stop
from core.solvers.compiled import kernel
from core.solvers.engine.kernel.layout import Array


@kernel
def latest_spell(spans: Array, unit: Array, mode: Array, end: float) -> tuple[float, float]:
    """The start and end of the last run up to `end` that no stop is in the way of."""
    stop = next_stop(spans, unit, end)
    end = min(end, spans[stop].start)
    while end - mode.hours < spans[stop - 1].end - EPSILON:
        if mode.may_pause and end > spans[stop - 1].end + 0.01:
            start = before_working(spans, unit, end, mode.hours)
            if start >= spans[next_cleaning(spans, unit, end) - 1].end - EPSILON:
                return start, end
        stop -= 1
        end = spans[stop].start
    return end - mode.hours, end


@kernel
def latest_leave(spans: Array, unit: Array, changeover: float, start: float) -> float:
    """By when a run must have left, for the unit to be changed over or cleaned by `start`."""
    if not unit.has_stops:
        return start - changeover
    cleaning = spans[next_cleaning(spans, unit, start) - 1]
    return max(before_working(spans, unit, start, changeover), cleaning.start)
