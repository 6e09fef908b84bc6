"""From a workbook or a folder to a plant's tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from core.plant import Inspection, Problem, Tables, inspect_tables
from core.sheets.formats import read_sheets
from core.sheets.headers import column_named, table_named
from core.sheets.typing_in import Style, parse_cell


@dataclass(frozen=True)
class Imported:
    tables: Tables
    problems: tuple[Problem, ...]

    def located(self, problems: Iterable[Problem]) -> tuple[Problem, ...]:
        return tuple(problems)


def read_tables(path: Path) -> Imported:
    sheets, problems = read_sheets(path)
    tables = {}
    for sheet in sheets:
        if (named := table_named(sheet.name)) and len(sheet.rows) > 1:
            table = named[0]
            headers, *lines = sheet.rows.values()
            matches = [column_named(table.name, str(header)) for header in headers]
            rows = [{m.column.name: c for m, c in zip(matches, x, strict=False) if m and c is not None} for x in lines]
            tables[table.name] = [
                {n: parse_cell(table.column_at(r, n), c, Style()) if isinstance(c, str) else c for n, c in r.items()}
                for r in rows
            ]
    return Imported(tables, tuple(problems))


def read_plant(path: Path) -> tuple[Tables, Inspection]:
    tables = read_tables(path).tables
    return tables, inspect_tables(tables)
