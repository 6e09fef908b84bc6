"""The columns that a planner may pick for the floor sheet: the plant's own columns are among them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from core.plant import InputError, Kind, Plant, PlantType, Problem, Run
from core.plant.names import did_you_mean
from core.plant.records import Order, Product
from core.plant.schema import fold, own_column

FIXED = ("Day", "Unit", "Shift", "Start", "End", "Work")
QUANTITY, WHOLE_RUN, NOTE, SIGNED = "Quantity", "Whole run", "Note", "Done by"
_FEW = 3
"""So many own columns of Products are shown unasked, as are all that changeovers name."""

Value = str | float | None


class Ties(NamedTuple):
    """The orders that a run is for, and the units that it takes from and hands over to."""

    orders: Sequence[Order]
    sources: Sequence[str]
    targets: Sequence[str]


class FloorColumn(NamedTuple):
    title: str
    kind: Kind
    values: Callable[[Run, Ties], Iterable[Value]]
    usual: bool = True
    of_product: bool = False
    """It is filled in for the changeover to a product, too."""


def floor_columns(plant: Plant) -> list[FloorColumn]:
    """Those that this plant has anything to put in, in the sheet's order."""
    batched = plant.type in (PlantType.TANKS, PlantType.CAMPAIGNS, PlantType.PROCESS)
    stepped = any(route.step != 1 for route in plant.routes)
    hands_over = (stepped or bool(plant.ingredients)) and plant.type != PlantType.CAMPAIGNS
    columns = [
        FloorColumn("Task" if plant.flows else "Product", Kind.NAME, lambda run, _: [run.product], of_product=True),
        *_product_columns(plant),
        *[FloorColumn("Batch", Kind.NAME, lambda run, _: [run.batch])] * batched,
        *[FloorColumn("Step", Kind.WHOLE, lambda run, _: [run.step], usual=False)] * stepped,
        *[FloorColumn("From", Kind.TEXT, lambda _, ties: ties.sources, usual=batched)] * hands_over,
        *[FloorColumn("To", Kind.TEXT, lambda _, ties: ties.targets, usual=batched)] * hands_over,
        *_order_columns(plant),
    ]
    last = [
        FloorColumn(QUANTITY, Kind.QUANTITY, _nothing),
        FloorColumn(WHOLE_RUN, Kind.QUANTITY, lambda run, _: [run.quantity], usual=False),
        FloorColumn(NOTE, Kind.TEXT, _nothing),
        FloorColumn(SIGNED, Kind.TEXT, _nothing),
    ]
    taken = {*map(fold, FIXED), *(fold(column.title) for column in last)}
    for at, column in enumerate(columns):
        if fold(column.title) in taken:
            columns[at] = column._replace(title=f"{column.title} ({'product' if column.of_product else 'order'})")
        taken.add(fold(column.title))
    return [*columns, *last]


def picked_columns(plant: Plant, titles: Iterable[str] | None) -> list[FloorColumn]:
    """The usual ones if None. Raises InputError for a title that is not a column."""
    columns = floor_columns(plant)
    if titles is None:
        return [column for column in columns if column.usual]
    known, wanted = [column.title for column in columns], {_plain(title): title for title in titles}
    unknown = [title for plain, title in wanted.items() if plain not in map(_plain, (*FIXED, *known))]
    if unknown:
        hints = ((title, did_you_mean(title, known) or f" It has: {'; '.join(known)}.") for title in unknown)
        raise InputError([Problem(f'The floor sheet has no column "{title}".{hint}') for title, hint in hints])
    return [column for column in columns if _plain(column.title) in wanted]


def _plain(title: str) -> str:
    return "".join(filter(str.isalnum, fold(title))) or title


def _nothing(*_: object) -> list[Value]:
    """The sheet fills these columns line by line."""
    return []


def _product_columns(plant: Plant) -> Iterator[FloorColumn]:
    named = {fold(row.attribute) for row in plant.changeovers}
    own = list(dict.fromkeys(name for product in plant.products for name in product.own))
    cells: list[tuple[str, Callable[[Product], Value], bool]] = [
        ("Description", lambda product: product.notes, True),
        ("Family", lambda product: product.family, "family" in named),
        ("Colour", lambda product: None if product.colour_code else product.colour, "colour" in named),
        *((own_column(name).title, partial(_own, name), fold(name) in named or len(own) <= _FEW) for name in own),
    ]
    for title, cell, usual in cells:
        if any((values := {product.name: cell(product) for product in plant.products}).values()):
            yield FloorColumn(title, Kind.TEXT, partial(_of_product, values), usual, of_product=True)


def _order_columns(plant: Plant) -> Iterator[FloorColumn]:
    own = dict.fromkeys(name for order in plant.orders for name in order.own)
    cells: list[tuple[str, Kind, Callable[[Order], Value]]] = [
        ("Order", Kind.NAME, lambda order: order.name),
        ("Customer", Kind.TEXT, lambda order: order.customer),
        ("Priority", Kind.NAME, lambda order: order.priority),
        ("Due", Kind.DUE, lambda order: order.due),
        ("Order notes", Kind.TEXT, lambda order: order.notes),
        *((own_column(name).title, Kind.TEXT, partial(_own, name)) for name in own),
    ]
    for at, (title, kind, cell) in enumerate(cells):
        if any(cell(order) is not None for order in plant.orders):
            yield FloorColumn(title, kind, partial(_of_orders, cell), usual=at < 2)


def _own(name: str, record: Product | Order) -> Value:
    return record.own.get(name)


def _of_product(values: dict[str, Value], run: Run, _: Ties) -> list[Value]:
    return [values.get(run.product)]


def _of_orders(cell: Callable[[Order], Value], _: Run, ties: Ties) -> Iterable[Value]:
    return map(cell, ties.orders)
