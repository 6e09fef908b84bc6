"""Bounds for a problem that chooses its batches: how soon each order could be ready, and what has to be made."""

from collections.abc import Iterator
from math import ceil, inf

from core.plant import TOLERANCE, Plant
from core.plant.cells import MAX_HOURS
from core.plant.makeable import run_sizes, supply_of
from core.plant.records import Order, Route
from core.plant.words import quantity
from core.rules.checker import lateness_of
from core.solvers.bounds import paths
from core.solvers.problem.model import Problem


def impossibilities(problem: Problem) -> Iterator[str]:
    plant = problem.plant
    for task in problem.tasks:
        if not task.routes:
            size = quantity(plant, task.quantity)
            yield f"Batch {task.job.name} of {task.product} fits on no unit at step {task.step}, with {size}."
    if plant.settings.due_dates == "hard" and problem.weights.left_out == inf:
        soonest = _Soonest(plant)
        for order in problem.demands:
            if (late := min(soonest.of(order), MAX_HOURS) - order.deadline) > 2 * TOLERANCE:
                yield paths.too_late(order.name, late)


def quick_bound(problem: Problem) -> float:
    plant, weights, soonest = problem.plant, problem.weights, _Soonest(problem.plant)
    ends = {order.name: min(soonest.of(order), MAX_HOURS) for order in problem.demands}
    late = {
        order.name: weights.lateness * lateness_of(plant, order.name, ends[order.name] - order.deadline)
        for order in problem.demands
        if ends[order.name] > order.deadline
    }
    if weights.left_out == inf:
        # A batch may be ready after the last run has ended.
        wait = max((route.min_wait for route in plant.routes), default=0.0)
        made = (ends[order.name] for order in problem.demands if not plant.contents)
        makespan = max(0.0, max(made, default=0.0) - wait)
        return sum(late.values()) + weights.cost * _least_cost(problem) + weights.makespan * makespan
    each = _costs_each(problem)
    prices = (late.get(o.name, 0.0) + weights.cost * each[o.product] * o.quantity for o in problem.demands)
    return sum(min(price, weights.left_out) for price in prices)


def _least_cost(problem: Problem) -> float:
    """Of the fewest runs that make what the stock and the batches under way leave to be made."""
    plant, wanted, cost = problem.plant, dict.fromkeys(problem.recipes, 0.0), 0.0
    there = supply_of(plant)
    for order in problem.demands:
        wanted[order.product] += order.quantity
    for product in problem.recipes:
        if (net := wanted[product] - there[product]) <= TOLERANCE:
            continue
        for step in plant.steps(product):
            routes = plant.options(product, step)
            most = max(run_sizes(plant, product, step, unit)[1] for unit in routes)
            cost += max(1, ceil((net - TOLERANCE) / most - 1e-6)) * min(route.cost(0) for route in routes.values())
            cost += net * min(route.cost_each for route in routes.values())
        for row in plant.recipe(product) if plant.steps(product) else ():
            wanted[row.ingredient] += net * row.amount
    return cost


def _costs_each(problem: Problem) -> dict[str, float]:
    """The least cost of one more unit of each product. Where there is any stock, that may be nothing."""
    plant, there, each = problem.plant, supply_of(problem.plant), dict[str, float]()
    for product in reversed(list(problem.recipes)):
        own = sum(
            min(route.cost_each for route in plant.options(product, step).values()) for step in plant.steps(product)
        )
        each[product] = (
            0.0 if there[product] else own + sum(row.amount * each[row.ingredient] for row in plant.recipe(product))
        )
    return each


class _Soonest:
    """When things could be ready with the plant to themselves, in the smallest batches and all units at once."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._ready: dict[str, float] = {}
        self._pinned = min((pin.start for pin in plant.pins if pin.start is not None), default=inf)

    def of(self, order: Order) -> float:
        plant, product = self._plant, order.product
        under_way = any(row.product == product for row in plant.contents)
        rest = order.quantity - plant.product[product].opening_stock
        if under_way or rest <= 10 * TOLERANCE or not plant.steps(product):
            return 0.0
        start = self._batch(product, order.release if order.release > 0 else -inf, until_last=True)
        routes = plant.options(product, plant.steps(product)[-1])
        work = (
            0.0
            if any(not route.rate or route.holds for route in routes.values())
            else rest / sum(r.rate or 0 for r in routes.values())
        )
        wait = min(route.min_wait for route in routes.values())
        return max(self._batch(product, order.release if order.release > 0 else -inf), start + work + wait, 0.0)

    def _batch(self, product: str, release: float, until_last: bool = False) -> float:
        """When a first batch can be ready or, with `until_last`, start its last step."""
        plant, steps = self._plant, self._plant.steps(product)
        start = max(release, min(plant.now, self._pinned))
        end = ready = start
        for step in steps:
            start = max(
                (start, *(self._ingredient(row.ingredient) for row in plant.recipe(product) if row.step == step))
            )
            if until_last and step == steps[-1]:
                return start
            routes = plant.options(product, step)
            spans = [self._run(unit, route, start) for unit, route in routes.items()]
            start, end = min(first for first, _ in spans), min(last for _, last in spans)
            ready = end + min(route.min_wait for route in routes.values())
            start = min(
                ready, *(start + route.next_after for route in routes.values() if route.next_after is not None), inf
            )
        return ready

    def _run(self, unit: str, route: Route, ready: float) -> tuple[float, float]:
        if route.holds:
            return ready, ready + route.work(route.least_quantity)
        calendar, hours = self._plant.calendar(unit), max(0.0, route.duration(route.least_quantity) - TOLERANCE)
        start = max(ready, self._plant.unit[unit].available_from)
        start = start if start == inf else calendar.earliest_start(start, hours, route.may_pause)
        return start, start if start == inf else calendar.run_end(start, hours, route.may_pause)

    def _ingredient(self, product: str) -> float:
        plant = self._plant
        if product not in self._ready:
            is_there = plant.product[product].opening_stock or any(row.product == product for row in plant.contents)
            arrives = min((row.arrives for row in plant.deliveries if row.product == product), default=inf)
            made = self._batch(product, -inf) if plant.steps(product) else inf
            self._ready[product] = -inf if is_there else min(arrives, made)
        return self._ready[product]
