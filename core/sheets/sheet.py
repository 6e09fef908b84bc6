"""A sheet as its file holds it, before anything is known of its meaning."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from core.plant.schema import spell
from core.sheets.values.dates import EPOCH_1900, show_date


@dataclass(frozen=True, slots=True)
class Fault:
    """A cell without a value: an error such as #N/A, or a formula that was never calculated."""

    text: str

    @property
    def complaint(self) -> str:
        if self.text.startswith("="):
            return "This formula has no saved value. Open the file in Excel or LibreOffice and save it again."
        return f"The cell holds the error {self.text}. Mend its formula, or type the value."


UNCALCULATED = Fault("=?")


class Code(float):
    """A number that its cell format pads with zeros, such as 123 shown as 00123."""

    __slots__ = ("text",)
    text: str

    @classmethod
    def padded(cls, number: float, width: int) -> "Code":
        code = cls(number)
        code.text = f"{int(number):0{width}}"
        return code


class Percentage(float):
    """A number that its cell format shows as a percentage: 0.25 shown as 25%."""

    __slots__ = ()


Raw = str | float | bool | date | datetime | timedelta | Fault | None


@dataclass(slots=True)
class Sheet:
    name: str
    rows: dict[int, list[Raw]] = field(default_factory=dict)
    """The rows that are not empty, by their number from 1, in rising order. Columns count from 0."""
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The top, left, bottom and right of each merged range."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden: bool = False
    epoch: datetime = EPOCH_1900
    delimiter: str = ""
    """Empty unless the sheet is a text file."""
    widths: dict[int, int] = field(default_factory=dict)
    """In a comma-separated file, the cells of each row with the empty ones at its end."""
    encoding: str = ""
    """The code page of a text file that is not in Unicode."""
    file: str = ""
    """The file's name, where the sheet's name does not tell it or it is one of a folder."""

    @property
    def label(self) -> str:
        return self.file or self.name

    def at(self, row: int, column: int) -> Raw:
        cells = self.rows.get(row, ())
        return cells[column] if column < len(cells) else None

    def place(self, row: int, column: int | None = None) -> str:
        return f"{self.label}, row {row}" if column is None else f"{self.label}!{letters(column)}{row}"


def letters(column: int) -> str:
    """Column 0 is A, and column 26 is AA."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def text_of(raw: Raw) -> str:
    """About what the cell shows, on one line."""
    if isinstance(raw, Fault | Code):
        return raw.text
    if isinstance(raw, date):
        return show_date(raw).removesuffix(" 00:00")
    if isinstance(raw, timedelta):
        return "{}:{:02}".format(*divmod(round(raw.total_seconds() / 60), 60))
    return spell(raw)
