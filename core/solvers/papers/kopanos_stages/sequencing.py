"""The order of the tasks on each unit, and the changeovers and campaigns that follow from it."""

from collections import defaultdict

import numpy as np
from pulp import lpSum

from core.plant import Objective
from core.solvers.highs import Expression, Variable
from core.solvers.papers.kopanos_stages.timing import Timing
from core.solvers.problem.model import Task

Arc = tuple[Task | None, Task]
"""A task directly after another; after None, it is the unit's first."""


class Sequencing:
    def __init__(self, timing: Timing, campaigns: bool) -> None:
        self.timing, self.plant, self.model = timing, timing.plant, timing.model
        self.before: dict[tuple[Task, Task], Variable] = {}
        """For pairs that are free to go either way."""
        self.costs: list[Expression] = []
        self._least_campaign = self.plant.settings.min_campaign if campaigns else 0.0
        for unit in timing.frame.units:
            if self._precedence_is_enough(unit):
                self._general_precedence(unit, with_changeovers=True)
                self._first_changeover(unit)
                continue
            arcs = self._immediate_precedence(unit, self._general_precedence(unit, with_changeovers=False))
            self._changeovers(unit, arcs)
            if self._least_campaign:
                self._minimum_campaigns(unit, arcs)

    def _precedence_is_enough(self, unit: str) -> bool:
        """Whether to know which of two tasks is earlier settles all: changeovers only take time, and no detour
        through a third product is quicker (appendix B shows what goes wrong otherwise)."""
        plant, tasks = self.plant, self.timing.frame.tasks_on(unit)
        shortest = {task.product: task.hours(unit) for task in sorted(tasks, key=lambda task: -task.hours(unit))}
        sources = [*shortest, *filter(None, [plant.unit[unit].last_product])]
        rows = [[plant.changeover(unit, before, after) for after in shortest] for before in sources]
        hours = np.array([[row.time for row in line] for line in rows]).reshape(len(sources), len(shortest))
        priced = plant.settings.objective == Objective.COST and any(row.cost for line in rows for row in line)
        banned = not all(plant.may_follow(unit, before, after) for before in sources for after in shortest)
        if priced or banned or self._least_campaign or (hours.any() and self.timing.has_stops(unit)):
            return False
        detours = (hours[:, [via]] + length + hours[[via], :] for via, length in enumerate(shortest.values()))
        return all((hours <= detour + 1e-9).all() for detour in detours)

    def _general_precedence(self, unit: str, with_changeovers: bool) -> dict[tuple[Task, Task], Expression]:
        """Of two tasks on one unit, one leaves before the other starts (8.4, 8.5). Gives who may be before whom."""
        of, orders = self.timing.of, {}
        for task, other, settled in self.timing.frame.pairs(unit):
            if settled:
                orders[
                    (task, other) if task.order is not other.order or task.index < other.index else (other, task)
                ] = 1.0
            else:
                if (task, other) not in self.before:
                    self.before[task, other] = self.model.binary()
                orders[task, other], orders[other, task] = self.before[task, other], 1 - self.before[task, other]
        for (task, later), chosen in orders.items():
            hours = self.plant.changeover(unit, task.product, later.product).time if with_changeovers else 0.0
            unless = (self.timing.span + hours) * (3 - chosen - of[task].on[unit] - of[later].on[unit])
            self.model.require(of[later].start >= of[task].leaves + hours - unless)
        return orders

    def _first_changeover(self, unit: str) -> None:
        row = self.plant.unit[unit]
        for task in self.timing.frame.may_be_first(unit) if row.last_product else ():
            ready = row.available_from + self.plant.changeover(unit, row.last_product or "", task.product).time
            times = self.timing.of[task]
            self.model.require(times.start >= task.ready + max(0.0, ready - task.ready) * times.on[unit])

    def _immediate_precedence(self, unit: str, orders: dict[tuple[Task, Task], Expression]) -> dict[Arc, Variable]:
        """The unit's tasks form one chain, in which each has one directly before it (8.11 to 8.14).

        The thesis counts the tasks in between to find neighbours; a flow says the same and relaxes less.
        """
        model, frame = self.model, self.timing.frame
        arcs: dict[Arc, Variable] = {(None, task): model.binary() for task in frame.may_be_first(unit)}
        for pair, chosen in orders.items():
            arcs[pair] = model.binary()
            model.require(arcs[pair] <= chosen)
        into: dict[Task, list[Variable]] = defaultdict(list)
        out_of: dict[Task | None, list[Variable]] = defaultdict(list)
        for (task, later), arc in arcs.items():
            out_of[task].append(arc)
            into[later].append(arc)
        model.require(lpSum(out_of[None]) <= 1)
        for task in frame.tasks_on(unit):
            model.require(lpSum(into[task]) == self.timing.of[task].on[unit])
            model.require(lpSum(out_of[task]) <= self.timing.of[task].on[unit])
        return arcs

    def _changeovers(self, unit: str, arcs: dict[Arc, Variable]) -> None:
        """Neighbours leave working hours for their changeover (8.10) and pay for it (8.20), unless cleaned between."""
        plant, model, of, row = self.plant, self.model, self.timing.of, self.plant.unit[unit]
        cleanings = max((window.cleanings for window in self.timing.windows[unit]), default=0)
        most = max((windows[-1].cleanings for windows in self.timing.windows.values() if windows), default=0)
        for (task, later), arc in arcs.items():
            product = task.product if task else row.last_product
            if product is None:
                continue
            changeover, allowed = (
                plant.changeover(unit, product, later.product),
                plant.may_follow(unit, product, later.product),
            )
            made = arc
            if cleanings and (changeover.time or changeover.cost or not allowed):
                cleaned = model.binary()
                model.require(cleaned <= arc)
                model.require(
                    of[later].cleanings - (of[task].cleanings if task else 0) >= 1 - (most + 1) * (1 - cleaned)
                )
                made = arc - cleaned
            if not allowed:
                model.require(made <= 0)
            elif changeover.time:
                free = of[task].leaves - of[task].down_at_end if task else row.available_from
                unless = (self.timing.span + max(0.0, row.available_from) + changeover.time) * (1 - made)
                model.require(of[later].start - of[later].down_at_start >= free + changeover.time - unless)
            self.costs.append(changeover.cost * made)

    def _minimum_campaigns(self, unit: str, arcs: dict[Arc, Variable]) -> None:
        """Running hours are handed on along a family's tasks, and the last of them must have gathered enough."""
        model, of, least, family = self.model, self.timing.of, self._least_campaign, self.plant.family
        handed_in: dict[Task, list[Variable]] = defaultdict(list)
        handed_on: dict[Task, list[Variable]] = defaultdict(list)
        goes_on: dict[Task, list[Variable]] = defaultdict(list)
        for (task, later), arc in arcs.items():
            if task and family(task.product) == family(later.product):
                hours = model.continuous(0, least)
                model.require(hours <= least * arc)
                handed_on[task].append(hours)
                handed_in[later].append(hours)
                goes_on[task].append(arc)
        for task in self.timing.frame.tasks_on(unit):
            gathered = lpSum(handed_in[task]) + of[task].end - of[task].start
            model.require(gathered >= lpSum(handed_on[task]) + least * (of[task].on[unit] - lpSum(goes_on[task])))
