"""Finding the runs of an order, a product, a customer or a batch by what a planner types."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from core.plant import Run
from core.plant.records import Order
from core.plant.schema import fold
from core.reports.report import Report


class Found(NamedTuple):
    orders: Sequence[Order]
    runs: Sequence[Run]
    """By start."""


def find(report: Report, text: str, late_only: bool = False) -> Found:
    """Each word must be in an order, its product or the planner's own columns of either; or else in a run.

    The whole name of an order or a batch finds that alone, with all that belongs with it: SO-1 is not SO-10.
    """
    plant, wanted = report.plant, fold(text)
    named = [order for order in plant.orders if fold(order.name) == wanted]
    batch = [run for run in report.timeline.runs if run.batch and fold(run.batch) == wanted]
    of_product = {
        name: _text(name, product.family, product.notes, *product.own.values())
        for name, product in plant.product.items()
    }

    def has_words(*texts: str) -> bool:
        return all(any(word in text for text in texts) for word in wanted.split())

    def cells(order: Order) -> str:
        return _text(order.name, order.customer, order.priority, order.destination, order.notes, *order.own.values())

    orders: Iterable[Order] = named
    runs = [other for run in batch for other in report.path(run)]
    if not (named or batch):
        orders = (order for order in plant.orders if has_words(cells(order), of_product[order.product]))
        runs = [run for run in report.timeline.runs if has_words(of_product.get(run.product) or fold(run.product))]
    if late_only:
        late = set(report.timeline.late_orders)
        orders, runs = (order for order in orders if order.name in late), list(filter(report.is_late, runs))
    orders = list(orders)
    every = {*runs, *(run for order in orders for run in report.runs_for(order))}
    return Found(orders, [run for run in report.timeline.runs if run in every])


def _text(*cells: str | None) -> str:
    return fold(" ".join(filter(None, cells)))
