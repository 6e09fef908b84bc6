"""When a unit can work: its downtime and the gaps between its shifts."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from math import inf
from typing import NamedTuple

from core.plant.records import WEEKDAYS, Downtime, Shift
from core.plant.tolerance import TOLERANCE

WEEK = 168
REPEAT_HOURS: dict[str | None, float] = {"daily": 24, "weekly": WEEK}
_SLIVER = 1e-9


class Stop(NamedTuple):
    start: float
    end: float
    cleans: bool = False
    reason: str = ""


class _Laid(NamedTuple):
    """The calendar up to `horizon`; stops that touch are merged in `starts` and `ends`."""

    horizon: float
    starts: list[float]
    ends: list[float]
    cleaning_starts: list[float]
    cleaning_ends: list[float]


class Calendar:
    """One unit's stops. Repeats have no end, so they are laid out as far as they are asked for."""

    def __init__(self, downtime: Sequence[Downtime], shifts: Sequence[Shift], start: datetime) -> None:
        self._downtime = downtime
        self._weekly = [_hours_of(shift, start) for shift in shifts if shift.date is None]
        self._extra = [_hours_of(shift, start) for shift in shifts if shift.date is not None]
        self.has_shifts = bool(self._weekly)
        self.always_open = not downtime and not self._weekly
        self.settled = max((0.0, *(stop.end for stop in downtime), *(end for _, end in self._extra)))
        """From here on, every week is like the one before."""
        self._laid = _Laid(inf if self.always_open else -inf, [], [], [], [])

    def stops(self, start: float, end: float) -> list[Stop]:
        """The stops that overlap a span, in order, each with its reason."""
        found = (*self._downtime_in(start, end), *self._off_shift(start, end))
        return sorted(stop for stop in found if stop.start < end - TOLERANCE and stop.end > start + TOLERANCE)

    def shifts(self, start: float, end: float) -> list[tuple[float, float]]:
        """The shifts that overlap a span, in order. Those that touch stay apart."""
        weeks = range(int(start // WEEK) - 2, int(end // WEEK) + 2)
        weekly = ((opens + week * WEEK, closes + week * WEEK) for week in weeks for opens, closes in self._weekly)
        return sorted((opens, closes) for opens, closes in (*weekly, *self._extra) if opens < end and closes > start)

    def closed(self, end: float) -> list[tuple[float, float]]:
        """The spans without work that begin before `end`, merged so that none touches the next."""
        laid = self._until(end + WEEK)
        return list(zip(laid.starts[: bisect_left(laid.starts, end)], laid.ends, strict=False))

    def cleanings(self, end: float) -> list[tuple[float, float]]:
        """Like `closed`, for the stops that clean."""
        laid = self._until(end + WEEK)
        return list(
            zip(laid.cleaning_starts[: bisect_left(laid.cleaning_starts, end)], laid.cleaning_ends, strict=False)
        )

    def is_open(self, start: float, end: float) -> bool:
        laid = self._until(end)
        return not _overlaps(laid.starts, laid.ends, start, end)

    def cleans_between(self, start: float, end: float) -> bool:
        laid = self._until(end)
        return _overlaps(laid.cleaning_starts, laid.cleaning_ends, start, end)

    def working_hours(self, start: float, end: float) -> float:
        """Hours of the span in which the unit can work; negative if the span is."""
        if end <= start or self.always_open:
            return end - start
        laid = self._until(end)
        inside = range(bisect_right(laid.ends, start), bisect_left(laid.starts, end))
        return end - start - sum(min(laid.ends[n], end) - max(laid.starts[n], start) for n in inside)

    def working_spans(self, start: float, end: float) -> list[tuple[float, float]]:
        """The pieces of the span in which the unit can work."""
        laid = self._until(end)
        inside = range(bisect_right(laid.ends, start), bisect_left(laid.starts, end))
        edges = [start, *(edge for n in inside for edge in (laid.starts[n], laid.ends[n])), end]
        return [(opens, closes) for opens, closes in zip(edges[::2], edges[1::2], strict=True) if closes > opens]

    def after_working(self, start: float, hours: float) -> float:
        """When `hours` of work from `start` are done, pausing over stops; infinity if never."""
        if hours <= 0 or self.always_open:
            return start + max(hours, 0.0)
        for opens, closes in self.windows(start):
            if closes - opens >= hours - _SLIVER:
                return opens + hours
            hours -= closes - opens
        return inf

    def run_end(self, start: float, hours: float, may_pause: bool) -> float:
        """When a run of so many hours ends; infinity if it pauses for good."""
        return self.after_working(start, hours) if may_pause else start + hours

    def earliest_start(self, start: float, hours: float, may_pause: bool = False) -> float:
        """The first moment from `start` at which a run of `hours` fits; infinity if it never does."""
        for opens, closes in self.windows(start):
            if closes - opens >= hours - _SLIVER:
                return opens
            if may_pause and not self.cleans_between(opens, min(self.after_working(opens, hours), opens + 520 * WEEK)):
                return opens
            if opens > max(start, self.settled) + WEEK:
                break
        return inf

    def windows(self, start: float) -> Iterator[tuple[float, float]]:
        """The spans from `start` on in which the unit can work. There may be no end to them."""
        at = start
        while at < inf:
            reach = max(at, self.settled) + 2 * WEEK
            laid = self._until(reach)
            index = bisect_right(laid.ends, at)
            if index == len(laid.starts):
                yield at, inf
                return
            if laid.starts[index] > at + _SLIVER:
                yield at, laid.starts[index]
            elif laid.ends[index] >= reach:
                return
            at = max(laid.starts[index], laid.ends[index] if laid.starts[index] <= at + _SLIVER else at)

    def _until(self, moment: float) -> _Laid:
        if moment > self._laid.horizon:
            horizon = 2 * max(moment, WEEK)
            stops = self.stops(-WEEK, horizon)
            self._laid = _Laid(horizon, *_merged(stops), *_merged(stop for stop in stops if stop.cleans))
        return self._laid

    def _downtime_in(self, start: float, end: float) -> Iterator[Stop]:
        for row in self._downtime:
            every = REPEAT_HOURS.get(row.repeat, 0)
            turns = (
                range(max(0, int((start - row.end) // every)), int((end - row.start) // every) + 1) if every else [0]
            )
            for turn in turns:
                yield Stop(row.start + turn * every, row.end + turn * every, row.cleans, row.reason or "Downtime")

    def _off_shift(self, start: float, end: float) -> Iterator[Stop]:
        if self._weekly:
            starts, ends = _merged(Stop(*shift) for shift in self.shifts(start - 2 * WEEK, end + 2 * WEEK))
            for closes, opens in zip(ends, starts[1:], strict=False):
                yield Stop(closes, opens, False, "No shift")


def _hours_of(shift: Shift, start: datetime) -> tuple[float, float]:
    """A shift's span in hours from the start; for a weekly one, its turn in the first week."""
    day = shift.date or start + timedelta(days=(WEEKDAYS.index(shift.day or "") - start.weekday()) % 7)
    midnight = (datetime.combine(day, time()) - start) / timedelta(hours=1)
    return midnight + shift.start, midnight + shift.end + (24 if shift.end <= shift.start else 0)


def _merged(stops: Iterable[Stop]) -> tuple[list[float], list[float]]:
    starts: list[float] = []
    ends: list[float] = []
    for stop in stops:
        if ends and stop.start <= ends[-1] + _SLIVER:
            ends[-1] = max(ends[-1], stop.end)
        else:
            starts.append(stop.start)
            ends.append(stop.end)
    return starts, ends


def _overlaps(starts: list[float], ends: list[float], start: float, end: float) -> bool:
    index = bisect_right(ends, start + TOLERANCE)
    return index < len(starts) and starts[index] < end - TOLERANCE
