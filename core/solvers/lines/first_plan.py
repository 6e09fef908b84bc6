"""What is known of a plant before any model is built: a first plan, and a rough bound."""

from collections.abc import Iterable
from itertools import islice
from math import inf

from core.plant import Objective
from core.solvers.lines.greedy import greedy_plans
from core.solvers.lines.layout import Layout
from core.solvers.lines.plans import Incumbent, judged, salvaged
from core.solvers.search import Search

_MOST_ROUNDS = 8
_MOST_SECONDS = 1.0


def begin(search: Search, layout: Layout) -> Incumbent:
    """The best of the plan on screen, what can be kept of it, and plans by rule of thumb."""
    best = Incumbent(search, layout)
    if search.best:
        best.offer(judged(layout, search.best.schedule))
    elif search.start_from:
        best.offer(salvaged(layout, list(search.start_from.runs)))
    for runs in islice(greedy_plans(layout), _MOST_ROUNDS):
        better = best.offer(salvaged(layout, runs))
        late = search.options.iterations is None and search.seconds > _MOST_SECONDS
        if search.finished or (best.plan.valid and (late or not better)):
            break
    search.raise_bound(least_cost(layout, layout.plant.product))
    return best


def least_cost(layout: Layout, products: Iterable[str]) -> float:
    """Each unit that the opening stock lacks is made, bought in or owed at the end, at the cheapest price."""
    plant, horizon = layout.plant, layout.horizon
    if plant.settings.objective != Objective.COST:
        return 0.0
    factor, total = min(period.cost_factor for period in horizon.periods), 0.0
    for product in (plant.product[name] for name in products):
        ordered = sum(order.quantity for order in horizon.orders_of.get(product.name, ()))
        lacking = ordered + horizon.least(product, horizon.numbers[-1]) - product.opening_stock
        routes = plant.options(product.name).values()
        making = (route.cost_per_quantity + factor * route.cost_per_hour / (route.rate or inf) for route in routes)
        prices = (price for price in (*making, product.outsource_cost, product.backlog_cost) if price is not None)
        total += max(0.0, lacking) * min(prices, default=0.0)
    return total
