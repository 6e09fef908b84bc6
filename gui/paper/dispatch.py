"""The floor sheet on pages: each day's work, by unit and shift."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from core.plant import Kind, Plant
from core.reports import Listing
from core.reports.floor.columns import SIGNED
from core.reports.floor.lines import Work
from gui import formats
from gui.paper.pages import Page, paper_font
from gui.theme import LIGHT

_LINE, _PADDING, _ROOM_TO_SIGN, _NARROWEST = 22, 5, 90, 24
_POINTS = (9.5, 8.5, 7.5)
"""The text is made smaller while that keeps words whole."""
_HEADING = 3
"""The listing's first columns, the day, the unit and the shift, go in headings."""
_WRAPPED = Qt.TextFlag.TextWordWrap
_SHADE = "#F0F0F0"


class _Row(NamedTuple):
    cells: Sequence[str]
    """Or a heading alone."""
    height: float = _LINE
    shaded: bool = False


@dataclass(frozen=True, slots=True)
class _Table:
    titles: Sequence[str]
    numeric: Sequence[bool]
    widths: Sequence[float]
    points: float
    metrics: QFontMetricsF

    def row(self, cells: Sequence[str], shaded: bool = False) -> _Row:
        """Text that is too long goes on over more lines: an allergen must never be cut off."""
        metrics, height = self.metrics, 0.0
        for text, width in zip(cells, self.widths, strict=True):
            if metrics.horizontalAdvance(text) > (room := width - 2 * _PADDING):
                height = max(height, metrics.boundingRect(QRectF(0, 0, room, 0), self.flags(text, room), text).height())
        return _Row(cells, max(_LINE, height + _PADDING), shaded)

    def flags(self, text: str, room: float) -> int:
        fits = all(self.metrics.horizontalAdvance(word) <= room for word in text.split())
        return int(_WRAPPED if fits else Qt.TextFlag.TextWrapAnywhere)


def dispatch_pages(plant: Plant, listing: Listing, page_per_shift: bool, room: QSizeF) -> list[Page]:
    """The listing is a floor sheet's."""
    heads = listing.columns[_HEADING:]
    cells = [[_text(plant, *cell) for cell in zip(heads, row[_HEADING:], strict=True)] for row in listing.rows]
    table = _table(heads, cells, room.width())
    header = table.row(table.titles)
    rows = [table.row(own, shaded=own[2] in (Work.CHANGEOVER, Work.CLEANING)) for own in cells]
    pages: list[Page] = []
    for day, pairs in groupby(zip(listing.rows, rows, strict=True), lambda pair: pair[0][0]):
        blocks = groupby(pairs, lambda pair: f"{pair[0][1]}  ·  {pair[0][2]}")
        shifts = [(heading, [row for _, row in own]) for heading, own in blocks]
        subject = f"Dispatch list for {formats.long_date(plant.date_of(float(day or 0)))}"
        filled = _filled(shifts, room.height() - header.height, page_per_shift)
        pages += (Page(subject, partial(_paint, table, [header, *own])) for own in filled)
    return pages or [Page("Dispatch list", partial(_paint, table, [header, _Row(["Nothing is planned."])]))]


def _text(plant: Plant, head: tuple[str, Kind], cell: str | float | None) -> str:
    title, kind = head
    if title in ("Start", "End") and isinstance(cell, int | float):
        return formats.dated(plant.minute_of(cell), "ddd\N{NO-BREAK SPACE}HH:mm")
    return formats.result_text(plant, kind, cell)


def _filled(shifts: Sequence[tuple[str, list[_Row]]], height: float, apart: bool) -> Iterator[list[_Row]]:
    """A unit's shift is split only if it is longer than a page."""
    page: list[_Row] = []
    for heading, rows in shifts:
        if page and (apart or sum(row.height for row in (*page, *rows)) + _LINE > height):
            yield page
            page = []
        page.append(_Row([heading]))
        for row in rows:
            if len(page) > 1 and sum(above.height for above in page) + row.height > height:
                yield page
                page = [_Row([f"{heading}, continued"])]
            page.append(row)
    yield page


def _table(heads: Sequence[tuple[str, Kind]], cells: Sequence[Sequence[str]], width: float) -> _Table:
    """Each column gets room for its longest word and, as far as the page allows, for its longest text."""
    titles = [title for title, _ in heads]
    texts = [{line[at] for line in cells} for at in range(len(heads))]
    for points in _POINTS:
        measure = (metrics := QFontMetricsF(paper_font(points))).horizontalAdvance
        words = (
            {word for text in (title, *own) for word in text.split(" ")}
            for title, own in zip(titles, texts, strict=True)
        )
        least = [max(map(measure, own)) + 2 * _PADDING + 2 for own in words]
        least = [_ROOM_TO_SIGN if title == SIGNED else own for title, own in zip(titles, least, strict=True)]
        if sum(least) <= 0.8 * width:
            break
    widths = [
        max([low, *(measure(text) + 2 * _PADDING + 2 for text in own)]) for low, own in zip(least, texts, strict=True)
    ]
    # Only the widest give way, so that a long name never costs a time or a quantity its digits.
    for floors in (least, [_NARROWEST] * len(least)):
        while sum(widths) > width and (roomy := [at for at, low in enumerate(floors) if widths[at] - 2 >= low]):
            widths[max(roomy, key=widths.__getitem__)] -= 2
    spare = (width - sum(widths)) / len(widths)
    return _Table(titles, [kind.numeric for _, kind in heads], [own + spare for own in widths], points, metrics)


def _paint(table: _Table, rows: Sequence[_Row], painter: QPainter) -> None:
    width, top = sum(table.widths), 0.0
    for at, row in enumerate(rows):
        is_heading, left = len(row.cells) == 1, 0.0
        painter.setFont(paper_font(table.points, bold=is_heading))
        painter.setPen(QColor(LIGHT.ink if at else LIGHT.muted))
        if is_heading or row.shaded:
            painter.fillRect(QRectF(0, top, width, row.height), QColor(LIGHT.selected if is_heading else _SHADE))
        for text, own, numeric in zip(row.cells, [width] if is_heading else table.widths, table.numeric, strict=False):
            room = QRectF(left + _PADDING, top, own - 2 * _PADDING, row.height)
            side = Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft
            painter.drawText(room, int(side | Qt.AlignmentFlag.AlignVCenter) | table.flags(text, room.width()), text)
            left += own
        top += row.height
        painter.setPen(QColor(LIGHT.faint))
        painter.drawLine(QLineF(0, top, width, top))
