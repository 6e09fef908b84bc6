"""What is painted under and over the bars. Each mark has a place, pattern or sign of its own, besides its colour."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QImageReader, QPagedPaintDevice, QPainter, QPen

from core.reports import Activity
from gui.gantt.drawing import Drawing
from gui.gantt.frame import BAR, WHOLE_ROW, Box, Boxes, Frame
from gui.theme import ICONS, Theme, tint

SIGN = 13
"""The width and height of a sign, in pixels."""
CHANGEOVER = (0.32, 0.68)
"""The top and bottom of a changeover's bar, as shares of its row."""
_ROOM_FOR_A_SIGN = 40
_MOST_SIGNS = 300
_PRINT_DENSITY = 6


class Mark(NamedTuple):
    """One kind of box. The chart and its legend are both painted from these."""

    name: str
    boxes: Boxes
    brush: QBrush
    band: tuple[float, float] = BAR
    outline: str | None = None
    least_width: float = 0.0
    sign: str = ""

    def dress(self, painter: QPainter) -> None:
        painter.setBrush(self.brush)
        painter.setPen(QPen(QColor(self.outline), 2) if self.outline else QPen(Qt.PenStyle.NoPen))


def marks_under(drawing: Drawing, colours: Theme) -> Iterator[Mark]:
    yield Mark("Downtime", drawing.downtime, _hatch(colours.faint, colours.window), WHOLE_ROW)
    yield Mark("Changeover", drawing.changeovers, QBrush(QColor(colours.faint)), CHANGEOVER, least_width=0.5)
    yield Mark("Cleaning", drawing.cleanings, _hatch(colours.paper, colours.accent), CHANGEOVER, least_width=0.5)


def marks_over(drawing: Drawing, colours: Theme) -> Iterator[Mark]:
    looks = {
        Activity.SETUP: (QBrush(tint("#000000", 85)), BAR),
        Activity.PAUSED: (QBrush(tint(colours.paper, 200)), BAR),
        Activity.AGEING: (_hatch("#70FFFFFF", "#00000000"), BAR),
        Activity.WAITING: (QBrush(tint("#FFFFFF", 105)), BAR),
    }
    for activity, boxes in drawing.phases.items():
        if activity in looks:  # a vessel's level shows its filling and emptying
            yield Mark(activity.capitalize(), boxes, *looks[activity], least_width=1.5)
    yield Mark("Late", drawing.late, QBrush(QColor(colours.error)), (0.8, 0.95), sign="late")
    yield Mark("Pinned", drawing.pinned, QBrush(QColor(colours.ink)), (0.06, 0.18), sign="pinned")
    yield Mark("Done", drawing.actuals, _hatch(colours.paper, colours.good), (0.86, 1.0), sign="done")
    yield Mark("Breaks a rule", drawing.broken, QBrush(), outline=colours.error, sign="broken")


def signs_in(frame: Frame, marks: Iterable[Mark]) -> dict[Box, list[str]]:
    """A narrow bar keeps its room for its caption, unless it breaks a rule."""
    signs: dict[Box, list[str]] = {}
    for mark in (mark for mark in marks if mark.sign):
        for position in mark.boxes.within(frame, 0 if mark.outline else _ROOM_FOR_A_SIGN)[:_MOST_SIGNS]:
            signs.setdefault(mark.boxes[position], []).append(mark.sign)
    return signs


def paint_sign(painter: QPainter, sign: str, left: float, middle: float) -> None:
    device = painter.device()
    density = _PRINT_DENSITY if isinstance(device, QPagedPaintDevice) else device.devicePixelRatioF()
    painter.drawImage(QPointF(round(left), round(middle - SIGN / 2)), _sign(sign, density))


@cache
def _sign(name: str, density: float) -> QImage:
    reader = QImageReader(str(ICONS / f"sign-{name}.svg"))
    reader.setScaledSize(QSize(SIGN, SIGN) * density)
    picture = reader.read()
    picture.setDevicePixelRatio(density)
    return picture


@cache
def _hatch(stroke: str, ground: str) -> QBrush:
    tile = QImage(8, 8, QImage.Format.Format_ARGB32_Premultiplied)
    for x in range(8):
        for y in range(8):
            tile.setPixelColor(x, y, QColor(stroke if (x + y) % 8 < 2 else ground))
    return QBrush(tile)
