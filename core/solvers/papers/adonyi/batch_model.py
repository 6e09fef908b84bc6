"""Batch by batch: the precedence model, with an optional task for each unit that may join a batch's teams.

Crews, minimum campaigns, earliness and pins are left to the engine. Leaving them out can only make a plan better, so
with enough slots for batches the model's bound holds for the plant.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from math import inf
from typing import NamedTuple

from pulp import lpSum

from core.plant.grouping import grouped
from core.solvers.demand import minds_due_dates
from core.solvers.highs import Expression, Model, Values, Variable
from core.solvers.papers.adonyi.planner import Batch, Planner
from core.solvers.papers.precedence.frame import Frame
from core.solvers.papers.precedence.model import PrecedenceModel, horizon_for
from core.solvers.problem.model import Job, Task
from core.solvers.problem.teams import Mode, TeamRecipe, least_batch, lineup_size


class Slot(NamedTuple):
    """Room for one batch."""

    recipe: TeamRecipe
    tasks: Mapping[Mode, Task]
    used: Variable
    quantity: Variable
    times: Sequence[Variable]
    """The start of each step, and the end of the last."""


class BatchModel(PrecedenceModel):
    def __init__(self, planner: Planner, slots: Mapping[TeamRecipe, int]) -> None:
        self._planner, plant = planner, planner.encoding.plant
        self._batches = [(recipe, _tasks_of(recipe, plant.now)) for recipe, n in slots.items() for _ in range(n)]
        tasks = [task for _, own in self._batches for task in own.values()]
        full = [replace(task, quantity=task.job.quantity) for task in tasks]
        super().__init__(planner.search, plant, Frame(tasks), horizon_for(plant, full, planner.search.best), 0.0)

    def add_own_rules(self) -> None:
        self._slots = [self._slot(self.model, *batch) for batch in self._batches]
        for recipe, own in grouped(self._slots, lambda slot: slot.recipe).items():
            self._orders_are_made(recipe, own)
        if self._planner.dedicated:
            self._teams_are_dedicated()

    def precedes(self, task: Task, other: Task, shared_by: Hashable = None) -> Expression:
        """Dedicated teams meet no other product, and their batches cannot overtake each other."""
        is_settled = self._planner.dedicated and (task.product != other.product or task.step == other.step)
        return 1 if is_settled else super().precedes(task, other)

    def offer(self, values: Values) -> None:
        batches = []
        for slot in self._slots:
            if values.chosen(slot.used) and values[slot.quantity] > 1e-5:
                lineup = slot.recipe.lineup_of(mode for mode in slot.tasks if values.chosen(self._joins(slot, mode)))
                quantity = max(least_batch(lineup), min(float(values[slot.quantity]), lineup_size(lineup)))
                starts = tuple(round(float(values[time]), 6) for time in slot.times[:-1])
                batches.append(Batch(slot.recipe, lineup, quantity, starts))
        self._planner.adopt(batches)

    def _joins(self, slot: Slot, mode: Mode) -> Expression:
        return self.of[slot.tasks[mode]].on[mode.unit]

    def _slot(self, model: Model, recipe: TeamRecipe, tasks: Mapping[Mode, Task]) -> Slot:
        """Each step has a team that holds the batch (equations 2, 4 and 5). Its units start together, each runs the
        whole quantity within its limits, and they are left when the next step starts."""
        largest, times = _largest(recipe), [model.continuous() for _ in range(len(recipe.steps) + 1)]
        slot = Slot(recipe, tasks, model.binary(), model.continuous(0, largest), times)
        for step, (start, following) in zip(recipe.steps, pairwise(times), strict=True):
            team = {mode: self._joins(slot, mode) for mode in step}
            shares = {mode: mode.least * joins + self.of[tasks[mode]].more for mode, joins in team.items()}
            model.require(lpSum(team.values()) >= slot.used)
            model.require(lpSum(team.values()) <= min(recipe.largest_team, len(step)) * slot.used)
            model.require(lpSum(min(mode.size, largest) * joins for mode, joins in team.items()) >= slot.quantity)
            model.require(lpSum(shares.values()) >= slot.quantity)
            for mode, share in shares.items():
                run = self.of[tasks[mode]]
                model.require(share <= slot.quantity)
                model.require(share >= slot.quantity - largest * (1 - team[mode]))
                model.require(share <= min(largest, mode.route.max_quantity) * team[mode])
                model.require(run.start == start)
                model.require(run.end <= following)
                model.require(run.leaves is run.end or run.leaves == following)
        return slot

    def _orders_are_made(self, recipe: TeamRecipe, slots: Sequence[Slot]) -> None:
        """Batches, numbered as they end, cover the demand (equation 6). An order waits for each one it needs."""
        model = self.model
        model.require(lpSum(slot.quantity for slot in slots) >= recipe.demand)
        for slot, following in pairwise(slots):
            model.require(following.used <= slot.used)
            model.require(following.times[-1] >= slot.times[-1])
        for _, due, total in recipe.wants if minds_due_dates(self.plant) else ():
            late = self.early_and_late()[1]
            for index, slot in enumerate(slots if due < inf else ()):
                spared = model.binary()
                model.require(lpSum(earlier.quantity for earlier in slots[:index]) >= total * spared)
                model.require(late >= slot.times[-1] - due - max(0, self.timing.horizon - due) * spared)

    def _teams_are_dedicated(self) -> None:
        """A product keeps the teams of its first batch, and no unit serves two products (equation 3)."""
        firsts: dict[Mode, Expression] = {}
        for slot in self._slots:
            for mode in slot.tasks:
                first = firsts.setdefault(mode, joins := self._joins(slot, mode))
                self.model.require(joins <= first)
                self.model.require(joins >= (1 if mode in slot.recipe.pinned else first) + slot.used - 1)
        for one, other in combinations(firsts, 2):
            if one.unit == other.unit and one.route.product != other.route.product:
                self.model.require(firsts[one] + firsts[other] <= 1)


def _tasks_of(recipe: TeamRecipe, now: float) -> dict[Mode, Task]:
    job, last = Job("", recipe.product, _largest(recipe)), recipe.steps[-1]
    return {
        it: Task(0, job, it.route.step, {it.unit: it.route}, it.least, now, None, False, it in last, optional=True)
        for it in recipe.modes
    }


def _largest(recipe: TeamRecipe) -> float:
    return min(recipe.largest_batch, max(recipe.demand, least_batch(recipe.steps)))
