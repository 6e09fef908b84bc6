"""Paints a drawing on any surface: the screen, a picture or a page."""

from collections.abc import Collection, Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter, QPen, QPolygonF, QRegion

from core.plant import Run
from core.reports import Activity
from core.reports.colours import ink_on
from gui.gantt.drawing import Drawing
from gui.gantt.frame import BAR, WHOLE_ROW, Boxes, Frame
from gui.gantt.ticks import scales
from gui.theme import Theme, tint

_MOST_CAPTIONS = 600


class Mark(NamedTuple):
    """One kind of box. The chart and its legend are both painted from these."""

    name: str
    boxes: Boxes
    brush: QBrush
    band: tuple[float, float] = BAR
    outline: str | None = None
    least_width: float = 0.0

    def dress(self, painter: QPainter) -> None:
        painter.setBrush(self.brush)
        painter.setPen(QPen(QColor(self.outline), 2) if self.outline else QPen(Qt.PenStyle.NoPen))


def marks_under(drawing: Drawing, colours: Theme) -> Iterator[Mark]:
    yield Mark("Downtime", drawing.downtime, _hatch(colours.line, colours.window), WHOLE_ROW)
    yield Mark("Changeover", drawing.changeovers, QBrush(QColor(colours.faint)), (0.41, 0.59), least_width=0.5)


def marks_over(drawing: Drawing, colours: Theme) -> Iterator[Mark]:
    looks = {
        Activity.SETUP: (QBrush(tint("#000000", 85)), BAR),
        Activity.PAUSED: (QBrush(tint(colours.paper, 200)), BAR),
        Activity.FILLING: (QBrush(tint("#000000", 60)), BAR),
        Activity.AGEING: (_hatch("#70FFFFFF", "#00000000"), BAR),
        Activity.WAITING: (QBrush(tint("#FFFFFF", 130)), BAR),
        Activity.EMPTYING: (_hatch("#48000000", "#00000000"), BAR),
    }
    for activity, boxes in drawing.phases.items():
        yield Mark(activity.capitalize(), boxes, *looks[activity], least_width=1.5)
    yield Mark("Late", drawing.late, QBrush(QColor(colours.error)), (0.78, 0.92))
    yield Mark("Pinned", drawing.pinned, QBrush(QColor(colours.ink)), (0.08, 0.18))
    yield Mark("Done", drawing.actuals, QBrush(QColor(colours.good)), (0.87, 1.0))
    yield Mark("Breaks a rule", drawing.broken, QBrush(), outline=colours.error)


def paint_plan(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme) -> None:
    painter.fillRect(QRectF(0, 0, frame.width, frame.height), QColor(colours.paper))
    _paint_grid(painter, drawing, frame, colours)
    fills = (Mark("", boxes, QBrush(QColor(colour))) for colour, boxes in drawing.fills.items())
    past = (Mark("", boxes, QBrush(tint(colour, 110))) for colour, boxes in drawing.past.items())
    for mark in (*marks_under(drawing, colours), *past, *fills, *marks_over(drawing, colours)):
        mark.dress(painter)
        mark.boxes.paint(painter, frame, mark.band, mark.least_width)
    painter.save()
    font = painter.font()
    font.setPointSizeF(font.pointSizeF() * 0.88)
    painter.setFont(font)
    painter.setPen(QColor(colours.muted))
    for index in drawing.downtime.within(frame, 70)[:_MOST_CAPTIONS]:
        stop, row = drawing.stops[index]
        _write(painter, font, frame.rect((stop.start, stop.end, row)), (stop.reason,))
    for index in drawing.bars.within(frame, 22)[:_MOST_CAPTIONS]:
        run = drawing.runs[index]
        painter.setPen(_ink(drawing.colour_of(run)))
        _write(painter, font, frame.rect(drawing.box_of[run]), drawing.captions(run))
    painter.restore()
    _paint_moments(painter, drawing, frame, colours)


