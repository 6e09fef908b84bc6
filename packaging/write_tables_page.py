"""Writes docs/tables.md from the schema. Run it from the checkout: `python packaging/write_tables_page.py`."""

import sys
from collections.abc import Iterable
from math import inf
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from core.plant.columns import EVERY_TYPE, Column, Kind, PlantType  # noqa: E402
from core.plant.schema import SETTINGS, TABLES, Table  # noqa: E402

PAGE = ROOT / "docs" / "tables.md"
_OPENING = """# The tables

A plant is a set of tables: the sheets of a workbook, or the CSV files of a folder. Columns in **bold** must be filled;
the others may be blank or left out. [Importing](importing.md) says how numbers, dates and durations may be written.
"""


def page() -> str:
    overview = [
        _row(f"[{table.title}](#{table.name})", _paragraph(table.help), _types(table.types), _needed(table))
        for table in TABLES.values()
    ]
    lines = [_OPENING, *_head("Table", "Holds", "Plant types", "Needed"), *overview]
    for table in TABLES.values():
        lines += ["", f"## {table.title}", "", _introduction(table), "", *_columns(table)]
    return "\n".join([*lines, "", f"<!-- Written by packaging/{Path(__file__).name}: change the schema instead. -->\n"])


def _needed(table: Table) -> str:
    return "yes" if table.required else "no"


def _introduction(table: Table) -> str:
    sentences = [_paragraph(table.help)]
    if table.name == "settings":
        sentences.append("It has the columns `setting` and `value`, and a row for each setting that you give.")
    elif table.key:
        sentences.append(f"No two rows have the same {_joined((f'`{name}`' for name in table.key), 'and')}.")
    if table.spellings:
        sentences.append(f"The sheet may also be called {_joined(table.spellings, 'or')}.")
    return " ".join(sentences)


def _columns(table: Table) -> list[str]:
    first, columns = ("Setting", SETTINGS) if table.name == "settings" else ("Column", table.columns)
    rows = (
        _row(
            f"**`{column.name}`**" if column.required else f"`{column.name}`",
            column.help + _other_names(table, column),
            _holds(column),
            _default(column),
            _types(column.types & table.types),
        )
        for column in columns.values()
    )
    return [*_head(first, "Meaning", "Holds", "If blank", "Plant types"), *rows]


def _other_names(table: Table, column: Column) -> str:
    renamed = [(plant_type, table.header(column, plant_type)) for plant_type in PlantType]
    sentences = [f" In a {plant_type} plant it is `{name}`." for plant_type, name in renamed if name != column.name]
    return "".join(sentences) + (f" *Also: {', '.join(column.spellings)}.*" if column.spellings else "")


def _holds(column: Column) -> str:
    if column.choices:
        return _joined((f"`{choice}`" for choice in column.choices), "or")
    if column.refers:
        return "a known " + _joined(("`*`" if names == "*" else names for names in column.refers), "or")
    return column.kind.value + (" above 0" if column.positive else "") + (", or `unlimited`" * column.unlimited)


def _default(column: Column) -> str:
    if column.default in (None, ""):
        return ""
    if column.kind is Kind.FLAG:
        return "yes" if column.default else "no"
    if isinstance(column.default, int | float):
        return "no limit" if column.default == inf else f"{column.default:g}"
    return f"`{column.default}`"


def _types(types: frozenset[PlantType]) -> str:
    return "all" if types == EVERY_TYPE else ", ".join(plant_type for plant_type in PlantType if plant_type in types)


def _joined(items: Iterable[str], word: str) -> str:
    *others, last = items
    return f"{', '.join(others)} {word} {last}" if others else last


def _paragraph(text: str) -> str:
    return " ".join(text.split())


def _head(*titles: str) -> list[str]:
    return [_row(*titles), "|---" * len(titles) + "|"]


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
