"""A rough bound on the cost that needs no model: each product on its own, on lines that are never full."""

from core.plant.records import Product
from core.rules.lines.horizon import Horizon
from core.solvers.lines.needs import increments, needed


def rough_bound(horizon: Horizon) -> float:
    totals, plant = needed(horizon), horizon.plant
    products = plant.products if plant.settings.objective.counts_cost else ()
    return sum(_least_cost(horizon, product, totals[(horizon.home,), product.name]) for product in products)


def _least_cost(horizon: Horizon, product: Product, totals: list[float]) -> float:
    """Each unit that the opening stock lacks is made, bought in or owed at the end, at the cheapest price. What is due
    in a period has a set-up for that period, or else is stored, owed or bought in."""
    routes, orders = horizon.plant.options(product.name), horizon.orders_of.get(product.name, [])
    variants = [horizon.product_in(product.name, site, n) for site in horizon.sites for n in horizon.numbers]
    making = [
        route.cost_per_quantity + route.hours_each * min(horizon.hourly_cost(unit, route, n) for n in horizon.numbers)
        for unit, route in routes.items()
    ]
    unmade = [price for each in variants for price in (each.outsource_cost, each.backlog_cost) if price is not None]
    price = min((*making, *unmade), default=0.0)
    lacking = sum(order.quantity for order in orders) + horizon.least(product, horizon.numbers[-1])
    supplying = max(0.0, lacking - product.opening_stock) * price
    if any(order.destination for order in orders):
        return supplying
    setting_up = min((route.setup_cost for route in routes.values()), default=0.0)
    untimely = min((*(each.holding_cost for each in variants), *(other - price for other in unmade)))
    return supplying + sum(min(setting_up, untimely * amount) for amount in increments(totals))