def paint_selection(
    painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme, selected: Collection[Run], path: Collection[Run]
) -> None:
    """Fades all but the path, joins its steps, and outlines what is selected."""
    if lit := [run for run in path if run in drawing.box_of]:
        paint_veil(painter, drawing, frame, colours, lit)
        painter.setPen(QPen(QColor(colours.muted), 1))
        for before, after in pairwise(lit):
            if before.step < after.step:
                one, other = frame.rect(drawing.box_of[before]), frame.rect(drawing.box_of[after])
                turn, low, high = min(one.right(), other.left()), one.center().y(), other.center().y()
                painter.drawPolyline(QPolygonF([QPointF(turn, low), QPointF(turn, high), QPointF(other.left(), high)]))

    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(QColor(colours.ink), 2 if len(selected) < 200 else 1))
    Boxes(drawing.box_of[run] for run in selected if run in drawing.box_of).paint(painter, frame)


def paint_veil(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme, lit: Collection[Run]) -> None:
    """Fades everything but some runs."""
    whole = QRectF(0, 0, frame.width, frame.height)
    region = QRegion(whole.toRect())
    for run in lit:
        region -= QRegion(frame.rect(drawing.box_of[run], WHOLE_ROW).toRect())
    painter.save()
    painter.setClipRegion(region, Qt.ClipOperation.IntersectClip)
    painter.fillRect(whole, tint(colours.paper, 150))
    painter.restore()


def _paint_grid(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme) -> None:
    row, borders = 0, []
    for index, (_, units) in enumerate(drawing.stages):
        if index % 2:
            stripe = QRectF(0, frame.y(row), frame.width, len(units) * frame.row_height)
            painter.fillRect(stripe, QColor(colours.stripe))
        row += len(units)
        borders.append(QLineF(0, round(frame.y(row)), frame.width, round(frame.y(row))))
    bottom = min(frame.height, frame.y(row))
    for ticks, alpha in zip(scales(drawing.plant, frame), (255, 90), strict=True):
        painter.setPen(tint(colours.line, alpha))
        painter.drawLines([QLineF(tick.x, 0, tick.x, bottom) for tick in ticks])
    painter.setPen(QColor(colours.line))
    painter.drawLines(borders)


def _paint_moments(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme) -> None:
    """The periods' ends, and now with the frozen time before it."""
    bottom = min(frame.height, frame.y(len(drawing.units)))
    edges = {hours for period in drawing.plant.periods for hours in (period.start, period.end)}
    painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
    painter.drawLines([QLineF(x, 0, x, bottom) for x in map(frame.x, edges) if 0 <= x <= frame.width])
    if (now := drawing.plant.settings.now) > max(0.0, frame.start):
        x = min(frame.x(now), frame.width + 8)
        painter.fillRect(QRectF(0, 0, x, bottom), tint(colours.muted, 36))
        painter.fillRect(QRectF(x - 1, 0, 2, bottom), QColor(colours.accent))


def _write(painter: QPainter, font: QFont, rect: QRectF, captions: tuple[str, ...]) -> None:
    left = max(rect.left(), 0) + 2
    text, drop = _fitted(captions, int(rect.right() - left), font)
    if text:
        painter.drawText(QPointF(left, rect.center().y() + drop), text)


@lru_cache(maxsize=20_000)
def _fitted(captions: tuple[str, ...], width: int, font: QFont) -> tuple[str, float]:
    """The caption for a width, and how far below the middle its baseline lies."""
    metrics = QFontMetricsF(font)
    text = next((caption for caption in captions if metrics.horizontalAdvance(caption) <= width), None)
    if text is None:
        text = metrics.elidedText(captions[-1], Qt.TextElideMode.ElideRight, width)
        text = text if len(text) > 3 and not captions[-1].isdecimal() else ""
    return text, metrics.capHeight() / 2


@cache
def _ink(colour: str) -> QColor:
    return QColor(ink_on(colour))


@cache
def _hatch(stroke: str, ground: str) -> QBrush:
    tile = QImage(8, 8, QImage.Format.Format_ARGB32_Premultiplied)
    for x in range(8):
        for y in range(8):
            tile.setPixelColor(x, y, QColor(stroke if (x + y) % 8 < 2 else ground))
    return QBrush(tile)
