"""Pinning runs, and freezing the plan up to a time."""

from collections.abc import Collection
from dataclasses import replace

from core.planning.editor import Editor
from core.planning.links import is_vessel
from core.plant import TOLERANCE, Plant, PlantType, Run, Tables, build_plant
from core.plant.records import Pin
from core.plant.schema import with_setting
from core.rules import Review
from core.rules.matching import keeps


def pin_for(plant: Plant, run: Run) -> Pin:
    """The pin that holds a run as it is. A vessel's times follow from its batch's, unless the batch begins in it."""
    if plant.type == PlantType.STAGES:
        return Pin(order=run.order, step=run.step, unit=run.unit, start=run.start)
    follows = is_vessel(plant, run) and ((run.step,) != plant.steps(run.product)[:1] or run.batch in plant.under_way)
    start = None if follows else run.start
    quantity = run.quantity or None  # Pins takes no 0
    return Pin(product=run.product, batch=run.batch, step=run.step, unit=run.unit, start=start, quantity=quantity)


def pin(tables: Tables, review: Review, runs: Collection[Run], *, time: bool = True, unit: bool = True) -> Tables:
    """Pin the runs' times, their units or both, besides what is pinned of them already."""
    return _repinned(tables, review, runs, time or None, unit or None)


def unpin(tables: Tables, review: Review, runs: Collection[Run], *, time: bool = True, unit: bool = True) -> Tables:
    """The tables without the pins on the time, the unit or both of these runs."""
    return _repinned(tables, review, runs, False if time else None, False if unit else None)


def freeze(tables: Tables, review: Review, before: float) -> Tables:
    """Pin every run that starts before a moment, or whose changeover must, and let no other start there."""
    plant, now = review.plant, max(before, review.plant.now)
    changing = [
        gap.after
        for gap in review.timeline.transitions
        if gap.changeover.time and gap.span[0] < now - TOLERANCE <= gap.after.start
        if gap.after.changeover
        or plant.calendar(gap.after.unit).working_hours(now, gap.after.start) < gap.changeover.time - TOLERANCE
    ]
    runs = [run for run in review.timeline.runs if run.start < before - TOLERANCE]
    tables = pin(tables, review, [*runs, *changing])
    editor = Editor(tables, build_plant(tables) if changing else plant)
    if changing:
        editor.revise("pins", lambda old: [_frozen_with_its_changeover(old, changing)])
    return with_setting(editor.tables, "now", editor.moment(now))


def _frozen_with_its_changeover(old: Pin, changing: Collection[Run]) -> Pin:
    run = next((run for run in changing if old.start is not None and keeps(run, old)), None)
    return replace(old, changed_over=True) if run else old


def unfreeze(tables: Tables, plant: Plant) -> Tables:
    """Free the frozen time and the runs in it, back to the last thing that the floor has reported."""
    reported = (actual.start if actual.end is None else actual.end for actual in plant.actuals)
    past = min(max(reported, default=0.0), plant.now)
    begun = {(actual.unit, round(actual.start, 3)) for actual in plant.actuals}
    editor = Editor(tables, plant)
    editor.keep(
        "pins",
        lambda pin: (
            (
                pin.start is None
                or not past - TOLERANCE <= pin.start < plant.now - TOLERANCE
                or (pin.unit, round(pin.start, 3)) in begun
            )
            and not pin.changed_over
        ),
    )
    return with_setting(editor.tables, "now", editor.moment(past) if past > 0 else None)


def _repinned(tables: Tables, review: Review, runs: Collection[Run], time: bool | None, unit: bool | None) -> Tables:
    """Each of `time` and `unit` is pinned, freed, or with None left as it is."""
    plant, chosen = review.plant, dict.fromkeys(runs)
    by_step: dict[tuple[str | None, int], Run] = {(run.order, run.step): run for run in chosen if run.order}
    # An order's pin belongs to its run even while the run is somewhere else.
    owners = {id(old): by_step.get((old.order, old.step), run) for old, run in review.timeline.pinned}
    had = {owners[id(old)]: old for old in plant.pins}

    def wanted(run: Run) -> list[Pin]:
        old = had.get(run, Pin())
        start = {True: run.start, False: None, None: old.start}[time]
        place = {True: run.unit, False: None, None: old.unit}[unit]
        return [] if start is None and place is None else [replace(pin_for(plant, run), start=start, unit=place)]

    editor = Editor(tables, plant)
    editor.revise("pins", lambda old: wanted(run) if (run := owners[id(old)]) and run in chosen else [old])
    editor.add("pins", (new for run in chosen if run not in had for new in wanted(run)))
    return editor.tables
