"""The cells of a plant's workbook, written with openpyxl so that they read back as they were meant."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from math import isfinite
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from core.plant import Cell
from core.sheets.writing import DATE_FORMAT, MOMENT_FORMAT, safe_text

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="2F4858")


def new_cell(sheet: Any, value: Cell) -> Any:
    """A cell for `sheet.append`. Text stays text, even `=1+1` or `#N/A`."""
    cell: Any = WriteOnlyCell(sheet)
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
    return cell


def header_cell(sheet: Any, title: str) -> Any:
    cell = new_cell(sheet, title)
    cell.font, cell.fill, cell.alignment = _HEADER_FONT, _HEADER_FILL, Alignment(vertical="center")
    return cell


def fit_columns(sheet: Any, rows: Iterable[Sequence[Cell]], least: int, most: int) -> None:
    """Make each column wide enough for these rows."""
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
