"""Today's orders over yesterday's, and closing orders by hand."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from core.planning.editor import Editor
from core.planning.leaving_out import plant_despite_orders
from core.planning.naming import known_name
from core.planning.order_parts import is_under_way, padded, rest_of, wanting
from core.plant import TABLES, TOLERANCE, Kind, Plant, PlantType, Row, Tables, build_plant, words
from core.plant.grouping import dustless, grouped
from core.plant.records import Closed, Order
from core.plant.schema import fold, plant_type_of, with_setting
from core.reports import Listing

_SET_BY_REPLANNING = ("order", "quantity", "part_of", "padding")


@dataclass(frozen=True, slots=True)
class OrderUpdate:
    """The tables once a new list of orders is taken in."""

    tables: Tables
    changes: Listing
    """The orders that are new, changed, gone, open again, or listed again though finished."""

    @property
    def summary(self) -> str:
        counts = Counter(str(line[2]).lower() for line in self.changes.rows)
        return ", ".join(f"{words.number(count)} {change}" for change, count in counts.items())


@dataclass(frozen=True, slots=True)
class Account:
    """Where one order stands."""

    parts: Sequence[Order] = ()
    """Its rows of Orders."""
    closed: Sequence[Closed] = ()

    @property
    def open(self) -> float:
        return dustless(sum(part.wanted for part in self.parts))

    @property
    def made(self) -> float:
        return dustless(sum(row.quantity for row in self.closed if not row.unmade))

    @property
    def waived(self) -> float:
        return dustless(sum(row.quantity for row in self.closed if row.unmade))

    @property
    def ordered(self) -> float:
        return dustless(self.made + self.waived + self.open)

    def was_once_listed(self, amount: float) -> bool:
        """Whether it is the whole quantity, or what is open now or was some days ago."""
        made = accumulate((row.quantity for row in self.closed if not row.unmade), initial=0.0)
        return any(_equal(amount, self.ordered - so_far) for so_far in made)


def accounts_of(plant: Plant) -> dict[tuple[str, str], Account]:
    """By order and product, in the form in which names are compared."""
    parts = grouped(plant.orders, _key)
    closed = grouped(plant.closed, lambda row: (fold(row.order), fold(row.product)))
    return {key: Account(parts.get(key, ()), closed.get(key, ())) for key in (*parts, *closed)}


def ready_for_list(tables: Tables, table: str) -> Tables:
    """The tables that a file of today's orders or reports is read against, in place of their own.

    What is open of an order may be too little to run, and an order in parts too much. With a price for leaving orders
    out, neither is refused before it is squared with what has been made, and nor is an order that has no route.
    """
    if table == "orders" and plant_type_of(tables) == PlantType.STAGES:
        tables = with_setting(tables, "unplanned_cost", 0.0)
    return {**tables, "pins": []}


def update_orders(tables: Tables, todays: Sequence[Row], just_closed: Iterable[Closed] = ()) -> OrderUpdate:
    """Put today's rows in place of Orders, without undoing what replanning has closed or moved on.

    Roll forward first: an order that has left the list because it was delivered must take its stock with it.
    That the list still has what the roll has `just_closed` is no change.
    """
    before = build_plant(tables)
    listed = {**ready_for_list(tables, "orders"), "orders": todays}
    editor = Editor(listed, after := build_plant(listed))
    accounts, wanted = accounts_of(before), grouped(after.orders, _key)
    amounts = {key: sum(order.wanted for order in orders) for key, orders in wanted.items()}
    reading = after.settings.listed_quantity or _likely_reading(accounts, amounts)
    finished = {(fold(row.order), fold(row.product)) for row in just_closed}
    rows: list[tuple[str, str, str, str]] = []
    staying: dict[str, Sequence[Order]] = {}
    for key, orders in wanted.items():
        account, first = accounts.pop(key, Account()), orders[0]
        unchanged = after.settings.listed_quantity is None and account.was_once_listed(amounts[key])
        left = account.open if unchanged else _still_open(account, amounts[key], reading)
        if account.closed or len(account.parts) > 1 or any(is_under_way(before, part) for part in account.parts):
            staying[first.name] = _parts_for(before, first, account.parts, left, after.order)
        else:
            staying |= {order.name: [order] for order in orders}
        is_news = staying[first.name] or key not in finished
        if is_news and (change := _change(after, account, staying[first.name], left)):
            rows.append((first.origin, first.product, *change))
    gone = (account for account in accounts.values() if account.parts)
    rows += ((it.parts[0].origin, it.parts[0].product, "Gone", words.quantity(before, it.open)) for it in gone)
    editor.revise("orders", lambda order: staying.get(order.name, []))
    products = {fold(order.name): order.product for orders in staying.values() for order in orders}
    pins = Editor({**tables, "orders": editor.tables["orders"]}, before)
    pins.keep("pins", lambda pin: not pin.order or products.get(fold(pin.order)) == before.order[pin.order].product)
    columns = [("Order", Kind.NAME), ("Product", Kind.NAME), ("Change", Kind.TEXT), ("Details", Kind.TEXT)]
    return OrderUpdate(pins.tables, Listing("Changes to the orders", columns, rows))


def close_orders(tables: Tables, names: Collection[str]) -> Tables:
    """Take what is still open of these orders off the books unmade, so that a list that has it does not bring it back.

    Of an order in several parts, those that are under way go on.
    """
    editor = Editor(tables, plant := plant_despite_orders(tables))
    by_origin = grouped(plant.orders, lambda order: order.origin)
    known = dict.fromkeys((*by_origin, *plant.order, *(row.order for row in plant.closed)))
    closing: dict[str, Order] = {}
    for name in (known_name(name, known, "order") for name in names):
        parts = by_origin.get(name) or [order for order in plant.orders if order.name == name]
        closing |= {part.name: part for part in [it for it in parts if not is_under_way(plant, it)] or parts}
    editor.keep("orders", lambda order: order.name not in closing)
    editor.keep("pins", lambda pin: pin.order not in closing)
    editor.add(
        "closed",
        (
            Closed(order=part.origin, product=part.product, quantity=part.wanted, when=plant.now, unmade=True)
            for part in closing.values()
        ),
    )
    return editor.tables


def _key(order: Order) -> tuple[str, str]:
    return fold(order.origin), fold(order.product)


def _equal(one: float, other: float) -> bool:
    return abs(one - other) <= TOLERANCE


def _likely_reading(
    accounts: Mapping[tuple[str, str], Account], amounts: Mapping[tuple[str, str], float]
) -> str | None:
    """Whether a list gives whole or open quantities, if the orders that are made in part all say the same."""
    in_part = [(it, amounts[key]) for key, it in accounts.items() if key in amounts and it.made and it.parts]
    whole = any(_equal(amount, account.ordered) for account, amount in in_part)
    only_open = any(_equal(amount, account.open) for account, amount in in_part)
    return None if whole == only_open else "whole" if whole else "open"


def _still_open(account: Account, listed: float, reading: str | None) -> float:
    """In doubt, a quantity is read as whichever it is nearer to, but never so that it makes an order vanish."""
    if reading is None:
        nearer_whole = abs(listed - account.ordered) <= abs(listed - account.open - account.waived)
        reading = "whole" if nearer_whole and listed > account.made + account.waived else "open"
    return max(0.0, dustless(listed - account.waived - (account.made if reading == "whole" else 0.0)))


def _parts_for(plant: Plant, listed: Order, old: Sequence[Order], left: float, taken: Collection[str]) -> list[Order]:
    """The order's rows for what is `left`. What is under way is the last to shrink, and cannot grow."""
    if plant.type != PlantType.STAGES:
        return [wanting(listed, left)] if left > TOLERANCE else []
    parts: list[Order] = []
    can_grow = None
    for was in sorted(old, key=lambda part: (not is_under_way(plant, part), -part.from_step)):
        part = replace(listed, name=was.name if was.part_of else listed.origin, part_of=was.part_of)
        part = replace(part, quantity=was.quantity, padding=was.padding)
        if is_under_way(plant, was):
            part = replace(
                part, from_step=max(was.from_step, 1 if was.part_of else part.from_step), release=was.release
            )
        else:
            part, can_grow = replace(part, from_step=was.from_step), len(parts)
        if left <= TOLERANCE:
            break
        parts.append(part if left > was.wanted - TOLERANCE else padded(plant, wanting(part, left)))
        left -= was.wanted
    if left > TOLERANCE and can_grow is not None:
        parts[can_grow] = padded(plant, wanting(parts[can_grow], parts[can_grow].wanted + left))
    elif left > TOLERANCE:
        more = rest_of(plant, listed, left, taken) if parts else replace(wanting(listed, left), from_step=1)
        parts.append(padded(plant, more))
    return parts


def _change(plant: Plant, account: Account, parts: Sequence[Order], left: float) -> tuple[str, str] | None:
    """The word for what today's list does to an order, and the details."""
    if not parts:
        return "Already finished", ""
    if not account.parts:
        return "Open again" if account.closed else "New", words.quantity(plant, left)
    new = next((part for part in parts if fold(part.name) == fold(account.parts[0].name)), parts[0])
    differences = list(_differences(plant, account.parts[0], new))
    if not _equal(account.open, left):
        what = "Open quantity" if account.closed else "Quantity"
        differences.insert(0, f"{what} from {words.number(account.open)} to {words.number(left)}")
    return ("Changed", "; ".join(differences)) if differences else None


def _differences(plant: Plant, old: Order, new: Order) -> Iterator[str]:
    for column in TABLES["orders"].columns.values():
        was, now = (
            words.cell(plant, column.shown_as, getattr(order, column.attribute)) or "blank" for order in (old, new)
        )
        if was != now and column.name not in _SET_BY_REPLANNING:
            yield f"{column.title} from {was} to {now}"
    for header in {**old.own, **new.own}:
        if (was := old.own.get(header, "blank")) != (now := new.own.get(header, "blank")):
            yield f"{header} from {was} to {now}"
