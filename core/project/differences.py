"""How a scenario differs from the base, for showing."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from core.plant import Cell, Row, Table
from core.plant.schema import spell
from core.project.overrides import Matcher, changed_columns, naming_columns, out_of_order
from core.project.shelf import Shelf


@dataclass(frozen=True, slots=True)
class Difference:
    """A changed cell, or a row that was added, removed or moved."""

    table: str
    kind: Literal["added", "changed", "removed", "moved"]
    name: str
    """The row as a planner would name it, such as "O17" or "Vanilla, 2, Packer 1"."""
    row: int | None
    """The row's index in the scenario's table; None if it was removed."""
    cells: Row
    """The whole row: the scenario's or, if it was removed, the base's."""
    column: str | None = None
    before: Cell = None
    after: Cell = None


def differences_in(table: Table, matcher: Matcher, base: Shelf, own: Shelf) -> Iterator[Difference]:
    in_base, in_own, naming = matcher.positions(base), matcher.positions(own), naming_columns(table)
    moved = out_of_order(in_base, in_own)

    def name(row: Row) -> str:
        return ", ".join(filter(None, (spell(row.get(column)) for column in naming)))

    for key, at in in_own.items():
        row = own.items[at]
        if key not in in_base:
            yield Difference(table.name, "added", name(row), at, row)
            continue
        if base.lines[in_base[key]] != own.lines[at]:
            before = base.items[in_base[key]]
            for column in changed_columns(before, row):
                yield Difference(table.name, "changed", name(row), at, row, column, before.get(column), row.get(column))
        if key in moved:
            yield Difference(table.name, "moved", name(row), at, row)
    for row in (base.items[at] for key, at in in_base.items() if key not in in_own):
        yield Difference(table.name, "removed", name(row), None, row)
