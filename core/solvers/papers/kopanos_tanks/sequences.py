"""The constraints of one unit: the order of its runs, and the changeovers between them."""

from collections.abc import Callable, Sequence
from itertools import combinations, permutations

from pulp import lpSum

from core.plant import Objective, Plant
from core.plant.grouping import grouped
from core.plant.types.tanks import PACK
from core.solvers.highs import Expression, Model, Variable
from core.solvers.papers.kopanos_tanks.tasks import Reading, Task, Weeks
from core.solvers.shortcuts import Shortcuts

Precedence = Callable[[Task, Task], Expression]
"""1 if the first task comes before the second wherever they share a unit."""


class UnitSequence:
    def __init__(self, weeks: Weeks, unit: str, tasks: Sequence[Task], precedes: Precedence) -> None:
        self.plant: Plant = weeks.plant
        self.model: Model = weeks.model
        self.unit, self.tasks, self.precedes = unit, tasks, precedes
        self.horizon = weeks.horizon
        self.cleanings = weeks.most_cleanings(unit)
        self.costs: list[Expression] = []
        self.adjacent: dict[tuple[Task | None, Task], Variable] = {}
        """Whether the second follows the first directly; None stands for the unit's start."""

    def constrain(self) -> None:
        self._one_at_a_time()
        if self._neighbours_matter():
            self._one_chain()
            for (before, after), adjacent in self.adjacent.items():
                self._changeover_time(before, after, 1 - adjacent)
                self._changeover_cost_and_ban(before, after, adjacent)
            self._minimum_campaign()
        else:
            for task in self.tasks:
                self._changeover_time(None, task, 1 - task.on[self.unit])
            for before, after in permutations(self.tasks, 2):
                if (unless := self._unless_in_order(before, after)) is not None:
                    self._changeover_time(before, after, unless)
        if self.plant.settings.campaign != "free":
            self._single_campaigns()
        if self.plant.settings.campaign == "unbroken":
            self._unbroken_campaigns()

    def _one_at_a_time(self) -> None:
        """Of two runs on the unit, one ends before the other starts (eq. 5.9 to 5.13)."""
        for pair in combinations(self.tasks, 2):
            for before, after in (pair, pair[::-1]):
                if (unless := self._unless_in_order(before, after)) is not None:
                    self.model.require(after.start >= before.end - self.horizon * unless)

    def _changeover_time(self, before: Task | None, after: Task, unless: Expression) -> None:
        """A changeover takes its time in working hours, unless the unit is cleaned in between (eq. 5.9 to 5.12)."""
        product, free = self._left_by(before)
        if product and (hours := self.plant.changeover(self.unit, product, after.lot.product).time):
            begins, most = after.begins[self.unit], self.horizon + hours * (self.cleanings + 1)
            needed = hours * (1 - begins.cleanings + free.cleanings)
            self.model.require(begins.hours >= free.hours + needed - 2 * most * unless)

    def _one_chain(self) -> None:
        """Each run has one run before it, or is the first, and at most one after it."""
        for after in self.tasks:
            self.adjacent[None, after] = self.model.binary()
            for before in self.tasks:
                if before is not after and self._unless_in_order(before, after) is not None:
                    self.adjacent[before, after] = self.model.binary()
                    self.model.require(self.adjacent[before, after] <= self.precedes(before, after))
        for after, pairs in grouped(self.adjacent, lambda pair: pair[1]).items():
            self.model.require(lpSum(self.adjacent[pair] for pair in pairs) == after.on[self.unit])
        for first, pairs in grouped(self.adjacent, lambda pair: pair[0]).items():
            self.model.require(lpSum(self.adjacent[pair] for pair in pairs) <= (first.on[self.unit] if first else 1))

    def _changeover_cost_and_ban(self, before: Task | None, after: Task, adjacent: Variable) -> None:
        """Unless the unit is cleaned in between, a changeover costs its cost and must be allowed."""
        product, free = self._left_by(before)
        if product is None:
            return
        uncleaned = adjacent - (after.begins[self.unit].cleanings - free.cleanings) - self.cleanings * (1 - adjacent)
        if not self.plant.may_follow(self.unit, product, after.lot.product):
            self.model.require(uncleaned <= 0)
        elif cost := self.plant.changeover(self.unit, product, after.lot.product).cost:
            paid = self.model.continuous()
            self.model.require(paid >= uncleaned)
            self.costs.append(cost * paid)

    def _minimum_campaign(self) -> None:
        """The hours of a family add up along the chain, and reach the minimum before another family or the end."""
        plant, model = self.plant, self.model
        if not (least := plant.settings.min_campaign):
            return
        so_far = {task: model.continuous(high=least) for task in self.tasks}
        continued = {
            (before, after): adjacent
            for (before, after), adjacent in self.adjacent.items()
            if before and plant.family(before.lot.product) == plant.family(after.lot.product)
        }
        for (before, after), adjacent in continued.items():
            model.require(so_far[after] <= so_far[before] + after.end - after.start + least * (1 - adjacent))
        leaving, entering = grouped(continued, lambda pair: pair[0]), grouped(continued, lambda pair: pair[1])
        for task in self.tasks:
            goes_on, continues = (lpSum(continued[pair] for pair in own.get(task, ())) for own in (leaving, entering))
            model.require(so_far[task] <= task.end - task.start + least * continues)
            model.require(so_far[task] >= least * (task.on[self.unit] - goes_on))

    def _single_campaigns(self) -> None:
        """The packs of one product all come before those of another, or all after (eq. 5.11 and 5.12)."""
        for one, other in combinations(self._packs().values(), 2):
            first = self.model.binary()
            for before, after in ((before, after) for before in one for after in other):
                apart = 2 - before.on[self.unit] - after.on[self.unit]
                self.model.require(first - self.precedes(before, after) <= apart)
                self.model.require(self.precedes(before, after) - first <= apart)

    def _unbroken_campaigns(self) -> None:
        """A product's packs span no more working hours than they take (eq. 5.8)."""
        unit = self.unit
        for product, packs in self._packs().items():
            route, begins = self.plant.options(product, PACK)[unit], self.model.continuous()
            hours = lpSum(route.duration(task.lot.quantity) * task.on[unit] for task in packs)
            for task in packs:
                elsewhere = 2 * self.horizon * (1 - task.on[unit])
                self.model.require(task.begins[unit].hours >= begins - elsewhere)
                self.model.require(task.ends[unit].hours <= begins + hours + elsewhere)

    def _packs(self) -> dict[str, list[Task]]:
        return grouped((task for task in self.tasks if task.step == PACK), lambda task: task.lot.product)

    def _neighbours_matter(self) -> bool:
        """Otherwise it is enough, as in the thesis, to keep every two runs a changeover apart."""
        plant, unit = self.plant, self.unit
        products = {task.lot.product for task in self.tasks}
        pairs = [(a, b) for a in products | {plant.unit[unit].last_product} for b in products if a]
        costs = plant.settings.objective == Objective.COST and any(plant.changeover(unit, *pair).cost for pair in pairs)
        bans = not all(plant.may_follow(unit, *pair) for pair in pairs)
        return costs or bans or plant.settings.min_campaign > 0 or Shortcuts(plant, unit).detours_help

    def _unless_in_order(self, before: Task, after: Task) -> Expression | None:
        """0 if both are on the unit in this order, else at least 1. None where they never are."""
        precedes = self.precedes(before, after)
        if isinstance(precedes, int) and not precedes:
            return None
        return 3 - precedes - before.on[self.unit] - after.on[self.unit]

    def _left_by(self, task: Task | None) -> tuple[str | None, Reading]:
        unit = self.plant.unit[self.unit]
        if task is None:
            return unit.last_product, Reading(unit.available_from, 0)
        return task.lot.product, task.ends[self.unit]
