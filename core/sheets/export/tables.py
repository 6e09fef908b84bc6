"""A listing as a sheet: real dates and numbers under a frozen header that repeats on every page."""

from collections.abc import Collection, Sequence
from datetime import datetime
from math import isfinite
from typing import Any

from core.plant import Cell, Kind, Plant
from core.reports import Listing
from core.sheets.export.book import HEADER, RULE, Book, Look, break_page
from core.sheets.export.charts import listing_chart
from core.sheets.sheet import letters
from core.sheets.writing import DATE_FORMAT, MOMENT_FORMAT

_WIDEST = 70
_PORTRAIT_WIDTH = 110
_ROWS_ABOVE_A_CHART = 20


def add_table(
    book: Book,
    listing: Listing,
    *,
    tab: str | None = None,
    hidden: Collection[str] = (),
    pages: Collection[int] = (),
    groups: Collection[int] = (),
    chart_room: bool = False,
) -> Any:
    """`pages` and `groups` are the indices of the rows that begin a page, and that have a line above them."""
    kinds = [kind for _, kind in listing.columns]
    rows = [[_value(book.plant, kind, cell) for kind, cell in zip(kinds, row, strict=True)] for row in listing.rows]
    columns = [_layout(title, kind, [row[at] for row in rows]) for at, (title, kind) in enumerate(listing.columns)]
    titles, looks = [title for title, _ in listing.columns], [look for look, _ in columns]
    shown = sum(width for title, (_, width) in zip(titles, columns, strict=True) if title not in hidden)
    sheet = book.sheet(listing.title, landscape=chart_room or bool(listing.chart) or shown > _PORTRAIT_WIDTH, tab=tab)
    for at, (_, width) in enumerate(columns):
        sheet.column_dimensions[letters(at)].width = width
        sheet.column_dimensions[letters(at)].hidden = titles[at] in hidden
    header = book.first_row
    sheet.freeze_panes = f"{'B' if shown > 2 * _PORTRAIT_WIDTH else 'A'}{header + 1}"
    sheet.print_title_rows = f"1:{header}"
    sheet.auto_filter.ref = f"A{header}:{letters(len(columns) - 1)}{header + len(rows)}"
    sheet.print_options.gridLines = True
    book.begin(sheet)
    sheet.append(_header(book, sheet, titles, looks))
    ruled = [look._replace(top=HEADER.paper) for look in looks]
    for index, row in enumerate(rows):
        if index and index in pages:
            break_page(sheet, header + 1 + index)
        if index in groups:
            sheet.append([book.cell(sheet, *cell) for cell in zip(row, ruled, strict=True)])
        else:
            sheet.append([None if v is None else book.cell(sheet, v, look) for v, look in zip(row, looks, strict=True)])
    if chart := listing_chart(listing, sheet, header):
        below = len(rows) <= _ROWS_ABOVE_A_CHART
        sheet.add_chart(chart, f"A{header + len(rows) + 2}" if below else f"{letters(len(columns) + 1)}{header + 1}")
    return sheet


def number_format(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}".rstrip(".")


def decimals_for(numbers: Collection[float], most: int) -> int:
    """The fewest that show every number as well as `most` would."""
    return next(n for n in range(most + 1) if all(round(number, n) == round(number, most) for number in numbers))


def _header(book: Book, sheet: Any, titles: Sequence[str], looks: Sequence[Look]) -> list[Any]:
    """Titles are centred over numbers, as a filter's button would cover them at the right."""
    aligns = ("indent" if look.align == "indent" else "center" for look in looks)
    styled = (HEADER._replace(align=align, left=RULE) for align in aligns)
    return [book.cell(sheet, *cell) for cell in zip(titles, styled, strict=True)]


def _value(plant: Plant, kind: Kind, cell: str | float | None) -> Cell:
    if kind in (Kind.MOMENT, Kind.DATE) and isinstance(cell, int | float):
        return plant.date_of(cell) if isfinite(cell) else None
    return cell


def _layout(title: str, kind: Kind, values: Sequence[Cell]) -> tuple[Look, float]:
    """A column's look and width."""
    numbers = {value for value in values if isinstance(value, int | float) and isfinite(value)}
    widest = max((len(value) for value in values if isinstance(value, str)), default=0)
    if any(isinstance(value, datetime) for value in values):
        look = Look(f"ddd {DATE_FORMAT if kind == Kind.DATE else MOMENT_FORMAT}", align="right")
        widest = max(widest, len(look.number_format) - 1)
    elif numbers or kind.numeric:
        decimals = decimals_for(numbers, 2 if kind in (Kind.MONEY, Kind.DURATION) else 3)
        decimals = 2 if decimals and kind == Kind.MONEY else decimals
        look = Look(number_format(decimals), align="right")
        widest = max([widest, *(len(f"{number:,.{decimals}f}") for number in numbers)])
    else:
        look = Look(align="indent", wrap=widest > _WIDEST)
    return look, min(max(widest + 3, len(title) + 5), _WIDEST)
