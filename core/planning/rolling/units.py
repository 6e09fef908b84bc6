"""The state in which the floor's work leaves each unit: when it is free, what it is set up for, how dirty it is."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from core.plant import Plant, Run, Schedule
from core.plant.records import Actual, Dirt, Unit, Work
from core.rules.timeline import Timeline


def unit_after(
    plant: Plant, unit: Unit, past: Sequence[Run], kept: Sequence[Run], changeovers: Sequence[Actual]
) -> Unit:
    """The unit after its `past` runs, which leave the plan, and before those that are `kept` in it.

    A changeover that the floor has begun belongs to the past: the unit is set up for the product that it leads to.
    """
    runs = _with_cleanings(sorted([*past, *kept], key=lambda run: run.start), changeovers)
    dirt = Timeline(plant, Schedule(tuple(runs))).dirty if unit.has_cleaning_limits else {}
    if past:
        last = max(past, key=lambda run: run.end)
        unit = replace(unit, last_product=last.product, available_from=max(unit.available_from, last.end))
    if kept:
        start = min(run.start for run in kept)
        first = next(run for run in reversed(runs) if run.start == start)
        was_clean = first not in dirt or dirt[first] == Dirt().after(start, first.quantity)
        before = runs[: runs.index(first)]
        unit = unit.with_dirt(Dirt() if was_clean else dirt.get(before[-1], unit.dirt) if before else unit.dirt)
        # A plant may ask for a changeover between two runs of one product. That one is made too.
        again = was_clean and plant.changeover(unit.name, first.product, first.product)
        made = again and (again.time or again.cost or again.forbidden)
        return replace(
            unit, last_product=None if made else first.product, available_from=min(unit.available_from, start)
        )
    if runs and runs[-1] in dirt:
        unit = unit.with_dirt(dirt[runs[-1]])
    for report in sorted(changeovers, key=lambda report: report.start):
        if not runs or report.start > runs[-1].start:
            unit = _changed_over(plant, unit, report)
    return unit


def allowing(unit: Unit, runs: Sequence[Run]) -> Unit:
    """Runs that the floor has begun though a cleaning was due cannot be undone: it is due straight after them."""
    before_cleaning = runs[: next((n for n, run in enumerate(runs) if run.cleaning), None)]
    dirt = Dirt()
    for run in before_cleaning:
        dirt = dirt.after(run.start, run.quantity)
    return unit.with_room_for(dirt, before_cleaning[-1].end) if before_cleaning else unit


def _with_cleanings(runs: list[Run], changeovers: Sequence[Actual]) -> list[Run]:
    """A run has the cleaning that was planned before it, and one that is reported."""
    for report in changeovers:
        following = next((n for n, run in enumerate(runs) if run.start >= report.start), None)
        if following is not None and report.activity == Work.CLEANING:
            runs[following] = replace(runs[following], cleaning=True)
    return runs


def _changed_over(plant: Plant, unit: Unit, report: Actual) -> Unit:
    """One that has no end yet takes as long as the tables say."""
    calendar, cleaning = plant.calendar(unit.name), report.activity == Work.CLEANING
    washed = calendar.cleans_between(unit.available_from, report.start)
    needed = plant.changeover(unit.name, unit.last_product or report.product, report.product, washed)
    end = report.end
    if end is None:
        end = calendar.after_working(report.start, max(needed.time, cleaning * (unit.cleaning_time or 0.0)))
    if cleaning or washed or needed.cleans:
        unit = unit.with_dirt(Dirt())
    return replace(unit, last_product=report.product, available_from=max(unit.available_from, end if end < inf else 0))
