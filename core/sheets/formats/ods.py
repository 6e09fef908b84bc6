"""Reading OpenDocument spreadsheets."""

import re
from datetime import date, datetime, timedelta
from zipfile import ZipFile

from core.sheets import limits
from core.sheets.formats.archive import Attributes, CellText, stream
from core.sheets.limits import Allowance
from core.sheets.sheet import UNCALCULATED, Code, Fault, Percentage, Raw, Sheet
from core.sheets.values.dates import EPOCH_1900, from_serial
from core.sheets.values.durations import read_iso_duration

_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_ods(archive: ZipFile, allowance: Allowance, place: str) -> list[Sheet]:
    reader = _Reader(allowance, place)
    stream(archive, "content.xml", reader.opened, reader.closed, reader.text.add)
    return reader.sheets


class _Reader:
    def __init__(self, allowance: Allowance, place: str) -> None:
        self.sheets: list[Sheet] = []
        self.text = CellText(place)
        self._allowance = allowance
        self._epoch = EPOCH_1900
        self._number = self._column = 0
        self._row: Attributes = {}
        self._cell: Attributes = {}
        self._cells: list[Raw] = []
        self._in_comment = False
        self._style = ""
        self._hiding_styles: set[str] = set()

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self._cell = attributes
            self.text.take()
        elif tag == "p" and not self._in_comment:
            self.text.listening = True
            self.text.add("\n")
        elif tag in _SPACES:
            self.text.add(_SPACES[tag] * min(int(attributes.get("text:c", 1)), limits.MAX_TEXT))
        elif tag == "annotation":
            self._in_comment = True
        elif tag == "table-row":
            self._row, self._cells, self._column = attributes, [], 0
        elif tag == "table":
            self.sheets.append(self._allowance.new_sheet(attributes.get("table:name", "Sheet")))
            self.sheets[-1].epoch, self._number = self._epoch, 1
            self.sheets[-1].hidden = attributes.get("table:style-name") in self._hiding_styles
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._style)
        elif tag == "null-date":
            self._epoch = datetime.fromisoformat(attributes.get("table:date-value", "1899-12-30"))

    def closed(self, tag: str) -> None:
        if tag == "p":
            self.text.listening = False
        elif tag == "annotation":
            self._in_comment = False
        elif tag in _CELLS:
            self._add_cell(None if tag == "covered-table-cell" else self._value(self.text.take()))
        elif tag == "table-row":
            self._add_row()

    def _add_cell(self, value: Raw) -> None:
        sheet, count = self.sheets[-1], int(self._cell.get("table:number-columns-repeated", 1))
        if value is not None:
            if self._column + count > limits.MAX_COLUMNS:
                raise limits.too_large("The row has", limits.MAX_COLUMNS, "columns", sheet.place(self._number))
            self._cells += [None] * (self._column - len(self._cells)) + [value] * count
            down, across = (int(self._cell.get(f"table:number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
            if down or across:
                sheet.merged.append((self._number, self._column, self._number + down, self._column + across))
        self._column += count

    def _add_row(self) -> None:
        sheet, count = self.sheets[-1], int(self._row.get("table:number-rows-repeated", 1))
        for number in range(self._number, self._number + count) if self._cells else ():
            self._allowance.add_row(sheet, number, list(self._cells))
            if self._row.get("table:visibility", "visible") != "visible":
                sheet.hidden_rows.add(number)
        self._number += count

    def _value(self, paragraphs: str) -> Raw:
        cell, shown = self._cell, paragraphs.strip()
        kind = cell.get("office:value-type")
        is_formula = "table:formula" in cell
        if cell.get("calcext:value-type") == "error" or (is_formula and re.fullmatch(r"#[A-Z/0]+[!?]?", shown)):
            return Fault(shown)
        match kind:
            case "float" | "currency":
                number = float(cell["office:value"])
                is_padded = re.fullmatch(r"0\d+", shown) and number.is_integer()
                return Code.padded(number, len(shown)) if is_padded else number
            case "percentage":
                return Percentage(cell["office:value"])
            case "boolean":
                return cell["office:boolean-value"] == "true"
            case "date":
                return self._date(cell["office:date-value"], shown)
            case "time":
                return _duration(cell["office:time-value"])
            case None if is_formula and not paragraphs:  # a formula that gives empty text still has a paragraph
                return UNCALCULATED
        return shown or cell.get("office:string-value", "").strip() or None

    def _date(self, value: str, shown: str) -> date:
        elapsed = datetime.fromisoformat(value).replace(tzinfo=None) - self._epoch
        moment = from_serial(elapsed / timedelta(days=1), self._epoch)
        return moment if ":" in shown or moment.time() != datetime.min.time() else moment.date()


def _duration(value: str) -> timedelta:
    if (duration := read_iso_duration(value)) is None:
        raise ValueError(f"no duration: {value}")
    return duration
