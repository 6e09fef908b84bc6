"""What is known of a sheet's layout, and the cells that are taken from it."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import takewhile

from core.plant import Column, Table, Tables
from core.plant.columns import Names
from core.plant.schema import TABLES, fold, plant_type_of, spell
from core.sheets.mapping import OWN, Layout, SheetChoices
from core.sheets.sheet import Raw, Sheet, letters, text_of

HEADER_SEARCH_ROWS = 50


@dataclass(frozen=True, slots=True)
class Heading:
    index: int
    text: str
    key: str
    """What a mapping calls the column: its header, or `column C` if that is empty or repeated."""
    field: str | None = None
    """None if the header means nothing known."""
    measure: str = ""
    doubt: int = 0

    def cells_in(self, rows: Iterable[list[Raw]]) -> list[Raw]:
        return [row[self.index] for row in rows if self.index < len(row) and row[self.index] is not None]


@dataclass(frozen=True, slots=True)
class Outline:
    sheet: Sheet
    choices: SheetChoices
    table: Table
    layout: Layout
    header_row: int
    """0 for settings without a header."""
    headings: tuple[Heading, ...]
    last_header_row: int = 0
    """Set where a row of units stands under the header."""
    values: str | None = None
    unit: str | None = None
    transposed: bool = False

    @property
    def fields(self) -> set[str]:
        """Those that the headers give, the planner's own columns aside."""
        return {heading.field for heading in self.headings if heading.field and heading.field != OWN}

    @property
    def titles(self) -> list[str]:
        """The text above the header."""
        above = takewhile(lambda number: number < self.header_row, self.sheet.rows)
        return [line_of(self.sheet.rows[number]) for number in above]


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a table's row came from."""

    sheet: Sheet
    row: int
    spots: dict[str, tuple[int | None, int]]
    """The row and column of each field; a row of None is this one."""
    rest: "Origin | None" = None
    """Where the row's other fields came from, if it was put together from several grids."""

    def place(self, name: str | None = None) -> str:
        if name not in self.spots:
            return self.rest.place(name) if self.rest else self.sheet.place(self.row)
        row, column = self.spots[name]
        return self.sheet.place(row or self.row, column)

    def joined(self, other: "Origin") -> "Origin":
        return replace(other, rest=self)


@dataclass(slots=True)
class Series:
    """Cells that are read in the same way, such as one column of a list."""

    field: str
    column: Column
    key: str
    measure: str = ""
    raws: dict[int, Raw] = dataclasses.field(default_factory=dict)
    """The cells that are not blank, by the index of their row in the extract."""
    row_measures: dict[int, str] = dataclasses.field(default_factory=dict)


@dataclass(slots=True)
class Extract:
    """A table's rows as a sheet gives them, not yet read as numbers and dates."""

    outline: Outline
    origins: list[Origin] = dataclasses.field(default_factory=list)
    series: list[Series] = dataclasses.field(default_factory=list)


class Known:
    """The names that the plant defines, by which a matrix or a grid is recognised."""

    def __init__(self, tables: Tables, existing: Tables) -> None:
        self.plant_type = plant_type_of(tables)
        self.tables = {name for name, rows in existing.items() if rows}
        """Those that the plant has without the file."""
        self._names: dict[Names, dict[str, str]] = {names: {} for names in Names}
        self._names[Names.ANY]["*"] = "*"
        for name, rows in tables.items():
            for column in TABLES[name].columns.values():
                if column.defines:
                    spelt = filter(None, (spell(row.get(column.name)) for row in rows))
                    self._names[column.defines].update({text.casefold(): text for text in spelt})
        self.periods = {fold(row.get("period")) for row in tables.get("periods", ())} - {""}
        self.attributes = {fold(row.get("attribute")) for row in tables.get("changeovers", ())} - {""}
        """The columns of Products that changeovers compare."""
        self.stage_of = {fold(row.get("unit")): fold(row.get("stage")) for row in tables.get("units", ())}

    def has(self, lists: Iterable[Names], raw: Raw) -> bool:
        name = text_of(raw).casefold()
        return any(name in self._names[names] for names in lists)

    def all(self, lists: Iterable[Names]) -> list[str]:
        return sorted(name for names in lists for name in self._names[names].values())


def line_of(cells: Iterable[Raw]) -> str:
    return " ".join(text_of(cell) for cell in cells if cell is not None)


def bare_headings(texts: list[str]) -> list[Heading]:
    seen = {""}
    headings = []
    for index, text in enumerate(texts):
        headings.append(Heading(index, text, f"column {letters(index)}" if text.casefold() in seen else text))
        seen.add(text.casefold())
    return headings
