"""With dedicated units: which product has each unit, and in how many batches it is made.

This is the integer programme of Adonyi and others, made linear by choosing the number of batches from a list, and
widened to times that differ by unit, calendars, due dates and costs. What it leaves out can only make a plan worse,
so its bound holds for the plant.
"""

from collections.abc import Mapping, Sequence
from math import inf

from pulp import lpSum

from core.plant import TOLERANCE, Objective
from core.plant.cells import MAX_HOURS
from core.solvers.campaigns.planner import Planner
from core.solvers.campaigns.recipes import Lineup, Member, Recipe, batches_for, is_under_way
from core.solvers.demand import Want, minds_due_dates
from core.solvers.highs import Expression, Model, Values, Variable

_MOST_WANTS = 12
_SINGLE_COUNTS = 80
Counts = Mapping[range, Variable]
"""A choice of one range of numbers of batches: the batches are as small as at its top and as few as at its bottom."""


class TeamModel(Model):
    def __init__(self, planner: Planner) -> None:
        super().__init__()
        self.plant, self.recipes, self._shortcuts = planner.plant, planner.recipes, planner.shortcuts
        settings = self.plant.settings
        self._horizon = planner.search.objective if settings.objective == Objective.MAKESPAN else inf
        self.serves = {
            member: self.integer(int(member in recipe.pinned_members), 1)
            for recipe in self.recipes
            for member in recipe.members
        }
        self._makespan = self.continuous()
        self._hours_late: list[Expression] = []
        self._costs: list[Expression] = [settings.cost_per_hour * self._makespan]
        self._units_serve_one_product()
        for recipe in self.recipes:
            self._every_step_has_a_team(recipe)
            for want in self._wants(recipe):
                self._order_is_made(recipe, want)
        lateness = settings.tardiness_cost * lpSum(self._hours_late)
        goals = {Objective.MAKESPAN: self._makespan, Objective.LATENESS: lateness, Objective.COST: lpSum(self._costs)}
        self.minimise(goals[settings.objective])

    def lineups(self, values: Values) -> dict[Recipe, Lineup]:
        return {
            recipe: tuple(
                tuple(member for member in step if values.chosen(self.serves[member])) for step in recipe.steps
            )
            for recipe in self.recipes
        }

    def _units_serve_one_product(self) -> None:
        """No unit serves two products (equation 3)."""
        owners: dict[str, list[Variable]] = {}
        for recipe in self.recipes:
            owns = {unit: self.binary() for unit in dict.fromkeys(member.unit for member in recipe.members)}
            for member in recipe.members:
                self.require(self.serves[member] <= owns[member.unit])
            for unit, owned in owns.items():
                owners.setdefault(unit, []).append(owned)
                self._costs.append(
                    self._shortcuts[unit].cost(self.plant.unit[unit].last_product, recipe.product) * owned
                )
        for claims in owners.values():
            self.require(lpSum(claims) <= 1)

    def _every_step_has_a_team(self, recipe: Recipe) -> None:
        """Each step has a unit (equation 2), no more than the crews can run, and room for least and pinned batches."""
        for step in recipe.steps:
            team = lpSum(self.serves[member] for member in step)
            self.require(team >= 1)
            self.require(self._size(step) >= recipe.largest_pin - TOLERANCE)
            self.require(team <= recipe.largest_team)
            for member in recipe.members:
                if member.least:
                    self.require(self._size(step) >= member.least * self.serves[member])

    def _order_is_made(self, recipe: Recipe, want: Want) -> None:
        """Every team holds the batch that the chosen number of batches calls for (equations 4 to 6)."""
        counts = self._counts(recipe, want.total)
        self.require(lpSum(counts.values()) == 1)
        for step in recipe.steps:
            self.require(self._size(step) >= lpSum(want.total / span[-1] * chosen for span, chosen in counts.items()))
        for member in recipe.members:
            limit = member.route.max_quantity + 1e-6
            if too_large := [chosen for span, chosen in counts.items() if want.total / span[-1] > limit]:
                self.require(self.serves[member] + lpSum(too_large) <= 1)
        done = self.continuous()
        if not any(is_under_way(self.plant, pin) for pin in recipe.pins):
            self._campaign_takes_its_time(recipe, want.total, counts, done)
        if want.due < inf:
            late = self.continuous(0, 0 if self.plant.settings.due_dates == "hard" else inf)
            self.require(late >= done - want.due)
            self._hours_late.append(late)
        if want is recipe.wants[-1]:
            self._runs_cost(recipe, counts)
            self.require(self._makespan >= done + min(self.plant.unit[m.unit].final_cleaning for m in recipe.steps[-1]))

    def _campaign_takes_its_time(self, recipe: Recipe, quantity: float, counts: Counts, done: Variable) -> None:
        """The first batch reaches a step, all batches pass its slowest unit, and the last goes on (equation 7)."""
        lengths = [self.continuous(shortest) for shortest in recipe.shortest]
        arrives: Expression = 0.0
        for index, step in enumerate(recipe.steps):
            begins = self.continuous(min(map(self._opens, step)))
            self.require(begins >= arrives)
            for member in step:
                self.require(lengths[index] >= member.shortest * self.serves[member])
                self.require(begins >= self._opens(member) * self.serves[member])
            passed = done - lpSum(lengths[index + 1 :])
            loads = {
                m: [span[0] * m.route.duration(0) + m.route.work(quantity) - m.route.time for span in counts]
                for m in step
            }
            self._at_least(passed - begins, loads, counts)
            if not all(self.plant.calendar(member.unit).always_open for member in step):
                head = self.plant.now + sum(recipe.shortest[:index])
                self._at_least(passed, {member: self._ends(member, head, counts) for member in step}, counts)
            arrives = begins + lengths[index]

    def _at_least(self, hours: Expression, table: Mapping[Member, Sequence[float]], counts: Counts) -> None:
        """`hours` reach the table's entry for the chosen number of batches on each unit that serves."""
        least = [min(column) for column in zip(*table.values(), strict=True)]
        self.require(hours >= lpSum(entry * chosen for entry, chosen in zip(least, counts.values(), strict=True)))
        for member, row in table.items():
            if slack := max((entry - low for entry, low in zip(row, least, strict=True)), default=0.0):
                needed = lpSum(entry * chosen for entry, chosen in zip(row, counts.values(), strict=True))
                self.require(hours >= needed - slack * (1 - self.serves[member]))

    def _runs_cost(self, recipe: Recipe, counts: Counts) -> None:
        """Each unit of a team is paid for every batch, and for the whole quantity."""
        batches = lpSum(span[0] * chosen for span, chosen in counts.items())
        most = max((span[0] for span in counts), default=0)
        for step in recipe.steps:
            runs = {member: self.continuous() for member in step}
            self.require(lpSum(runs.values()) >= batches)
            for member, count in runs.items():
                self.require(count >= batches - most * (1 - self.serves[member]))
                self.require(count <= most * self.serves[member])
                self._costs += (
                    member.route.cost(0) * count,
                    member.route.cost_each * recipe.demand * self.serves[member],
                )

    def _wants(self, recipe: Recipe) -> Sequence[Want]:
        """The orders whose completion is modelled. Leaving some out only weakens the bound."""
        if not minds_due_dates(self.plant):
            return recipe.wants[-1:]
        return recipe.wants[:: -(len(recipe.wants) // _MOST_WANTS + 1)]

    def _counts(self, recipe: Recipe, quantity: float) -> Counts:
        fewest = batches_for(quantity, recipe.largest_batch)
        most = batches_for(quantity, min(member.most for member in recipe.members))
        cycle = max(min(member.route.duration(0) for member in step) for step in recipe.steps)
        hours = self._horizon + TOLERANCE - min([0.0, *(pin.start or 0.0 for pin in recipe.pins)])
        counts: dict[range, Variable] = {}
        low = max(fewest, 1)
        while low <= max(most, 1) and low * cycle <= hours:
            high = low + 1 if len(counts) < _SINGLE_COUNTS else low + 1 + low // 20
            counts[range(low, high)], low = self.binary(), high
        return counts

    def _size(self, step: Sequence[Member]) -> Expression:
        return lpSum(member.size * self.serves[member] for member in step)

    def _opens(self, member: Member) -> float:
        return self._shortcuts[member.unit].opens(member.route.product)

    def _ends(self, member: Member, head: float, counts: Counts) -> list[float]:
        """When the unit, working by its calendar, can have done each number of runs."""
        calendar, route = self.plant.calendar(member.unit), member.route
        at, runs, ends = max(head, self._opens(member)), 0, []
        for span in counts:
            while runs < span[0] and at < MAX_HOURS:
                at = min(MAX_HOURS, calendar.earliest_start(at, member.shortest, route.may_pause))
                at, runs = min(MAX_HOURS, calendar.after_working(at, member.shortest)), runs + 1
            ends.append(at)
        return ends
