"""Reading .xlsx and .xlsm workbooks.

openpyxl shows saved values, formulas and merged cells in three different modes, one of which holds every cell as an
object. Telling a formula without a value from a blank takes them all, so the sheets are streamed here in one pass.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from zipfile import ZipFile

from core.sheets import limits
from core.sheets.formats.archive import Attributes, CellText, stream
from core.sheets.formats.cell_formats import BUILT_IN, meaning_of
from core.sheets.limits import Allowance
from core.sheets.sheet import UNCALCULATED, Fault, Raw, Sheet
from core.sheets.values.dates import EPOCH_1900, EPOCH_1904, as_datetime, read_date
from core.sheets.values.durations import read_duration

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")
_MOST_ENTRIES = 200_000


@dataclass(frozen=True, slots=True)
class _Book:
    strings: list[str | None]
    meanings: dict[str, Callable[[float], Raw]]
    is_calculated: bool
    """A program that does not calculate may save 0 for every formula, and ask Excel to calculate on opening."""


def read_xlsx(archive: ZipFile, allowance: Allowance, place: str) -> list[Sheet]:
    main = next(part for kind, part in _relations(archive, "").values() if kind == "officeDocument")
    relations = _relations(archive, main)
    parts = dict(relations.values())
    book = _entries(archive, main, "workbookPr", "calcPr", "sheet")
    epoch = EPOCH_1904 if any(entry.get("date1904") in _TRUE for _, entry in book) else EPOCH_1900
    is_calculated = not any(entry.get("fullCalcOnLoad") in _TRUE for _, entry in book)
    strings = _shared_strings(archive, parts["sharedStrings"], place) if "sharedStrings" in parts else []
    meanings = _meanings(archive, parts["styles"], epoch) if "styles" in parts else {}
    sheets = []
    for entry in (entry for tag, entry in book if tag == "sheet"):
        kind, part = relations.get(next((entry[key] for key in entry if key.endswith(":id")), ""), ("", ""))
        if kind == "worksheet":
            sheet = allowance.new_sheet(entry["name"])
            sheet.epoch, sheet.hidden = epoch, entry.get("state", "visible") != "visible"
            reader = _SheetReader(sheet, allowance, _Book(strings, meanings, is_calculated))
            stream(archive, part, reader.opened, reader.closed, reader.text.add)
            sheets.append(sheet)
    return sheets


def _entries(archive: ZipFile, part: str, *tags: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def opened(tag: str, attributes: Attributes) -> None:
        if tag in tags:
            found.append((tag, attributes))
            if len(found) > _MOST_ENTRIES:
                raise ValueError("more entries than Excel writes")

    stream(archive, part, opened)
    return found


def _relations(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    return {
        entry["Id"]: (
            posixpath.basename(entry["Type"]),
            posixpath.normpath(posixpath.join(folder, entry["Target"])).lstrip("/"),
        )
        for _, entry in _entries(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    }


def _meanings(archive: ZipFile, part: str, epoch: datetime) -> dict[str, Callable[[float], Raw]]:
    """What a number stands for, by the index of its cell's style."""
    codes, section = dict(BUILT_IN), ""
    formats: list[int] = []
    for tag, entry in _entries(archive, part, "numFmts", "cellStyleXfs", "cellXfs", "dxfs", "numFmt", "xf"):
        if tag == "numFmt" and section == "numFmts":
            codes[int(entry["numFmtId"])] = entry["formatCode"]
        elif tag == "xf" and section == "cellXfs":
            formats.append(int(entry.get("numFmtId", 0)))
        elif tag not in ("numFmt", "xf"):
            section = tag
    return {str(index): meaning_of(codes.get(number, ""), epoch) for index, number in enumerate(formats)}


