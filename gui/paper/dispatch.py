"""The dispatch list on pages: each day's work, unit by unit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from core.plant import Kind, Plant
from core.reports import Listing
from gui import formats
from gui.paper.pages import Page, paper_font
from gui.theme import LIGHT

_LINE, _PADDING, _ROOM_TO_SIGN = 22, 6, 110
_POINTS = 9.5

Line = Sequence[str]
"""A run's cells, or a unit's name alone."""


@dataclass(frozen=True, slots=True)
class _Column:
    title: str
    numeric: bool
    width: float


def dispatch_pages(plant: Plant, listing: Listing, page_per_unit: bool, room: QSizeF) -> list[Page]:
    """The listing's first columns are the day and the unit, and its rows are in that order."""
    kinds = [kind for _, kind in listing.columns[2:]]
    cells = [[formats.result_text(plant, *cell) for cell in zip(kinds, row[2:], strict=True)] for row in listing.rows]
    columns = _columns(listing.columns[2:], cells, room.width())
    most = max(int(room.height() // _LINE) - 1, 2)
    pages: list[Page] = []
    for day, rows in groupby(zip(listing.rows, cells, strict=True), lambda pair: pair[0][0]):
        units = [(str(unit), [line for _, line in own]) for unit, own in groupby(rows, lambda pair: pair[0][1])]
        subject = f"Dispatch list for {formats.long_date(plant.date_of(float(day or 0)))}"
        pages += (Page(subject, partial(_paint, columns, lines)) for lines in _filled(units, most, page_per_unit))
    return pages or [Page("Dispatch list", partial(_paint, columns, [["Nothing is planned."]]))]


def _filled(units: Sequence[tuple[str, list[list[str]]]], most: int, page_per_unit: bool) -> Iterator[list[Line]]:
    """A unit is split only if it is longer than a page."""
    page: list[Line] = []
    for unit, runs in units:
        for first in range(0, len(runs), most - 1):
            part: list[Line] = [[f"{unit}, continued" if first else unit], *runs[first : first + most - 1]]
            if page and (page_per_unit or len(page) + len(part) > most):
                yield page
                page = []
            page += part
    yield page


def _columns(heads: Sequence[tuple[str, Kind]], cells: Sequence[Line], width: float) -> list[_Column]:
    metrics = QFontMetricsF(paper_font(_POINTS))
    wanted = [
        max(map(metrics.horizontalAdvance, {title, *(line[at] for line in cells)})) + 2 * _PADDING + 2
        for at, (title, _) in enumerate(heads)
    ]
    wanted[-1] = _ROOM_TO_SIGN
    # Only the widest give way, so that a long name never costs a time or a quantity its digits.
    while sum(wanted) > width:
        wanted[wanted.index(max(wanted))] -= 2
    spare = (width - sum(wanted)) / len(wanted)
    return [_Column(title, kind.numeric, own + spare) for (title, kind), own in zip(heads, wanted, strict=True)]


def _paint(columns: Sequence[_Column], lines: Sequence[Line], painter: QPainter) -> None:
    width = sum(column.width for column in columns)
    for at, line in enumerate([[column.title for column in columns], *lines]):
        top, left = at * _LINE, 0.0
        painter.setFont(paper_font(_POINTS, bold=len(line) == 1))
        painter.setPen(QColor(LIGHT.ink if at else LIGHT.muted))
        if len(line) == 1:
            painter.fillRect(QRectF(0, top, width, _LINE), QColor(LIGHT.selected))
        for column, text in zip([_Column("", False, width)] if len(line) == 1 else columns, line, strict=True):
            room = QRectF(left + _PADDING, top, column.width - 2 * _PADDING, _LINE)
            side = Qt.AlignmentFlag.AlignRight if column.numeric else Qt.AlignmentFlag.AlignLeft
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(room.width()))
            painter.drawText(room, side | Qt.AlignmentFlag.AlignVCenter, text)
            left += column.width
        painter.setPen(QColor(LIGHT.faint))
        painter.drawLine(QLineF(0, top + _LINE, width, top + _LINE))
