"""Cuts that tie a product's stock and backlog to the lines and periods in which it runs.

They follow from the other rules, but without them the linear relaxation buys its set-ups by the sliver. They are the
facility-location form of lot sizing: what is due in a period is shared among the lots, each of which needs its set-up.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from pulp import lpSum

from core.plant.grouping import grouped
from core.plant.records import Product
from core.solvers.highs import Expression, is_fixed
from core.solvers.lines.model.lots import Lot, LotModel
from core.solvers.lines.needs import increments

# Few lots serve a period further away than this, so those that do are not told apart.
_REACH = 3


def require_cover(
    model: LotModel,
    product: Product,
    lots: Sequence[Lot],
    bought: Mapping[str, Expression],
    stock: Sequence[tuple[Expression, Expression]],
) -> None:
    """`stock` is how far all sites together lie above and below the least, at each period's end."""
    if all(is_fixed(lot.runs) for lot in lots):
        return
    horizon, leaving = model.horizon, [0.0] * len(stock)
    sources = [
        (period + product.hold_periods, lpSum(lot.quantity for lot in alike), lpSum(lot.runs for lot in alike))
        for (_, period), alike in grouped(lots, lambda lot: (lot.unit, lot.period)).items()
    ]
    for order in horizon.orders_of.get(product.name, ()):
        transits = {truck.transit_periods for truck in model.plant.trucks if truck.destination == order.destination}
        if len(transits) > 1:  # when it leaves depends on the choice of truck
            return
        if (period := horizon.due_period(order) - sum(transits)) >= 0:
            leaving[period] += order.quantity
            sources += [(period, bought[order.name], 1)] if order.name in bought else []
    net = [total + horizon.least(product, n) - product.opening_stock for n, total in enumerate(accumulate(leaving))]
    due, lag = increments(net), 0 if product.backlog_cost is None else _REACH
    shares = []
    for released, quantity, runs in sources:
        periods = horizon.numbers[max(0, released - lag) : released + _REACH + 1] if released < len(due) else range(0)
        own = [(released, period, model.continuous(0, due[period])) for period in periods if due[period]]
        model.require(lpSum(share for *_, share in own) <= quantity)
        for _, period, share in own:
            model.require(share <= due[period] * runs)
        shares += own
    for period in (period for period in horizon.numbers if due[period]):
        far = [period - _REACH - 1] * (period > _REACH) + [period + _REACH + 1] * bool(lag)
        shares += [(released, period, model.continuous()) for released in far]
        model.require(lpSum(share for _, served, share in shares if served == period) == due[period])
    for period, (above, below) in enumerate(stock):
        model.require(
            above >= max(0.0, -net[period]) + lpSum(x for since, until, x in shares if since <= period < until)
        )
        model.require(below >= lpSum(x for until, since, x in shares if since <= period < until))
