"""What is known of a sheet's layout, and the cells that are taken from it."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import takewhile

from core.plant import Cell, Column, Table, Tables
from core.plant.columns import SUPPLYING_TYPES, Names
from core.plant.schema import TABLES, fold, plant_type_of, setting_of, spell
from core.sheets.mapping import OWN, Layout, SheetChoices
from core.sheets.sheet import Raw, Sheet, letters, text_of

HEADER_SEARCH_ROWS = 50
BY_CONTENTS = 4
"""The doubt about a column that is told by its cells, which is more than about any header."""


@dataclass(frozen=True, slots=True)
class Guess:
    """What to ask about a column, if its sheet is read."""

    text: str
    options: tuple[tuple[str, str], ...]
    assumed: str | None
    remedy: str = ""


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
    guess: Guess | None = None

    @property
    def title(self) -> str:
        return f'"{self.text}"' if self.text else f"Column {letters(self.index)}, which has no header,"

    def cells_in(self, rows: Iterable[list[Raw]]) -> list[Raw]:
        return [row[self.index] for row in rows if self.index < len(row) and row[self.index] is not None]


@dataclass(frozen=True, slots=True)
class Outline:
    sheet: Sheet
    choices: SheetChoices
    table: Table
    layout: Layout
    header_row: int
    """0 for a list without a header."""
    headings: tuple[Heading, ...]
    last_header_row: int = 0
    """Set where a row of units stands under the header."""
    values: str | None = None
    unit: str | None = None
    transposed: bool = False
    attribute: str | None = None
    """The column of Products that the changeovers compare, where the sheet has no column to say so."""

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


OpenRow = dict[str, Cell]
"""A row that is still being filled in."""
Record = tuple[OpenRow, Origin]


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
        self.plant_types = {self.plant_type} if setting_of(tables, "plant_type") else SUPPLYING_TYPES
        """Those that the plant may turn out to be."""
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
        products = tables.get("products", ())
        self.own_headers = [column.name for column in TABLES["products"].own_columns(products)]
        self._values = {
            name: {fold(row.get(name)) for row in products} - {""} for name in (*self.own_headers, "colour")
        }
        self.stage_of = {fold(row.get("unit")): fold(row.get("stage")) for row in tables.get("units", ())}

    def has(self, lists: Iterable[Names], raw: Raw) -> bool:
        name = text_of(raw).casefold()
        return any(name in self._names[names] for names in lists)

    def has_any(self, lists: Iterable[Names]) -> bool:
        return any(self._names[names] for names in lists if names != Names.ANY)

    def is_value(self, raw: Raw) -> bool:
        """Whether some product has it in one of the planner's own columns."""
        text = text_of(raw).casefold()
        return any(text in values for values in self._values.values())

    def attribute_in(self, outline: Outline, labels: Iterable[Raw], captions: list[str]) -> str | None:
        """The column of Products that has the most of the labels of changeovers; None if as many are products.

        Between equals, the column that a caption names.
        """
        if outline.table.name != "changeovers" or "attribute" in outline.fields:
            return None
        if outline.choices.attribute is not None:
            return outline.choices.attribute or None
        texts = {text_of(label).casefold() for label in labels} - {"*", ""}
        named = sum(self.has(TABLES["changeovers"].columns["from"].refers, text) for text in texts)
        merits = {
            header: (count, any(fold(header) in fold(caption) for caption in captions))
            for header, values in self._values.items()
            if (count := len(texts & values))
        }
        best = max(merits, key=merits.__getitem__, default=None)
        return best if best and merits[best] > (named, False) else None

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
