"""Drawing and rubbing out hours in a week of shifts. Hours count from Monday 00:00, and the week is a circle."""

from collections.abc import Iterable, Iterator

from core.planning.timing import clock_time
from core.planning.working_time import WeeklyShift
from core.plant.calendar import WEEK

Span = tuple[float, float]


def span_of(shift: WeeklyShift) -> Span:
    start = 24 * shift.weekday + shift.start
    return start, start + ((shift.end - shift.start) % 24 or 24)


def without_hours(shifts: Iterable[WeeklyShift], gaps: Iterable[Span]) -> list[WeeklyShift]:
    """The shifts, cut short or in two where they meet a gap."""
    spans = [span_of(shift) for shift in shifts]
    for start, end in gaps:
        for turn in (-WEEK, 0, WEEK):
            spans = [part for span in spans for part in _outside(span, start + turn, end + turn)]
    return sorted(map(_shift, spans))


def with_hours(shifts: Iterable[WeeklyShift], added: Iterable[Span]) -> list[WeeklyShift]:
    """Each span, of 24 hours at most, becomes a shift in place of whatever lay there."""
    spans = list(added)
    return sorted([*without_hours(shifts, spans), *map(_shift, spans)])


def _outside(span: Span, start: float, end: float) -> Iterator[Span]:
    parts = ((span[0], min(span[1], start)), (max(span[0], end), span[1]))
    return (part for part in parts if part[1] - part[0] > 1e-6)


def _shift(span: Span) -> WeeklyShift:
    return WeeklyShift(int(span[0] % WEEK // 24), clock_time(span[0]), clock_time(span[1]))
