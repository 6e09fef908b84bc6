"""Cuts that tie a product's stock and backlog to the periods in which it runs.

They follow from the other rules, but without them the linear relaxation buys its set-ups by the sliver. They are the
(l, S) inequalities of lot sizing with backlog, widened for supply that needs no set-up in the model.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from pulp import lpSum

from core.plant import Run
from core.plant.grouping import grouped
from core.plant.records import Product
from core.solvers.highs import Expression
from core.solvers.lines.lots import Lot, LotModel, is_fixed

# A lot seldom covers more periods than this, so longer cuts would only slow the model.
_LONGEST_COVER = 4


def require_cover(
    model: LotModel,
    product: Product,
    *,
    lots: Sequence[Lot],
    outside: Sequence[Run],
    bought: Mapping[str, Expression],
    surplus: Sequence[Expression],
    short: Sequence[Expression],
) -> None:
    """`surplus` and `short` say how far all sites' stock lies above and below its least, at each period's end."""
    horizon = model.horizon
    if all(is_fixed(lot.runs) for lot in lots) or (flows := _flows(model, product, outside, bought)) is None:
        return
    leaving, elsewhere = flows
    net = [total + horizon.least(product, n) - product.opening_stock for n, total in enumerate(accumulate(leaving))]
    due = [max(0.0, total) - max(0.0, before) for before, total in zip([0.0, *net], net, strict=False)]
    released = grouped(lots, lambda lot: lot.period + product.hold_periods)
    runs = [sum(lot.runs for lot in released.get(period, ())) for period in horizon.numbers]
    late = [model.continuous(0, amount) if amount and product.backlog_cost is not None else 0 for amount in due]
    for period in horizon.numbers:
        ahead = surplus[period - 1] - max(0.0, -net[period - 1]) if period else 0
        later = horizon.numbers[period : period + _LONGEST_COVER]
        _from_stock(model, ahead, [(due[n], late[n], runs[n], elsewhere[n]) for n in later])
        if product.backlog_cost is not None:
            earlier = horizon.numbers[period::-1][:_LONGEST_COVER]
            _stays_owed(model, short[period], [(due[n], late[n], runs[n], elsewhere[n]) for n in earlier])


Periods = Sequence[tuple[float, Expression, Expression, Expression]]
"""For each period: what is due, how much of that is late, the runs released in it, and other supply."""


def _from_stock(model: LotModel, stock: Expression, onwards: Periods) -> None:
    """What is due before the next run, and is not late, comes from stock or from elsewhere."""
    spare, runs_so_far = lpSum([stock]), lpSum([])
    for due, late, runs, elsewhere in onwards:
        runs_so_far += runs
        if runs_so_far.constant:
            return
        spare = spare + elsewhere + late - due * (1 - runs_so_far)
        if due:
            model.require(spare >= 0)


def _stays_owed(model: LotModel, backlog: Expression, backwards: Periods) -> None:
    """What has been late since the last run is still owed, unless it has come from elsewhere."""
    spare, runs_since = lpSum([backlog]), lpSum([])
    for due, late, runs, elsewhere in backwards:
        if due:
            spare = spare - late + due * runs_since
            model.require(spare >= 0)
        spare = spare + elsewhere
        runs_since += runs
        if runs_since.constant:
            return


def _flows(
    model: LotModel, product: Product, outside: Sequence[Run], bought: Mapping[str, Expression]
) -> tuple[list[float], list[Expression]] | None:
    """By period, what leaves the stocks and what comes from elsewhere; None if that depends on the choice of truck."""
    horizon = model.horizon
    leaving, elsewhere = [0.0 for _ in horizon.numbers], [lpSum([]) for _ in horizon.numbers]
    for order in horizon.orders_of.get(product.name, ()):
        transits = {truck.transit_periods for truck in model.plant.trucks if truck.destination == order.destination}
        if len(transits) > 1:
            return None
        if (period := horizon.due_period(order) - sum(transits)) >= 0:
            leaving[period] += order.quantity
            elsewhere[period] += bought.get(order.name, 0)
    for run in outside:
        if (period := horizon.period_of(run) + product.hold_periods) in horizon.numbers:
            elsewhere[period] += run.quantity
    return leaving, elsewhere
