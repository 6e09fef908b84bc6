"""Where each order's quantity has gone: made, planned, left out or given up."""

from collections.abc import Collection, Sequence
from math import inf

from core.planning.order_book import Account, accounts_of
from core.plant import TOLERANCE, Kind, Plant, PlantType
from core.plant.grouping import dustless
from core.plant.records import Closed
from core.plant.schema import fold
from core.reports import Listing
from core.reports.shapes import HOURS_LATE
from core.rules import Review

RECONCILIATION = "Orders reconciled"
_COLUMNS = (
    ("Order", Kind.NAME),
    ("Product", Kind.NAME),
    ("Status", Kind.TEXT),
    *((title, Kind.QUANTITY) for title in ("Ordered", "Made", "Planned", "Left out", "Given up")),
    ("Due", Kind.DUE),
    (HOURS_LATE, Kind.NUMBER),
)
STILL_OPEN = ("Left out", "Made in part", "Open")
_STATUSES = (*STILL_OPEN, "Gone", "Given up", "Finished")
"""In the order in which a planner needs to see them."""


def reconcile(closed: Sequence[Closed], rolled: Plant, after: Plant, review: Review | None) -> Listing:
    """A row for each order that a replanning has `closed` or that is open around it. The figures add up.

    `rolled` is the plant before today's orders were taken in. What they no longer list counts as given up.
    """
    listed, accounts = accounts_of(rolled), accounts_of(after)
    just_closed = {(fold(row.order), fold(row.product)) for row in (*closed, *after.closed[len(rolled.closed) :])}
    planned = _planned(review) if review else {}
    hours_late = review.timeline.hours_late if review else {}
    rows = []
    for key in listed | accounts:
        account, was = accounts.get(key, Account()), listed.get(key, Account())
        if order := next(iter(account.parts or was.parts), None):
            name, product, due = order.origin, order.product, order.deadline
        elif key in just_closed:
            name, product, due = account.closed[0].order, account.closed[0].product, inf
        else:
            continue
        in_plan = dustless(sum(planned.get(part.name, 0.0) for part in account.parts))
        gone = was.open if not account.parts and account.waived == was.waived else 0.0
        left_out = dustless(account.open - in_plan)
        holds = (left_out > TOLERANCE, account.parts and account.made, account.parts, gone, account.waived, True)
        status = next(n for n, it_holds in enumerate(holds) if it_holds)
        amounts = (account.ordered + gone, account.made, in_plan, left_out, account.waived + gone)
        late = max((hours_late.get(part.name, 0.0) for part in account.parts), default=0.0)
        dates = (due if due < inf else None, late if late > TOLERANCE else None)
        rows.append((status, due, (name, product, _STATUSES[status], *amounts, *dates)))
    return Listing(RECONCILIATION, _COLUMNS, [row for *_, row in sorted(rows, key=lambda entry: entry[:2])])


def _planned(review: Review) -> dict[str, float]:
    """How much of each order the plan makes, buys in or takes from stock."""
    plant, complete = review.plant, review.timeline.completions
    planned = {order.name: order.wanted for order in plant.orders if order.name in complete}
    if plant.type == PlantType.LINES and len(planned) < len(plant.orders):
        planned |= _served_in_part(review, planned)
    return planned


def _served_in_part(review: Review, complete: Collection[str]) -> dict[str, float]:
    """Only a `lines` plan may serve part of an order: with what the complete ones leave, earliest due first."""
    plant = review.plant
    spare = {product.name: product.opening_stock for product in plant.products}
    for run in review.timeline.runs:
        spare[run.product] += run.quantity
    bought = {part.order: part.quantity for part in review.schedule.outsourced}
    served = {}
    for order in sorted(plant.orders, key=lambda order: (order.name not in complete, order.deadline)):
        own = max(0.0, min(spare[order.product], order.quantity - bought.get(order.name, 0.0)))
        spare[order.product] -= own
        if order.name not in complete:
            served[order.name] = own + bought.get(order.name, 0.0)
    return served
