"""Adding, renaming and removing the planner's own columns, such as a product's allergen."""

from collections.abc import Collection, Sequence

from core.plant import InputError, Row, Table, Tables
from core.plant.names import did_you_mean, is_slip
from core.plant.schema import fold, spell
from core.sheets.headers import column_named


def column_name(table: Table, text: str, taken: Collection[str]) -> str:
    """The name for a new column. Raises InputError if it would be mistaken for another, here or on import."""
    if not (name := spell(text)):
        raise InputError.because("Give the column a name.")
    if fold(name) in map(fold, taken):
        raise InputError.because(f"{table.title} has a column {name} already.")
    if (match := column_named(table.name, name)) and not match.doubt:
        raise InputError.because(f'{table.title} has a column {match.column.title} already; "All columns" shows it.')
    if is_slip(name, table):
        raise InputError.because(f"That is too like a column of {table.title}.{did_you_mean(name, table.columns)}")
    return name


def with_column_renamed(tables: Tables, table: Table, old: str, new: str) -> Tables:
    """Changeovers by this attribute follow."""
    rows = [{new if name == old else name: cell for name, cell in row.items()} for row in tables.get(table.name, ())]
    changed: dict[str, Sequence[Row]] = {table.name: rows}
    if table.name == "products" and (changeovers := tables.get("changeovers")):
        changed["changeovers"] = [
            {**row, "attribute": new} if fold(row.get("attribute")) == fold(old) else row for row in changeovers
        ]
    return {**tables, **changed}


def without_column(tables: Tables, table: Table, gone: str) -> Tables:
    rows = [{name: cell for name, cell in row.items() if name != gone} for row in tables.get(table.name, ())]
    return {**tables, table.name: [row for row in rows if row]}
