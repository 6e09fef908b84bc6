"""What the planner has said about a file, in place of the import's guesses. Saved, it serves for tomorrow's file."""

import codecs
import json
import re
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from core.files import replacing
from core.plant import TABLES, InputError, PlantType
from core.plant.schema import fold
from core.sheets.headers import table_named

VERSION = 1
SKIP = ""
"""As a sheet's table or a column's field: leave it out, without a warning."""
ACROSS = "across"
"""As a column's field: its header is a name or a date, and its cells are the values of a matrix or grid."""
MEASURE = "unit of measure"
"""As a column's field: what each row's quantity is measured in."""
DAY = "date of the times"
"""As a column's field: the date on which the row's clock times lie."""
PERIOD = "period"
"""As the field of a column of orders: the period at whose end the order is due."""
PER_PIECE = "time per piece"
"""As the field of a column of routes: the time that one unit of quantity takes, which gives the rate."""
BASE_QUANTITY = "base quantity"
"""As the field of a column of routes: the quantity that the row's time is for."""
ORDER_LINE = "order line"
"""As the field of a column of orders: the number of a line within its order."""
OWN = "own column"
"""As the field of a column of products or orders: it is kept as text, under its own header."""

CELLS = "cells"
"""What a mapping calls the cells of a matrix or grid, in place of a header."""
LABELS = "labels"
"""What a mapping calls the names or dates along its top."""

_LARGEST_FILE = 10**6


class Layout(StrEnum):
    """How a sheet arranges its rows."""

    LIST = "list"
    MATRIX = "matrix"
    """Changeovers, from down the side and to along the top."""
    GRID = "grid"
    """Routes as products by units, or orders as products by periods or dates."""


class Merge(StrEnum):
    """What the file's rows do to the tables that are there."""

    REPLACE = "replace"
    ADD = "add"
    UPDATE = "update"


@dataclass(frozen=True, slots=True)
class ColumnChoices:
    """None leaves a choice to the import."""

    field: str | None = None
    measure: str | None = None
    """What bare numbers are in, such as `min` or `kg`. In a column of moments, `dates` means serial numbers."""
    decimal: str | None = None
    day_first: bool | None = None
    midnight_ends_day: bool | None = None
    """A due date at 00:00 is a date alone, and so the end of that day."""
    last_day: bool | None = None
    """A stop that ends on a date without a time lasts through that day."""
    clock_with_point: bool | None = None
    """A time of day such as 14.30 has minutes after its point, not a decimal fraction."""
    monday: int | None = None
    """Monday's number, where weekdays are given as numbers."""


@dataclass(frozen=True, slots=True)
class SheetChoices:
    table: str | None = None
    header_row: int | None = None
    layout: Layout | None = None
    columns: dict[str, ColumnChoices] = field(default_factory=dict)
    """By header, so that columns may move. See `ColumnPreview.key`."""
    values: str | None = None
    """The field that the cells of a matrix or grid fill, such as `time`, `cost` or `rate`."""
    unit: str | None = None
    """The unit or stage that a matrix is for; empty for every unit."""
    transposed: bool | None = None
    """The rows are `to` in a matrix, and the columns are products in a grid."""
    steps: str | None = None
    """A grid's units are `alternatives` for one step, a step each in `sequence`, or a step for each of the `stages`."""
    attribute: str | None = None
    """The column of Products whose values a matrix has along its sides; empty for products and families."""

    def column(self, key: str) -> ColumnChoices:
        return next((found for name, found in self.columns.items() if fold(name) == fold(key)), ColumnChoices())


@dataclass(frozen=True, slots=True)
class Question:
    """Something that the file does not tell. `ImportMapping.answered` takes the value of one of the options."""

    sheet: str
    column: str | None
    topic: str
    """The attribute of ColumnChoices that answers it; without a column, of SheetChoices or the mapping."""
    text: str
    options: tuple[tuple[Any, str], ...]
    """Each answer's value and label."""
    assumed: Any = None
    """What the import went on with, under a warning. If None, it is refused until the question is answered."""


