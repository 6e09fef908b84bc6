"""A table's cells as this user reads and types them."""

from contextlib import suppress
from datetime import date, datetime, timedelta
from math import isfinite

from PySide6.QtCore import QLocale

from core.plant import Cell, Column, Kind, Tables, words
from core.plant.schema import setting_of
from core.sheets.typing_in import Style, parse_cell, show_cell
from core.sheets.values.dates import as_datetime
from gui import formats


def typing_style() -> Style:
    return Style(decimal="," if QLocale().decimalPoint() == "," else ".", day_first=formats.day_first())


def start_of(tables: Tables) -> datetime | None:
    start = setting_of(tables, "start")
    return as_datetime(start) if isinstance(start, date) else None


def text_to_read(column: Column, cell: Cell, style: Style, start: datetime | None = None) -> str:
    """Hours from the start come with the date that they mean."""
    if isinstance(cell, date):
        return formats.short_date(cell)
    text = show_cell(column, cell, style)
    if column.kind not in (Kind.MOMENT, Kind.DURATION) or not isinstance(cell, int | float) or not isfinite(cell):
        return text
    in_whole_minutes = cell > 0 and abs(cell * 60 - round(cell * 60)) < 1e-9
    hours = words.duration(cell) if in_whole_minutes else f"{text} h"
    if column.kind == Kind.MOMENT and start:
        with suppress(OverflowError):
            return f"{formats.short_date(start + timedelta(minutes=round(cell * 60)))} ({hours})"
    return hours


def text_to_edit(column: Column, cell: Cell, style: Style) -> str:
    """A date is written as in the locale, if it would be read back the same, and otherwise year first."""
    if isinstance(cell, date) and parse_cell(column, text := formats.short_date(cell), style) == cell:
        return text
    return show_cell(column, cell, style)
