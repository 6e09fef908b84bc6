"""The recipes, teams, stocks and demands of a problem as arrays, and how much room its batches may take."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import ceil
from statistics import fmean
from typing import TypeVar

import numpy as np

from core.plant.grouping import grouped
from core.plant.records import Order
from core.solvers.engine.families import clans_of, numbered, roots_of
from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.layout import NEVER, NONE, Array
from core.solvers.engine.modes import Modes
from core.solvers.problem.model import Input, Problem, Sizes, Task, ends_in_vessel
from core.solvers.problem.pins import latest_starts
from core.solvers.problem.teams import Mode

# An item has a choice for so many of its tasks; any more take the units that serve them best.
_MOST_CHOICES = 16
T = TypeVar("T")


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
        self.wants = np.array([(it.quantity, it.deadline, *problem.late_costs(it)) for it in self.pooled], layout.WANT)
        self.batches, self.stores = self._given_batches()
        self.steps, self.inputs = np.array(self._steps, layout.STEP), np.array(self._inputs, layout.INPUT)
        self.sizes, self.arrivals = np.array(self._sizes, layout.SPAN), np.array(self._arrivals, layout.LEVEL)
        recipes = problem.recipes
        runs = [list(self._runs_in(it.product, it.quantity, recipes[it.product].sizes)) for it in problem.demands]
        runs += [
            [run for row in job[0].job.inputs if row.source is None for run in self._runs_of(row, job[0].job.quantity)]
            for job in self.jobs
        ]
        self.runs = [run for own in runs for run in own]
        """Were each item made on its own: the hours of each new run, the wait after it, and whether it is a vessel."""
        self.demands = self._demands([len(own) for own in runs])

    def _recipe(self, product: str, family: int) -> tuple[float, ...]:
        plant, recipe, grain = self.problem.plant, self.problem.recipes[product], self._grain(product)
        modes = {step: self._modes.of_step(product, step, routes) for step, routes in recipe.steps.items()}
        steps = [
            (max(it.max_quantity for it in own.values()), step, *modes[step], any(it.splits for it in own.values()))
            for step, own in recipe.steps.items()
        ]
        return (
            *(plant.product[product].multiple or 0.0, grain, recipe.opening_stock, family),
            *_append(self._steps, steps),
            *self._add_inputs([(row, modes[row.step], NEVER) for row in recipe.inputs if recipe.steps], grain),
            *_append(self._sizes, recipe.sizes),
            *_append(self._arrivals, recipe.arrivals),
            ends_in_vessel(plant, product),
            *_append(self.pooled, self._wants.get(product, ())),
        )

    def _grain(self, product: str) -> float:
        """The product's multiple; or 1 where its orders are all whole numbers, and none is small."""
        quantities = [order.quantity for order in self._orders.get(product, ()) if order.quantity]
        is_counted = quantities and all(quantity >= 10 and not quantity % 1 for quantity in quantities)
        return self.problem.plant.product[product].multiple or (1.0 if is_counted else 0.0)

    def _add_inputs(self, rows: Sequence[tuple[Input, tuple[int, int], float]], grain: float) -> tuple[int, int]:
        for row, modes, start in rows:
            source = NONE if row.source is None else self._job_index[row.source]
            what = row.amount, row.amount * grain, start, self.product_index[row.product], row.step, source
            self._inputs.append((*what, *_append(self._sizes, row.sizes), *modes))
        return len(self._inputs) - len(rows), len(self._inputs)

    def _given_batches(self) -> tuple[Array, Array]:
        batches, stores = np.zeros(len(self.jobs), layout.BATCH), np.zeros(len(self.product_index), layout.STORE)
        stores["newest"] = stores["served"] = NONE
        batches["turn"] = batches["parent"] = batches["next_want"] = NONE
        batches["given"] = True
        for index, (batch, tasks) in enumerate(zip(batches, self.jobs, strict=True)):
            job, product = tasks[0].job, self.product_index[tasks[0].product]
            takers = {task.step: task for task in reversed(tasks)}
            rows = [(row, self._modes.of_task(takers[row.step]), _pinned(takers[row.step])) for row in job.inputs]
            release = NEVER if tasks[0].content else min(task.ready for task in tasks if task.step == tasks[0].step)
            batch["quantity"], batch["left"], batch["release"] = job.quantity, job.quantity - job.set_aside, release
            batch["first_task"], batch["end_task"] = tasks[0].index, tasks[-1].index + 1
            batch["first_input"], batch["end_input"] = self._add_inputs(rows, 0.0)
            batch["product"], batch["older"], stores["newest"][product] = product, stores["newest"][product], index
        return batches, stores

    def _runs_of(self, row: Input, quantity: float) -> Iterator[tuple[float, float, bool]]:
        return self._runs_in(row.product, quantity * row.amount, row.sizes)

    def _runs_in(self, product: str, quantity: float, sizes: Sizes) -> Iterator[tuple[float, float, bool]]:
        recipe, count = self.problem.recipes[product], ceil(quantity / sizes[-1][1]) if sizes else 0
        for _ in range(count):
            size = max(quantity / count, sizes[0][0])
            for routes in recipe.steps.values():
                route = max(routes.values(), key=lambda route: route.max_quantity)
                parts = max(1, ceil(size / route.max_quantity - 1e-9)) if route.splits else 1
                shares = (self.problem.plant.largest_run(it, unit) for unit, it in routes.items())
                team = ceil(size / fmean(shares)) if self.problem.teams else 1
                yield from [(route.duration(size / parts), route.min_wait, route.holds)] * parts * team
            for row in recipe.inputs:
                yield from self._runs_of(row, size)

    def _demands(self, run_counts: Sequence[int]) -> Array:
        problem, roots = self.problem, roots_of(self.problem)
        families, clans = numbered(roots), numbered(clans_of(problem, roots))
        demands = np.zeros(len(run_counts), layout.DEMAND)
        products = [*(order.product for order in problem.demands), *(tasks[0].product for tasks in self.jobs)]
        for name, numbers in (("product", self.product_index), ("family", families), ("clan", clans)):
            demands[name] = [numbers[product] for product in products]
        demands["batch"], demands["due"] = [*[NONE] * len(problem.demands), *range(len(self.jobs))], NEVER
        orders: Sequence[Order] = problem.demands
        own = demands[: len(orders)]
        own["quantity"], own["due"] = [order.quantity for order in orders], [order.deadline for order in orders]
        own["release"] = [order.release if order.release > 0 else -NEVER for order in orders]
        own[["late_cost", "late_order_cost"]] = [problem.late_costs(order) for order in orders]
        given = [0] * len(orders) + [len(tasks) for tasks in self.jobs]
        splits = 2 * bool(self.steps["splits"].any()) + 3 * bool(self.jobs)
        counts = np.minimum(np.add(run_counts, given) + 1 + splits, _MOST_CHOICES)
        if problem.teams:  # one for each step
            counts = np.array([len(problem.recipes[product].steps) for product in products])
        demands["end_choice"] = np.cumsum(counts)
        demands["first_choice"] = demands["end_choice"] - counts
        ends = [*map(self._end_of_order, orders), *map(self._end_of_job, self.jobs)]
        demands[["last_choice", "first_mode", "end_mode", "pinned_start"]] = ends
        demands["last_choice"] = demands["first_choice"] + np.minimum(demands["last_choice"], counts - 1)
        demands["quantity"][len(orders) :] = [tasks[0].job.quantity for tasks in self.jobs]
        return demands

    def _end_of_order(self, order: Order) -> tuple[int, int, int, float]:
        steps = self.problem.recipes[order.product].steps
        modes = self._modes.of_step(order.product, max(steps), steps[max(steps)]) if steps else (0, 0)
        return max(0, len(steps) - 1), *modes, NEVER

    def _end_of_job(self, tasks: Sequence[Task]) -> tuple[int, int, int, float]:
        begins = -NEVER if tasks[0].content else latest_starts(tasks)[0]
        return len(tasks) - 1, *self._modes.of_task(tasks[-1]), begins


def _append(table: list[T], rows: Sequence[T]) -> tuple[int, int]:
    """Gives where the rows begin and end."""
    table += rows
    return len(table) - len(rows), len(table)


def _pinned(task: Task) -> float:
    return NEVER if task.pinned_start is None or task.holds else task.pinned_start


def team_rows(problem: Problem, demands: Array) -> Array:
    rows = []
    for product, recipe in enumerate(problem.teams):
        ((least, usual),), head = problem.recipes[recipe.product].sizes, 0.0
        first_choice = demands["first_choice"][demands["product"] == product][0]
        for number, step in enumerate(recipe.steps):
            hours = min(mode.route.duration(usual) for mode in step)
            masks = mask_of(problem, step), mask_of(problem, recipe.pinned.intersection(step))
            where = product, recipe.largest_team, first_choice + number
            rows.append((least, usual, recipe.largest_batch, head, hours, *masks, *where))
            head += hours
    return np.array(rows, layout.TEAMS)


def mask_of(problem: Problem, team: Iterable[Mode]) -> int:
    seats = ((list(problem.recipes[mode.route.product].steps[mode.route.step]), mode.unit) for mode in team)
    return sum(1 << units.index(unit) for units, unit in seats if unit in units)
