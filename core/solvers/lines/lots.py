"""What the models of a `lines` plant share: lots, and a model that gathers costs and a starting plan as it grows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import TypeVar

from pulp import lpSum

from core.plant import Objective
from core.plant.grouping import grouped
from core.plant.records import Route
from core.solvers.highs import Expression, Model, Variable
from core.solvers.lines.layout import Layout, State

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

    @property
    def hours(self) -> Expression:
        return self.route.duration(0) * self.runs + self.quantity * (1 / self.route.rate if self.route.rate else 0)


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
        self.bases_used: dict[tuple[str, str | None, int], list[Expression]] = defaultdict(list)
        """By base, site and period: terms that are 1 where it is packed."""
        self.lines_used: dict[tuple[str, int], list[Expression]] = defaultdict(list)
        settings = self.plant.settings
        counts = settings.objective == Objective.MAKESPAN or settings.cost_per_hour
        self.makespan: Expression = self.continuous() if counts else None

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

    def add_lot(self, lot: Lot) -> Lot:
        """Pay for set-ups, quantities and hours (4.17, 6.21)."""
        route, factor = lot.route, self.horizon.periods[lot.period].cost_factor
        hourly = route.cost_per_hour * factor
        self.costs.append((route.setup_cost + route.time * hourly) * lot.runs)
        self.costs.append((route.cost_per_quantity + hourly / (route.rate or inf)) * lot.quantity)
        self.lots.append(lot)
        return lot

    def cleaned(self, unit: str, state: Mapping[State, Expression]) -> dict[State, Expression]:
        """The share of a line that is in each state, after downtime that cleans."""
        after = grouped(state, partial(self.layout.cleaned, unit))
        return {new: lpSum(state[old] for old in olds) if len(after) > 1 else 1 for new, olds in after.items()}

    def note_base(self, unit: str, period: int, product: str, running: Expression) -> None:
        """Note that a product's base is in use where `running` is 1."""
        if base := self.plant.product[product].base:
            self.bases_used[base, self.plant.unit[unit].site, period].append(running)

    def note_line(self, unit: str, period: int, running: Expression) -> None:
        if self.plant.unit[unit].period_cost:
            self.lines_used[unit, period].append(running)

    def objective(self, cost_weight: float) -> Expression:
        """The plant's objective. Where that is not the cost, the cost breaks ties with this weight."""
        settings = self.plant.settings
        cost = lpSum(self.costs) + (settings.cost_per_hour * self.makespan if settings.cost_per_hour else 0)
        if settings.objective == Objective.COST:
            return cost
        return cost_weight * cost + (
            self.makespan if settings.objective == Objective.MAKESPAN else lpSum(self.lateness)
        )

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


def is_fixed(term: Expression) -> bool:
    return isinstance(term, int | float)
