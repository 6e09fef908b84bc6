"""A sheet's cells as the XML that a workbook holds. openpyxl, which writes all the rest, is several times slower."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import cache, lru_cache
from html import escape
from math import inf, isfinite

from core.plant import Cell
from core.sheets.export.looks import Look
from core.sheets.limits import MAX_TEXT
from core.sheets.sheet import letters
from core.sheets.values.dates import EPOCH_1900, as_datetime
from core.sheets.writing import safe_text

_PLACEHOLDER = re.compile(r"<sheetData\s*/>|<sheetData>\s*</sheetData>")
_STATED_SIZE = re.compile(r'(?<=<dimension ref=")[^"]*')
_DAY = timedelta(days=1)
_letters = cache(letters)


class Grid:
    def __init__(self, style_of: Callable[[Look], int]) -> None:
        self._style_of = style_of
        self._rows: list[str] = []
        self._merged: list[str] = []
        self._last_column = 0

    @property
    def next_row(self) -> int:
        return len(self._rows) + 1

    def append(self, cells: Iterable[tuple[Cell, Look] | None] = (), points: float | None = None) -> None:
        """`points` is the row's height, if it is not the usual."""
        row, written, column = self.next_row, [], 0
        for column, cell in enumerate(cells):
            if cell:
                written.append(f'<c r="{_letters(column)}{row}" s="{self._style_of(cell[1])}"{_content(cell[0])}')
        height = "" if points is None else f' ht="{points:g}" customHeight="1"'
        self._rows.append(f'<row r="{row}"{height}>{"".join(written)}</row>')
        self._last_column = max(self._last_column, column)

    def merge(self, first: int, last: int) -> None:
        """Columns, from 0, of the next row. Not for a sheet with a filter, whose XML would have to come first."""
        self._merged.append(f'<mergeCell ref="{_letters(first)}{self.next_row}:{_letters(last)}{self.next_row}"/>')

    def written_into(self, empty_sheet: str) -> str:
        size = f"A1:{_letters(self._last_column)}{max(1, len(self._rows))}"
        before, after = _PLACEHOLDER.split(_STATED_SIZE.sub(size, empty_sheet, count=1))
        merged = f"<mergeCells>{''.join(self._merged)}</mergeCells>" if self._merged else ""
        return f"{before}<sheetData>{''.join(self._rows)}</sheetData>{merged}{after}"


def serial(moment: date) -> float:
    """A date as Excel counts it."""
    return (as_datetime(moment) - EPOCH_1900) / _DAY


@lru_cache(maxsize=1 << 14, typed=True)
def _content(value: Cell) -> str:
    """The rest of a cell's XML. Text is marked as text, so it is never taken for a formula."""
    if value is None:
        return "/>"
    if isinstance(value, date):
        return f"><v>{serial(value)}</v></c>"
    if not isinstance(value, str) and isfinite(value):
        return f"><v>{value + 0}</v></c>"
    text = safe_text("unlimited" if value == inf else str(value)[:MAX_TEXT])
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(text, quote=False)}</t></is></c>'
