"""Batch by batch: its teams, its quantity, its times, and the order of any two batches on a unit.

Crews, minimum campaigns, earliness, pauses and pins are left to the engine. Leaving them out can only make a plan
better, so with enough slots for batches the model's bound holds for the plant.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations
from math import inf
from typing import NamedTuple

from pulp import lpSum

from core.plant import TOLERANCE, Objective
from core.plant.grouping import grouped
from core.solvers.demand import minds_due_dates
from core.solvers.highs import Expression, Model, Values, Variable
from core.solvers.papers.adonyi.planner import Batch, Planner
from core.solvers.problem.teams import Mode, TeamRecipe, is_dedicated, least_batch, lineup_size


class Visit(NamedTuple):
    """A unit's possible part in a step of a batch."""

    mode: Mode
    node: tuple[int, int]
    used: Variable
    start: Variable
    end: Expression
    leaves: Expression
    share: Variable
    """The batch's quantity if the unit is used, else 0."""


@dataclass(frozen=True, slots=True, eq=False)
class Slot:
    """Room for one batch."""

    recipe: TeamRecipe
    used: Variable
    quantity: Variable
    times: Sequence[Variable]
    """The start of each step, and the end of the last."""
    steps: Sequence[Sequence[Visit]]

    @property
    def visits(self) -> list[Visit]:
        return [visit for step in self.steps for visit in step]


