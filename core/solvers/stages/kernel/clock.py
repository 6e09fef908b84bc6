"""What a unit's stops and cleanings do to an option's run, and to the changeover between two runs."""

from core.solvers.clock import before_working, next_cleaning, next_stop
from core.solvers.compiled import kernel
from core.solvers.stages.kernel.layout import EPSILON, Array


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
