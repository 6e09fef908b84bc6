"""What has to be made, where, and by when."""

from collections import defaultdict
from itertools import accumulate, pairwise

from core.plant.records import Order
from core.rules.lines.horizon import Horizon, Site
from core.solvers.lines.serving import by_price

Item = tuple[tuple[Site, ...], str]
"""A product, wanted from any of some sites."""


def needed(horizon: Horizon, *, most_sites: int | None = None) -> dict[Item, list[float]]:
    """What must have been made by the end of each period, beyond the opening stock."""
    plant, home = horizon.plant, horizon.home
    leaving: dict[Item, list[float]] = defaultdict(lambda: [0.0] * len(horizon.periods))
    leaving.update({((home,), name): [0.0] * len(horizon.periods) for name in plant.product})
    for order in plant.orders:
        if sources := dict(list(_sources(horizon, order).items())[:most_sites]):
            sites = tuple(site for site in horizon.sites if site in sources)
            leaving[sites, order.product][min(sources.values())] += order.quantity
    opening = {product.name: product.opening_stock for product in plant.products}
    by_period = {}
    for (sites, name), amounts in leaving.items():
        product, totals = plant.product[name], list(accumulate(amounts))
        if sites == (home,):
            totals = [total + horizon.least(product, period) for period, total in enumerate(totals)]
        in_stock = min(opening[name], totals[-1]) if home in sites else 0.0
        opening[name] -= in_stock
        released = (min(period + product.hold_periods, horizon.numbers[-1]) for period in horizon.numbers)
        by_period[sites, name] = [totals[period] - in_stock for period in released]
    return by_period


def increments(totals: list[float]) -> list[float]:
    """What each period adds to a running total, once that has risen above zero."""
    return [max(0.0, total) - max(0.0, before) for before, total in pairwise([0.0, *totals])]


def _sources(horizon: Horizon, order: Order) -> dict[Site, int]:
    """The sites that can make an order and send it in time, the cheapest first, each with the period of leaving."""
    plant, due = horizon.plant, horizon.due_period(order)
    if order.destination is None:
        return {horizon.home: due}
    makers = {plant.unit[unit].site for unit in plant.options(order.product)}
    sources: dict[Site, int] = {}
    for truck in by_price(plant.trucks):
        if truck.destination == order.destination and horizon.site_of(truck) in makers and truck.transit_periods <= due:
            sources.setdefault(horizon.site_of(truck), due - truck.transit_periods)
    return sources
