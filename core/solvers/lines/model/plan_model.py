"""The thesis's model of family sequencing with lot sizes, for a whole plant or for one part of a plan."""

from pulp import lpSum

from core.plant import Schedule
from core.plant.grouping import grouped
from core.solvers.highs import Values
from core.solvers.lines.incumbent import Candidate
from core.solvers.lines.layout import Layout
from core.solvers.lines.model.blocks import Neighbourhood, blocks_in
from core.solvers.lines.model.crews import share_crews
from core.solvers.lines.model.lots import LotModel
from core.solvers.lines.model.sequencing import LineModel, real_time
from core.solvers.lines.model.stocks import Stocks

# Larger costs than this drown the others in HiGHS's tolerances.
_MOST_PENALTY = 1e7
# Only enough to keep a line at its full rate where slowing it gains nothing.
_SLOWING_COST = 1e-3


class PlanModel(LotModel):
    """It restricts the plant, so its bound is not the plant's. It is elastic while the plan so far is not valid."""

    def __init__(self, layout: Layout, plan: Candidate, neighbourhood: Neighbourhood) -> None:
        super().__init__(layout, elastic=not plan.review.valid)
        self._plan = plan.timeline
        self._outside = [run for run in self._plan.runs if run.unit not in neighbourhood.units]
        blocks = blocks_in(layout, self._plan, neighbourhood)
        self._lines = [LineModel(self, unit, blocks) for unit in neighbourhood.units]
        self._placed = [placed for line in self._lines for placed in line.placed]
        self._keep_pins()
        share_crews(self, self._placed, self._outside)
        self._end_in_time()
        in_model = {lot.route.product for lot in self.lots}
        makers = {name: self.plant.options(name).keys() for name in self.plant.product}
        products = dict.fromkeys(
            name for name, units in makers.items() if name in in_model or units <= {*neighbourhood.units}
        )
        self._stocks = Stocks(self, self._plan, self._outside, products)
        slowing = _SLOWING_COST * lpSum(lot.slowed for lot in self.lots)
        self.minimise(self.objective(layout.tie_break) + self._penalty() * lpSum(self.shortages) + slowing)

    def schedule(self, values: Values) -> Schedule:
        runs = (*self._outside, *(run for line in self._lines for run in line.runs(values)))
        return Schedule(runs, tuple(self._stocks.transport.shipments(values)), tuple(self._stocks.outsourced(values)))

    def _keep_pins(self) -> None:
        """One of a pin's blocks runs. Missing a pin weighs more than any shortage."""
        weight = len(self.horizon.periods) * (1 + sum(order.quantity for order in self.plant.orders))
        for alike in grouped(
            (each for each in self._placed if each.block.pin), lambda each: id(each.block.pin)
        ).values():
            self.require(lpSum(each.running for each in alike) + self.shortage(weight) == 1)

    def _end_in_time(self) -> None:
        """The makespan covers each block's end and its line's final cleaning."""
        for slot, alike in grouped(self._placed, lambda each: each.block.slot).items():
            if (finish := self.finish(slot.unit)) is None:
                return
            cleaning, busy = self.plant.unit[slot.unit].final_cleaning, lpSum(each.length for each in alike)
            for placed in alike:
                end = real_time(self, placed, placed.end) + cleaning
                self.require(finish >= end - (slot.closes + cleaning) * (1 - placed.running))
                self.require(finish >= (slot.opens + cleaning) * placed.running + busy)
        # Under the makespan objective these lines end as early as they can, which makes room for the others' work.
        if self.makespan is not None and self.layout.weights.cost:
            ends = (run.end + self.plant.unit[run.unit].final_cleaning for run in self._outside)
            self.require(self.makespan >= max(ends, default=0.0))

    def _penalty(self) -> float:
        """The cost of being one unit short: a hundredth of the smallest order outweighs a whole plan."""
        return min(_MOST_PENALTY, 100 * self.layout.rough_cost / self.layout.smallest_order)
