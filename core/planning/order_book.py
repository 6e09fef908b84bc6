"""Today's orders over yesterday's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from core.planning.editor import Editor
from core.plant import TABLES, TOLERANCE, Kind, Plant, PlantType, Row, Tables, build_plant, words
from core.plant.grouping import dustless
from core.plant.records import Order
from core.plant.schema import fold
from core.reports import Listing


@dataclass(frozen=True, slots=True)
class OrderUpdate:
    tables: Tables
    changes: Listing
    """The orders that are new, changed, gone, or listed again though finished."""


def update_orders(tables: Tables, todays: Sequence[Row]) -> OrderUpdate:
    """Put today's rows in place of Orders, without undoing what replanning has closed or moved on.

    Roll forward first: an order that has left the list because it was delivered must take its stock with it.
    """
    before = build_plant(tables)
    listed = {**tables, "orders": todays, "pins": []}
    editor = Editor(listed, after := build_plant(listed))
    old_orders = {fold(order.name): order for order in before.orders}
    closed: dict[tuple[str, str], float] = defaultdict(float)
    for row in before.closed:
        closed[fold(row.order), fold(row.product)] += row.quantity
    begun = {fold(actual.order) for actual in before.actuals}
    rows: list[tuple[str, str, str, str]] = []
    staying: dict[str, Order] = {}
    for order in after.orders:
        old = old_orders.pop(fold(order.name), None)
        new = _what_is_left(after, order, old, closed[fold(order.name), fold(order.product)], fold(order.name) in begun)
        if new is None:
            rows.append((order.name, order.product, "Already finished", ""))
            continue
        staying[fold(new.name)] = new
        if old is None:
            rows.append((new.name, new.product, "New", words.quantity(after, new.quantity)))
        elif differences := "; ".join(_differences(after, old, new)):
            rows.append((new.name, new.product, "Changed", differences))
    rows += ((old.name, old.product, "Gone", words.quantity(before, old.quantity)) for old in old_orders.values())
    editor.revise("orders", lambda order: [staying[fold(order.name)]] if fold(order.name) in staying else [])
    products = {name: order.product for name, order in staying.items()}
    pins = Editor({**tables, "orders": editor.tables["orders"]}, before)
    pins.keep("pins", lambda pin: not pin.order or products.get(fold(pin.order)) == before.order[pin.order].product)
    columns = [("Order", Kind.NAME), ("Product", Kind.NAME), ("Change", Kind.TEXT), ("Details", Kind.TEXT)]
    return OrderUpdate(pins.tables, Listing("Changes to the orders", columns, rows))


def _what_is_left(plant: Plant, order: Order, old: Order | None, closed: float, begun: bool) -> Order | None:
    """The list may give an order's whole quantity, or just what is still open."""
    if old is not None and old.product == order.product and begun:
        order = replace(order, from_step=max(order.from_step, old.from_step), release=old.release)
    if not closed or (old is not None and abs(old.quantity - order.quantity) <= TOLERANCE):
        return order
    left = dustless(order.quantity - closed)
    return replace(order, quantity=left) if left > TOLERANCE and plant.type != PlantType.STAGES else None


def _differences(plant: Plant, old: Order, new: Order) -> Iterator[str]:
    for column in TABLES["orders"].columns.values():
        was, now = (words.cell(plant, column.kind, getattr(order, column.attribute)) or "blank" for order in (old, new))
        if was != now and column.name != "order":
            yield f"{column.title} from {was} to {now}"
