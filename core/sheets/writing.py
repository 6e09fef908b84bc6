"""Writing cells with openpyxl so that they read back as they were meant."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from math import isfinite
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from core.files import replacing
from core.plant import Cell

DATE_FORMAT = "yyyy-mm-dd"
MOMENT_FORMAT = "yyyy-mm-dd hh:mm"
HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
HEADER_FILL = PatternFill("solid", fgColor="2F4858")

# XML cannot hold these characters, so workbooks spell them _x0007_; text that looks like that has its _ escaped.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_NOT_IN_SHEET_NAMES = re.compile(r"[\\/*?:\[\]\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_SHEET_NAME = 31


def safe_text(text: str) -> str:
    """Text with its control characters escaped in the way that Excel reads back."""
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def new_cell(sheet: Any, value: Cell, number_format: str | None = None) -> Any:
    """A cell for `sheet.append`, in an ordinary or a write-only sheet. Text stays text, even `=1+1` or `#N/A`."""
    return fill(WriteOnlyCell(sheet), value, number_format)


def fill(cell: Any, value: Cell, number_format: str | None = None) -> Any:
    """Give an existing cell its value, as `new_cell` does."""
    if isinstance(value, float) and not isfinite(value):
        value = "unlimited" if value > 0 else str(value)
    if isinstance(value, str):
        cell.value = safe_text(value)
        cell.data_type = "s"
    elif isinstance(value, datetime):
        cell.value = value.replace(tzinfo=None)
        cell.number_format = MOMENT_FORMAT
    elif isinstance(value, float) and float(f"{value:.16g}") != value:
        cell.value = repr(float(value))  # openpyxl writes 16 digits, and this number needs 17 to read back equal
        cell.data_type = "n"
    else:
        cell.value = value
        if isinstance(value, date):
            cell.number_format = DATE_FORMAT
    if number_format:
        cell.number_format = number_format
    return cell


def header_cell(sheet: Any, title: str) -> Any:
    cell = new_cell(sheet, title)
    cell.font, cell.fill, cell.alignment = HEADER_FONT, HEADER_FILL, Alignment(vertical="center")
    return cell


def sheet_name(wish: str, taken: Iterable[str] = ()) -> str:
    """The nearest name that Excel accepts and that no other sheet has."""
    used = {name.casefold() for name in taken} | {"history"}  # Excel keeps that name for itself
    stem = " ".join(_NOT_IN_SHEET_NAMES.sub(" ", wish).split())[:_LONGEST_SHEET_NAME].strip("' ") or "Sheet"
    name, count = stem, 1
    while name.casefold() in used:
        count += 1
        ending = f" ({count})"
        name = stem[: _LONGEST_SHEET_NAME - len(ending)] + ending
    return name


def fit_columns(sheet: Any, rows: Iterable[Sequence[Cell]], least: int = 9, most: int = 50) -> None:
    """Make each column wide enough for these rows. In a write-only sheet, call it before the first `append`."""
    widths: dict[int, int] = {}
    for row in rows:
        for number, value in enumerate(row, 1):
            widths[number] = max(widths.get(number, 0), _width(value))
    for number, width in widths.items():
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width + 3, least), most)


def _width(value: Cell) -> int:
    if isinstance(value, datetime):
        return len(MOMENT_FORMAT)
    if isinstance(value, float):
        return len(f"{value:,.2f}")
    return 0 if value is None else len(str(value))


def save(workbook: Workbook, path: Path) -> None:
    """Raises FileError, and leaves an older file as it was, if the workbook cannot be saved."""
    with replacing(path) as draft:
        workbook.save(draft)
