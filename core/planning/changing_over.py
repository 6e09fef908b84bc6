"""Between two runs on a board: whether the unit is cleaned, and when the changeover is made."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import dist, inf

from core.planning.board import NOISE, Board, Span
from core.planning.bookings import Bookings
from core.planning.excerpts import CLEANING_RULES, check_excerpt
from core.planning.ties import Links
from core.planning.timing import can_be_cleaned, changed_over, changeover_hours, span_before, span_from
from core.plant import TOLERANCE, Plant, Run
from core.plant.calendar import WEEK
from core.plant.grouping import grouped
from core.plant.records import Dirt, During
from core.rules.checker import timeline_type


def plans_changeovers(plant: Plant) -> bool:
    """Whether a plan of this plant has to say when units are cleaned, or when they change over."""
    cleans = any(unit.minds_cleaning for unit in plant.units)
    return cleans or any(need.during != During.RUN for need in plant.needs)


class ChangingOver:
    """Each method is about the run `n`, if it ran from `start` to `end` behind the run `before`."""

    def __init__(self, board: Board, bookings: Bookings) -> None:
        self._board, self._plant, self._bookings = board, board.plant, bookings
        waits_for_now = timeline_type(board.plant.type).changes_after_now and board.plant.now > 0
        self._now = board.plant.now if waits_for_now else -inf

    def ready(self, n: int, before: int | None, start: float, cleaning: bool) -> float:
        """When the unit could have changed over, with every crew at hand."""
        run = self._board.runs[n]
        product, free = self._board.left_by(before, run.unit)
        return changed_over(self._plant, run.unit, product, free, run.product, cleaning, self._may_begin(n, start))

    def needs_cleaning(self, n: int, before: int | None, start: float, end: float) -> bool:
        """Whether a cleaning is due or would lift a ban, on a unit that the plan may clean."""
        plant, run = self._plant, self._board.runs[n]
        if not can_be_cleaned(plant, run.unit):
            return False
        product, free = self._board.left_by(before, run.unit)
        if product is None:
            return False
        if not plant.may_follow(run.unit, product, run.product):
            cleaned = plant.calendar(run.unit).cleans_between(free, start)
            if not cleaned or plant.changeover(run.unit, product, run.product, cleaned).forbidden:
                return True
        return self.is_overdue(n, before, start, end)

    def is_overdue(self, n: int, before: int | None, start: float, end: float) -> bool:
        """Whether the unit has run too much since it was clean, and a cleaning now would help."""
        board, unit = self._board, self._plant.unit[self._board.runs[n].unit]
        if not unit.has_cleaning_limits:
            return False
        end = board.leaves(n, end) if n in board.links.vessels else end
        dirt, runs, seen = Dirt(), [(start, board.runs[n].quantity)], {n}
        # While runs are pushed past a fixed one they are not yet in order, and the way back can lead round in a ring.
        while before not in seen and not self._leaves_clean(n, before, runs[-1][0]):
            if before is None:
                dirt = unit.dirt
                break
            seen.add(n := before)
            runs.append((board.start[n], board.runs[n].quantity))
            if board.cleaning[n]:
                break
            before = board.neighbours(n, board.start[n])[0]
        for run in reversed(runs):
            dirt = dirt.after(*run)
        return dirt != Dirt().after(*runs[0]) and bool(unit.overdue(dirt, end))

    def span(self, n: int, before: int | None, start: float, end: float, cleaning: bool) -> tuple[float, Span | None]:
        """`start` and when to change over, if crews and tools allow it by then; else the next start worth trying.

        A changeover stays where it is if it can, and else comes right before its run, which holds a tool least.
        """
        board, bookings, run = self._board, self._bookings, self._board.runs[n]
        plant, calendar = self._plant, self._plant.calendar(run.unit)
        product, free = board.left_by(before, run.unit)
        hours = changeover_hours(plant, run.unit, product, run.product, cleaning, calendar.cleans_between(free, start))

        def short_until(span: Span | None) -> float | None:
            return bookings.short_until(bookings.to_change_over(n, before, span, start, end))

        is_timed = run.changeover or bookings.needs(n, During.CHANGEOVER) or bookings.needs(n, During.MOUNTED)
        if hours <= TOLERANCE or not is_timed:
            return short_until(None) or start, None
        begins, old = max(free, self._may_begin(n, start)), board.changeover[n]
        lies_between = old and begins - NOISE <= old[0] and old[1] <= start + NOISE
        fits = old and lies_between and dist(span_from(plant, run.unit, old[0], hours), old) <= TOLERANCE
        if fits and short_until(old) is None:
            return start, old
        if short_until(last := span_before(plant, run.unit, start, hours, begins)) is None:
            return start, last
        while begins < start + 52 * WEEK:
            span = span_from(plant, run.unit, begins, hours)
            if span[1] > start + NOISE:
                return span[1], last
            if (over := short_until(span)) is None:
                return start, span
            begins = over
        return inf, last

    def _may_begin(self, n: int, start: float) -> float:
        begun = start < self._now - TOLERANCE or (n in self._board.fixed and start <= self._now + TOLERANCE)
        run = self._board.runs[n]
        return -inf if begun else min(self._now, self._plant.changes_from(run.unit, run.product))

    def _leaves_clean(self, n: int, before: int | None, start: float) -> bool:
        run = self._board.runs[n]
        product, free = self._board.left_by(before, run.unit)
        if product is None:
            return False
        cleaned = self._plant.calendar(run.unit).cleans_between(free, start)
        return cleaned or self._plant.changeover(run.unit, product, run.product).cleans


def needs_cleaning_behind(plant: Plant, earlier: Sequence[Run], run: Run) -> bool:
    """Whether a run needs a cleaning, if these are the runs before it on its unit."""
    if not can_be_cleaned(plant, run.unit):
        return False
    board, n = Board(plant, [*earlier, run], Links()), len(earlier)
    board.line_up()
    return ChangingOver(board, Bookings(board)).needs_cleaning(n, board.previous.get(n), run.start, run.end)


def without_needless_cleanings(plant: Plant, runs: Sequence[Run], was: Sequence[Run]) -> list[Run]:
    """Drop each cleaning that no rule asks for, if it is new, earlier or behind another run than in `was`."""
    kept = list(runs)
    if not any(run.cleaning for run in runs):
        return kept
    as_before = {pair for queue in _queues(was) for pair in pairwise([-1, *queue]) if was[pair[1]].cleaning}
    for queue in _queues(runs):
        for before, n in pairwise([-1, *queue]):
            if runs[n].cleaning and ((before, n) not in as_before or runs[n].start < was[n].start):
                _try_without_cleaning(plant, kept, queue, n)
    return kept


def _queues(runs: Sequence[Run]) -> Iterable[list[int]]:
    return grouped(sorted(range(len(runs)), key=lambda n: runs[n].start), lambda n: runs[n].unit).values()


def _try_without_cleaning(plant: Plant, runs: list[Run], queue: Sequence[int], n: int) -> None:
    run, dirty = runs[n], replace(runs[n], cleaning=False, changeover=None)
    broken = check_excerpt(plant, (runs[at] for at in queue), CLEANING_RULES)[1]
    timeline, found = check_excerpt(plant, (dirty if at == n else runs[at] for at in queue), CLEANING_RULES)
    if len(found) <= len(broken):
        gap, span = timeline.transition_to.get(dirty), None
        if gap and gap.changeover.time > TOLERANCE and run.changeover:
            span = span_before(plant, run.unit, run.changeover[1], gap.changeover.time, run.changeover[0])
        runs[n] = replace(dirty, changeover=span)
