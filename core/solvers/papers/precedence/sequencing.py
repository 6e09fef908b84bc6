"""The order of the tasks on each unit, and the changeovers and campaigns that follow from it."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from pulp import lpSum

from core.plant import TOLERANCE
from core.solvers.constraints import long_enough
from core.solvers.highs import Expression, Variable
from core.solvers.papers.precedence.timing import Timing
from core.solvers.problem.model import Task
from core.solvers.tolerances import EPSILON

Precedence = Callable[[Task, Task], Expression]
"""1 if the first task comes before the second wherever they share a unit."""
Arc = tuple[Task | None, Task]
"""A task directly after another; after None, it is the unit's first."""


class UnitSequence:
    """The constraints of one unit. They are stated on its own clock, since a changeover takes working hours."""

    def __init__(self, timing: Timing, unit: str, precedes: Precedence, least_campaign: float) -> None:
        self.timing, self.plant, self.model, self.of = timing, timing.plant, timing.model, timing.of
        self.unit, self.tasks = self.plant.unit[unit], timing.frame.tasks_on(unit)
        self.costs: list[Expression] = []
        self.orders: dict[tuple[Task, Task], Expression] = {}
        """Who may be before whom, and whether it is."""
        for task, other, settled in timing.frame.pairs(unit):
            chosen = 1 if settled else precedes(task, other)
            if isinstance(chosen, int):
                self.orders[(task, other) if chosen else (other, task)] = 1
            else:
                self.orders[task, other], self.orders[other, task] = chosen, 1 - chosen
        if not least_campaign and self._precedence_is_enough():
            self._general_precedence(with_changeovers=True)
            return
        self._general_precedence(with_changeovers=False)
        arcs = self._immediate_precedence()
        for pair, arc in arcs.items():
            self._changeover(*pair, arc)
        if least_campaign:
            self._minimum_campaigns(arcs, least_campaign)

    def _precedence_is_enough(self) -> bool:
        """Whether to know which of two tasks is earlier settles all: changeovers only take time, none waits for now,
        and no detour through a third product is quicker (appendix B shows what goes wrong otherwise)."""
        plant, unit = self.plant, self.unit.name
        shortest = {task.product: task.hours(unit) for task in sorted(self.tasks, key=lambda task: -task.hours(unit))}
        sources = [*shortest, *filter(None, [self.unit.last_product])]
        rows = [[plant.changeover(unit, before, after) for after in shortest] for before in sources]
        hours = np.array([[row.time for row in line] for line in rows]).reshape(len(sources), len(shortest))
        priced = plant.settings.objective.counts_cost and any(row.cost for line in rows for row in line)
        banned = not all(plant.may_follow(unit, before, after) for before in sources for after in shortest)
        if priced or banned or (plant.now and hours.any()):
            return False
        detours = (hours[:, [via]] + length + hours[[via], :] for via, length in enumerate(shortest.values()))
        return all((hours <= detour + EPSILON).all() for detour in detours)

    def _general_precedence(self, with_changeovers: bool) -> None:
        """Of two tasks on one unit, one leaves before the other starts (5.9 to 5.12; 8.4, 8.5)."""
        plant, of, unit = self.plant, self.of, self.unit.name
        for (task, later), chosen in self.orders.items():
            hours = plant.changeover(unit, task.product, later.product).time if with_changeovers else 0.0
            self._keep_apart(task, later, hours, unless=3 - chosen - of[task].on[unit] - of[later].on[unit])
        if with_changeovers and (last := self.unit.last_product):
            for task in self.timing.frame.may_be_first(unit):
                self._keep_apart(None, task, plant.changeover(unit, last, task.product).time, 1 - of[task].on[unit])

    def _immediate_precedence(self) -> dict[Arc, Variable]:
        """The unit's tasks form one chain, in which each has one directly before it (8.11 to 8.14).

        The thesis counts the tasks in between to find neighbours; a flow says the same and relaxes less.
        """
        model, unit = self.model, self.unit.name
        arcs: dict[Arc, Variable] = {(None, task): model.binary() for task in self.timing.frame.may_be_first(unit)}
        for pair, chosen in self.orders.items():
            arcs[pair] = model.binary()
            model.require(arcs[pair] <= chosen)
        into: dict[Task, list[Variable]] = defaultdict(list)
        out_of: dict[Task | None, list[Variable]] = defaultdict(list)
        for (task, later), arc in arcs.items():
            out_of[task].append(arc)
            into[later].append(arc)
        model.require(lpSum(out_of[None]) <= 1)
        for task in self.tasks:
            model.require(lpSum(into[task]) == self.of[task].on[unit])
            model.require(lpSum(out_of[task]) <= self.of[task].on[unit])
        return arcs

    def _changeover(self, task: Task | None, later: Task, arc: Variable) -> None:
        """Unless the unit is cleaned between them, neighbours need a changeover that is allowed, its hours (8.10) and
        its cost (8.20). One that the floor has not done begins no earlier than now."""
        plant, model, unit = self.plant, self.model, self.unit.name
        if (product := task.product if task else self.unit.last_product) is None:
            return
        changeover = plant.changeover(unit, product, later.product)
        allowed = plant.may_follow(unit, product, later.product)
        if changeover.time:
            self._keep_apart(task, later, changeover.time, 1 - arc)
            if plant.now and (later.pinned_start is None or later.pinned_start > plant.now + TOLERANCE):
                self._keep_apart(task, later, changeover.time, 1 - arc, since=plant.changes_from(unit, later.product))
        made = arc
        if (most := self.timing.most_cleanings) and (changeover.cost or not allowed):
            made = model.continuous()
            model.require(made >= arc - self._cleanings_between(task, later) - most * (1 - arc))
        if not allowed:
            model.require(made <= 0)
        self.costs.append(changeover.cost * made)

    def _keep_apart(
        self, task: Task | None, later: Task, hours: float, unless: Expression, since: float | None = None
    ) -> None:
        """`later` starts so many working hours after the task leaves, or after `since`. A cleaning saves them."""
        timing, opens = self.timing, self.unit.available_from
        free = latest = opens
        if since is not None:
            free = latest = opens + self.plant.calendar(self.unit.name).working_hours(opens, max(opens, since))
        elif task:
            free, latest = self.of[task].clock_at_leaving, timing.horizon
        needed = hours * (1 - self._cleanings_between(task, later))
        slack = latest - timing.earliest + hours * (1 + timing.most_cleanings)
        self.model.require(self.of[later].clock_at_start >= free + needed - slack * unless)

    def _cleanings_between(self, task: Task | None, later: Task) -> Expression:
        return self.of[later].cleanings - (self.of[task].cleanings if task else 0)

    def _minimum_campaigns(self, arcs: dict[Arc, Variable], least: float) -> None:
        of, family = self.of, self.plant.family
        runs = {task: (of[task].end - of[task].start, of[task].on[self.unit.name]) for task in self.tasks}
        alike = {(a, b): arc for (a, b), arc in arcs.items() if a and family(a.product) == family(b.product)}
        long_enough(self.model, least, runs, alike)
