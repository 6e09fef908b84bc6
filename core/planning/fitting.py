"""Where one run on a board first fits, with all the others as they are."""

from math import inf
from typing import NamedTuple

from core.planning.board import NOISE, Board, Span
from core.planning.bookings import Bookings
from core.planning.changing_over import ChangingOver, plans_changeovers
from core.planning.links import spans_for
from core.planning.timing import can_be_cleaned, changed_over, end_of, hours_of
from core.plant import PlantType
from core.plant.calendar import WEEK, Calendar

_MINUTE = 1 / 60


class Place(NamedTuple):
    start: float
    end: float
    changeover: Span | None = None
    cleaning: bool = False


class Fitter:
    def __init__(self, board: Board) -> None:
        self._board, self._plant = board, board.plant
        self.bookings = Bookings(board)
        self.changing = ChangingOver(board, self.bookings)
        self.plans_changeovers = plans_changeovers(board.plant) or any(board.changeover)
        self._is_plain = not (self.plans_changeovers or board.plant.periods or board.plant.needs)

    def first_fit(self, n: int, earliest: float, ends_from: float = -inf) -> Place:
        """The first place that nothing stands in the way of. Without any, the first at which the unit is free."""
        board, run = self._board, self._board.runs[n]
        route, calendar = self._plant.route[run.product, run.step, run.unit], self._plant.calendar(run.unit)
        hours, pauses = hours_of(self._plant, run), route.may_pause
        if n in board.links.vessels:
            hours, pauses = 0.0, False
            calendar = self._plant.vessel_calendar(run.unit) if self._plant.type == PlantType.PROCESS else calendar
        if (previous := board.previous.get(n)) is not None:
            earliest = max(earliest, board.leaves(previous, board.end[previous]))
        start, plain = earliest, self._is_plain and calendar.always_open
        while start < earliest + 52 * WEEK:
            end = end_of(calendar, start, hours, pauses)
            if end < ends_from - NOISE:
                start = _put_off(calendar, start, end, ends_from) if pauses else ends_from - hours
                continue
            before, obstacle = board.neighbours(n, start)
            cleaning = self.plans_changeovers and (
                board.cleaning[n] or self.changing.needs_cleaning(n, before, start, end)
            )
            later, span = self._unit_free(n, before, obstacle, start, end, cleaning), None
            if not plain:
                later = max(later, self._open(n, calendar, start, end, hours, pauses))
            if self.plans_changeovers and later <= start + NOISE:
                later, span = self.changing.span(n, before, start, end, cleaning)
                if not can_be_cleaned(self._plant, run.unit) and self.changing.is_overdue(n, before, start, end):
                    later = max(later, _next_cleaning(self._plant.calendar(run.unit), start))
            if later <= start + NOISE:
                return Place(start, end, span, cleaning)
            start = later
        start, cleaning = max(earliest, ends_from - hours), board.cleaning[n]
        while (
            later := self._unit_free(n, *board.neighbours(n, start), start, start + hours, cleaning)
        ) > start + NOISE:
            start = later
        span = self.changing.span(n, board.neighbours(n, start)[0], start, start + hours, cleaning)[1]
        return Place(start, end_of(calendar, start, hours, pauses), span, cleaning)

    def _unit_free(
        self, n: int, before: int | None, obstacle: int | None, start: float, end: float, cleaning: bool
    ) -> float:
        """`start` if the run fits between its neighbours there; else the next start worth trying."""
        board, ready = self._board, self.changing.ready(n, before, start, cleaning)
        if ready > start + NOISE or obstacle is None:
            return ready
        run, free = board.runs[n], board.leaves(n, end)
        if n not in board.next or not free - NOISE <= board.start[board.next[n]] < board.start[obstacle]:
            after = board.runs[obstacle].product
            free = changed_over(self._plant, run.unit, run.product, free, after, board.cleaning[obstacle])
        return board.start[obstacle] if free > board.start[obstacle] + NOISE else start

    def _open(self, n: int, calendar: Calendar, start: float, end: float, hours: float, pauses: bool) -> float:
        """`start` if calendar, periods and crews allow the run there; else the next start worth trying."""
        run, leaves, later = self._board.runs[n], self._board.leaves(n, end), [start]
        if not calendar.is_open(start, leaves):
            later.append(calendar.earliest_start(start, hours, pauses))
            later += (stop.end for stop in calendar.stops(end, leaves) if stop.cleans or not pauses)
            if hours <= self._plant.unit[run.unit].clean_every < end - start - NOISE:
                later.append(calendar.stops(start, end)[0].end)
        if (least := self._plant.settings.min_shift_left) and n not in self._board.links.vessels:
            later += (stop.end for stop in calendar.stops(start, start + least)[:1])
        if self._plant.periods:
            later.append(next((opens for opens, closes in spans_for(self._plant, run) if end <= closes + NOISE), inf))
        if self._plant.needs and (over := self.bookings.short_until(self.bookings.to_work(n, start, end))):
            later.append(over - (self.bookings.work_begins(n, start) - start))
        return max(later)


def _put_off(calendar: Calendar, start: float, end: float, ends_from: float) -> float:
    """The start from which a run that may pause no longer ends before `ends_from`."""
    return calendar.after_working(start, max(calendar.working_hours(end, ends_from), _MINUTE))


def _next_cleaning(calendar: Calendar, start: float) -> float:
    """The end of the next downtime that cleans, within a week; else `start`."""
    return next((end for _, end in calendar.cleanings(start + WEEK) if end > start), start)
