"""A `stages` plant as a problem: each order is a job, with a task for each step."""

from collections.abc import Iterable
from functools import cache
from math import inf

from core.plant import TOLERANCE, Plant
from core.plant.makeable import unmakeable_orders
from core.plant.records import Order, Route
from core.solvers.problem.model import Job, Problem, Task, Weights


def problem_of(plant: Plant) -> Problem:
    """With a price for it, an order that fits no unit is left out. Without one, its task has no routes."""
    tasks, left_out = tasks_of(plant), {}
    if plant.settings.unplanned_cost is not None:
        left_out = {task.job.name: f"Step {task.step} fits on no unit." for task in tasks if not task.routes}
        left_out |= unmakeable_orders(plant)
    if left_out:
        tasks = tasks_of(plant, (order for order in plant.orders if order.name not in left_out))
    return Problem(plant, Weights.of(plant), tasks, left_out=left_out)


def tasks_of(plant: Plant, orders: Iterable[Order] | None = None) -> list[Task]:
    @cache
    def usable(product: str, step: int, quantity: float) -> dict[str, Route]:
        return {
            unit: route
            for unit, route in plant.options(product, step).items()
            if route.allows(quantity)
            and route.duration(quantity) <= plant.unit[unit].clean_every + TOLERANCE
            and plant.calendar(unit).earliest_start(0, route.duration(quantity), route.may_pause) < inf
        }

    pins = {(pin.order, pin.step): pin for pin in plant.pins}
    tasks: list[Task] = []
    for order in plant.orders if orders is None else orders:
        job, steps = Job(order.name, order.product, order.quantity, order), plant.steps_of(order)
        for step in steps:
            routes, pin = usable(order.product, step, order.quantity), pins.get((order.name, step))
            if pin and pin.unit:
                routes = {unit: route for unit, route in routes.items() if unit == pin.unit}
            start = pin.start if pin else None
            ready = max(0.0, order.release, plant.settings.now) if start is None else start
            ends = step == steps[0], step == steps[-1]
            tasks.append(Task(len(tasks), job, step, routes, order.quantity, ready, start, *ends))
    return tasks
