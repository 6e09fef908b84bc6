"""What is painted around the bars: the date axis, the units' names and the legend."""

from itertools import pairwise
from math import inf

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from core.reports.colours import nth_colour
from gui.gantt.drawing import Drawing
from gui.gantt.frame import BAR, Frame
from gui.gantt.marks import SIGN, marks_over, marks_under, paint_sign
from gui.gantt.ticks import Tick, scales
from gui.theme import Theme

LINE = 19
"""The height of one line of the axis or the legend."""
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_PADDING = 8


def axis_height(drawing: Drawing) -> int:
    return LINE * (3 if drawing.plant.periods else 2)


def paint_axis(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme) -> None:
    plant, height = drawing.plant, axis_height(drawing)
    painter.fillRect(QRectF(0, 0, frame.width, height), QColor(colours.window))
    for line, (ticks, ink) in enumerate(zip(scales(plant, frame), (colours.ink, colours.muted), strict=True)):
        for tick, following in pairwise([*ticks, Tick(int(frame.width), "")]):
            _cell(painter, tick.x, following.x, line, tick.text, ink, colours)
    for period in plant.periods:
        if period.start < frame.end and period.end > frame.start:
            left, right = max(frame.x(period.start), -1), min(frame.x(period.end), frame.width)
            painter.fillRect(QRectF(left, 2 * LINE, right - left, LINE), QColor(colours.selected))
            _cell(painter, left, right, 2, period.name, colours.ink, colours)
    if plant.settings.now > 0 and frame.start <= plant.settings.now <= frame.end:
        flag = QRectF(frame.x(plant.settings.now) - 18, height - LINE, 36, LINE)
        painter.fillRect(flag, QColor(colours.accent))
        painter.setPen(QColor("white"))
        painter.drawText(flag, Qt.AlignmentFlag.AlignCenter, "Now")
    painter.setPen(QColor(colours.line))
    painter.drawLine(QLineF(0, height - 1, frame.width, height - 1))


def name_widths(drawing: Drawing, metrics: QFontMetrics) -> tuple[int, int]:
    """The widths of the column of stages and the column of units."""
    stages = max(metrics.horizontalAdvance(name) for name, _ in drawing.stages)
    units = max(map(metrics.horizontalAdvance, drawing.units))
    return stages and min(stages, 110) + 2 * _PADDING, min(max(units, 50), 150) + 2 * _PADDING


def paint_names(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme, width: int) -> None:
    metrics = painter.fontMetrics()
    indent = name_widths(drawing, metrics)[0]

    def write(text: str, left: float, right: float, top: float, ink: str) -> None:
        painter.setPen(QColor(ink))
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(right - left - _PADDING))
        painter.drawText(QRectF(left + _PADDING, top, right - left, frame.row_height), _LEFT, text)

    painter.fillRect(QRectF(0, 0, width, frame.height), QColor(colours.window))
    for stage, units in drawing.stages:
        top, bottom = frame.y(drawing.row_of[units[0]]), frame.y(drawing.row_of[units[-1]] + 1)
        write(stage, 0, indent, min(max(top, 0), bottom - frame.row_height), colours.muted)
        painter.setPen(QColor(colours.line))
        painter.drawLine(QLineF(0, round(bottom), width, round(bottom)))
    for row in range(max(frame.row_at(0), 0), min(frame.row_at(frame.height) + 1, len(drawing.units))):
        write(drawing.units[row], indent, width, frame.y(row), colours.ink)
    painter.setPen(QColor(colours.line))
    painter.drawLine(QLineF(width - 1, 0, width - 1, frame.height))


def paint_legend(painter: QPainter, drawing: Drawing, colours: Theme, room: float = inf) -> None:
    """Only the marks that this plan has, and of those the ones that fit whole."""
    x = float(_PADDING)
    for marks, on_bar in ((marks_under(drawing, colours), False), (marks_over(drawing, colours), True)):
        for mark in (mark for mark in marks if len(mark.boxes)):
            width = painter.fontMetrics().horizontalAdvance(mark.name)
            if x + 23 + (SIGN + 2) * bool(mark.sign) + width > room:
                return
            if on_bar:
                painter.fillRect(QRectF(x, LINE * BAR[0], 18, LINE * (BAR[1] - BAR[0])), QColor(nth_colour(0)))
            mark.dress(painter)
            painter.drawRect(QRectF(x, LINE * mark.band[0], 18, LINE * (mark.band[1] - mark.band[0])))
            if mark.sign:
                paint_sign(painter, mark.sign, x + 21, LINE / 2)
                x += SIGN + 2
            painter.setPen(QColor(colours.muted))
            painter.drawText(QRectF(x + 23, 0, width + 2, LINE), _LEFT, mark.name)
            x += width + 32


def _cell(painter: QPainter, left: float, right: float, line: int, text: str, ink: str, colours: Theme) -> None:
    painter.setPen(QColor(colours.line))
    painter.drawLine(QLineF(left, line * LINE, left, (line + 1) * LINE))
    room = QRectF(max(left, 0) + 4, line * LINE, right - max(left, 0) - 4, LINE)
    if painter.fontMetrics().horizontalAdvance(text) <= room.width():
        painter.setPen(QColor(ink))
        painter.drawText(room, _LEFT, text)
