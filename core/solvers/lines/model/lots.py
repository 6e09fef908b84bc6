"""What the models of a `lines` plant share: lots, and a model that gathers costs and a starting plan as it grows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from pulp import lpSum

from core.plant.records import Route
from core.rules.lines.horizon import BaseUse
from core.solvers.highs import Expression, Model, Variable
from core.solvers.lines.layout import Layout
from core.solvers.lines.slots import Slot

T = TypeVar("T")
ANY_NODES = 2**31 - 1
"""What HiGHS takes for no limit on its search tree."""


@dataclass(frozen=True, eq=False, slots=True)
class Lot:
    """The runs of one product on one unit in one part of a period."""

    route: Route
    unit: str
    period: int
    runs: Expression
    quantity: Expression
    slowed: Expression
    """The hours that they take beyond those at the line's full rate."""

    @property
    def hours(self) -> Expression:
        return self.route.duration(0) * self.runs + self.quantity * self.route.hours_each + self.slowed


class LotModel(Model):
    def __init__(self, layout: Layout, *, elastic: bool) -> None:
        """An elastic model may fall short of orders and pins, and adds up by how much."""
        super().__init__()
        self.layout, self.plant, self.horizon = layout, layout.plant, layout.horizon
        self.elastic = elastic
        self.lots: list[Lot] = []
        self.costs: list[Expression] = []
        self.shortages: list[Expression] = []
        self.lateness: list[Expression] = []
        self.hints: dict[Variable, float] = {}
        """The values of whole-number variables in the plan so far."""
        self.bases_used: dict[BaseUse, list[Expression]] = defaultdict(list)
        """By base, site and period: terms that are 1 where it is packed."""
        self.lines_used: dict[tuple[str, int], list[Expression]] = defaultdict(list)
        self.makespan: Expression = self.continuous() if layout.weights.makespan else None
        self._finishes: dict[str, Variable] = {}
        self._peaks: dict[tuple[str, int], Variable] = {}

    def count(self, so_far: float, most: float = 1) -> Variable:
        """A whole number, with its value in the plan so far."""
        variable = self.integer(0, max(most, so_far))
        self.hints[variable] = so_far
        return variable

    def shortage(self, weight: float = 1.0) -> Expression:
        if not self.elastic:
            return 0
        variable = self.continuous()
        self.shortages.append(weight * variable)
        return variable

    def add_lot(self, route: Route, slot: Slot, runs: Expression, quantity: Expression) -> Lot:
        """Pay for set-ups, quantities and hours (4.17, 6.21). The rate lies between its least and greatest (4.14)."""
        hourly, slowed = self.horizon.hourly_cost(slot.unit, route, slot.period), 0
        self.costs.append((route.setup_cost + route.time * hourly) * runs)
        self.costs.append((route.cost_per_quantity + hourly * route.hours_each) * quantity)
        if route.min_rate:
            slowed = self.continuous()
            self.require(slowed <= quantity * (1 / route.min_rate - route.hours_each))
            self.require(slowed + quantity * route.hours_each >= (route.min_time - route.time) * runs)
            self.costs.append(hourly * slowed)
        self.lots.append(lot := Lot(route, slot.unit, slot.period, runs, quantity, slowed))
        return lot

    def finish(self, unit: str) -> Expression:
        """What no run of a line ends after, with its final cleaning; None where that does not count."""
        if not self.layout.weights.makespan_sum:
            return self.makespan
        if unit not in self._finishes:
            self._finishes[unit] = self.continuous()
        return self._finishes[unit]

    def peak(self, resource: str, period: int) -> Expression:
        """The most of a resource in use at once in a period, which is paid for (6.28); None where it is free."""
        if (resource, period) not in self._peaks and (price := self.horizon.peak_cost(resource, period)):
            self._peaks[resource, period] = self.continuous()
            self.costs.append(price * self._peaks[resource, period])
        return self._peaks.get((resource, period))

    def note_base(self, unit: str, period: int, product: str, running: Expression) -> None:
        """Note that a product's base is in use where `running` is 1."""
        if use := self.horizon.base_use(unit, product, period):
            self.bases_used[use].append(running)

    def note_line(self, unit: str, period: int, running: Expression) -> None:
        if self.horizon.period_cost(unit, period):
            self.lines_used[unit, period].append(running)

    def objective(self, tie_break: float = 0.0) -> Expression:
        weights = self.layout.weights
        value = (weights.cost + tie_break) * lpSum(self.costs) + weights.lateness * lpSum(self.lateness)
        value += weights.makespan_sum * lpSum(self._finishes.values())
        return value + weights.makespan * self.makespan if weights.makespan else value

    def fit_after_ready(
        self,
        hours: float,
        ready: Mapping[T, float],
        lengths: Mapping[T, Expression],
        changes: Iterable[tuple[T, T, Expression]],
    ) -> None:
        """What cannot begin before some hour fits, with the changeovers among it, in the hours left (6.10, 6.14)."""
        changes = list(changes)
        for hour in sorted(set(ready.values()) - {0.0}):
            running = lpSum(length for part, length in lengths.items() if ready[part] >= hour)
            changing = lpSum(time for first, second, time in changes if min(ready[first], ready[second]) >= hour)
            self.require(running + changing <= hours - hour)
