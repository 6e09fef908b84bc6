"""Branch and bound on the S-graph: first which batches with which teams, then their order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice, product
from math import inf

from core.plant import TOLERANCE, Objective
from core.plant.grouping import grouped
from core.solvers.demand import minds_due_dates
from core.solvers.papers.adonyi.graph import Arc, Graph
from core.solvers.papers.adonyi.planner import Batch, Planner
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.problem.model import run_end
from core.solvers.problem.teams import (
    Lineup,
    Team,
    TeamRecipe,
    batches_for,
    least_batch,
    lineup_size,
    team_size,
)
from core.solvers.search import Search
from core.solvers.tolerances import EPSILON

Node = tuple[Batch, ...]
_MOST_LINEUPS = 5000


def solve(search: Search) -> None:
    """One round is one node."""
    refuse_other_rules("s-graph", search.plant)
    if planner := Planner.open(search):
        if search.best is None:
            planner.improve()
        for _ in zip(planner.rounds(), BranchAndBound(planner).nodes(), strict=False):
            pass


class BranchAndBound:
    def __init__(self, planner: Planner) -> None:
        self.planner, self.plant = planner, planner.plant
        self._recipes, self._dedicated = planner.recipes, planner.dedicated
        self._choices: dict[TeamRecipe, list[tuple[float, Node]]] = {}
        """What may be added for a product, each with its value alone: a whole campaign, or if shared one batch."""
        self._exhaustive = planner.can_prove
        self._unsettled = inf
        """The least value of the leaves that no valid plan was found to match."""

    def nodes(self) -> Iterator[None]:
        """Search depth first, pausing at each node. At the end of the tree, the bound is raised."""
        for recipe in self._recipes:
            yield from self._list_choices(recipe)
        stack: list[Iterator[tuple[Node, int]]] = [self._children((), 0)]
        while stack and self._recipes:
            child = next(stack[-1], None)
            if child is None:
                stack.pop()
            elif self._beats(self._value(child[0])):
                if self._is_covered(child[0]):
                    yield from self._sequence(child[0])
                stack.append(self._children(*child))
            yield
        if self._exhaustive and self._recipes:
            bound = min(self._unsettled, self.planner.search.objective)
            if bound == inf:
                self.planner.rule_out_all()
            self.planner.search.raise_bound(bound)

    def _list_choices(self, recipe: TeamRecipe) -> Iterator[None]:
        lineups, all_of_them = _lean_lineups(recipe, self._dedicated)
        self._exhaustive &= all_of_them
        choices = []
        for lineup in lineups:
            batch = Batch(recipe, lineup, min(lineup_size(lineup), max(recipe.demand, least_batch(lineup))))
            choice = (batch,) * (batches_for(recipe.demand, batch.quantity) if self._dedicated else 1)
            if self._beats(value := self._value(choice)):
                choices.append((value, choice))
            yield
        self._choices[recipe] = sorted(choices, key=lambda choice: choice[0]) if self._dedicated else choices

    def _children(self, batches: Node, last_choice: int) -> Iterator[tuple[Node, int]]:
        """The next product's batches, or one more of the present product, no larger than those before."""
        present = batches[-1].recipe if batches else None
        made = [batch.quantity for batch in batches if batch.recipe is present]
        following = self._recipes.index(present) + 1 if present else 0
        if (present is None or sum(made) >= present.demand - EPSILON) and following < len(self._recipes):
            taken = _units(batches) if self._dedicated else set()
            for number, (value, choice) in enumerate(self._choices[self._recipes[following]]):
                if self._beats(value) and taken.isdisjoint(_units(choice[:1])):
                    yield (*batches, *choice), number
        if present and not self._dedicated:
            # Small batches may serve early orders, and leave the largest to come last with room to spare.
            serves_several = minds_due_dates(self.plant) and len(present.wants) > 1
            for number, (_, choice) in enumerate(self._choices[present][last_choice:], last_choice):
                if sum(made) + (choice[0].quantity - made[0] if serves_several else 0) < present.demand - EPSILON:
                    yield (*batches, *choice), number

    def _is_covered(self, batches: Node) -> bool:
        last = self._recipes[-1]
        return sum(batch.quantity for batch in batches if batch.recipe is last) >= last.demand - EPSILON

    def _value(self, batches: Node) -> float:
        """A bound for these batches and any more. With shared units, more may finish an order sooner."""
        present = batches[-1].recipe
        if not self._dedicated and minds_due_dates(self.plant):
            batches = tuple(replace(batch, quantity=0.0) if batch.recipe is present else batch for batch in batches)
        graph = Graph(self.planner, batches)
        starts = graph.longest_paths(())
        return inf if starts is None else graph.value(starts)

    def _sequence(self, batches: Node) -> Iterator[None]:
        """Branch on which of two clashing visits has the unit first."""
        graph = Graph(self.planner, batches)
        by_quantity = self._cost_by_quantity(batches)
        stack: list[tuple[Arc, ...]] = [()]
        while stack:
            arcs = stack.pop()
            starts = graph.longest_paths(arcs)
            if starts is not None and self._beats(value := graph.value(starts) + by_quantity):
                if clash := graph.clash(starts, arcs):
                    stack += ((*arcs, (clash[1], clash[0])), (*arcs, clash))
                elif self._beats(value := value + graph.changeover_cost(starts)):
                    self.planner.adopt(self._cut_to_demand(graph.timed(starts)))
                    self._unsettled = min(self._unsettled, value)
            yield

    def _cost_by_quantity(self, batches: Node) -> float:
        if self.plant.settings.objective != Objective.COST:
            return 0.0
        if self._dedicated:
            lineups = {batch.recipe: batch.lineup for batch in batches}
            return sum(
                recipe.demand * m.route.cost_each for recipe, lineup in lineups.items() for team in lineup for m in team
            )
        return sum(
            recipe.demand * min(m.route.cost_each for m in step) for recipe in self._recipes for step in recipe.steps
        )

    def _cut_to_demand(self, batches: Sequence[Batch]) -> list[Batch]:
        """Each product's last batch makes only what is missing."""
        cut = []
        for recipe, own in grouped(sorted(batches, key=self._end), lambda b: b.recipe).items():
            missing = recipe.demand
            for batch in own:
                if missing > EPSILON:
                    cut.append(replace(batch, quantity=max(min(batch.quantity, missing), least_batch(batch.lineup))))
                    missing -= batch.quantity
        return cut

    def _end(self, batch: Batch) -> float:
        return max(run_end(self.plant, it.route, it.unit, batch.starts[-1], batch.quantity) for it in batch.lineup[-1])

    def _beats(self, value: float) -> bool:
        return value < self.planner.search.objective - TOLERANCE / 10


