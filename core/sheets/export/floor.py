"""The floor sheet in the workbook: each day's work unit by unit, and then a sheet for each unit."""

from collections.abc import Sequence

from core.plant.grouping import grouped
from core.reports import Listing
from core.reports.floor.lines import Work
from core.sheets.export.book import Book
from core.sheets.export.tables import add_table

_TAB = "#44BB99"
_MOMENT = "ddd hh:mm"
_WIDEST = 19
"""Longer texts take more lines, so that the page need not shrink until it cannot be read."""
MOST_UNIT_SHEETS = 60
"""More units share one sheet, on pages of their own."""

Rows = Sequence[Sequence[str | float | None]]


def add_floor_sheets(book: Book, listing: Listing) -> None:
    """The listing's first columns are the day, the unit and the shift."""
    _add(book, listing, pages=_beginnings(listing.rows, 1), groups=_beginnings(listing.rows, 3))
    day, unit, *rest = listing.columns
    found = grouped(listing.rows, lambda row: str(row[1]))
    by_unit = {name: found[name] for name in dict.fromkeys([*book.plant.unit, *found]) if name in found}
    if len(by_unit) <= MOST_UNIT_SHEETS:
        for name, own in by_unit.items():
            rows = [[row[0], *row[2:]] for row in own]
            _add(book, Listing(name, [day, *rest], rows), pages=set(), groups=_beginnings(rows, 2))
    else:
        rows = [[row[1], row[0], *row[2:]] for own in by_unit.values() for row in own]
        _add(book, Listing("By unit", [unit, day, *rest], rows), _beginnings(rows, 1), _beginnings(rows, 3))


def _add(book: Book, listing: Listing, pages: set[int], groups: set[int]) -> None:
    formats = {"Start": _MOMENT, "End": _MOMENT, "Day": "ddd d mmm"}
    work = [title for title, _ in listing.columns].index("Work")
    shaded = {at for at, row in enumerate(listing.rows) if row[work] in (Work.CHANGEOVER, Work.CLEANING)}
    add_table(book, listing, tab=_TAB, formats=formats, pages=pages, groups=groups, shaded=shaded, widest=_WIDEST)


def _beginnings(rows: Rows, columns: int) -> set[int]:
    """The rows whose first columns differ from those above."""
    return {at for at in range(1, len(rows)) if rows[at][:columns] != rows[at - 1][:columns]}
