"""The drags that change no plan: panning, and sweeping up runs."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter

from gui.gantt.canvas import Canvas
from gui.gantt.frame import Frame
from gui.gantt.gestures import Gesture
from gui.theme import theme, tint


class Pan(Gesture):
    def __init__(self, canvas: Canvas, origin: QPointF) -> None:
        self._canvas, self._last = canvas, origin
        canvas.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def move(self, event: QMouseEvent) -> None:
        moved, self._last = self._last - event.position(), event.position()
        self._canvas.span.pan(moved.x() / self._canvas.frame.pixels_per_hour)
        self._canvas.rows_bar.setValue(self._canvas.rows_bar.value() + round(moved.y()))


class Sweep(Gesture):
    """Selects the runs that a rectangle touches."""

    def __init__(self, canvas: Canvas, origin: QPointF) -> None:
        self._canvas, self._origin = canvas, origin
        self._area = QRectF(origin, origin)

    def move(self, event: QMouseEvent) -> None:
        self._area = QRectF(self._origin, event.position()).normalized()

    def finish(self, event: QMouseEvent) -> None:
        canvas, frame, area = self._canvas, self._canvas.frame, self._area
        if canvas.drawing:
            rows = range(frame.row_at(area.top()), frame.row_at(area.bottom()) + 1)
            runs = canvas.drawing.runs_in(frame.hours_at(area.left()), frame.hours_at(area.right()), rows)
            kept = canvas.selected if event.modifiers() & Qt.KeyboardModifier.ControlModifier else ()
            canvas.picked.emit(tuple(dict.fromkeys((*kept, *runs))))

    def paint(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(QColor(theme().accent))
        painter.setBrush(tint(theme().accent, 45))
        painter.drawRect(self._area)


def usual_gesture(canvas: Canvas, origin: QPointF, event: QMouseEvent) -> Gesture:
    return Sweep(canvas, origin) if event.buttons() & Qt.MouseButton.LeftButton else Pan(canvas, origin)