def _units(batches: Node) -> set[str]:
    return {mode.unit for batch in batches for team in batch.lineup for mode in team}


def _lean_lineups(recipe: TeamRecipe, dedicated: bool) -> tuple[list[Lineup], bool]:
    """The ways of teaming up in which no unit is there for nothing, largest first; and whether those are all."""
    kept, enough = recipe.pinned if dedicated else frozenset(), max(recipe.demand, least_batch(recipe.steps))
    by_step, is_whole = [], True
    for step in recipe.steps:
        teams = (team for count in range(recipe.largest_team) for team in combinations(step, count + 1))
        listed = list(islice(teams, _MOST_LINEUPS))
        is_whole &= len(listed) < _MOST_LINEUPS
        by_step.append([(t, _without_one(t, kept), team_size(t)) for t in listed if kept.intersection(step) <= {*t}])

    def lineups() -> Iterator[Lineup]:
        for size in sorted({min(holds, enough) for teams in by_step for *_, holds in teams}, reverse=True):
            lean = ([team for team, less, holds in teams if less < size - EPSILON <= holds] for teams in by_step)
            for lineup in product(*lean):
                if min(enough, lineup_size(lineup)) == size and least_batch(lineup) <= size + EPSILON:
                    yield lineup

    found = list(islice(lineups(), _MOST_LINEUPS))
    return found, is_whole and len(found) < _MOST_LINEUPS


def _without_one(team: Team, kept: frozenset[object]) -> float:
    """The most that the team holds without one of the units that it need not keep."""
    return max((team_size(tuple(m for m in team if m is not mode)) for mode in team if mode not in kept), default=0.0)
