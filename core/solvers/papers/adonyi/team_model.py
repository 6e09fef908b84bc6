"""With dedicated units: which product has each unit, and in how many batches it is made.

This is the paper's integer programme, made linear by choosing the number of batches from a list, and
widened to times that differ by unit, calendars, due dates and costs. What it leaves out can only make a plan worse,
so its bound holds for the plant.
"""

from collections.abc import Mapping, Sequence
from math import inf

from pulp import lpSum

from core.plant import TOLERANCE, Objective
from core.plant.cells import MAX_HOURS
from core.solvers.demand import Want, minds_due_dates
from core.solvers.highs import Expression, Model, Values, Variable
from core.solvers.papers.adonyi.planner import Planner
from core.solvers.problem.model import Weights
from core.solvers.problem.teams import Lineup, Mode, TeamRecipe, batches_for, is_under_way

_MOST_WANTS = 12
_SINGLE_COUNTS = 80
Counts = Mapping[range, Variable]
"""A choice of one range of numbers of batches: the batches are as small as at its top and as few as at its bottom."""


class TeamModel(Model):
    def __init__(self, planner: Planner) -> None:
        super().__init__()
        self.plant, self.recipes, self._changeovers = planner.plant, planner.encoding.problem.teams, planner.changeovers
        settings = self.plant.settings
        self._horizon = planner.search.objective if settings.objective == Objective.MAKESPAN else inf
        self.serves = {
            mode: self.integer(int(mode in recipe.pinned), 1) for recipe in self.recipes for mode in recipe.modes
        }
        self._makespan = self.continuous()
        self._hours_late: list[Expression] = []
        self._costs: list[Expression] = []
        self._units_serve_one_product()
        for recipe in self.recipes:
            self._every_step_has_a_team(recipe)
            for want in self._wants(recipe):
                self._order_is_made(recipe, want)
        lateness = settings.tardiness_cost * lpSum(self._hours_late)
        self.minimise(Weights.of(self.plant).applied(self._makespan, lpSum(self._costs), lateness))

    def lineups(self, values: Values) -> dict[TeamRecipe, Lineup]:
        return {
            recipe: tuple(tuple(mode for mode in step if values.chosen(self.serves[mode])) for step in recipe.steps)
            for recipe in self.recipes
        }

    def _units_serve_one_product(self) -> None:
        """No unit serves two products (equation 3)."""
        owners: dict[str, list[Variable]] = {}
        for recipe in self.recipes:
            owns = {unit: self.binary() for unit in dict.fromkeys(mode.unit for mode in recipe.modes)}
            for mode in recipe.modes:
                self.require(self.serves[mode] <= owns[mode.unit])
            for unit, owned in owns.items():
                owners.setdefault(unit, []).append(owned)
                self._costs.append(
                    self._changeovers[unit].cost(self.plant.unit[unit].last_product, recipe.product) * owned
                )
        for claims in owners.values():
            self.require(lpSum(claims) <= 1)

    def _every_step_has_a_team(self, recipe: TeamRecipe) -> None:
        """Each step has a unit (equation 2), no more than the crews can run, and room for least and pinned batches."""
        largest_pin = max((pin.quantity or 0.0 for pin in recipe.pins), default=0.0)
        for step in recipe.steps:
            team = lpSum(self.serves[mode] for mode in step)
            self.require(team >= 1)
            self.require(self._size(step) >= largest_pin - TOLERANCE)
            self.require(team <= recipe.largest_team)
            for mode in recipe.modes:
                if mode.least:
                    self.require(self._size(step) >= mode.least * self.serves[mode])

    def _order_is_made(self, recipe: TeamRecipe, want: Want) -> None:
        """Every team holds the batch that the chosen number of batches calls for (equations 4 to 6)."""
        counts = self._counts(recipe, want.total)
        self.require(lpSum(counts.values()) == 1)
        for step in recipe.steps:
            self.require(self._size(step) >= lpSum(want.total / span[-1] * chosen for span, chosen in counts.items()))
        for mode in recipe.modes:
            limit = mode.route.max_quantity + 1e-6
            if too_large := [chosen for span, chosen in counts.items() if want.total / span[-1] > limit]:
                self.require(self.serves[mode] + lpSum(too_large) <= 1)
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

    def _campaign_takes_its_time(self, recipe: TeamRecipe, quantity: float, counts: Counts, done: Variable) -> None:
        """The first batch reaches a step, all batches pass its slowest unit, and the last goes on (equation 7)."""
        lengths = [self.continuous(shortest) for shortest in recipe.shortest]
        arrives: Expression = 0.0
        for index, step in enumerate(recipe.steps):
            begins = self.continuous(min(map(self._opens, step)))
            self.require(begins >= arrives)
            for mode in step:
                self.require(lengths[index] >= mode.shortest * self.serves[mode])
                self.require(begins >= self._opens(mode) * self.serves[mode])
            passed = done - lpSum(lengths[index + 1 :])
            loads = {
                m: [span[0] * m.route.duration(0) + m.route.work(quantity) - m.route.time for span in counts]
                for m in step
            }
            self._at_least(passed - begins, loads, counts)
            if not all(self.plant.calendar(mode.unit).always_open for mode in step):
                head = self.plant.now + sum(recipe.shortest[:index])
                self._at_least(passed, {mode: self._ends(mode, head, counts) for mode in step}, counts)
            arrives = begins + lengths[index]

    def _at_least(self, hours: Expression, table: Mapping[Mode, Sequence[float]], counts: Counts) -> None:
        """`hours` reach the table's entry for the chosen number of batches on each unit that serves."""
        least = [min(column) for column in zip(*table.values(), strict=True)]
        self.require(hours >= lpSum(entry * chosen for entry, chosen in zip(least, counts.values(), strict=True)))
        for mode, row in table.items():
            if slack := max((entry - low for entry, low in zip(row, least, strict=True)), default=0.0):
                needed = lpSum(entry * chosen for entry, chosen in zip(row, counts.values(), strict=True))
                self.require(hours >= needed - slack * (1 - self.serves[mode]))

    def _runs_cost(self, recipe: TeamRecipe, counts: Counts) -> None:
        """Each unit of a team is paid for every batch, and for the whole quantity."""
        batches = lpSum(span[0] * chosen for span, chosen in counts.items())
        most = max((span[0] for span in counts), default=0)
        for step in recipe.steps:
            runs = {mode: self.continuous() for mode in step}
            self.require(lpSum(runs.values()) >= batches)
            for mode, count in runs.items():
                self.require(count >= batches - most * (1 - self.serves[mode]))
                self.require(count <= most * self.serves[mode])
                self._costs += (
                    mode.route.cost(0) * count,
                    mode.route.cost_each * recipe.demand * self.serves[mode],
                )

    def _wants(self, recipe: TeamRecipe) -> Sequence[Want]:
        """The orders whose completion is modelled. Leaving some out only weakens the bound."""
        if not minds_due_dates(self.plant):
            return recipe.wants[-1:]
        return recipe.wants[:: -(len(recipe.wants) // _MOST_WANTS + 1)]

    def _counts(self, recipe: TeamRecipe, quantity: float) -> Counts:
        fewest = batches_for(quantity, recipe.largest_batch)
        most = batches_for(quantity, min(mode.most for mode in recipe.modes))
        cycle = max(min(mode.route.duration(0) for mode in step) for step in recipe.steps)
        hours = self._horizon + TOLERANCE - min([0.0, *(pin.start or 0.0 for pin in recipe.pins)])
        counts: dict[range, Variable] = {}
        low = max(fewest, 1)
        while low <= max(most, 1) and low * cycle <= hours:
            high = low + 1 if len(counts) < _SINGLE_COUNTS else low + 1 + low // 20
            counts[range(low, high)], low = self.binary(), high
        return counts

    def _size(self, step: Sequence[Mode]) -> Expression:
        return lpSum(mode.size * self.serves[mode] for mode in step)

    def _opens(self, mode: Mode) -> float:
        return self._changeovers[mode.unit].opens(mode.route.product)

    def _ends(self, mode: Mode, head: float, counts: Counts) -> list[float]:
        """When the unit, working by its calendar, can have done each number of runs."""
        calendar, route = self.plant.calendar(mode.unit), mode.route
        at, runs, ends = max(head, self._opens(mode)), 0, []
        for span in counts:
            while runs < span[0] and at < MAX_HOURS:
                at = min(MAX_HOURS, calendar.earliest_start(at, mode.shortest, route.may_pause))
                at, runs = min(MAX_HOURS, calendar.after_working(at, mode.shortest)), runs + 1
            ends.append(at)
        return ends
