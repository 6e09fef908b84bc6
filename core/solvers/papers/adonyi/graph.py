"""The S-graph of some batches: a node for each step, recipe arcs along each batch, and schedule arcs between them.

Nothing is stored, so a schedule arc leaves from the step after the one that has the unit. The graph leaves out what
does not fit it (crews, minimum campaigns, earliness, pins) and takes each run at its shortest, so its value is a bound.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Objective
from core.plant.grouping import grouped, levels
from core.solvers.demand import minds_due_dates
from core.solvers.papers.adonyi.planner import Batch, Planner
from core.solvers.problem.model import run_end
from core.solvers.problem.teams import Mode
from core.solvers.tolerances import EPSILON


class Visit(NamedTuple):
    """A unit's part in a node."""

    node: int
    mode: Mode
    is_last: bool


Arc = tuple[Visit, Visit]
"""The first visit has left its unit before the second begins."""


class Graph:
    def __init__(self, planner: Planner, batches: Sequence[Batch]) -> None:
        self.plant, self.batches, self._changeovers = planner.plant, batches, planner.changeovers
        self._nodes: list[list[Visit]] = []
        self._firsts: list[int] = []
        for batch in batches:
            self._firsts.append(len(self._nodes))
            for step, team in enumerate(batch.lineup, 1):
                self._nodes.append([Visit(len(self._nodes), mode, step == len(batch.lineup)) for mode in team])
        self._by_unit = grouped((visit for node in self._nodes for visit in node), lambda visit: visit.mode.unit)
        self._fixed = self._arcs_between_equals()
        are_priced = any(row.cost for row in self.plant.changeovers)
        self._counts_changeovers = are_priced and self.plant.settings.objective.counts_cost

    def longest_paths(self, arcs: Sequence[Arc]) -> list[float] | None:
        """The earliest start of every node; None if the arcs close a cycle or a run never fits."""
        into = grouped((*self._fixed, *arcs), lambda arc: arc[1].node)
        if not self._is_acyclic([arc for arcs in into.values() for arc in arcs]):
            return None
        starts = [0.0] * len(self._nodes)
        # Stops can put nodes off without end. Giving up early leaves starts that are still lower bounds.
        for _ in range(10 * len(starts) + 50):
            before = list(starts)
            for node in range(len(starts)):
                starts[node] = self._earliest(node, starts, into.get(node, ()))
                if starts[node] == inf:
                    return None
            if starts == before:
                break
        return starts

    def value(self, starts: Sequence[float]) -> float:
        """No plan with these batches and arcs is better."""
        settings, late = self.plant.settings, 0.0
        if minds_due_dates(self.plant):
            ends = [max(self._end(visit, starts) for visit in node) for node in self._nodes if node[0].is_last]
            for recipe, own in grouped(zip(ends, self.batches, strict=True), lambda entry: entry[1].recipe).items():
                output = levels((end, batch.quantity) for end, batch in own)
                for _, due, total in recipe.wants:
                    late += max(0.0, next((end for end, made in output if made >= total - TOLERANCE / 10), 0.0) - due)
            if settings.due_dates == "hard" and late > TOLERANCE:
                return inf
        if settings.objective == Objective.LATENESS:
            return late * settings.tardiness_cost
        makespan = max(self._unit_end(unit, visits, starts) for unit, visits in self._by_unit.items())
        if settings.objective == Objective.MAKESPAN:
            return makespan
        runs = sum(visit.mode.route.cost(0) for node in self._nodes for visit in node)
        return runs + makespan * settings.cost_per_hour

    def clash(self, starts: Sequence[float], arcs: Sequence[Arc]) -> Arc | None:
        """The earliest two visits that have a unit at once; where changeovers cost, then any two not yet in order."""
        decided = {*self._fixed, *arcs}
        clashes = []
        for visits in self._by_unit.values():
            for first, second in pairwise(sorted(visits, key=lambda visit: starts[visit.node])):
                if self._ready_for(first, second, starts) > starts[second.node] + EPSILON:
                    clashes.append((first, second))
                    break
        if not clashes and self._counts_changeovers:
            pairs = (pair for visits in self._by_unit.values() for pair in combinations(visits, 2))
            clashes = [(a, b) for a, b in pairs if a.mode.route.product != b.mode.route.product]
        open_clashes = (pair for pair in clashes if pair not in decided and pair[::-1] not in decided)
        return min(open_clashes, key=lambda pair: starts[pair[0].node], default=None)

    def changeover_cost(self, starts: Sequence[float]) -> float:
        """Once no visits clash."""
        cost = 0.0
        for unit, visits in self._by_unit.items() if self._counts_changeovers else ():
            products = [visit.mode.route.product for visit in sorted(visits, key=lambda visit: starts[visit.node])]
            cost += sum(map(self._changeovers[unit].cost, [self.plant.unit[unit].last_product, *products], products))
        return cost

    def timed(self, starts: Sequence[float]) -> list[Batch]:
        return [
            replace(batch, starts=tuple(starts[first : first + len(batch.lineup)]))
            for batch, first in zip(self.batches, self._firsts, strict=True)
        ]

    def _earliest(self, node: int, starts: list[float], arcs: Sequence[Arc]) -> float:
        start = max([starts[node], *(self._ready_for(*arc, starts) for arc in arcs)])
        if node and not self._nodes[node - 1][0].is_last:
            start = max(start, *(self._end(visit, starts) for visit in self._nodes[node - 1]))
        for _, mode, is_last in self._nodes[node]:
            calendar, pauses = self.plant.calendar(mode.unit), mode.route.may_pause
            start = max(start, self._changeovers[mode.unit].opens(mode.route.product))
            if not calendar.always_open and start < inf:
                # A run that is longer than its shortest may pause over a stop that it could not wait over.
                stops = [] if is_last or pauses else calendar.stops(start, starts[node + 1])
                start = calendar.earliest_start(max([start, *(stop.end for stop in stops)]), mode.shortest, pauses)
        return start

    def _end(self, visit: Visit, starts: Sequence[float]) -> float:
        return run_end(self.plant, visit.mode.route, visit.mode.unit, starts[visit.node], visit.mode.least)

    def _ready_for(self, first: Visit, second: Visit, starts: Sequence[float]) -> float:
        left, hours = self._end(first, starts) if first.is_last else starts[first.node + 1], self._hours(first, second)
        return inf if inf in (left, hours) else self.plant.calendar(first.mode.unit).after_working(left, hours)

    def _hours(self, first: Visit, second: Visit) -> float:
        return self._changeovers[first.mode.unit].hours(first.mode.route.product, second.mode.route.product)

    def _unit_end(self, unit: str, visits: Sequence[Visit], starts: Sequence[float]) -> float:
        """The unit's last end, or its first start and all its load if that is later."""
        loaded = min(starts[visit.node] for visit in visits) + sum(visit.mode.shortest for visit in visits)
        return max(loaded, *(self._end(visit, starts) for visit in visits)) + self.plant.unit[unit].final_cleaning

    def _is_acyclic(self, arcs: Sequence[Arc]) -> bool:
        """Whether no cycle takes time. One that takes none is two batches swapping units, which the rules allow."""
        edges = [(node, node + 1, 1) for node, visits in enumerate(self._nodes) if not visits[0].is_last]
        for first, second in arcs:
            takes_time = first.is_last or self._hours(first, second) > 0
            edges.append((first.node + (not first.is_last), second.node, int(takes_time)))
        edges.sort()
        depth = [0] * len(self._nodes)
        for _ in range(len(depth) + 1):
            before = list(depth)
            for source, target, length in edges:
                depth[target] = max(depth[target], depth[source] + length)
            if depth == before:
                return True
        return False

    def _arcs_between_equals(self) -> list[Arc]:
        """Batches with the same teams cannot overtake each other, and which of them goes first makes no odds."""
        arcs: list[Arc] = []
        for (batch, first), (following, second) in pairwise(zip(self.batches, self._firsts, strict=True)):
            if following.lineup == batch.lineup:
                for step in range(len(batch.lineup)):
                    arcs += zip(self._nodes[first + step], self._nodes[second + step], strict=True)
        return arcs
