"""A drag on the chart: the runs in hand, those that they would push, and a card with the forecast."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from gui.gantt.drawing import Drawing
from gui.gantt.forecast import Forecast
from gui.gantt.frame import WHOLE_ROW, Boxes, Frame
from gui.gantt.marks import paint_sign
from gui.theme import theme, tint

_WIDEST_CARD = 560
_PADDING = 8


def paint_forecast(painter: QPainter, drawing: Drawing, frame: Frame, forecast: Forecast) -> None:
    colours, rows = theme(), drawing.row_of
    for unit, row in rows.items():
        wash = tint(colours.good, 34) if unit in forecast.units else tint(colours.paper, 150)
        painter.fillRect(frame.rect((frame.start, frame.end, row), WHOLE_ROW), wash)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QColor(colours.accent))
    Boxes((run.start, run.end, rows[run.unit]) for run in forecast.shifted).paint(painter, frame)
    for gap in forecast.changeovers:
        if hours := gap.changeover.time:
            start = gap.free_from if gap.before in forecast.in_hand else gap.after.start - hours
            span = gap.after.changeover or (start, start + hours)
            painter.fillRect(frame.rect((*span, rows[gap.after.unit]), (0.34, 0.66)), colours.warning)
    offenders = {run for found in forecast.broken for run in found.runs if run.unit in rows}
    painter.setPen(QPen(QColor(colours.ink), 2))
    for run in forecast.preview.runs:
        painter.setBrush(QColor(colours.error if run in offenders else drawing.colour_of(run)))
        painter.drawRect(frame.rect((run.start, run.end, rows[run.unit])))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(QColor(colours.error), 2))
    Boxes((run.start, run.end, rows[run.unit]) for run in offenders).paint(painter, frame)
    lead = forecast.preview.runs[0]
    bar = frame.rect((lead.start, lead.end, rows[lead.unit]))
    if forecast.broken:
        paint_sign(painter, "broken", bar.right() + 4, bar.center().y())
    _paint_card(painter, frame, bar, forecast.lines)


def _paint_card(painter: QPainter, frame: Frame, beside: QRectF, lines: Sequence[tuple[str, str]]) -> None:
    colours, metrics = theme(), painter.fontMetrics()
    width = min(max(metrics.horizontalAdvance(text) for text, _ in lines) + 2, _WIDEST_CARD, frame.width - 3 * _PADDING)
    wrapped = Qt.TextFlag.TextWordWrap
    heights = [painter.boundingRect(QRectF(0, 0, width, 1000), wrapped, text).height() for text, _ in lines]
    card = QRectF(0, 0, width + 2 * _PADDING, sum(heights) + 2 * _PADDING)
    top = beside.bottom() + 1.2 * frame.row_height
    if top + card.height() > frame.height:
        top = max(beside.top() - 1.2 * frame.row_height - card.height(), 0)
    card.moveTo(max(min(beside.left(), frame.width - card.width() - 2), 2), top)
    painter.setPen(QColor(colours.faint))
    painter.setBrush(tint(colours.paper, 245))
    painter.drawRoundedRect(card, 4, 4)
    y = card.top() + _PADDING
    for (text, colour), height in zip(lines, heights, strict=True):
        painter.setPen(QColor(getattr(colours, colour)))
        painter.drawText(QRectF(card.left() + _PADDING, y, width, height), wrapped, text)
        y += height
