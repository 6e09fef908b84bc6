"""Paints a drawing on any surface: the screen, a picture or a page."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF, QRegion

from core.plant import Run, words
from core.reports import Activity
from core.reports.colours import ink_on
from gui.gantt.captions import captions_of, write
from gui.gantt.drawing import Drawing
from gui.gantt.frame import WHOLE_ROW, Box, Boxes, Frame
from gui.gantt.marks import CHANGEOVER, SIGN, Mark, marks_over, marks_under, paint_sign, signs_in
from gui.gantt.ticks import scales
from gui.theme import Theme, tint

_MOST_CAPTIONS = 600
_MOST_JOINED = 60
_NARROWEST, _NARROW = 22, 45
"""The pixels that a number needs on a bar, and those that a name does."""


def paint_plan(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme) -> None:
    painter.fillRect(QRectF(0, 0, frame.width, frame.height), QColor(colours.paper))
    _paint_grid(painter, drawing, frame, colours)
    fills = (Mark("", boxes, QBrush(QColor(colour))) for colour, boxes in drawing.fills.items())
    past = (Mark("", boxes, QBrush(tint(colour, 110))) for colour, boxes in drawing.past.items())
    over = list(marks_over(drawing, colours))
    for mark in (*marks_under(drawing, colours), *past, *fills, *over):
        mark.dress(painter)
        mark.boxes.paint(painter, frame, mark.band, mark.least_width)
    _paint_levels(painter, drawing, frame, colours)
    signs = signs_in(frame, over)
    _paint_captions(painter, drawing, frame, colours, signs)
    for box, own in signs.items():
        rect = frame.rect(box)
        right = min(max(rect.right(), rect.center().x() + SIGN / 2), frame.width)
        for turn, sign in enumerate(reversed(own), start=1):
            paint_sign(painter, sign, right - turn * (SIGN + 1), rect.center().y())
    _paint_moments(painter, drawing, frame, colours)


def paint_selection(
    painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme, selected: Collection[Run], path: Sequence[Run]
) -> None:
    """Fades all but the path, joins its steps, and outlines what is selected."""
    if lit := [run for run in path if run in drawing.box_of]:
        paint_veil(painter, drawing, frame, colours, lit)
        painter.setPen(QPen(QColor(colours.muted), 1))
        for before, after in drawing.report.links(lit) if len(lit) <= _MOST_JOINED else ():
            one, other = frame.rect(drawing.box_of[before]), frame.rect(drawing.box_of[after])
            turn, low, high = min(one.right(), other.left()), one.center().y(), other.center().y()
            painter.drawPolyline(QPolygonF([QPointF(turn, low), QPointF(turn, high), QPointF(other.left(), high)]))

    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(QColor(colours.ink), 2 if len(selected) < 200 else 1))
    Boxes(drawing.box_of[run] for run in selected if run in drawing.box_of).paint(painter, frame)


def paint_veil(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme, lit: Collection[Run]) -> None:
    """Fades everything but some runs."""
    whole = QRectF(0, 0, frame.width, frame.height)
    bright = Boxes(drawing.box_of[run] for run in lit)
    region = QRegion(whole.toRect())
    for position in bright.within(frame):
        region -= QRegion(frame.rect(bright[position], WHOLE_ROW).toRect())
    painter.save()
    painter.setClipRegion(region, Qt.ClipOperation.IntersectClip)
    painter.fillRect(whole, tint(colours.paper, 150))
    painter.restore()


def _paint_levels(painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme) -> None:
    """The part of a vessel's bar above its level is faded."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tint(colours.paper, 165))
    for position in drawing.holds.within(frame, 12)[:_MOST_CAPTIONS]:
        stay = drawing.stays[position]
        bar, full = frame.rect(drawing.holds[position]), drawing.plant.unit[stay.hold.unit].capacity
        if (full := max(full or 0.0, stay.hold.quantity)) > 0:
            level = [QPointF(frame.x(at), bar.bottom() - bar.height() * held / full) for at, held in stay.corners()]
            painter.drawPolygon([*level, QPointF(level[-1].x(), bar.top()), QPointF(level[0].x(), bar.top())])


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


def _paint_captions(
    painter: QPainter, drawing: Drawing, frame: Frame, colours: Theme, signs: Mapping[Box, list[str]]
) -> None:
    painter.save()
    font = painter.font()
    font.setPointSizeF(font.pointSizeF() * 0.88)
    painter.setFont(font)
    painter.setPen(QColor(colours.ink))
    for position in drawing.downtime.within(frame, 70)[:_MOST_CAPTIONS]:
        stop, row = drawing.stops[position]
        if not (drawing.bars.overlap(box := (stop.start, stop.end, row)) or drawing.actuals.overlap(box)):
            write(painter, font, frame.rect(box), (stop.reason,))
    for position in drawing.changeovers.within(frame, 30)[:_MOST_CAPTIONS]:
        box = drawing.changeovers[position]
        if (rect := frame.rect(box, CHANGEOVER)).height() >= painter.fontMetrics().capHeight() + 3:
            write(painter, font, rect, (words.duration(box[1] - box[0]),), cut_short=False)
    pauses = drawing.phases.get(Activity.PAUSED)
    for run, box, captions in _captioned(drawing, frame, signs):
        rect = frame.rect(box)
        if box in signs:
            rect.setRight(min(rect.right(), frame.width) - len(signs[box]) * (SIGN + 1))
        ink = _ink(drawing.colour_of(run))
        # Neither black nor white reads on both the full and the faded part of a bar.
        is_faded = run in drawing.report.stays or (pauses is not None and pauses.overlap(box))
        backing = tint(colours.paper, 190) if is_faded and ink != QColor(ink_on(colours.paper)) else None
        painter.setPen(QColor(colours.ink) if backing else ink)
        write(painter, font, rect, captions, backing=backing)
    painter.restore()


def _captioned(drawing: Drawing, frame: Frame, signs: Collection[Box]) -> Iterator[tuple[Run, Box, tuple[str, ...]]]:
    """Runs of one product that touch, and are each too narrow for a caption, share one."""
    (boxes, members), shared = drawing.stretches, set[int]()
    for position in boxes.within(frame, _NARROW)[:_MOST_CAPTIONS]:
        own = [drawing.bars[at] for at in members[position]]
        first = drawing.runs[members[position][0]]
        # An order's number needs less room than a product's name.
        least = (_NARROWEST if first.order else _NARROW) / frame.pixels_per_hour
        if first not in drawing.report.stays and all(box[1] - box[0] < least and box not in signs for box in own):
            shared.update(members[position])
            yield first, boxes[position], (first.product,)
    for position in drawing.bars.within(frame, _NARROWEST)[:_MOST_CAPTIONS]:
        if position not in shared:
            yield (run := drawing.runs[position]), drawing.box_of[run], captions_of(run)


@cache
def _ink(colour: str) -> QColor:
    return QColor(ink_on(colour))
