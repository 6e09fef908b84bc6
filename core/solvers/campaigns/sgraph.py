"""Branch and bound on the S-graph (Adonyi and others): first which batches with which teams, then their order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

from core.plant import TOLERANCE, Objective
from core.plant.grouping import grouped
from core.solvers.campaigns.annealing import find_any_plan
from core.solvers.campaigns.bookings import Track
from core.solvers.campaigns.graph import Arc, Graph
from core.solvers.campaigns.lineups import lean_lineups
from core.solvers.campaigns.planner import Planner
from core.solvers.campaigns.recipes import SLIVER, Batch, Recipe, batches_for, is_dedicated, least_batch, lineup_size
from core.solvers.demand import minds_due_dates
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.search import Search

Node = tuple[Batch, ...]


def solve(search: Search) -> None:
    """One round is one node."""
    refuse_other_rules("s-graph", search.plant)
    planner = Planner(search)
    if planner.begin():
        find_any_plan(planner)
        for _ in zip(planner.rounds(), BranchAndBound(planner).nodes(), strict=False):
            pass


class BranchAndBound:
    def __init__(self, planner: Planner) -> None:
        self.planner, self.plant = planner, planner.plant
        self._recipes = [recipe for recipe in planner.recipes if recipe.demand]
        self._dedicated = is_dedicated(self.plant)
        self._tracks = {unit: Track(self.plant, unit, table) for unit, table in planner.shortcuts.items()}
        self._choices: dict[Recipe, list[tuple[float, Node]]] = {}
        """What may be added for a product, each with its value alone: a whole campaign, or if shared one batch."""
        self._exhaustive = not planner.is_under_way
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

    def _list_choices(self, recipe: Recipe) -> Iterator[None]:
        lineups, all_of_them = lean_lineups(recipe, self._dedicated)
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
        if (present is None or sum(made) >= present.demand - SLIVER) and following < len(self._recipes):
            taken = _units(batches) if self._dedicated else set()
            for number, (value, choice) in enumerate(self._choices[self._recipes[following]]):
                if self._beats(value) and taken.isdisjoint(_units(choice[:1])):
                    yield (*batches, *choice), number
        if present and not self._dedicated:
            # Small batches may serve early orders, and leave the largest to come last with room to spare.
            serves_several = minds_due_dates(self.plant) and len(present.wants) > 1
            for number, (_, choice) in enumerate(self._choices[present][last_choice:], last_choice):
                if sum(made) + (choice[0].quantity - made[0] if serves_several else 0) < present.demand - SLIVER:
                    yield (*batches, *choice), number

    def _is_covered(self, batches: Node) -> bool:
        last = self._recipes[-1]
        return sum(batch.quantity for batch in batches if batch.recipe is last) >= last.demand - SLIVER

    def _value(self, batches: Node) -> float:
        """A bound for these batches and any more. With shared units, more may finish an order sooner."""
        present = batches[-1].recipe
        if not self._dedicated and minds_due_dates(self.plant):
            batches = tuple(replace(batch, quantity=0.0) if batch.recipe is present else batch for batch in batches)
        graph = Graph(self.plant, batches, self._tracks)
        starts = graph.longest_paths(())
        return inf if starts is None else graph.value(starts)

    def _sequence(self, batches: Node) -> Iterator[None]:
        """Branch on which of two clashing visits has the unit first."""
        graph = Graph(self.plant, batches, self._tracks)
        by_quantity = self._cost_by_quantity(batches)
        stack: list[tuple[Arc, ...]] = [()]
        while stack:
            arcs = stack.pop()
            starts = graph.longest_paths(arcs)
            if starts is not None and self._beats(value := graph.value(starts) + by_quantity):
                if clash := graph.clash(starts, arcs):
                    stack += ((*arcs, (clash[1], clash[0])), (*arcs, clash))
                elif self._beats(value := value + self._changeover_cost(graph, starts)):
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

    def _changeover_cost(self, graph: Graph, starts: Sequence[float]) -> float:
        if self.plant.settings.objective != Objective.COST:
            return 0.0
        return sum(
            self.planner.shortcuts[unit].cost(before, after or "")
            for unit, products in graph.sequences(starts).items()
            for before, after in pairwise([self.plant.unit[unit].last_product, *products])
        )

    def _cut_to_demand(self, batches: Sequence[Batch]) -> list[Batch]:
        """Each product's last batch makes only what is missing."""
        cut = []
        for recipe, own in grouped(sorted(batches, key=lambda b: b.end(self.plant)), lambda b: b.recipe).items():
            missing = recipe.demand
            for batch in own:
                if missing > SLIVER:
                    cut.append(replace(batch, quantity=max(min(batch.quantity, missing), least_batch(batch.lineup))))
                    missing -= batch.quantity
        return cut

    def _beats(self, value: float) -> bool:
        return value < self.planner.search.objective - TOLERANCE / 10


def _units(batches: Node) -> set[str]:
    return {member.unit for batch in batches for team in batch.lineup for member in team}
