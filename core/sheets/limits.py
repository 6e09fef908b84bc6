"""The largest input that is read. Past these limits a file is refused before it can use up the memory."""

from core.plant import InputError
from core.sheets.sheet import Raw, Sheet

MAX_FILE_BYTES = 50 * 10**6
MAX_UNPACKED_BYTES = 250 * 10**6
MAX_SHEETS = 250
MAX_ROWS = 250_000
"""Filled rows of one sheet, or filled cells of a matrix or grid."""
MAX_COLUMNS = 16_384
MAX_CELLS = 5_000_000
"""Of all sheets together, counting each row up to its last filled cell."""
MAX_TEXT = 32_767
"""Characters in a cell, as in Excel."""

_ADVICE = "Keep only what this plan needs."


def too_large(what: str, limit: int, unit: str, place: str) -> InputError:
    return InputError.because(f"{what} more than {limit:,} {unit}, the most that is read. {_ADVICE}", place)


class Allowance:
    """Counts what one import has read, and stops it at the limits."""

    def __init__(self) -> None:
        self._bytes = self._sheets = self._cells = 0

    def open_file(self, size: int, place: str) -> None:
        self._bytes += size
        if self._bytes > MAX_FILE_BYTES:
            raise too_large("The input takes up", MAX_FILE_BYTES // 10**6, "MB", place)

    def new_sheet(self, name: str) -> Sheet:
        self._sheets += 1
        if self._sheets > MAX_SHEETS:
            raise too_large("The input has", MAX_SHEETS, "sheets", name)
        return Sheet(name)

    def spend(self, cells: int, sheet: Sheet) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS:
            raise too_large("The input has", MAX_CELLS, "cells", sheet.label)

    def add_row(self, sheet: Sheet, number: int, cells: list[Raw]) -> None:
        """Keep a row, unless it is empty."""
        while cells and cells[-1] is None:
            cells.pop()
        if not cells:
            return
        self.spend(len(cells), sheet)
        if len(cells) > MAX_COLUMNS:
            raise too_large("The row has", MAX_COLUMNS, "columns", sheet.place(number))
        if len(sheet.rows) >= MAX_ROWS:
            raise too_large("The sheet has", MAX_ROWS, "rows", sheet.label)
        sheet.rows[number] = cells
