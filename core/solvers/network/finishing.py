"""The way from any method's batches to the search: exact times, round quantities, and the checker."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from math import inf

import pulp

from core.plant import TOLERANCE, Run, Schedule
from core.plant.grouping import levels
from core.plant.records import Pin
from core.rules import Review, check
from core.solvers.highs import Model
from core.solvers.network.encoding import Encoding
from core.solvers.network.kernel.scoring import evaluate
from core.solvers.network.lots import Lot, add_lot, add_stocks, cover_orders
from core.solvers.network.works import Works
from core.solvers.search import Search

_REPEATS = 200
_ROUNDING_SECONDS = 0.4
# Where a run's length hangs on its quantity, round quantities are worth this share of the objective.
_PRICE_OF_ROUNDNESS = 0.003


def retime(works: Works, runs: Sequence[Run], *, hold: bool = False) -> list[Run] | None:
    """The runs in their order, each as early as it can be or, with `hold`, as near to its start as it can be."""
    encoding = Encoding(works, runs)
    plan = encoding.encode(runs, hold=hold)
    if plan is None or evaluate(encoding.layout, plan, encoding.scratch(), _REPEATS)[0] == inf:
        return None
    return encoding.decode(plan)


def hand_in(search: Search, works: Works, runs: Sequence[Run]) -> None:
    """Offer the runs at their best timing, in round quantities if that costs next to nothing."""
    review = _best_timing(works, runs)
    if review is None or review.score.objective >= search.objective - 1e-9:
        return
    allowed = review.score.objective
    if any(option.route.rate for option in works.options) and allowed > search.bound + TOLERANCE:
        allowed *= 1 + _PRICE_OF_ROUNDNESS
    # Leaving a batch out may break a rule of sequence, which the rounding does not know.
    for grain, may_drop in ((1, True), (0.1, True), (0.01, False), (0.001, False)):
        if search.finished:
            break
        rounded = _Rounding(works, review, grain * works.grain, may_drop).solve(search)
        tidy = None if rounded is None else _best_timing(works, rounded)
        if tidy and tidy.score.objective <= allowed + 1e-5:
            review = tidy
            break
    search.offer(review.schedule)


def _best_timing(works: Works, runs: Sequence[Run]) -> Review | None:
    """Waiting on purpose pays only against earliness, or for a cleaning that saves a changeover's cost."""
    best = None
    for timed in (retime(works, runs), runs):
        review = None if timed is None else check(works.plant, Schedule(tuple(timed)))
        if review and review.valid and (best is None or review.score.objective < best.score.objective - 1e-6):
            best = review
    if best is None and (held := retime(works, runs, hold=True)):
        best = check(works.plant, Schedule(tuple(held)))
    return best if best and best.valid else None


class _Rounding:
    """The fewest batches and least quantities, in multiples of a grain, that the plan's times allow."""

    def __init__(self, works: Works, review: Review, grain: float, may_drop: bool) -> None:
        self.works, self.grain, self.model = works, grain, Model()
        self.runs = review.timeline.runs
        pins = {id(run): pin for pin, run in review.timeline.pinned}
        self.lots = [self._lot(run, pins.get(id(run)), may_drop) for run in self.runs]
        # Moments that the checker takes for one are one here.
        moments = [when for when, _ in levels((t, 0.0) for run in self.runs for t in (0.0, run.start, run.end))]
        merged = {t: moments[bisect_left(moments, t)] for run in self.runs for t in (run.start, run.end)}
        merged = {t: 0.0 if when == moments[0] else when for t, when in merged.items()}
        timed = [(lot, merged[run.start], merged[run.end]) for lot, run in zip(self.lots, self.runs, strict=True)]
        stocks = add_stocks(self.model, works, works.opening, timed)
        cover_orders(self.model, stocks, works.ordered)
        for order, _, wanted in works.dated:
            when = merged.get(review.timeline.completions[order.name], 0.0)
            self.model.require(stocks[order.product][max(t for t in stocks[order.product] if t <= when)] >= wanted)
        costed = works.plant.settings.objective.counts_cost
        self.model.minimise(
            pulp.lpSum(works.grain * lot.count + lot.quantity + 1e3 * costed * lot.cost for lot in self.lots)
        )

    def solve(self, search: Search) -> list[Run] | None:
        seconds = min(_ROUNDING_SECONDS, search.seconds_left / 4) if search.options.iterations is None else inf
        values = self.model.solve(search, seconds, mip_rel_gap=0.02, mip_max_nodes=30).values
        if values is None:
            return None
        runs = []
        for lot, run in zip(self.lots, self.runs, strict=True):
            if not values.chosen(lot.count):
                continue
            quantity = round(values[lot.quantity], 5)
            outputs = {name: round(values[amount], 5) for name, amount in lot.flexible.items()}
            end = self.works.end_of(lot.option, run.start, quantity)
            runs.append(replace(run, end=end, quantity=quantity, outputs=outputs))
        return runs

    def _lot(self, run: Run, pin: Pin | None, may_drop: bool) -> Lot:
        option = self.works.option[run.product, run.unit]
        if pin and pin.quantity is not None:
            return Lot(
                option, 1, run.quantity, {flow.product: run.outputs[flow.product] for flow in option.recipe.flexible}
            )
        low, high = max(option.low, min(self.grain, run.quantity)), option.high
        if option.route.rate:  # its length hangs on its quantity, so that stays near
            low, high = max(low, run.quantity - self.grain), min(high, run.quantity + self.grain)
        count = self.model.binary() if may_drop and pin is None else 1
        lot = add_lot(self.model, option, count, low, min(high, run.quantity + 100 * self.works.usual_size(option)))
        for amount in (lot.quantity, *list(lot.flexible.values())[1:]):
            self.model.require(amount == self.grain * self.model.integer())
        return lot