class BatchModel(Model):
    def __init__(self, planner: Planner, slots: Mapping[TeamRecipe, int]) -> None:
        super().__init__()
        self._planner, self.plant, self._changeovers = planner, planner.plant, planner.changeovers
        settings, best = self.plant.settings, planner.search.best
        self._stops_until = best.score.makespan if best else 0.0
        self._horizon = (
            best.score.makespan if best and settings.objective == Objective.MAKESPAN else self._serial(slots)
        )
        self._makespan = self.continuous()
        self._costs: list[Expression] = [settings.cost_per_hour * self._makespan]
        self._hours_late: list[Variable] = []
        recipes = [recipe for recipe, count in slots.items() for _ in range(count)]
        self.slots = [self._slot(recipe, number) for number, recipe in enumerate(recipes)]
        for slot in self.slots:
            self._teams_cover_the_batch(slot)
            self._steps_follow_each_other(slot)
        for recipe, own in grouped(self.slots, lambda slot: slot.recipe).items():
            self._orders_are_made(recipe, own)
        if is_dedicated(self.plant):
            self._teams_are_dedicated()
        for unit, visits in grouped((v for slot in self.slots for v in slot.visits), lambda v: v.mode.unit).items():
            self._one_run_at_a_time(unit, visits)
            self._runs_avoid_stops(unit, visits)
            if settings.objective == Objective.COST and any(row.cost for row in self.plant.changeovers):
                self._changeovers_cost(unit, visits)
        lateness = settings.tardiness_cost * lpSum(self._hours_late)
        goals = {Objective.MAKESPAN: self._makespan, Objective.LATENESS: lateness, Objective.COST: lpSum(self._costs)}
        self.minimise(goals[settings.objective])

    def propose(self, values: Values) -> None:
        batches = []
        for slot in self.slots:
            if values.chosen(slot.used) and values[slot.quantity] > 1e-5:
                lineup = tuple(tuple(visit.mode for visit in step if values.chosen(visit.used)) for step in slot.steps)
                quantity = max(least_batch(lineup), min(float(values[slot.quantity]), lineup_size(lineup)))
                starts = tuple(round(float(values[time]), 6) for time in slot.times[:-1])
                batches.append(Batch(slot.recipe, lineup, quantity, starts))
        self._planner.adopt(batches)

    def _slot(self, recipe: TeamRecipe, number: int) -> Slot:
        times = [self.continuous(0, self._horizon) for _ in range(len(recipe.steps) + 1)]
        steps = []
        for index, modes in enumerate(recipe.steps):
            visits = []
            for mode in modes:
                used, share, route = self.binary(), self.continuous(), mode.route
                end = times[index] + route.duration(0) * used + route.hours_each * share
                leaves = times[index + 1] if index + 1 < len(recipe.steps) else end
                visits.append(Visit(mode, (number, index), used, times[index], end, leaves, share))
                self._costs.append(route.cost(0) * used + mode.route.cost_each * share)
            steps.append(visits)
        return Slot(recipe, self.binary(), self.continuous(0, _largest(recipe)), times, steps)

    def _teams_cover_the_batch(self, slot: Slot) -> None:
        """Each step has a team that holds the batch (equations 2, 4 and 5), within its units' limits."""
        largest = _largest(slot.recipe)
        for step in slot.steps:
            self.require(lpSum(visit.used for visit in step) >= slot.used)
            self.require(lpSum(visit.used for visit in step) <= min(slot.recipe.largest_team, len(step)) * slot.used)
            self.require(lpSum(min(visit.mode.size, largest) * visit.used for visit in step) >= slot.quantity)
            self.require(lpSum(visit.share for visit in step) >= slot.quantity)
        for visit in slot.visits:
            self.require(visit.share <= slot.quantity)
            self.require(visit.share >= slot.quantity - largest * (1 - visit.used))
            self.require(visit.share <= min(largest, visit.mode.route.max_quantity) * visit.used)
            self.require(visit.share >= visit.mode.least * visit.used)

    def _steps_follow_each_other(self, slot: Slot) -> None:
        """A step starts when its units are available and the whole team before it has ended."""
        for step, following in zip(slot.steps, slot.times[1:], strict=True):
            for visit in step:
                unit = self.plant.unit[visit.mode.unit]
                opens = min(self._changeovers[unit.name].opens(slot.recipe.product), self._horizon + 1)
                self.require(visit.start >= opens * visit.used)
                self.require(following >= visit.end)
                self.require(self._makespan >= visit.end + unit.final_cleaning * visit.used)

    def _orders_are_made(self, recipe: TeamRecipe, slots: Sequence[Slot]) -> None:
        """Batches, numbered as they end, cover the demand (equation 6). An order waits for each one it needs."""
        self.require(lpSum(slot.quantity for slot in slots) >= recipe.demand)
        for slot, following in pairwise(slots):
            self.require(following.used <= slot.used)
            self.require(following.times[-1] >= slot.times[-1])
        for _, due, total in recipe.wants if minds_due_dates(self.plant) else ():
            if due < inf:
                late = self.continuous(0, 0 if self.plant.settings.due_dates == "hard" else inf)
                self._hours_late.append(late)
                for index, slot in enumerate(slots):
                    spared = self.binary()
                    self.require(lpSum(earlier.quantity for earlier in slots[:index]) >= total * spared)
                    self.require(late >= slot.times[-1] - due - max(0, self._horizon - due) * spared)

    def _teams_are_dedicated(self) -> None:
        """A product keeps the teams of its first batch, and no unit serves two products (equation 3)."""
        firsts: dict[TeamRecipe, Slot] = {}
        for slot in self.slots:
            first = firsts.setdefault(slot.recipe, slot)
            for visit, model in zip(slot.visits, first.visits, strict=True):
                if slot is not first:
                    self.require(visit.used <= model.used)
                    self.require(visit.used >= model.used + slot.used - 1)
                elif visit.mode in slot.recipe.pinned:
                    self.require(visit.used >= 1)
        for one, other in combinations((visit for slot in firsts.values() for visit in slot.visits), 2):
            if one.mode.unit == other.mode.unit and one.node[0] != other.node[0]:
                self.require(one.used + other.used <= 1)

    def _one_run_at_a_time(self, unit: str, visits: Sequence[Visit]) -> None:
        """Of two visits, one has left the unit, and the changeover is done, before the other starts."""
        self.require(self._makespan >= lpSum(visit.end - visit.start for visit in visits))
        for one, other in combinations(visits, 2):
            apart = 2 - one.used - other.used
            if not is_dedicated(self.plant) or one.mode.route.product == other.mode.route.product:
                in_order = self.binary()
                self._precedes(unit, one, other, apart + 1 - in_order)
                self._precedes(unit, other, one, apart + in_order)

    def _precedes(self, unit: str, one: Visit, other: Visit, unless: Expression) -> None:
        hours = self._changeovers[unit].hours(one.mode.route.product, other.mode.route.product)
        if hours == inf:
            self.require(unless >= 1)
        else:
            self.require(other.start >= one.leaves + hours - (self._horizon + hours) * unless)

    def _runs_avoid_stops(self, unit: str, visits: Sequence[Visit]) -> None:
        """A run that may not pause has left the unit before a stop, or starts after it."""
        for begins, ends in self.plant.calendar(unit).closed(self._stops_until - TOLERANCE):
            for visit in visits if ends > 0 else ():
                if not visit.mode.route.may_pause:
                    after = self.binary()
                    self.require(visit.start >= ends * (after + visit.used - 1))
                    self.require(visit.leaves <= begins + (self._horizon - begins) * (after + 1 - visit.used))

    def _changeovers_cost(self, unit: str, visits: Sequence[Visit]) -> None:
        """The visits to a unit form one chain, and each link costs its changeover."""
        changeovers = self._changeovers[unit]
        first = {visit.node: self.binary() for visit in visits}
        links = {(one.node, other.node): self.binary() for one, other in permutations(visits, 2)}
        self.require(lpSum(first.values()) <= 1)
        for visit in visits:
            others, product = [other for other in visits if other is not visit], visit.mode.route.product
            self.require(first[visit.node] + lpSum(links[other.node, visit.node] for other in others) == visit.used)
            self.require(lpSum(links[visit.node, other.node] for other in others) <= visit.used)
            self._costs.append(changeovers.cost(self.plant.unit[unit].last_product, product) * first[visit.node])
            for other in others:
                self._precedes(unit, visit, other, 1 - links[visit.node, other.node])
                self._costs.append(changeovers.cost(product, other.mode.route.product) * links[visit.node, other.node])

    def _serial(self, slots: Mapping[TeamRecipe, int]) -> float:
        """Time for every batch by itself, after all the stops that the model knows."""
        plant, hours = self.plant, (table.times for table in self._changeovers.values())
        changeover = max(float(times[times < inf].max(initial=0.0)) for times in hours)
        stops = (end for unit in plant.unit for _, end in plant.calendar(unit).closed(self._stops_until))
        work = sum(
            count * (changeover + max(mode.route.duration(_largest(recipe)) for mode in step))
            for recipe, count in slots.items()
            for step in recipe.steps
        )
        return max([*map(plant.opens, plant.unit), *stops]) + work


def _largest(recipe: TeamRecipe) -> float:
    return min(recipe.largest_batch, max(recipe.demand, least_batch(recipe.steps)))
