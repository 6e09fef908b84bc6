"""Pinning runs, freezing the plan up to a time, and naming the pins that cannot all be kept."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from core.planning.excerpts import UNIT_RULES, check_excerpt
from core.planning.links import is_vessel, links_of
from core.planning.rows import Editor
from core.planning.timing import placed
from core.plant import TOLERANCE, Plant, PlantType, Run, Tables
from core.plant.records import Pin
from core.plant.schema import with_setting
from core.plant.words import duration
from core.rules import Review


@dataclass(frozen=True, slots=True)
class PinConflict:
    pins: tuple[Pin, ...]
    message: str


def pin_for(plant: Plant, run: Run) -> Pin:
    """The pin that holds a run as it is. A vessel's times follow from its batch's."""
    if plant.type == PlantType.STAGES:
        return Pin(order=run.order, step=run.step, unit=run.unit, start=run.start)
    start = None if is_vessel(plant, run) else run.start
    return Pin(product=run.product, batch=run.batch, step=run.step, unit=run.unit, start=start, quantity=run.quantity)


def pin(tables: Tables, review: Review, runs: Collection[Run], *, time: bool = True, unit: bool = True) -> Tables:
    """Pin the runs' times, their units or both, besides what is pinned of them already."""
    return _repinned(tables, review, runs, time or None, unit or None)


def unpin(tables: Tables, review: Review, runs: Collection[Run], *, time: bool = True, unit: bool = True) -> Tables:
    return _repinned(tables, review, runs, False if time else None, False if unit else None)


def freeze(tables: Tables, review: Review, before: float) -> Tables:
    """Pin every run that starts before a moment, and let no other start there."""
    runs = [run for run in review.timeline.runs if run.start < before - TOLERANCE]
    now = Editor(tables, review.plant).moment(max(before, review.plant.settings.now))
    return with_setting(pin(tables, review, runs), "now", now)


def unfreeze(tables: Tables, plant: Plant) -> Tables:
    """Free the frozen time and the runs in it, back to the last thing that the floor has reported."""
    reported = (actual.start if actual.end is None else actual.end for actual in plant.actuals)
    past = min(max(reported, default=0.0), plant.settings.now)
    begun = {(actual.unit, round(actual.start, 3)) for actual in plant.actuals}
    editor = Editor(tables, plant)
    editor.keep(
        "pins",
        lambda pin: (
            pin.start is None
            or not past - TOLERANCE <= pin.start < plant.settings.now - TOLERANCE
            or (pin.unit, round(pin.start, 3)) in begun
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


def pin_conflicts(plant: Plant) -> list[PinConflict]:
    """The pinned times that clash with each other or with the plant, whatever else is planned. It needs no solver."""
    timed = [pin for pin in plant.pins if pin.start is not None]
    runs = [_shortest_run(plant, pin) for pin in timed]
    on_one_unit = [
        pin.unit is not None or len(plant.options(r.product, r.step)) == 1 for pin, r in zip(timed, runs, strict=True)
    ]
    pin_of = {id(run): pin for run, pin in zip(runs, timed, strict=True)}
    # Steps between the pinned ones are missing here, so nothing can be said of how long a unit is blocked.
    unblocked = replace(plant, settings=replace(plant.settings, storage="unlimited"))
    certain = [run for run, known in zip(runs, on_one_unit, strict=True) if known]
    found = check_excerpt(unblocked, certain, UNIT_RULES)[1]
    found += check_excerpt(unblocked, runs, {"Release"})[1]
    conflicts = [PinConflict(tuple(pin_of[id(run)] for run in v.runs), v.message) for v in found if v.runs]
    return conflicts + [
        PinConflict((timed[before], timed[after]), message)
        for before, after, message in _broken_ties(plant, runs, on_one_unit)
    ]


def _shortest_run(plant: Plant, pin: Pin) -> Run:
    """The least that a pin with a start asks for."""
    order = plant.order.get(pin.order or "")
    product, start = order.product if order else pin.product or "", pin.start or 0.0
    candidates = []
    for unit, route in plant.options(product, pin.step).items():
        least = max(route.min_quantity, (route.min_time - route.time) * (route.rate or 0.0))
        quantity = order.quantity if order else pin.quantity or least
        run = Run(product=product, unit=unit, start=start, end=start, quantity=quantity, step=pin.step)
        if pin.unit in (None, unit):
            candidates.append(placed(plant, replace(run, order=pin.order, batch=pin.batch), start))
    return min(candidates, key=lambda run: run.end)


def _broken_ties(plant: Plant, runs: list[Run], on_one_unit: list[bool]) -> Iterator[tuple[int, int, str]]:
    for tie in links_of(plant, runs).ties:
        before, after = runs[tie.before], runs[tie.after]
        if tie.material or tie.working:
            continue
        waits = after.start - (before.start if tie.from_start else before.end)
        between = (step for step in plant.steps(before.product) if before.step < step < after.step)
        adjacent = all(is_vessel(plant, replace(before, step=step)) for step in between)
        if (short := (tie.least if on_one_unit[tie.before] else 0.0) - waits) > TOLERANCE:
            yield tie.before, tie.after, f"{after.name} is pinned {duration(short)} too soon after {before.name}"
        elif (excess := waits - tie.most) > TOLERANCE and adjacent and on_one_unit[tie.before]:
            yield tie.before, tie.after, f"{after.name} is pinned {duration(excess)} too long after {before.name}"
