"""The Gantt chart on pages: as many units on each as can be read, and as many stretches of time as are asked for."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import ceil

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from gui import formats
from gui.gantt import margins
from gui.gantt.drawing import Drawing
from gui.gantt.frame import Frame
from gui.gantt.painting import paint_plan
from gui.paper.pages import HEADING, Page, paper_font
from gui.theme import LIGHT

_ROW_HEIGHTS = (18, 72)
_MOST_IN_THE_KEY, _LONGEST_NAME = 30, 200
_PICTURE_WIDTH, _PICTURE_ROW = 1600, 28


def chart_pages(drawing: Drawing, spans: Sequence[tuple[float, float]], room: QSizeF) -> list[Page]:
    indent = sum(margins.name_widths(drawing, QFontMetrics(paper_font())))
    height, units = room.height() - _margins(drawing, room.width()), len(drawing.units)
    rows = ceil(units / ceil(units / max(height // _ROW_HEIGHTS[0], 1)))
    row_height = min(height // rows, _ROW_HEIGHTS[1])
    pages = []
    for start, end in spans:
        shown = (max(start, min(drawing.start, end)), min(end, max(drawing.end, start)))
        subject = " to ".join(formats.moment(drawing.plant, hours) for hours in shown)
        whole = Frame(start, end, room.width() - indent - 1, rows * row_height, row_height)
        for first in range(0, units, rows):
            frame = replace(whole, height=min(rows, units - first) * row_height, scrolled=first * row_height)
            pages.append(Page(subject, partial(_paint, drawing, frame, indent)))
    return pages


def picture_size(drawing: Drawing) -> QSizeF:
    """Room for every unit on one page."""
    return QSizeF(_PICTURE_WIDTH, HEADING + _margins(drawing, _PICTURE_WIDTH) + _PICTURE_ROW * len(drawing.units))


def _margins(drawing: Drawing, width: float) -> float:
    key = max((place.y() + margins.LINE for place in _key(drawing, width).values()), default=0)
    return margins.axis_height(drawing) + margins.LINE + 8 + key


def _key(drawing: Drawing, width: float) -> dict[str, QPointF]:
    """Where each product's colour is named, since paper has no tooltips. Too many could not be told apart."""
    made, metrics = {run.product for run in drawing.runs}, QFontMetrics(paper_font())
    places, x, y = {}, 0.0, 0.0
    for name in (name for name in drawing.colours if name in made and len(made) <= _MOST_IN_THE_KEY):
        length = metrics.horizontalAdvance(_shortened(name)) + 38
        if x and x + length > width - 1:
            x, y = 0.0, y + margins.LINE
        places[name] = QPointF(x + 8, y)
        x += length
    return places


def _shortened(name: str) -> str:
    """In the middle, since like products often differ only in their ends."""
    return QFontMetrics(paper_font()).elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)


def _paint(drawing: Drawing, frame: Frame, indent: int, painter: QPainter) -> None:
    axis = margins.axis_height(drawing)
    for area, paint in (
        (QRectF(indent, 0, frame.width, axis), margins.paint_axis),
        (QRectF(0, axis, indent, frame.height), partial(margins.paint_names, width=indent)),
        (QRectF(indent, axis, frame.width, frame.height), paint_plan),
    ):
        painter.save()
        painter.setClipRect(area)
        painter.translate(area.topLeft())
        paint(painter, drawing, frame, LIGHT)
        painter.restore()
    painter.setPen(QColor(LIGHT.faint))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(0, 0, indent + frame.width, axis + frame.height))
    painter.translate(0, axis + frame.height + 6)
    margins.paint_legend(painter, drawing, LIGHT)
    painter.translate(0, margins.LINE)
    painter.setPen(QColor(LIGHT.ink))
    for name, place in _key(drawing, indent + frame.width + 1).items():
        painter.fillRect(QRectF(place.x(), place.y() + 3, 18, margins.LINE - 6), QColor(drawing.colours[name]))
        painter.drawText(place + QPointF(23, margins.LINE - 5), _shortened(name))
