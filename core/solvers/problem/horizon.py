"""How far ahead a solver has to look."""

from collections.abc import Sequence

from core.plant import TOLERANCE, Plant
from core.plant.calendar import WEEK
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.solvers.problem.model import Task


def horizon_of(plant: Plant, tasks: Sequence[Task], generous: bool = True, more: Sequence[float] = ()) -> float:
    """A time by which all can be done one task after another, from the last date that the plant names.

    `more` are the hours of further tasks. Without repeating stops some best plan ends by then. With them it is a guess,
    which `generous` pads.
    """
    named = [plant.now, *(task.ready for task in tasks), *(row.arrives for row in plant.deliveries)]
    named += [max(order.release, order.due or 0.0) for order in plant.orders]
    named += [plant.capacity(name)[-1][0] for name in plant.resource_names]
    named += [max(unit.available_from, plant.calendar(unit.name).settled) for unit in plant.units]
    by_attribute = grouped(plant.changeovers, lambda row: row.attribute).values()
    changeover = sum(max(row.time for row in rows) for rows in by_attribute)
    changeover = max(changeover, *(unit.cleaning_time or 0.0 for unit in plant.units))
    lengths = [max(task.hours(unit) + route.min_wait for unit, route in task.routes.items()) for task in tasks]
    count = len(tasks) + len(more)
    serial, last = sum(lengths) + sum(more) + count * changeover, max(named)
    open_hours = [plant.calendar(unit.name).working_hours(last, last + WEEK) for unit in plant.units]
    scarcest = min((hours for hours in open_hours if hours > 0), default=WEEK)
    if any(row.repeat for row in plant.resources):
        scarcest /= 2
    if generous and scarcest < WEEK - TOLERANCE:
        serial = 2 * serial * WEEK / scarcest + WEEK * min(count, 50)
    return min(last + serial + max(unit.final_cleaning for unit in plant.units), MAX_HOURS)
