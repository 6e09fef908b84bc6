"""Filling in the reports that are missing, as if all else had gone to plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.planning.actuals import actual_of
from core.planning.editor import Editor
from core.planning.links import is_vessel
from core.planning.pushing import push_aside
from core.planning.reported import Report, Reported
from core.planning.shrinking import shrunk
from core.planning.timing import placed
from core.plant import TOLERANCE, Plant, Run, Schedule, Tables, build_plant
from core.plant.records import Actual, Work
from core.rules.checker import timeline_type
from core.rules.timeline import Timeline

_MINUTE = 1 / 60


def record_as_planned(tables: Tables, schedule: Schedule, now: float) -> Tables:
    """Report that all went as planned until now, but for what has been reported otherwise.

    What follows a late run is put off, and what follows a short one is smaller. A changeover that the plan has begun
    by now is reported too, so that it is not planned again.
    """
    editor = Editor(tables, plant := build_plant(tables))
    reported = Reported(plant, schedule)
    fresh = [report for report in reported.reports if not report.parts[0].counted]
    ends = {report.rows[-1]: end for report in fresh if (end := _end_by(plant, report, now)) is not None}
    actuals = [replace(actual, end=ends.get(row, actual.end)) for row, actual in enumerate(plant.actuals)]
    revised = iter(actuals)
    editor.revise("actuals", lambda _: [next(revised)])
    sizes = shrunk(plant, schedule, {report.planned: report.whole.quantity for report in fresh if report.planned})
    real = _put_off(plant, schedule, reported)
    rest = [replace(real[run], quantity=sizes[run]) for run in reported.unreported if sizes[run] > TOLERANCE]
    rest.sort(key=lambda run: run.start)
    begun = [run for run in rest if run.start < now - TOLERANCE and not _follows_from_its_batch(plant, run)]
    new = [actual_of(run, finished=run.end <= now + TOLERANCE) for run in begun]
    runs = (*(real[report.planned] for report in reported.reports if report.planned), *rest)
    timeline = timeline_type(plant.type)(plant, replace(schedule, runs=runs))
    editor.add("actuals", [*new, *_changeovers_begun(timeline, [*actuals, *new], rest, now)])
    return editor.tables


def _follows_from_its_batch(plant: Plant, run: Run) -> bool:
    """A vessel that the step before it fills needs no report."""
    return is_vessel(plant, run) and run.step > plant.steps(run.product)[0]


def _end_by(plant: Plant, report: Report, now: float) -> float | None:
    """When a run that is reported as under way has ended, if it has by now."""
    last, run = report.parts[-1], report.planned
    if run is None or last.end is not None:
        return None
    end = max(run.end, placed(plant, run, last.start, last.unit, last.quantity).end)
    return end if end <= now + TOLERANCE else None


def _put_off(plant: Plant, schedule: Schedule, reported: Reported) -> dict[Run, Run]:
    """Each planned run at its real time: no step began before the one that feeds it had ended."""
    reports = {report.planned: report.whole for report in reported.reports if report.planned}
    runs = [run for run in schedule.runs if run.unit in plant.options(run.product, run.step)]
    real, known = list(runs), [n for n, run in enumerate(runs) if run in reports]
    for n in known:
        if not (actual := reports[runs[n]]).counted and actual.unit in plant.options(actual.product, actual.step):
            run = placed(plant, runs[n], actual.start, actual.unit, actual.quantity)
            real[n] = run if actual.end is None else replace(run, end=actual.end)
    if late := [n for n in known if real[n].end > runs[n].end + _MINUTE or real[n].unit != runs[n].unit]:
        unfrozen = replace(plant, settings=replace(plant.settings, now=0.0))
        real = push_aside(unfrozen, real, known, late, [runs[n] for n in late], schedule)
    return {run: run for run in schedule.runs} | dict(zip(runs, real, strict=True))


def _changeovers_begun(
    timeline: Timeline, actuals: Sequence[Actual], rest: Sequence[Run], now: float
) -> Iterator[Actual]:
    """The changeover before each unit's next run. Unless the plan says when, it is made as soon as it can be."""
    latest = {actual.unit: actual for actual in sorted(actuals, key=lambda actual: actual.start)}
    for unit, run in {run.unit: run for run in reversed(rest) if run.start >= now - TOLERANCE}.items():
        if (gap := timeline.transition_to.get(run)) is None or not gap.changeover.time:
            continue
        last, calendar = latest.get(unit), timeline.plant.calendar(unit)
        if gap.cleaned and not calendar.cleans_between(gap.free_from, now):
            continue  # until it is washed, the unit must remember what it made
        start = max(gap.span[0], gap.may_begin)
        if last and last.start >= (gap.before.start if gap.before else gap.free_from) - TOLERANCE:
            if last.end is None or not last.is_run or last.product != gap.from_product:
                continue
            start = max(start, last.end)
        if (start := calendar.earliest_start(start, 0.0)) < now - TOLERANCE:
            end = max(start, min(calendar.after_working(start, gap.changeover.time), run.start))
            work = Work.CLEANING if gap.changeover.cleans else Work.CHANGEOVER
            yield Actual(product=run.product, unit=unit, start=start, end=end, quantity=0.0, activity=work)
