"""A listing as a sheet: real dates and numbers under a frozen header that repeats on every page."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import lru_cache
from math import isfinite
from textwrap import wrap
from types import MappingProxyType
from typing import Any

from core.plant import Cell, Kind, Plant
from core.reports import Listing
from core.sheets.export.book import Book, break_page
from core.sheets.export.charts import listing_chart
from core.sheets.export.looks import HEADER, RED, RULE, Look
from core.sheets.sheet import letters
from core.sheets.writing import DATE_FORMAT, MOMENT_FORMAT, TEXT_FORMAT

_DATED = (Kind.MOMENT, Kind.DATE, Kind.DUE)
_WIDEST = 70
_PORTRAIT_WIDTH = 110
_LINE_POINTS, _TALLEST = 15, 400
_ROWS_ABOVE_A_CHART = 20


def add_table(
    book: Book,
    listing: Listing,
    *,
    tab: str | None = None,
    hidden: Collection[str] = (),
    pages: Collection[int] = (),
    groups: Collection[int] = (),
    shaded: Collection[int] = (),
    chart_room: bool = False,
    formats: Mapping[str, str] = MappingProxyType({}),
    widest: int = _WIDEST,
    seconds: bool = False,
) -> Any:
    """`pages`, `groups` and `shaded` are the indices of the rows that begin a page, have a line above, or are grey.

    `formats` are those of dates, by column. Times are rounded to the minute, as on paper, unless `seconds` are kept.
    """
    kinds = [kind for _, kind in listing.columns]
    rows: list[list[Cell]] = [list(row) for row in listing.rows]
    for at in (at for at, kind in enumerate(kinds) if kind in _DATED):
        for row in rows:
            row[at] = _dated(book.plant, row[at], kinds[at], seconds)
    columns = [
        _layout(title, kind, [row[at] for row in rows], formats.get(title), widest)
        for at, (title, kind) in enumerate(listing.columns)
    ]
    titles, looks = [title for title, _ in listing.columns], tuple(look for look, _ in columns)
    shown = sum(width for title, (_, width) in zip(titles, columns, strict=True) if title not in hidden)
    sheet, grid = book.sheet(
        listing.title, landscape=chart_room or bool(listing.chart) or shown > _PORTRAIT_WIDTH, tab=tab
    )
    for at, (look, width) in enumerate(columns):
        column = sheet.column_dimensions[letters(at)]
        # The column's format is that of the rows which the planner adds.
        column.width, column.hidden, column.number_format = width, titles[at] in hidden, look.number_format
    header = grid.next_row
    sheet.freeze_panes = f"{'B' if shown > 2 * _PORTRAIT_WIDTH else 'A'}{header + 1}"
    sheet.print_title_rows = f"1:{header}"
    sheet.auto_filter.ref = f"A{header}:{letters(len(columns) - 1)}{header + len(rows)}"
    rooms = [int(width) - 3 for _, width in columns]
    grid.append(zip(titles, map(_header_look, looks), strict=True), _height(zip(titles, rooms, strict=True)))
    wrapped = [at for at, look in enumerate(looks) if look.wrap]
    for index, row in enumerate(rows):
        if index in pages:
            break_page(sheet, grid.next_row)
        own = _row_looks(looks, index in groups, index in shaded, listing.stands_out(row))
        own = [
            look._replace(number_format=f"ddd {DATE_FORMAT}") if type(cell) is date else look
            for cell, look in zip(row, own, strict=True)
        ]
        grid.append(zip(row, own, strict=True), _height((str(row[at] or ""), rooms[at]) for at in wrapped))
    if chart := listing_chart(listing, sheet, header):
        below = len(rows) <= _ROWS_ABOVE_A_CHART
        sheet.add_chart(chart, f"A{header + len(rows) + 2}" if below else f"{letters(len(columns) + 1)}{header + 1}")
    return sheet


def number_format(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}".rstrip(".")


def decimals_for(numbers: Collection[float], most: int) -> int:
    """The fewest that show every number as well as `most` would."""
    return next(n for n in range(most + 1) if all(round(number, n) == round(number, most) for number in numbers))


def _height(texts: Iterable[tuple[str, int]]) -> float | None:
    """Of a row with these texts, each with the letters that fit on a line; None if the usual will do."""
    lines = max((_line_count(text, room) for text, room in texts if len(text) > room), default=1)
    return min(lines * _LINE_POINTS, _TALLEST) if lines > 1 else None


@lru_cache(maxsize=4096)
def _line_count(text: str, room: int) -> int:
    return len(wrap(text, room))


@lru_cache(maxsize=64)
def _row_looks(looks: tuple[Look, ...], ruled: bool, shaded: bool, stands_out: bool) -> list[Look]:
    top, paper = HEADER.paper if ruled else None, "#F0F0F0" if shaded else None
    return [look._replace(top=top, paper=paper, ink=RED if stands_out else look.ink) for look in looks]


def _header_look(column: Look) -> Look:
    """Titles are centred over numbers, as a filter's button would cover them at the right."""
    return HEADER._replace(align="indent" if column.align == "indent" else "center", left=RULE, wrap=True)


def _dated(plant: Plant, cell: Cell, kind: Kind, seconds: bool) -> Cell:
    if isinstance(cell, int | float):
        convert = plant.due_date if kind == Kind.DUE else plant.date_of if seconds else plant.minute_of
        return convert(cell) if isfinite(cell) else None
    return cell


def _layout(title: str, kind: Kind, values: Sequence[Cell], date_format: str | None, most: int) -> tuple[Look, float]:
    """A column's look and width."""
    numbers = {value for value in values if isinstance(value, int | float) and isfinite(value)}
    widest = max((len(value) for value in values if isinstance(value, str)), default=0)
    if kind in _DATED:
        has_seconds = any(isinstance(value, datetime) and value.second for value in values)
        has_times = kind == Kind.MOMENT or (kind == Kind.DUE and any(isinstance(value, datetime) for value in values))
        usual = DATE_FORMAT if not has_times else MOMENT_FORMAT + ":ss" * has_seconds
        look = Look(date_format or f"ddd {usual}", align="center")
        widest = max(widest, len(look.number_format))
    elif numbers or kind.numeric:
        decimals = decimals_for(numbers, 2 if kind in (Kind.MONEY, Kind.DURATION) else 3)
        decimals = 2 if decimals and kind == Kind.MONEY else decimals
        look = Look(number_format(decimals), align="right")
        widest = max([widest, *(len(f"{number:,.{decimals}f}") for number in numbers)])
    else:
        look = Look(TEXT_FORMAT if kind == Kind.NAME else "General", align="indent", wrap=widest + 3 > most)
    return look._replace(bottom=RULE), min(max(widest + 3, len(title) + 5), most)
