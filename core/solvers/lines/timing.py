"""Runs in real time: where they end, and how early they can start."""

from collections.abc import Iterator
from math import inf

from core.plant import TOLERANCE, Run
from core.rules.lines import LinesTimeline
from core.solvers.lines.layout import Layout, State
from core.solvers.lines.roster import Roster
from core.solvers.lines.slots import Slot, Window

_OVERHANG = TOLERANCE / 2


def run_from(layout: Layout, unit: str, product: str, start: float, quantity: float, hours: float = 0.0) -> Run:
    """A line that can be slowed is, to make the run last `hours`."""
    route = layout.route(unit, product)
    hours = route.duration_near(hours, quantity)
    end = start + hours
    if route.may_pause:
        # A run that rounding has made a second longer must not pause a whole night for that second.
        end = layout.plant.calendar(unit).after_working(start, hours - _OVERHANG) + _OVERHANG
    return Run(product=product, unit=unit, start=start, end=round(end, 9), quantity=quantity)


def openings(
    layout: Layout, roster: Roster, slot: Slot, product: str, state: State, free_from: float
) -> Iterator[Window]:
    """The spans of a slot in which a run could lie, on a line that has been free since it made `state`."""
    plant, settings, calendar = layout.plant, layout.plant.settings, layout.plant.calendar(slot.unit)
    cleaned = free_from < slot.opens and calendar.cleans_between(free_from, slot.opens)
    change = layout.change(slot.unit, layout.cleaned(slot.unit, state) if cleaned else state, product)
    if change is None:
        return
    begins = calendar.earliest_start(max(free_from, plant.now), 0.0 if settings.changeovers_pause else change.time)
    changed = calendar.after_working(begins, change.time) if begins < inf else inf
    earliest = max(changed, plant.opens(slot.unit), layout.horizon.ready(slot.unit, product, slot.period))
    for since, until in roster.openings(slot, product, earliest):
        if (start := calendar.earliest_start(since, settings.min_shift_left)) < until:
            yield start, until


def pinned_runs(layout: Layout) -> list[Run]:
    """A run for each pin with a time, in order. What a pin leaves free is the first free line and the least amount."""
    plant, runs = layout.plant, []
    free_from = dict.fromkeys(plant.unit, -inf)
    timed = [(pin.start, pin.product, pin) for pin in plant.pins if pin.start is not None and pin.product]
    for start, product, pin in sorted(timed, key=lambda entry: entry[0]):
        unit = pin.unit or min(plant.options(product), key=lambda unit: free_from[unit])
        run = run_from(layout, unit, product, start, pin.quantity or layout.smallest_run(layout.route(unit, product)))
        if run.end < inf:
            runs.append(run)
            free_from[unit] = run.end
    return runs


def pulled_forward(layout: Layout, timeline: LinesTimeline) -> list[Run]:
    """The runs, each as early in its slot as it can be. A model leaves them anywhere that costs nothing."""
    fixed = timeline.pinned_in_time
    roster = Roster(layout.plant)
    for resource in layout.plant.resource_names:
        for number, period in enumerate(layout.horizon.periods):
            if layout.horizon.peak_cost(resource, number):
                roster.limit(resource, period.start, period.end, timeline.peak(resource, number))
    for run in fixed:
        roster.book(run)
    lines = {unit.name: (unit.last_product, unit.available_from) for unit in layout.plant.units}
    runs = []
    for run, route in timeline.routed:
        if run not in fixed:
            for since, until in openings(layout, roster, layout.slot_of(run), run.product, *lines[run.unit]):
                earlier = run_from(layout, run.unit, run.product, since, run.quantity, timeline.length(run, route))
                if since < run.start and earlier.end <= until + _OVERHANG:
                    run = earlier
                    break
            roster.book(run)
        lines[run.unit] = run.product, run.end
        runs.append(run)
    return runs
