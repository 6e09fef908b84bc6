"""The work of a `stages` plant: one task for each step of each order, with what it may be run on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from math import inf

from core.plant import TOLERANCE, Plant, Run
from core.plant.calendar import WEEK
from core.plant.cells import MAX_HOURS
from core.plant.records import Order, Route


@dataclass(frozen=True, slots=True, eq=False)
class Task:
    index: int
    """The tasks of an order have consecutive indices."""
    order: Order
    step: int
    routes: Mapping[str, Route]
    """By unit: those that take the quantity, keep a pin, and have a long enough spell of working time."""
    ready: float
    """No start is earlier."""
    pinned_start: float | None
    is_first: bool
    is_last: bool

    @property
    def product(self) -> str:
        return self.order.product

    def hours(self, unit: str) -> float:
        return self.routes[unit].duration(self.order.quantity)

    @property
    def least_hours(self) -> float:
        return min(map(self.hours, self.routes))

    def run(self, unit: str, start: float, end: float) -> Run:
        order, start, end = self.order, round(float(start), 6), round(float(end), 6)
        return Run(
            order=order.name,
            product=order.product,
            step=self.step,
            unit=unit,
            start=start,
            end=end,
            quantity=order.quantity,
        )


def tasks_of(plant: Plant) -> list[Task]:
    @cache
    def usable(product: str, step: int, quantity: float) -> dict[str, Route]:
        return {
            unit: route
            for unit, route in plant.options(product, step).items()
            if route.allows(quantity)
            and plant.calendar(unit).earliest_start(0, route.duration(quantity), route.may_pause) < inf
        }

    pins = {(pin.order, pin.step): pin for pin in plant.pins}
    tasks: list[Task] = []
    for order in plant.orders:
        steps = plant.steps_of(order)
        for step in steps:
            routes, pin = usable(order.product, step, order.quantity), pins.get((order.name, step))
            if pin and pin.unit:
                routes = {unit: route for unit, route in routes.items() if unit == pin.unit}
            start = pin.start if pin else None
            ready = max(0.0, order.release, plant.settings.now) if start is None else start
            tasks.append(Task(len(tasks), order, step, routes, ready, start, step == steps[0], step == steps[-1]))
    return tasks


def longest_wait(plant: Plant, route: Route) -> float:
    return 0.0 if plant.settings.storage == "zero_wait" else route.max_wait


def end_of(plant: Plant, task: Task, unit: str, start: float) -> float:
    if task.routes[unit].may_pause:
        return plant.calendar(unit).after_working(start, task.hours(unit))
    return start + task.hours(unit)


def horizon_of(plant: Plant, tasks: Sequence[Task], generous: bool = True) -> float:
    """A time by which all can be done one task after another, from the last date that the plant names.

    Without repeating stops some best plan ends by then. With them it is a guess, which `generous` pads.
    """
    named = [task.ready for task in tasks] + [order.due or 0.0 for order in plant.orders]
    named += [plant.capacity(name)[-1][0] for name in plant.resource_names]
    named += [max(unit.available_from, plant.calendar(unit.name).settled) for unit in plant.units]
    changeover = max((row.time for row in plant.changeovers), default=0.0)
    serial = sum(
        changeover + max(task.hours(unit) + route.min_wait for unit, route in task.routes.items()) for task in tasks
    )
    last = max(named)
    open_hours = [plant.calendar(unit.name).working_hours(last, last + WEEK) for unit in plant.units]
    if generous and (scarcest := min((hours for hours in open_hours if hours > 0), default=WEEK)) < WEEK - TOLERANCE:
        serial = 2 * serial * WEEK / scarcest + WEEK * min(len(tasks), 50)
    return min(last + serial + max(unit.final_cleaning for unit in plant.units), MAX_HOURS)
