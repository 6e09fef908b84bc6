"""The order of the batches on one unit, as a path through what the unit last ran.

This takes the place of the thesis's cleaning constraint (9.7). It is tighter, and it also holds for changeovers
that depend on the sequence, cost money or are forbidden, for stops that clean, and for minimum campaigns.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from math import inf
from typing import NamedTuple

import pulp

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.solvers.highs import Expression, Model
from core.solvers.network.problem import Network
from core.solvers.papers.kopanos_network.grid import Grid, Slot
from core.solvers.tolerances import SLACK


class State(NamedTuple):
    task: str | None
    """None while the unit is clean."""
    family: str | None = None
    owed: float = 0.0
    """The hours that the family must still run."""


def sequence_matters(network: Network, unit: str) -> bool:
    plant, tasks = network.plant, [mode.task for mode in network.of_unit[unit]]
    pairs = [(before, after) for before in (*tasks, plant.unit[unit].last_product) if before for after in tasks]
    rows = (plant.changeover(unit, *pair) for pair in pairs)
    barred = not all(plant.may_follow(unit, *pair) for pair in pairs)
    return bool(barred or plant.settings.min_campaign or any(row.time or row.cost for row in rows))


class UnitPath:
    """One unit of flow passes from state to state along the grid: waiting, changing over, or running a slot."""

    def __init__(self, model: Model, grid: Grid, unit: str, counts: Mapping[Slot, Expression]) -> None:
        self.model, self.grid, self.unit, self.plant = model, grid, unit, grid.network.plant
        self.calendar = self.plant.calendar(unit)
        self.costs: list[Expression] = []
        self._starting = grouped(counts, lambda slot: slot.start)
        self._arriving: dict[float, dict[State, list[Expression]]] = defaultdict(lambda: defaultdict(list))
        self._ready: dict[float, dict[State, list[Expression]]] = defaultdict(lambda: defaultdict(list))
        self._running: dict[Slot, list[Expression]] = {slot: [] for slot in counts}
        self._changes: dict[str | None, dict[float, list[tuple[str, float, float]]]] = {}
        self._begin()
        for point, following in pairwise([*grid.points, inf]):
            for state, flows in self._arriving[point].items():
                model.require(pulp.lpSum(flows) == pulp.lpSum(self._leave(state, point, following)))
            for state, flows in self._ready[point].items():
                model.require(pulp.lpSum(flows) == pulp.lpSum(self._run(state, point)))
        for slot, flows in self._running.items():
            model.require(counts[slot] == pulp.lpSum(flows))

    def _begin(self) -> None:
        row = self.plant.unit[self.unit]
        first = self.grid.ceiling(row.available_from)
        if first < inf:
            clean = self.calendar.cleans_between(row.available_from, first)
            self._arriving[first][State(None if clean else row.last_product)].append(1)

    def _leave(self, state: State, point: float, following: float) -> list[Expression]:
        """The unit waits for the next point, or changes over to a task and runs it at once."""
        flows = []
        if following < inf:
            cleaned = self.calendar.cleans_between(point, following)
            flows.append(self._flow(self._arriving[following][state._replace(task=None) if cleaned else state]))
        elif not state.owed:
            flows.append(self.model.continuous())
        for task, start, cost in self._changes_from(state.task).get(point, ()):
            family = self.plant.family(task)
            if family == state.family or not state.owed:
                owed = state.owed if family == state.family else self.plant.settings.min_campaign
                flows.append(self._flow(self._ready[start][State(task, family, owed)]))
                self.costs.append(cost * flows[-1])
        return flows

    def _changes_from(self, before: str | None) -> Mapping[float, list[tuple[str, float, float]]]:
        """The (next task, its start, cost) of each changeover, by the last point at which it can begin."""
        if before not in self._changes:
            found = self._changes[before] = defaultdict(list)
            for start, slots in self._starting.items():
                for task in dict.fromkeys(slot.mode.task for slot in slots):
                    if before is None:
                        found[start].append((task, start, 0.0))
                    elif self.plant.may_follow(self.unit, before, task):
                        row = self.plant.changeover(self.unit, before, task)
                        found[self._latest_beginning(task, start, row.time)].append((task, start, row.cost))
        return self._changes[before]

    def _latest_beginning(self, task: str, start: float, hours: float) -> float:
        """Infinity if there is none, or if a cleaning comes between, from which the unit goes on clean."""
        points, available = self.grid.points, self.plant.unit[self.unit].available_from
        is_pinned = any(slot.pin is not None for slot in self._starting[start])
        has_begun = not self.plant.now or start < self.plant.now + (SLACK if is_pinned else -SLACK)
        since = -inf if has_begun else self.plant.changes_from(self.unit, task)
        for point in reversed(points[: bisect_left(points, start) + 1]):
            # The first changeover may have begun before the grid does.
            if (
                self.calendar.working_hours(min(start, max(since, point or min(0.0, available))), start)
                >= hours - SLACK
            ):
                return inf if self.calendar.cleans_between(point, start) else point
        return inf

    def _run(self, state: State, point: float) -> list[Expression]:
        flows = []
        for slot in self._starting[point]:
            if slot.mode.task == state.task:
                owed = state.owed - (self.grid.network.end_of(slot.mode, point, slot.low) - point)
                after = state._replace(owed=round(owed, 4) if owed > TOLERANCE else 0.0)
                flows.append(self._flow(self._arriving[slot.end][after]))
                self._running[slot].append(flows[-1])
        return flows

    def _flow(self, into: list[Expression]) -> Expression:
        into.append(self.model.continuous())
        return into[-1]
