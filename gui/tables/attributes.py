"""The columns of Products that changeovers can go by, and their values."""

from collections.abc import Iterable

from core.plant import TABLES, Cell, Tables
from core.plant.schema import fold, spell


def attributes_of(tables: Tables) -> list[str]:
    return [column.name for column in TABLES["products"].own_columns(tables.get("products", ()))]


def values_of(tables: Tables, attribute: Cell) -> list[str]:
    header = fold(attribute)
    rows = tables.get("products", ())
    return distinct(
        cell for row in rows for name, cell in row.items() if fold(name) in (header, header.replace(" ", "_"))
    )


def distinct(cells: Iterable[Cell]) -> list[str]:
    """Each name once, in its first spelling."""
    first: dict[str, str] = {}
    for name in filter(None, map(spell, cells)):
        first.setdefault(name.casefold(), name)
    return list(first.values())