@dataclass(frozen=True, slots=True)
class ImportMapping:
    """The choices by which a file's sheets are read as tables."""

    sheets: dict[str, SheetChoices] = field(default_factory=dict)
    merge: Merge = Merge.REPLACE
    decimal: str | None = None
    """For every column that cannot tell, as is `day_first`."""
    day_first: bool | None = None
    encoding: str | None = None
    """The code page of text files that are not in Unicode."""
    plant_type: PlantType | None = None
    """For a new plant whose settings name none."""
    expected: str | None = None
    """The table that the file was asked for. A sheet that looks like it is then no guess to be confirmed."""

    def for_sheets(self, names: list[str]) -> "ImportMapping":
        """The mapping under today's names, as an export's name changes from day to day.

        The choices for a sheet that is gone pass to one whose name differs only in its digits, unless they name
        a unit. If the mapping and the file each have one sheet, they pass to it under any name but another table's.
        """
        sheets = dict(self.sheets)
        fresh = [name for name in names if name not in sheets]
        for old in [name for name in sheets if name not in names and not sheets[name].unit]:
            heirs = [name for name in fresh if _stem(name) == _stem(old)]
            if len(names) == len(self.sheets) == 1 and not heirs:
                named, before = table_named(names[0]), table_named(old)
                table = sheets[old].table or (before and before[0].name)
                heirs = [] if named and named[0].name != table else fresh
            if len(heirs) == 1:
                sheets[heirs[0]] = sheets.pop(old)
        return replace(self, sheets=sheets)

    def with_sheet(self, name: str, **choices: Any) -> "ImportMapping":
        return replace(self, sheets={**self.sheets, name: replace(self.sheets.get(name, SheetChoices()), **choices)})

    def with_column(self, sheet: str, key: str, **choices: Any) -> "ImportMapping":
        old = self.sheets.get(sheet, SheetChoices())
        others = {name: found for name, found in old.columns.items() if fold(name) != fold(key)}
        return self.with_sheet(sheet, columns={**others, key: replace(old.column(key), **choices)})

    def answered(self, question: Question, value: Any) -> "ImportMapping":
        if question.topic == "encoding":
            return replace(self, encoding=value)
        if question.column is None:
            return self.with_sheet(question.sheet, **{question.topic: value})
        return self.with_column(question.sheet, question.column, **{question.topic: value})

    def to_json(self) -> str:
        chosen = asdict(
            self, dict_factory=lambda items: {key: value for key, value in items if value not in (None, {})}
        )
        return json.dumps({"version": VERSION, **chosen}, indent=2)

    @classmethod
    def from_json(cls, text: str | bytes, place: str | None = None) -> "ImportMapping":
        """Raises InputError."""
        try:
            saved = dict(json.loads(text))
            if saved.pop("version") > VERSION:
                raise InputError.because("This mapping is from a newer Batchwright. Update to read it.", place)
            sheets = {name: _sheet_from(dict(sheet)) for name, sheet in dict(saved.pop("sheets", {})).items()}
            return cls(sheets, **_checked(saved))
        except (ValueError, TypeError, LookupError, RecursionError) as error:
            reason = f" {error}" if isinstance(error, _BadChoiceError) else ""
            raise InputError.because(f"This is not an import mapping that can be used.{reason}", place) from error

    def save(self, path: Path) -> None:
        """Raises FileError."""
        with replacing(path) as draft:
            draft.write_text(self.to_json() + "\n", encoding="utf-8")

    @classmethod
    def load(cls, path: Path) -> "ImportMapping":
        """Raises InputError."""
        try:
            with path.open("rb") as file:
                return cls.from_json(file.read(_LARGEST_FILE), path.name)
        except OSError as error:
            raise InputError.because(f"It cannot be read: {error.strerror}.", str(path)) from error


class _BadChoiceError(ValueError):
    pass


_ALLOWED = {
    "merge": lambda value: value in tuple(Merge),
    "plant_type": lambda value: value in tuple(PlantType),
    "layout": lambda value: value in tuple(Layout),
    "table": lambda value: value in (SKIP, *TABLES),
    "expected": lambda value: value in TABLES,
    "decimal": lambda value: value in (".", ","),
    "steps": lambda value: value in ("alternatives", "sequence", "stages"),
    "header_row": lambda value: type(value) is int and value > 0,
    "monday": lambda value: type(value) is int and 0 <= value <= 2,
    "encoding": lambda value: bool(codecs.lookup(value)) and isinstance(b"a".decode(value, "replace"), str),
    **dict.fromkeys(
        ("day_first", "midnight_ends_day", "last_day", "clock_with_point", "transposed"),
        lambda value: isinstance(value, bool),
    ),
    **dict.fromkeys(("field", "measure", "values", "unit", "attribute"), lambda value: isinstance(value, str)),
}


def _checked(saved: dict[str, Any]) -> dict[str, Any]:
    for key, value in saved.items():
        if key not in _ALLOWED or not _ALLOWED[key](value):
            raise _BadChoiceError(f'"{key}" cannot be {json.dumps(value)}.')
    kinds = {"merge": Merge, "layout": Layout, "plant_type": PlantType}
    return {key: kinds[key](value) if key in kinds else value for key, value in saved.items()}


def _sheet_from(saved: dict[str, Any]) -> SheetChoices:
    columns = {key: ColumnChoices(**_checked(dict(found))) for key, found in dict(saved.pop("columns", {})).items()}
    return SheetChoices(columns=columns, **_checked(saved))


def _stem(name: str) -> str:
    return re.sub(r"[\W\d_]+", "", name.casefold())
