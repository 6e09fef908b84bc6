"""The orders as a solver sees them where runs do not belong to orders: output serves the earliest due first."""

from itertools import accumulate
from typing import NamedTuple

from core.plant import Plant
from core.plant.grouping import grouped
from core.plant.records import Order


class Want(NamedTuple):
    order: Order
    due: float
    """Infinity without a date."""
    total: float
    """What has to be made for this order and those of its product that are served before it."""


def wants_of(plant: Plant, *, dated_only: bool = False) -> dict[str, list[Want]]:
    """Each product's orders, in the order in which they are served."""
    counted = (order for order in plant.orders if order.due is not None or not dated_only)
    wants = {}
    for product, orders in grouped(counted, lambda order: order.product).items():
        orders.sort(key=lambda order: order.deadline)
        totals = accumulate(order.quantity for order in orders)
        wants[product] = [Want(order, order.deadline, total) for order, total in zip(orders, totals, strict=True)]
    return wants


def minds_due_dates(plant: Plant) -> bool:
    return plant.settings.objective.counts_lateness or plant.settings.due_dates == "hard"


def minds_earliness(plant: Plant) -> bool:
    return plant.settings.objective.counts_lateness and plant.settings.earliness_cost > 0
