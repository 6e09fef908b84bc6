"""The recipes, stocks and demands of a problem as arrays, and how much room its batches may take."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil

import numpy as np

from core.plant.grouping import grouped
from core.plant.records import Order
from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.layout import NEVER, NONE, Array
from core.solvers.engine.kinship import clans_of, numbered, roots_of
from core.solvers.engine.modes import Modes
from core.solvers.problem.model import Input, Problem, Sizes, Task

# An item has a choice for so many of its tasks; any more take the units that serve them best.
_MOST_CHOICES = 16


class Batching:
    """The items are the problem's demands, and then its jobs. Without recipes, all of the arrays are empty."""

    def __init__(self, problem: Problem, modes: Modes, families: Mapping[str, int]) -> None:
        self.problem, self._modes = problem, modes
        self.product_index = {product: index for index, product in enumerate(problem.recipes)}
        self.jobs = list(grouped(problem.tasks, lambda task: task.job).values()) if problem.recipes else []
        """The tasks of each."""
        self._job_index = {tasks[0].job.name: index for index, tasks in enumerate(self.jobs)}
        self._orders = grouped(problem.demands, lambda order: order.product)
        self._steps: list[tuple[float, int, int, int, bool]] = []
        self._inputs: list[tuple[float, ...]] = []
        self._sizes: list[tuple[float, float]] = []
        self._arrivals: list[tuple[float, float]] = []
        self._wants = grouped((want.order for want in problem.pooled), lambda order: order.product)
        self.pooled: list[Order] = []
        """In the sequence of `wants`."""
        self.recipes = np.array([self._recipe(name, families[name]) for name in problem.recipes], layout.RECIPE)
        self.wants = np.array([self._want(order) for order in self.pooled], layout.WANT)
        self.batches, self.stores = self._given_batches()
        self.steps, self.inputs = np.array(self._steps, layout.STEP), np.array(self._inputs, layout.INPUT)
        self.sizes, self.arrivals = np.array(self._sizes, layout.SPAN), np.array(self._arrivals, layout.LEVEL)
        runs = [list(self._runs_for(order.product, order.quantity)) for order in problem.demands]
        runs += [
            [run for row in job[0].job.inputs if row.source is None for run in self._runs_of(row, job[0].job.quantity)]
            for job in self.jobs
        ]
        self.runs = [run for own in runs for run in own]
        """Were each item made on its own: the hours of each new run, the wait after it, and whether it is a vessel."""
        self.demands = self._demands([len(own) for own in runs])

    def _recipe(self, product: str, family: int) -> tuple[float, ...]:
        recipe, first_step = self.problem.recipes[product], len(self._steps)
        modes = {step: self._modes.of_step(product, step, routes) for step, routes in recipe.steps.items()}
        for step, routes in recipe.steps.items():
            most, splits = max(route.max_quantity for route in routes.values()), any(r.splits for r in routes.values())
            self._steps.append((most, step, *modes[step], splits))
        grain = self._grain(product)
        inputs = self._add_inputs([(row, modes[row.step], NEVER) for row in recipe.inputs if recipe.steps], grain)
        first_arrival = len(self._arrivals)
        self._arrivals += recipe.arrivals
        first_want = len(self.pooled)
        self.pooled += self._wants.get(product, ())
        plant = self.problem.plant
        held = any(plant.holds(product, step) for step in plant.steps(product)[-1:])
        return (
            plant.product[product].multiple or 0.0,
            grain,
            recipe.opening_stock,
            family,
            *(
                first_step,
                len(self._steps),
                *inputs,
                *self._add_sizes(recipe.sizes),
                first_arrival,
                len(self._arrivals),
            ),
            held,
            first_want,
            len(self.pooled),
        )

    def _want(self, order: Order) -> tuple[float, ...]:
        costs = np.multiply(self.problem.weights.lateness, self.problem.plant.late_costs(order))
        return order.quantity, order.deadline, *costs

    def _grain(self, product: str) -> float:
        """The product's multiple; or 1 where its orders are all whole numbers, and none is small."""
        quantities = [order.quantity for order in self._orders.get(product, ()) if order.quantity]
        is_counted = quantities and all(quantity >= 10 and not quantity % 1 for quantity in quantities)
        return self.problem.plant.product[product].multiple or (1.0 if is_counted else 0.0)

    def _add_sizes(self, sizes: Sizes) -> tuple[int, int]:
        self._sizes += sizes
        return len(self._sizes) - len(sizes), len(self._sizes)

    def _add_inputs(self, rows: Sequence[tuple[Input, tuple[int, int], float]], grain: float) -> tuple[int, int]:
        for row, modes, start in rows:
            source = NONE if row.source is None else self._job_index[row.source]
            sizes = self._add_sizes(row.sizes)
            self._inputs.append(
                (
                    row.amount,
                    row.amount * grain,
                    start,
                    self.product_index[row.product],
                    row.step,
                    source,
                    *sizes,
                    *modes,
                )
            )
        return len(self._inputs) - len(rows), len(self._inputs)

    def _given_batches(self) -> tuple[Array, Array]:
        batches, stores = np.zeros(len(self.jobs), layout.BATCH), np.zeros(len(self.product_index), layout.STORE)
        stores["newest"] = stores["served"] = NONE
        for index, tasks in enumerate(self.jobs):
            job, product = tasks[0].job, self.product_index[tasks[0].product]
            takers = {task.step: task for task in reversed(tasks)}
            rows = [(row, self._modes.of_task(takers[row.step]), _pinned(takers[row.step])) for row in job.inputs]
            release = NEVER if tasks[0].content else min(task.ready for task in tasks if task.step == tasks[0].step)
            where = (tasks[0].index, tasks[-1].index + 1, *self._add_inputs(rows, 0.0))
            older = stores["newest"][product]
            batches[index] = (
                job.quantity,
                job.quantity - job.set_aside,
                release,
                product,
                *where,
                NONE,
                older,
                NONE,
                True,
                *(0.0, 0.0, NONE),
            )
            stores["newest"][product] = index
        return batches, stores

    def _runs_for(self, product: str, quantity: float) -> Iterator[tuple[float, float, bool]]:
        recipe = self.problem.recipes[product]
        return self._runs_in(product, quantity, recipe.sizes)

    def _runs_of(self, row: Input, quantity: float) -> Iterator[tuple[float, float, bool]]:
        return self._runs_in(row.product, quantity * row.amount, row.sizes)

    def _runs_in(self, product: str, quantity: float, sizes: Sizes) -> Iterator[tuple[float, float, bool]]:
        recipe, count = self.problem.recipes[product], ceil(quantity / sizes[-1][1]) if sizes else 0
        if self.problem.teams:
            members = [route for own in recipe.steps.values() for route in own.values()]
            yield from [(route.duration(sizes[-1][1]), 0.0, False) for route in members] * max(1, count)
            return
        for _ in range(count):
            size = max(quantity / count, sizes[0][0])
            for routes in recipe.steps.values():
                route = max(routes.values(), key=lambda route: route.max_quantity)
                parts = max(1, ceil(size / route.max_quantity - 1e-9)) if route.splits else 1
                yield from [(route.duration(size / parts), route.min_wait, route.holds)] * parts
            for row in recipe.inputs:
                yield from self._runs_of(row, size)

    def _demands(self, run_counts: Sequence[int]) -> Array:
        problem, roots = self.problem, roots_of(self.problem)
        families, clans = numbered(roots), numbered(clans_of(problem, roots))
        demands = np.zeros(len(run_counts), layout.DEMAND)
        products = [*(order.product for order in problem.demands), *(tasks[0].product for tasks in self.jobs)]
        demands["product"], demands["family"] = (
            [self.product_index[p] for p in products],
            [families[p] for p in products],
        )
        demands["clan"] = [clans[product] for product in products]
        demands["batch"], demands["due"] = [*[NONE] * len(problem.demands), *range(len(self.jobs))], NEVER
        orders: Sequence[Order] = problem.demands
        own = demands[: len(orders)]
        own["quantity"], own["due"] = [order.quantity for order in orders], [order.deadline for order in orders]
        own["release"] = [order.release if order.release > 0 else -NEVER for order in orders]
        costs = (
            np.array([problem.plant.late_costs(order) for order in orders]).reshape(-1, 2) * problem.weights.lateness
        )
        own["late_cost"], own["late_order_cost"] = costs.T
        given = [0] * len(orders) + [len(tasks) for tasks in self.jobs]
        splits = 2 * bool(self.steps["splits"].any()) + 3 * bool(self.jobs)
        counts = np.minimum(np.add(run_counts, given) + 1 + splits, _MOST_CHOICES)
        if problem.teams:  # one for each step
            counts = np.array([len(problem.recipes[product].steps) for product in products])
        demands["end_choice"] = np.cumsum(counts)
        demands["first_choice"] = demands["end_choice"] - counts
        ends = [*(self._end_of_order(order) for order in orders), *map(self._end_of_job, self.jobs)]
        for name, column in zip(
            ("last_choice", "first_mode", "end_mode", "pinned_start"), zip(*ends, strict=True), strict=False
        ):
            demands[name] = column
        demands["last_choice"] = demands["first_choice"] + np.minimum(demands["last_choice"], counts - 1)
        demands["quantity"][len(orders) :] = [0.0 if problem.teams else tasks[0].job.quantity for tasks in self.jobs]
        return demands

    def _end_of_order(self, order: Order) -> tuple[int, int, int, float]:
        steps = self.problem.recipes[order.product].steps
        modes = self._modes.of_step(order.product, max(steps), steps[max(steps)]) if steps else (0, 0)
        return max(0, len(steps) - 1), *modes, NEVER

    def _end_of_job(self, tasks: Sequence[Task]) -> tuple[int, int, int, float]:
        begins = NEVER
        for task in reversed(tasks):
            wait = min((route.min_wait for route in task.routes.values()), default=0.0)
            begins = begins - task.least_hours - wait if task.pinned_start is None else task.pinned_start
        return len(tasks) - 1, *self._modes.of_task(tasks[-1]), -NEVER if tasks[0].content else begins


def _pinned(task: Task) -> float:
    return (
        NEVER if task.pinned_start is None or any(route.holds for route in task.routes.values()) else task.pinned_start
    )
