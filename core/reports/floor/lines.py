"""The lines of one unit: its runs, changeovers and cleanings, each cut at the changes of shift."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from core.plant import TOLERANCE, Run, words
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.plant.schema import fold
from core.reports.floor.shifts import Shift, Shifts, Span
from core.reports.report import Report
from core.rules.timeline import Transition

_SLIVER = 1 / 120
"""Half a minute, which no clock on the sheet could show."""


class Work(StrEnum):
    RUN = "Run"
    HOLD = "Hold"
    CHANGEOVER = "Changeover"
    CLEANING = "Cleaning"


class Line(NamedTuple):
    shift: Shift
    start: float
    end: float
    work: Work
    run: Run | None
    """For a changeover or cleaning, the run that follows, if one does."""
    quantity: float | None = None
    notes: tuple[str, ...] = ()


class Lines:
    def __init__(self, report: Report) -> None:
        self._report, self._plant, self._timeline = report, report.plant, report.timeline
        self._broken = {run for violation in report.review.violations for run in violation.runs}

    def by_unit(self) -> dict[str, list[Line]]:
        """In order of time. A unit that does nothing is left out."""
        runs = grouped(self._report.review.schedule.runs, lambda run: run.unit)
        return {unit: self._of(unit, runs[unit]) for unit in dict.fromkeys([*self._plant.unit, *runs]) if unit in runs}

    def _of(self, unit: str, runs: Sequence[Run]) -> list[Line]:
        changes = [
            (gap, self._plant.calendar(unit).working_spans(start, end) or [(start, end)])
            for gap, start, end in self._changeovers.get(unit, ())
        ]
        last = self._final_cleaning(unit)
        listed = {run: self._listed_at(run) for run in runs if self._is_hold(run)}
        spans = [*((run.start, run.end) for run in runs), *(span for _, own in changes for span in own), *last]
        edges = [*listed.values(), *(edge for span in spans for edge in span)]
        shifts = Shifts(self._plant, unit, min(edges), max(edges))
        lines = [line for gap, own in changes for line in self._changeover(gap, own, shifts)]
        for run in runs:
            lines += [self._hold(run, shifts.at(listed[run]))] if run in listed else self._run(run, shifts)
        for shift, own, notes in _parts(last, shifts) if last else ():
            lines.append(Line(shift, own[0][0], own[-1][1], Work.CLEANING, None, None, ("After the last run", *notes)))
        return sorted(lines, key=lambda line: (line.shift.start, round(line.start * 60)))

    @cached_property
    def _changeovers(self) -> dict[str, list[tuple[Transition, float, float]]]:
        return grouped(self._report.changeovers(), lambda change: change[0].after.unit)

    def _changeover(self, gap: Transition, spans: list[Span], shifts: Shifts) -> Iterator[Line]:
        work = Work.CLEANING if gap.changeover.cleans else Work.CHANGEOVER
        values = map(self._plant.changeover_table.values_of, (gap.from_product, gap.after.product))
        changed = (old for old, new in zip(*values, strict=True) if old and old != new)
        differing = ", ".join(old for old in changed if old not in fold(gap.from_product))
        after = f"After {gap.from_product} ({differing})" if differing else f"After {gap.from_product}"
        for shift, own, notes in _parts(spans, shifts):
            yield Line(shift, own[0][0], own[-1][1], work, gap.after, None, (after, *notes))

    def _final_cleaning(self, unit: str) -> list[Span]:
        if not (runs := self._timeline.by_unit.get(unit)) or not (hours := self._plant.unit[unit].final_cleaning):
            return []
        calendar, start = self._plant.calendar(unit), max(map(self._timeline.leaves, runs))
        end = calendar.after_working(start, hours)
        return calendar.working_spans(start, end) if end < 2 * MAX_HOURS else [(start, start + hours)]

    def _is_hold(self, run: Run) -> bool:
        return (run.product, run.step, run.unit) in self._plant.route and self._timeline.only_holds(run)

    def _listed_at(self, hold: Run) -> float:
        """A vessel holds through closed days, which have no page. It is listed once, when there is someone to read."""
        return next(self._plant.calendar(hold.unit).windows(hold.start), (hold.start,))[0]

    def _hold(self, run: Run, shift: Shift) -> Line:
        until = [f"Until {words.moment(self._plant, run.end)}"] if run.end > shift.day + 48 else []
        return Line(shift, run.start, run.end, Work.HOLD, run, run.quantity, (*until, *self._remarks(run)))

    def _run(self, run: Run, shifts: Shifts) -> Iterator[Line]:
        """The quantities of its lines add up to its own. Without a rate, all of it comes out at the end."""
        route = self._plant.route.get((run.product, run.step, run.unit))
        parts = _parts((route and self._timeline.works(run)) or [(run.start, run.end)], shifts)
        whole = left = sum(end - start for _, own, _ in parts for start, end in own)
        flowing = min(whole, run.quantity * route.hours_each) if route else 0.0
        digits, made = 0 if run.quantity >= 20 and float(run.quantity).is_integer() else 2, 0.0
        for at, (shift, own, notes) in enumerate(parts, 1):
            left -= sum(end - start for start, end in own)
            share = max(0.0, 1 - left / flowing) if flowing > 0 else 0.0
            by_now = run.quantity if at == len(parts) else min(run.quantity, round(share * run.quantity, digits))
            quantity = by_now - made if by_now > made or len(parts) == 1 else None
            yield Line(shift, own[0][0], own[-1][1], Work.RUN, run, quantity, (*notes, *self._remarks(run)))
            made = by_now

    def _remarks(self, run: Run) -> Iterator[str]:
        report = self._report
        remarks = {
            "Late": report.is_late(run),
            "Makes nothing": (run.product, run.step, run.unit) in self._plant.route and report.is_empty(run),
            "Breaks a rule": run in self._broken,
        }
        return (remark for remark, applies in remarks.items() if applies)


def _parts(spans: list[Span], shifts: Shifts) -> list[tuple[Shift, list[Span], list[str]]]:
    """Each shift's share of a piece of work, and whether it comes from an earlier shift or goes on in a later one."""
    shares = shifts.split(span for span in spans if span[1] > span[0] + TOLERANCE).items()
    parts = [(shift, own) for shift, own in shares if sum(end - start for start, end in own) >= _SLIVER]
    parts = parts or [(shifts.at(spans[0][0]), spans)]
    return [
        (shift, own, ["Continued"] * (at > 0) + ["Goes on"] * (at < len(parts) - 1))
        for at, (shift, own) in enumerate(parts)
    ]