def _shared_strings(archive: ZipFile, part: str, place: str) -> list[str | None]:
    strings: list[str | None] = []
    text = CellText(place)
    phonetic = False

    def opened(tag: str, _: Attributes) -> None:
        nonlocal phonetic
        phonetic = phonetic or tag == "rPh"
        text.listening = tag == "t" and not phonetic

    def closed(tag: str) -> None:
        nonlocal phonetic
        text.listening = False
        if tag == "si":
            phonetic = False
            strings.append(_unescaped(text.take()))
            if len(strings) > limits.MAX_CELLS:
                raise limits.too_large("The input has", limits.MAX_CELLS, "cells", place)

    stream(archive, part, opened, closed, text.add)
    return strings


def _unescaped(text: str) -> str | None:
    if "_x" in text:
        text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.strip() or None


@lru_cache(maxsize=limits.MAX_COLUMNS)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no column {letters}")
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _corner(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters)


class _SheetReader:
    def __init__(self, sheet: Sheet, allowance: Allowance, book: _Book) -> None:
        self.text = CellText(sheet.name)
        self._sheet, self._allowance, self._book = sheet, allowance, book
        self._number = self._column = 0
        self._cells: list[Raw] = []
        self._cell: Attributes = {}
        self._hidden = self._is_formula = self._has_value = self._phonetic = self._is_inline = False

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell = attributes
            self._is_formula = self._has_value = self._phonetic = self._is_inline = False
            reference = attributes.get("r")
            self._column = _column(reference.rstrip("0123456789")) if reference else self._column + 1
        elif tag in ("v", "t"):
            self._has_value, self.text.listening = True, not (self._phonetic or (tag == "v" and self._is_inline))
        elif tag == "is":
            self.text.take()  # some programs also write the text as a value
            self._is_inline = True
        elif tag == "row":
            self._number = int(attributes.get("r", self._number + 1))
            self._cells, self._column = [], -1
            self._hidden = attributes.get("hidden") in _TRUE
        elif tag == "f":
            self._is_formula = True
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self._allowance.spend(4, self._sheet)
            self._sheet.merged.append((*_corner(first), *_corner(last or first)))

    def closed(self, tag: str) -> None:
        self.text.listening = False
        if tag == "c":
            if (value := self._value(self.text.take())) is not None:
                if not len(self._cells) <= self._column < limits.MAX_COLUMNS:
                    raise ValueError("a cell out of place")
                self._cells += [None] * (self._column - len(self._cells))
                self._cells.append(value)
        elif tag == "row" and self._cells:
            if self._number in self._sheet.rows:
                raise ValueError("a row given twice")
            self._allowance.add_row(self._sheet, self._number, self._cells)
            if self._hidden:
                self._sheet.hidden_rows.add(self._number)

    def _value(self, text: str) -> Raw:
        kind = "inlineStr" if self._is_inline else self._cell.get("t", "n")
        if not text:
            is_empty_text = kind == "str" and self._has_value
            return UNCALCULATED if self._is_formula and not is_empty_text else None
        if self._is_formula and text == "0" and not self._book.is_calculated:
            return UNCALCULATED
        match kind:
            case "n":
                return self._book.meanings.get(self._cell.get("s", "0"), float)(float(text))
            case "s":
                return self._book.strings[int(text)]
            case "b":
                return text in _TRUE
            case "e":
                return Fault(text)
            case "d":
                return self._strict_date(text)
        return _unescaped(text)

    def _strict_date(self, text: str) -> Raw:
        """Strict Open XML spells dates and times out, but only the cell's format tells a midnight from a bare date."""
        if (moment := read_date(text, day_first=True)) is None:
            hours = read_duration(text.removeprefix("T").removesuffix("Z"), ".")
            return text if hours is None else timedelta(milliseconds=round(hours * 3_600_000))
        serial = (as_datetime(moment) - self._sheet.epoch) / timedelta(days=1)
        shown = self._book.meanings.get(self._cell.get("s", "0"), float)(serial)
        return shown if isinstance(shown, date | timedelta) else moment
