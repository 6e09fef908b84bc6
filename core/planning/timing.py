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
    return replace(run, unit=unit, start=start, end=end, quantity=quantity, outputs=outputs)


def retimed(run: Run, start: float, end: float) -> Run:
    """Twice as fast as `replace`, which tells when thousands of runs are pushed."""
    return Run(
        product=run.product,
        unit=run.unit,
        start=start,
        end=end,
        quantity=run.quantity,
        step=run.step,
        order=run.order,
        batch=run.batch,
        outputs=run.outputs,
    )


def changed_over(plant: Plant, unit: str, before: str | None, free_from: float, after: str) -> float:
    """When a unit that is free of one product is ready for the next: after the changeover, or after a cleaning."""
    hours = plant.changeover(unit, before, after).time if before else 0.0
    calendar = plant.calendar(unit)
    if not hours or calendar.always_open:
        return free_from + hours
    ready = end_of(calendar, free_from, hours, may_pause=True)
    if calendar.cleans_between(free_from, ready):
        return next(stop.end for stop in calendar.stops(free_from, ready) if stop.cleans)
    return ready


def released(plant: Plant, run: Run) -> float:
    """The release of the run's order, if it has one."""
    order = plant.order.get(run.order or "")
    return order.release if order else -inf


def needs_of(plant: Plant, run: Run) -> list[tuple[str, float]]:
    """(resource, amount) of what the run takes. A vessel takes nothing."""
    names = () if is_vessel(plant, run) else plant.resource_names
    return [(name, amount) for name in names if (amount := plant.need(name, run.product))]


def whole_minute(hours: float) -> float:
    """A due date that a moment just meets."""
    return ceil(hours * 60 - 1e-6) / 60


def clock_time(hours: float) -> float:
    """Hours after a midnight as a time of day, in whole seconds, so that a table shows 6:20 and not 6.333333."""
    return round(hours * 3600) % 86_400 / 3600
