"""The way from any method's batches to the search: exact times, round quantities, and the checker."""

from bisect import bisect_left
from dataclasses import replace
from itertools import chain
from math import inf

import pulp

from core.plant import TOLERANCE, Run, Schedule
from core.plant.grouping import levels
from core.plant.records import Pin
from core.rules import Review, check
from core.solvers.demand import wants_of
from core.solvers.highs import Model
from core.solvers.network.encoding import retime
from core.solvers.network.lots import Lot, add_lot, add_stocks, cover_orders
from core.solvers.network.problem import Network
from core.solvers.search import Search
from core.solvers.tolerances import EPSILON

MANY_BATCHES = 300
_ROUNDING_SECONDS = 0.4
# Each grain, and whether batches may be dropped, which may break a rule of sequence that the rounding does not know.
_COARSE, _FINE = ((1, True), (0.1, True)), ((0.01, False), (0.001, False))
# Where a run's length hangs on its quantity, round quantities are worth this share of the objective.
_PRICE_OF_ROUNDNESS = 0.003


def hand_in(search: Search, network: Network, schedule: Schedule, *, at_once: bool = False) -> None:
    """Offer a plan at its best timing and, unless `at_once`, in round quantities if that costs next to nothing."""
    review = _best_timing(network, schedule)
    if review.score.objective >= search.objective - EPSILON:
        return
    allowed = review.score.objective
    if any(mode.route.rate for mode in network.modes) and allowed > search.bound + TOLERANCE:
        allowed *= 1 + _PRICE_OF_ROUNDNESS
    for grain, may_drop in _FINE if len(schedule.runs) > MANY_BATCHES else (*_COARSE, *_FINE):
        if at_once or search.finished or not review.valid:
            break
        rounded = _Rounding(network, review, grain * network.grain, may_drop).solve(search)
        tidy = None if rounded is None else _best_timing(network, rounded)
        if tidy and tidy.valid and tidy.score.objective <= allowed + 1e-5:
            review = tidy
            break
    search.offer(review.schedule)


def _best_timing(network: Network, schedule: Schedule) -> Review:
    """Waiting on purpose pays only against earliness, or for a cleaning that saves a changeover's cost."""
    reviews = [check(network.plant, timed) for timed in (retime(network, schedule), schedule) if timed]
    if not any(review.valid for review in reviews) and (held := retime(network, schedule, hold=True)):
        reviews.append(check(network.plant, held))
    return min(reviews, key=lambda review: (not review.valid, round(review.score.objective, 6)))


class _Rounding:
    """The fewest batches and least quantities, in multiples of a grain, that the plan's times allow."""

    def __init__(self, network: Network, review: Review, grain: float, may_drop: bool) -> None:
        self.network, self.grain, self.model = network, grain, Model()
        self.runs = review.timeline.runs
        pins = {id(run): pin for pin, run in review.timeline.pinned}
        self.lots = [self._lot(run, pins.get(id(run)), may_drop) for run in self.runs]
        # Moments that the checker takes for one are one here.
        moments = [when for when, _ in levels((t, 0.0) for run in self.runs for t in (0.0, run.start, run.end))]
        merged = {t: moments[bisect_left(moments, t)] for run in self.runs for t in (run.start, run.end)}
        merged = {t: 0.0 if when == moments[0] else when for t, when in merged.items()}
        timed = [(lot, merged[run.start], merged[run.end]) for lot, run in zip(self.lots, self.runs, strict=True)]
        stocks = add_stocks(self.model, network, network.opening, timed)
        self.left_out, served = review.schedule.unplanned, replace(network.plant, orders=tuple(review.timeline.orders))
        cover_orders(self.model, stocks, served.ordered)
        for order, _, wanted in chain(*wants_of(served, dated_only=True).values()) if network.dated else ():
            when = merged.get(review.timeline.completions[order.name], 0.0)
            self.model.require(stocks[order.product][max(t for t in stocks[order.product] if t <= when)] >= wanted)
        costed = network.plant.settings.objective.counts_cost
        self.model.minimise(
            pulp.lpSum(network.grain * lot.count + lot.quantity + 1e3 * costed * lot.cost for lot in self.lots)
        )

    def solve(self, search: Search) -> Schedule | None:
        seconds = min(_ROUNDING_SECONDS * max(1, len(self.runs) / 500), search.seconds_left / 2)
        limit = seconds if search.options.iterations is None else inf
        values = self.model.solve(search, limit, mip_rel_gap=0.02, mip_max_nodes=30).values
        if values is None:
            return None
        runs = []
        for lot, run in zip(self.lots, self.runs, strict=True):
            if not values.chosen(lot.count):
                continue
            quantity = round(values[lot.quantity], 5)
            outputs = {name: round(values[amount], 5) for name, amount in lot.flexible.items()}
            end = self.network.end_of(lot.mode, run.start, quantity)
            runs.append(replace(run, end=end, quantity=quantity, outputs=outputs))
        return Schedule(tuple(runs), unplanned=self.left_out)

    def _lot(self, run: Run, pin: Pin | None, may_drop: bool) -> Lot:
        mode = self.network.mode_of(run)
        if pin and pin.quantity is not None:
            return Lot(
                mode, 1, run.quantity, {flow.product: run.outputs[flow.product] for flow in mode.recipe.flexible}
            )
        low, high = max(mode.low, min(self.grain, run.quantity)), mode.high
        if mode.route.rate:  # its length hangs on its quantity, so that stays near
            low, high = max(low, run.quantity - self.grain), min(high, run.quantity + self.grain)
        count = self.model.binary() if may_drop and pin is None else 1
        lot = add_lot(self.model, mode, count, low, min(high, run.quantity + 100 * self.network.usual_size(mode)))
        for amount in (lot.quantity, *list(lot.flexible.values())[1:]):
            self.model.require(amount == self.grain * self.model.integer())
        return lot
