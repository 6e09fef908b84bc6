"""A rough bound on the cost that needs no model: each product on its own, on lines that are never full."""

from itertools import pairwise
from math import inf
from typing import NamedTuple

from core.plant import Objective
from core.plant.records import Product
from core.rules.lines.horizon import Horizon
from core.solvers.lines.needs import needed


class Floor(NamedTuple):
    supplying: float
    """Each unit that the opening stock lacks is made, bought in or owed at the end, at the cheapest price."""
    timing: float
    """What is due in a period has a set-up for that period, or else is stored, owed or bought in."""


def floors(horizon: Horizon) -> dict[str, Floor]:
    plant = horizon.plant
    if plant.settings.objective != Objective.COST:
        return dict.fromkeys(plant.product, Floor(0.0, 0.0))
    totals = needed(horizon)
    return {product.name: _floor(horizon, product, totals[(horizon.home,), product.name]) for product in plant.products}


def _floor(horizon: Horizon, product: Product, totals: list[float]) -> Floor:
    routes, orders = horizon.plant.options(product.name).values(), horizon.orders_of.get(product.name, [])
    factor = min(period.cost_factor for period in horizon.periods)
    making = [route.cost_per_quantity + factor * route.cost_per_hour / (route.rate or inf) for route in routes]
    unmade = [price for price in (product.outsource_cost, product.backlog_cost) if price is not None]
    price = min((*making, *unmade), default=0.0)
    lacking = sum(order.quantity for order in orders) + horizon.least(product, horizon.numbers[-1])
    supplying = max(0.0, lacking - product.opening_stock) * price
    if any(order.destination for order in orders):
        return Floor(supplying, 0.0)
    setting_up = min((route.setup_cost for route in routes), default=0.0)
    untimely = min((product.holding_cost, *(other - price for other in unmade)))
    due = (max(0.0, total) - max(0.0, before) for before, total in pairwise([0.0, *totals]))
    return Floor(supplying, sum(min(setting_up, untimely * amount) for amount in due))
