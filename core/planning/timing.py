"""When one run can be where: the arithmetic of calendars, changeovers and crews."""

from dataclasses import replace
from math import ceil, inf

from core.planning.links import is_vessel
from core.plant import Plant, Run
from core.plant.calendar import Calendar


def end_of(calendar: Calendar, start: float, hours: float, may_pause: bool) -> float:
    """When a run of so many hours ends. One that never would, is given its plain length for the checker to refuse."""
    end = calendar.run_end(start, hours, may_pause)
    return end if end < inf else start + hours


def hours_of(plant: Plant, run: Run) -> float:
    """How long a run's route makes it. One on a line that has been slowed down stays as slow."""
    route = plant.route[run.product, run.step, run.unit]
    slowed = plant.calendar(run.unit).working_hours(run.start, run.end) if route.min_rate else 0.0
    return route.duration_near(slowed, run.quantity)


def placed(plant: Plant, run: Run, start: float, unit: str | None = None, quantity: float | None = None) -> Run:
    """The run at another time, unit or size, with the length that its route gives it there."""
    unit, quantity = unit or run.unit, run.quantity if quantity is None else quantity
    route = plant.options(run.product, run.step).get(unit)
    if route is None or is_vessel(plant, run):
        end = start + run.end - run.start
    else:
        hours = hours_of(plant, run) if (unit, quantity) == (run.unit, run.quantity) else route.duration(quantity)
        end = end_of(plant.calendar(unit), start, hours, route.may_pause)
    outputs = {name: amount * quantity / run.quantity for name, amount in run.outputs.items() if run.quantity}
    span = run.changeover and (run.changeover[0] + start - run.start, run.changeover[1] + start - run.start)
    cleaning = run.cleaning and (unit == run.unit or can_be_cleaned(plant, unit))
    return replace(
        run, unit=unit, start=start, end=end, quantity=quantity, outputs=outputs, changeover=span, cleaning=cleaning
    )


def can_be_cleaned(plant: Plant, unit: str) -> bool:
    return unit in plant.unit and plant.unit[unit].cleaning_time is not None


def changeover_hours(plant: Plant, unit: str, before: str | None, after: str, cleaning: bool, cleaned: bool) -> float:
    """With `cleaning` the plan makes it a cleaning; with `cleaned`, downtime that cleans lies between the runs."""
    if before is None:
        return 0.0
    hours = plant.changeover(unit, before, after, cleaned).time
    return max(hours, plant.unit[unit].cleaning_time or 0.0) if cleaning else hours


def changed_over(
    plant: Plant,
    unit: str,
    before: str | None,
    free_from: float,
    after: str,
    cleaning: bool = False,
    not_before: float = -inf,
) -> float:
    """When a unit that is free of one product is ready for the next, if changing over begins no sooner than
    `not_before`. Downtime that cleans may save some or all of the changeover."""
    if not (hours := changeover_hours(plant, unit, before, after, cleaning, cleaned=False)):
        return free_from
    calendar, begins = plant.calendar(unit), max(free_from, not_before)
    if calendar.always_open:
        return begins + hours
    ready = span_from(plant, unit, begins, hours)[1]
    if not calendar.cleans_between(free_from, ready):
        return ready
    clean = next(stop.end for stop in calendar.stops(free_from, ready) if stop.cleans)
    left = changeover_hours(plant, unit, before, after, cleaning, cleaned=True)
    return max(clean, span_from(plant, unit, begins, left)[1]) if left else clean


def span_from(plant: Plant, unit: str, start: float, hours: float) -> tuple[float, float]:
    """The first span from `start` on for a changeover of so many hours, in one piece if it may not pause."""
    calendar = plant.calendar(unit)
    begins = calendar.earliest_start(start, 0.0 if plant.settings.changeovers_pause else hours)
    begins = begins if begins < inf else start
    return begins, end_of(calendar, begins, hours, may_pause=True)


def span_before(plant: Plant, unit: str, end: float, hours: float, since: float) -> tuple[float, float]:
    """The last such span that ends by `end`. Where there is none after `since`, all the time that there is."""
    pieces = plant.calendar(unit).working_spans(since, end)
    if not plant.settings.changeovers_pause:
        pieces = [(opens, closes) for opens, closes in pieces if closes - opens >= hours - 1e-9]
    for opens, closes in reversed(pieces):
        if closes - opens >= hours - 1e-9:
            return closes - hours, pieces[-1][1]
        hours -= closes - opens
    return min(since, end), end


def whole_minute(hours: float) -> float:
    """A due date that a moment just meets."""
    return ceil(hours * 60 - 1e-6) / 60


def clock_time(hours: float) -> float:
    """Hours after a midnight as a time of day, in whole seconds, so that a table shows 6:20 and not 6.333333."""
    return round(hours * 3600) % 86_400 / 3600
