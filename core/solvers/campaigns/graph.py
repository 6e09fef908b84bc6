"""The S-graph of some batches: a node for each step, recipe arcs along each batch, and schedule arcs between them.

Nothing is stored, so a schedule arc leaves from the step after the one that has the unit. The graph leaves out what
does not fit it (crews, minimum campaigns, earliness, pins) and takes each run at its shortest, so its value is a bound.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Objective, Plant
from core.plant.grouping import grouped
from core.solvers.campaigns.bookings import Track
from core.solvers.campaigns.dispatch import completions
from core.solvers.campaigns.recipes import SLIVER, Batch, Member, run_end
from core.solvers.demand import minds_due_dates


class Visit(NamedTuple):
    """A unit's part in a node."""

    node: int
    member: Member
    is_last: bool


Arc = tuple[Visit, Visit]
"""The first visit has left its unit before the second begins."""


class Graph:
    def __init__(self, plant: Plant, batches: Sequence[Batch], tracks: Mapping[str, Track]) -> None:
        """`tracks` are empty; they tell when units are open and how long changeovers take at least."""
        self.plant, self.batches, self._tracks = plant, batches, tracks
        self._nodes: list[list[Visit]] = []
        self._firsts: list[int] = []
        for batch in batches:
            self._firsts.append(len(self._nodes))
            for step, team in enumerate(batch.lineup, 1):
                self._nodes.append([Visit(len(self._nodes), member, step == len(batch.lineup)) for member in team])
        self._by_unit = grouped((visit for node in self._nodes for visit in node), lambda visit: visit.member.unit)
        self._fixed = self._arcs_between_equals()
        self._counts_changeovers = plant.settings.objective == Objective.COST and any(
            row.cost for row in plant.changeovers
        )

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
            for want, done in completions(zip(self.batches, ends, strict=True)):
                late += max(0.0, done - want.due)
            if settings.due_dates == "hard" and late > TOLERANCE:
                return inf
        if settings.objective == Objective.LATENESS:
            return late * settings.tardiness_cost
        makespan = max(self._unit_end(unit, visits, starts) for unit, visits in self._by_unit.items())
        if settings.objective == Objective.MAKESPAN:
            return makespan
        runs = sum(visit.member.route.cost(0) for node in self._nodes for visit in node)
        return runs + makespan * settings.cost_per_hour

    def clash(self, starts: Sequence[float], arcs: Sequence[Arc]) -> Arc | None:
        """The earliest two visits that have a unit at once; where changeovers cost, then any two not yet in order."""
        decided = {*self._fixed, *arcs}
        clashes = []
        for visits in self._by_unit.values():
            for first, second in pairwise(sorted(visits, key=lambda visit: starts[visit.node])):
                if self._ready_for(first, second, starts) > starts[second.node] + SLIVER:
                    clashes.append((first, second))
                    break
        if not clashes and self._counts_changeovers:
            pairs = (pair for visits in self._by_unit.values() for pair in combinations(visits, 2))
            clashes = [(a, b) for a, b in pairs if a.member.route.product != b.member.route.product]
        open_clashes = (pair for pair in clashes if pair not in decided and pair[::-1] not in decided)
        return min(open_clashes, key=lambda pair: starts[pair[0].node], default=None)

    def sequences(self, starts: Sequence[float]) -> dict[str, list[str]]:
        """The products on each unit, in order."""
        return {
            unit: [visit.member.route.product for visit in sorted(visits, key=lambda visit: starts[visit.node])]
            for unit, visits in self._by_unit.items()
        }

    def timed(self, starts: Sequence[float]) -> list[Batch]:
        return [
            replace(batch, starts=tuple(starts[first : first + len(batch.lineup)]))
            for batch, first in zip(self.batches, self._firsts, strict=True)
        ]

    def _earliest(self, node: int, starts: list[float], arcs: Sequence[Arc]) -> float:
        start = max([starts[node], *(self._ready_for(*arc, starts) for arc in arcs)])
        if node and not self._nodes[node - 1][0].is_last:
            start = max(start, *(self._end(visit, starts) for visit in self._nodes[node - 1]))
        for _, member, is_last in self._nodes[node]:
            track, route = self._tracks[member.unit], member.route
            # A run that is longer than its shortest may pause over a stop that it could not wait over.
            until = -inf if is_last or route.may_pause else starts[node + 1]
            start = track.earliest(route.product, max(start, track.free), member.shortest, route.may_pause, until)
        return start

    def _end(self, visit: Visit, starts: Sequence[float]) -> float:
        return run_end(self.plant, visit.member, starts[visit.node], visit.member.least)

    def _ready_for(self, first: Visit, second: Visit, starts: Sequence[float]) -> float:
        track = self._tracks[first.member.unit]
        left = self._end(first, starts) if first.is_last else starts[first.node + 1]
        return track.changed(left, track.changeovers[first.member.route.product, second.member.route.product][0])

    def _unit_end(self, unit: str, visits: Sequence[Visit], starts: Sequence[float]) -> float:
        """The unit's last end, or its first start and all its load if that is later."""
        loaded = min(starts[visit.node] for visit in visits) + sum(visit.member.shortest for visit in visits)
        return max(loaded, *(self._end(visit, starts) for visit in visits)) + self.plant.unit[unit].final_cleaning

    def _is_acyclic(self, arcs: Sequence[Arc]) -> bool:
        """Whether no cycle takes time. One that takes none is two batches swapping units, which the rules allow."""
        edges = [(node, node + 1, 1) for node, visits in enumerate(self._nodes) if not visits[0].is_last]
        for first, second in arcs:
            hours = self._tracks[first.member.unit].changeovers[
                first.member.route.product, second.member.route.product
            ][0]
            edges.append((first.node + (not first.is_last), second.node, int(first.is_last or hours > 0)))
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
