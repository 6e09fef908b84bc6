"""A week of shifts, drawn and rubbed out with the mouse or the keys."""

from collections.abc import Iterator, Sequence
from math import floor

from PySide6.QtCore import QLocale, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from core.planning import WeeklyShift
from core.planning.week import Span, span_of, with_hours, without_hours
from core.plant.calendar import WEEK
from gui.theme import theme, tint

Slot = tuple[int, int]
"""A weekday, and a half hour of it."""
_SLOTS, _LEFT, _TOP, _RIGHT = 48, 48, 22, 8
_CENTRE = Qt.AlignmentFlag.AlignCenter
_ARROWS = {Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0)}


def clock(hours: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(60 * hours), 60))


class WeekGrid(QWidget):
    edited = Signal(object)
    """The user asks for these shifts, a list."""

    def __init__(self) -> None:
        super().__init__()
        self.shifts: Sequence[WeeklyShift] = ()
        self._anchor = self._cursor = (0, 12)
        self._drawing = False
        self.setAccessibleName("Weekly shifts")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setMinimumSize(420, _TOP + 7 * 20)

    def set_shifts(self, shifts: Sequence[WeeklyShift]) -> None:
        self.shifts = shifts
        self.update()

    def box(self, day: int, start: float, end: float) -> QRectF:
        hour, row = (self.width() - _LEFT - _RIGHT) / 24, (self.height() - _TOP - 1) / 7
        return QRectF(_LEFT + start * hour, _TOP + day * row, (end - start) * hour, row)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drawing = event.button() == Qt.MouseButton.LeftButton
        self._anchor = self._cursor = self._slot_at(event.position())
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drawing:
            self._cursor = self._slot_at(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drawn, self._drawing = self._drawing and self._cursor != self._anchor, False
        if drawn:
            self._apply(self._rubs_out)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if step := _ARROWS.get(key):
            self._cursor = _within(self._cursor[0] + step[0], self._cursor[1] + step[1])
            if not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._anchor = self._cursor
        elif key == Qt.Key.Key_Space:
            self._apply(self._rubs_out)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._delete()
        elif key == Qt.Key.Key_Escape:
            self._drawing, self._anchor = False, self._cursor
        else:
            event.ignore()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme()
        with QPainter(self) as painter:
            self._paint_grid(painter)
            for shift in self.shifts:
                for day, start, end in _by_day(span_of(shift)):
                    box = self.box(day, start, end).adjusted(1, 3, -1, -3)
                    painter.fillRect(box, QColor(colours.accent))
                    painter.setPen(QColor("white"))
                    _write(painter, box, f"{clock(shift.start)}–{clock(shift.end or 24)}")
            if self.hasFocus():
                days, start, end = self._marked
                area = self.box(days[0], start, end).united(self.box(days[-1], start, end))
                painter.setPen(QPen(QColor(colours.ink), 1))
                wash = colours.paper if self._rubs_out else colours.selected
                painter.setBrush(tint(wash, 215 if self._cursor != self._anchor else 0))
                painter.drawRect(area)
                _write(painter, area, f"{'Off ' if self._rubs_out else ''}{clock(start)}–{clock(end)}")

    @property
    def _marked(self) -> tuple[range, float, float]:
        days, slots = (sorted(pair) for pair in zip(self._anchor, self._cursor, strict=True))
        return range(days[0], days[1] + 1), slots[0] / 2, (slots[1] + 1) / 2

    @property
    def _rubs_out(self) -> bool:
        return bool(self._shifts_at(self._anchor))

    def _shifts_at(self, slot: Slot) -> list[WeeklyShift]:
        hours = 24 * slot[0] + slot[1] / 2 + 0.25
        spans = {shift: span_of(shift) for shift in self.shifts}
        return [shift for shift, (start, end) in spans.items() if (hours - start) % WEEK < end - start]

    def _apply(self, rub_out: bool) -> None:
        days, start, end = self._marked
        self._anchor = self._cursor
        spans = [(24 * day + start, 24 * day + end) for day in days]
        self.edited.emit((without_hours if rub_out else with_hours)(self.shifts, spans))

    def _delete(self) -> None:
        """What is marked, or else the whole shift under the cursor."""
        if self._cursor != self._anchor:
            self._apply(rub_out=True)
        elif gone := self._shifts_at(self._cursor):
            self.edited.emit([shift for shift in self.shifts if shift not in gone])

    def _slot_at(self, point: QPointF) -> Slot:
        first = self.box(0, 0, 0.5)
        return _within(floor((point.y() - _TOP) / first.height()), floor((point.x() - _LEFT) / first.width()))

    def _paint_grid(self, painter: QPainter) -> None:
        colours = theme()
        for day in range(7):
            whole = self.box(day, 0, 24)
            painter.fillRect(whole, QColor(colours.paper if day < 5 else colours.stripe))
            painter.setPen(QColor(colours.ink))
            name = QLocale().dayName(day + 1, QLocale.FormatType.ShortFormat)
            painter.drawText(QRectF(0, whole.top(), _LEFT, whole.height()), _CENTRE, name)
            painter.setPen(QColor(colours.line))
            painter.drawRects([self.box(day, hour, hour + 1) for hour in range(24)])
        painter.setPen(QColor(colours.muted))
        for hour in range(0, 24, 2):
            painter.drawText(QRectF(self.box(0, hour, hour).left() - 25, 0, 50, _TOP), _CENTRE, clock(hour))


def _within(day: int, slot: int) -> Slot:
    return min(max(day, 0), 6), min(max(slot, 0), _SLOTS - 1)


def _by_day(span: Span) -> Iterator[tuple[int, float, float]]:
    day, start = divmod(span[0], 24)
    end = start + span[1] - span[0]
    yield int(day) % 7, start, min(end, 24)
    if end > 24:
        yield int(day + 1) % 7, 0, end - 24


def _write(painter: QPainter, box: QRectF, text: str) -> None:
    if painter.fontMetrics().horizontalAdvance(text) < box.width():
        painter.drawText(box, _CENTRE, text)
