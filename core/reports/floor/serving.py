"""Which orders each run is for."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from core.plant import TOLERANCE, Plant, PlantType, Run, Schedule
from core.plant.grouping import grouped
from core.plant.records import Order
from core.plant.types.network import recipes_of
from core.reports.report import Report

_Lot = tuple[str, float, Sequence[Run]]
"""A product, how much of it comes out together, and the runs that make it."""


def orders_served(report: Report) -> Mapping[Run, list[Order]]:
    """The earliest due first. Where a plan does not say, stock and then output serve the orders in that turn."""
    plant, schedule = report.plant, report.review.schedule
    orders = sorted(report.timeline.orders, key=lambda order: order.deadline)
    if plant.type in (PlantType.STAGES, PlantType.PROCESS):
        pairs = [(run, order) for order in orders for run in report.runs_for(order)]
    else:
        lots = grouped(_lots(plant, report.timeline.runs), lambda lot: lot[0])
        by_product = grouped(orders, lambda order: order.product).items()
        pairs = [pair for name, own in by_product for pair in _in_turn(plant, schedule, own, lots.get(name, []))]
    return {run: [order for _, order in own] for run, own in grouped(pairs, lambda pair: pair[0]).items()}


def _lots(plant: Plant, runs: Sequence[Run]) -> Iterator[_Lot]:
    """In the order in which they end."""
    recipes = recipes_of(plant)
    batches = grouped(runs, lambda run: (run.product, run.batch) if run.batch and not recipes else id(run)).values()
    for own in sorted(batches, key=lambda own: max(run.end for run in own)):
        last = own[-1]
        given = recipes[last.product].given(last) if last.product in recipes else {last.product: last.quantity}
        yield from ((product, quantity, own) for product, quantity in given.items())


def _in_turn(plant: Plant, schedule: Schedule, orders: list[Order], lots: list[_Lot]) -> Iterator[tuple[Run, Order]]:
    bought = grouped(schedule.outsourced, lambda part: part.order)
    wanted = [order.quantity - sum(part.quantity for part in bought.get(order.name, ())) for order in orders]
    made = list(accumulate((lot[1] for lot in lots), initial=plant.product[orders[0].product].opening_stock))
    first = 0
    for order, quantity, total in zip(orders, wanted, accumulate(wanted), strict=True):
        for at in range(first, len(lots)):
            if made[at] >= total - 10 * TOLERANCE:
                break
            if min(made[at + 1], total) - max(made[at], total - quantity) > 10 * TOLERANCE:
                first = at
                yield from ((run, order) for run in lots[at][2])
