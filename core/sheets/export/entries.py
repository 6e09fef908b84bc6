"""The rows of an edited sheet, read cell by cell. What cannot be read becomes a problem at its cell."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from core.plant import Column, Kind, Plant, Problem
from core.plant.cells import CellError, is_blank, value_of
from core.plant.names import NameBook, did_you_mean
from core.plant.schema import fold
from core.sheets.round_trip import SERIALS
from core.sheets.sheet import Fault, Raw, Sheet, text_of
from core.sheets.typing_in import Style, parse_cell
from core.sheets.values.dates import from_serial
from core.sheets.values.durations import read_clock

_STYLES = (Style(".", True), Style(",", False))
_NO_NAMES = NameBook({})
_COLUMNS = {kind: Column("", "", kind, "") for kind in Kind}
_MOST_SUGGESTIONS = 50


@dataclass(frozen=True, slots=True)
class Allowed:
    """The names that a column may hold."""

    noun: str
    spellings: Mapping[str, str]

    @classmethod
    def of(cls, noun: str, names: Iterable[str]) -> "Allowed":
        return cls(noun, {fold(name): name for name in names})


@dataclass(frozen=True, slots=True)
class Entry:
    sheet: Sheet
    row: int
    columns: Mapping[str, int]
    plant: Plant
    problems: list[Problem]

    def has(self, title: str) -> bool:
        raw = self._raw(title)
        return isinstance(raw, Fault | timedelta) or not is_blank(raw)

    def complain(self, title: str, message: str) -> None:
        self.problems.append(Problem(message, place=self.sheet.place(self.row, self.columns.get(fold(title)))))

    def name(self, title: str, allowed: Allowed | None = None) -> str:
        if not self._is_readable(title):
            return ""
        raw = self._raw(title)
        text = text_of(raw)
        if allowed is None:
            return text
        if fold(text) not in allowed.spellings:
            hint = did_you_mean(text, allowed.spellings.values()) if len(self.problems) < _MOST_SUGGESTIONS else ""
            self.complain(title, f'"{text}" is not {allowed.noun}.{hint}')
        return allowed.spellings.get(fold(text), "")

    def number(self, title: str, kind: Kind = Kind.QUANTITY) -> float:
        """A moment comes in hours from the start."""
        if not self._is_readable(title):
            return 0.0
        try:
            return self._number(self._raw(title), _COLUMNS[kind])
        except CellError as error:
            self.complain(title, str(error))
            return 0.0

    def flag(self, title: str) -> bool:
        """Blank is no."""
        return self.has(title) and bool(self.number(title, Kind.FLAG))

    def moment(self, title: str, exact_title: str) -> float:
        """The exact hour holds for as long as the date beside it has not been changed."""
        hours, exact = self.number(title, Kind.MOMENT), self._raw(exact_title)
        return exact if isinstance(exact, float) and abs(exact - hours) * 3600 <= 1 else hours

    def _raw(self, title: str) -> Raw:
        column = self.columns.get(fold(title))
        return None if column is None else self.sheet.at(self.row, column)

    def _is_readable(self, title: str) -> bool:
        if isinstance(raw := self._raw(title), Fault):
            self.complain(title, raw.complaint)
        elif not self.has(title):
            self.complain(title, f"{title} must be filled in.")
        else:
            return True
        return False

    def _number(self, raw: Raw, column: Column) -> float:
        is_moment = column.kind == Kind.MOMENT
        if isinstance(raw, datetime) and raw.date() == self.sheet.epoch.date():
            raw = raw - self.sheet.epoch  # a time typed into a date cell
        if isinstance(raw, timedelta | Fault) or (is_moment and isinstance(raw, str) and _is_clock(raw)):
            raise CellError(
                f'"{text_of(raw)}" is {"a time without a date" if is_moment else f"not {column.kind.value}"}.'
            )
        if isinstance(raw, str):
            meanings = {parse_cell(column, raw, style) for style in _STYLES}
            if len(readable := [cell for cell in meanings if not isinstance(cell, str | None)]) > 1:
                example = "2027-01-31 14:30" if is_moment else "1234.5"
                raise CellError(f'"{raw}" can be read in two ways. Write it like {example}.')
            raw = readable[0] if readable else raw
        if is_moment and isinstance(raw, float) and SERIALS[0] <= raw <= SERIALS[1]:
            raw = from_serial(raw, self.sheet.epoch)
        return value_of(column, raw, _NO_NAMES, self.plant.settings.start)


def entries(sheet: Sheet, required: Sequence[str], plant: Plant, problems: list[Problem]) -> Iterator[Entry]:
    """The rows under the header, which is the first row with most of the required titles."""
    for row, cells in sheet.rows.items():
        titles = [fold(text_of(cell)) for cell in cells]
        missing = [title for title in required if fold(title) not in titles]
        if 2 * len(missing) < len(required):
            faults = [f'The column "{title}" is missing.' for title in missing]
            twice = (text_of(cells[at]) for at, title in enumerate(titles) if title and title in titles[:at])
            faults += [f'There are two columns called "{title}".' for title in twice]
            problems += [Problem(fault, place=sheet.place(row)) for fault in faults]
            columns = {title: at for at, title in enumerate(titles) if title}
            below = (Entry(sheet, number, columns, plant, problems) for number in sheet.rows if number > row)
            # A row that was cleared in Excel still has its hidden cells.
            return (entry for entry in below if not faults and any(map(entry.has, required)))
    problems.append(Problem(f"The header is missing: {', '.join(required)}.", place=sheet.label))
    return iter(())


def _is_clock(text: str) -> bool:
    return read_clock(text.strip()) is not None
