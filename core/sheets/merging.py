"""A file's rows put together with the rows that a plant already has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.plant import TABLES, Kind, Row, Table
from core.plant.schema import fold
from core.plant.words import number
from core.sheets.layouts.outline import Origin
from core.sheets.mapping import Merge

Placed = tuple[Row, Origin | None]


@dataclass(frozen=True, slots=True)
class Changes:
    """What an import does to one table."""

    new: tuple[Row, ...] = ()
    changed: tuple[tuple[Row, Row], ...] = ()
    """Each row as it was and as it is."""
    gone: tuple[Row, ...] = ()

    @property
    def summary(self) -> str:
        counts = {"new": self.new, "changed": self.changed, "gone": self.gone}
        return ", ".join(f"{number(len(rows))} {word}" for word, rows in counts.items() if rows)


def summary_of(by_table: Mapping[str, str]) -> str:
    sentences = [f"{TABLES[name].title}: {told}." for name, told in by_table.items() if told]
    return " ".join(sentences) or "The plant stays as it is."


def identity(table: Table, row: Row) -> tuple[object, ...]:
    """A row of a table without a key is known by all of its cells."""
    if table.key:
        return table.key_of(row)
    cells = ((column, row.get(name, column.default)) for name, column in table.columns.items())
    return tuple(fold(cell) if column.kind == Kind.NAME else cell for column, cell in cells)


def joined(table: Table, rows: Sequence[Placed]) -> list[Placed]:
    """Rows of several grids that tell different things of one route or changeover, such as its time and its cost."""
    result: list[Placed] = []
    at: dict[tuple[object, ...], int] = {}
    identifying = (*table.key, *table.narrowed_by)
    for row, origin in rows:
        index = at.setdefault(identity(table, row), len(result))
        if index == len(result) or (row.keys() & result[index][0].keys()) - {*identifying, "forbidden"}:
            result.append((row, origin))
        else:
            first, first_origin = result[index]
            result[index] = {**first, **row}, first_origin and origin and first_origin.joined(origin)
    return result


def merged(
    table: Table, old: Sequence[Row], new: Sequence[Placed], given: set[str], merge: Merge
) -> tuple[list[Placed], Changes]:
    """`given` are the columns that the file has: an update leaves the others alone, and clears those left blank."""
    if not old:
        return list(new), Changes(tuple(row for row, _ in new))
    waiting: dict[tuple[object, ...], list[int]] = {}
    for index, row in enumerate(old):
        waiting.setdefault(identity(table, row), []).append(index)
    if table.name == "settings" and merge == Merge.ADD:  # a second row for a setting could only be an error
        merge = Merge.UPDATE
    result: list[Placed] = [] if merge == Merge.REPLACE else [(row, None) for row in old]
    added, changed = [], []
    for row, origin in new:
        twins = waiting.get(identity(table, row)) if merge != Merge.ADD else None
        if not twins:
            added.append(row)
            result.append((row, origin))
            continue
        index = twins.pop(0)
        before = old[index]
        if merge == Merge.UPDATE:
            kept = {name: cell for name, cell in before.items() if name not in given}
            row = {**kept, **row, **{name: before[name] for name in table.key if name in before}}
        if row == before:
            row = before  # the same object, which is how a project sees that a row has not changed
        else:
            changed.append((before, row))
        if merge == Merge.UPDATE:
            result[index] = row, origin
        else:
            result.append((row, origin))
    left = sorted(index for indexes in waiting.values() for index in indexes) if merge == Merge.REPLACE else []
    return result, Changes(tuple(added), tuple(changed), tuple(old[index] for index in left))
