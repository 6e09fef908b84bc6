"""The area of the Gantt chart that holds the bars, and what the mouse and the keys do in it."""

from collections.abc import Callable, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QScrollBar, QToolTip

from core.plant import Run
from gui import formats
from gui.gantt.drawing import Drawing, Way
from gui.gantt.frame import Frame
from gui.gantt.gestures import Gesture
from gui.gantt.painting import paint_plan, paint_selection, paint_veil
from gui.gantt.span import ZOOM_STEP, TimeSpan
from gui.theme import theme

Key = Qt.Key
_ZOOMS = {Key.Key_Plus: ZOOM_STEP, Key.Key_Equal: ZOOM_STEP, Key.Key_Minus: 1 / ZOOM_STEP}
_WAYS = {
    Key.Key_Left: Way.EARLIER,
    Key.Key_Right: Way.LATER,
    Key.Key_Up: Way.UP,
    Key.Key_Down: Way.DOWN,
    Key.Key_Home: Way.FIRST,
    Key.Key_End: Way.LAST,
}
_ROW_HEIGHTS = (17, 120)
_REACH = 3
"""Pixels by which a click may miss a bar."""


class _Picture(pg.GraphicsObject):
    """The only item of the scene: one item per bar would be slow."""

    def __init__(self, canvas: "Canvas") -> None:
        super().__init__()
        self._canvas = canvas

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 32_000, 32_000)

    def paint(self, painter: QPainter, *_: object) -> None:
        self._canvas.paint_on(painter)


class Canvas(pg.GraphicsView):
    picked = Signal(object)
    """The user asks for these runs, a tuple, to be the selection."""
    menu_wanted = Signal(QPointF)
    """A right click that did not become a pan."""
    hovered = Signal(QPointF)
    opened = Signal(Run)
    """A double click on a run."""
    moved = Signal()
    """The frame has changed."""

    def __init__(self, span: TimeSpan) -> None:
        self.drawing: Drawing | None = None
        self.rows_bar = QScrollBar(Qt.Orientation.Vertical)
        super().__init__(background=None)
        self.span = span
        self.selected: tuple[Run, ...] = ()
        self.path: Sequence[Run] = ()
        self.lit: Sequence[Run] = ()
        """If there are any, they stand out in place of the selection's path."""
        self.found: Sequence[Run] | None = None
        """While the planner searches or filters, all other runs are dimmed."""
        self.offset = 0.0
        """The span's hour at which this plant starts."""
        self.gestures: list[Callable[[Canvas, QPointF, QMouseEvent], Gesture | None]] = []
        """Each is offered a new drag with the place where it began; the first to give a gesture has it."""
        self.overlays: list[Callable[[QPainter, Frame], None]] = []
        """Painted over the bars, in this order."""
        self._pressed: QPointF | None = None
        self._tabbed_into = False
        self.gesture: Gesture | None = None
        self._backdrop: tuple[object, QPixmap] | None = None
        self.addItem(_Picture(self))
        self.setAccessibleName("Gantt chart")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        span.changed.connect(self.refresh)
        self.rows_bar.valueChanged.connect(self.refresh)

    @property
    def frame(self) -> Frame:
        width, height = max(self.viewport().width(), 1), self.viewport().height()
        rows = len(self.drawing.units) if self.drawing else 1
        row_height = min(max(height // rows, _ROW_HEIGHTS[0]), _ROW_HEIGHTS[1])
        start, end = self.span.start - self.offset, self.span.end - self.offset
        return Frame(start, end, width, height, row_height, self.rows_bar.value())

    def set_drawing(self, drawing: Drawing) -> None:
        if self.gesture and not self.gesture.outlives_plan:
            self._drop_gesture()
        self.drawing = drawing
        self._size_rows_bar()
        self.span.cover(self, drawing.start + self.offset, drawing.end + self.offset)
        self.set_selection(tuple(run for run in self.selected if run in drawing.box_of))

    def set_selection(self, runs: tuple[Run, ...]) -> None:
        self.selected = runs
        self.path = self.drawing.report.path(runs[0]) if self.drawing and len(runs) == 1 else ()
        self.refresh()

    def refresh(self) -> None:
        self.viewport().update()
        self.moved.emit()

    def reveal(self, run: Run, zoom: bool = True) -> None:
        """Scroll to a run, and zoom in if it is too thin to see."""
        if self.drawing and run in self.drawing.box_of:
            start, end, row = self.drawing.box_of[run]
            if zoom and 0 < (width := (end - start) * self.frame.pixels_per_hour) < 6:
                self.span.zoom(24 / width, start + self.offset)
            self.span.reveal(start + self.offset, end + self.offset)
            frame = self.frame
            self.rows_bar.setValue(int(frame.scrolled + min(frame.y(row), 0) + max(frame.y(row + 1) - frame.height, 0)))

    def run_at(self, point: QPointF) -> Run | None:
        if self.drawing is None:
            return None
        frame = self.frame
        hours, row, reach = frame.hours_at(point.x()), frame.row_at(point.y()), _REACH / frame.pixels_per_hour
        near = self.drawing.runs_in(hours - reach, hours + reach, range(row, row + 1))
        return min(reversed(near), key=lambda run: max(run.start - hours, hours - run.end, 0), default=None)

    def paint_on(self, painter: QPainter) -> None:
        if self.drawing:
            frame = self.frame
            painter.setFont(self.font())
            painter.drawPixmap(0, 0, self._bars(self.drawing, frame))
            for overlay in (*self.overlays, *([self.gesture.paint] if self.gesture else [])):
                painter.save()
                overlay(painter, frame)
                painter.restore()
            if self._tabbed_into and self.hasFocus():
                painter.setPen(QPen(QColor(theme().accent), 2))
                painter.drawRect(QRectF(1, 1, frame.width - 2, frame.height - 2))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drop_gesture()
        self._pressed = event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers():
            self.mousePressEvent(event)
        elif run := self.run_at(event.position()):
            self.opened.emit(run)
        else:
            self.span.fit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        origin = self._pressed
        if origin is None:
            self.hovered.emit(event.position())
            return
        if not self.gesture and (event.position() - origin).manhattanLength() >= QApplication.startDragDistance() / 2:
            offers = (offer(self, origin, event) for offer in self.gestures)
            self.gesture = next(filter(None, offers), None)
        if self.gesture:
            self.gesture.move(event)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, pressed = self.gesture, self._pressed
        self.gesture = None
        self._drop_gesture()
        if gesture:
            gesture.finish(event)
        elif pressed is not None:
            self._click(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, keys = event.angleDelta(), event.modifiers()
        if keys & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.span.pan(-(turn.x() or turn.y()) / 1200 * self.span.length)
        elif keys & Qt.KeyboardModifier.ControlModifier or not self.rows_bar.maximum():
            self.span.zoom(1.25 ** (turn.y() / 120), self.frame.hours_at(event.position().x()) + self.offset)
        else:
            self.rows_bar.setValue(self.rows_bar.value() - turn.y() // 2)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, shift = Key(event.key()), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if key == Key.Key_Escape and self.gesture:
            self._drop_gesture()
        elif key == Key.Key_Escape:
            self.picked.emit(())
        elif key == Key.Key_Menu or (key == Key.Key_F10 and shift):
            self.menu_wanted.emit(self._beside_selection())
        elif key in _WAYS:
            self._walk(_WAYS[key], extending=shift)
        elif key in _ZOOMS:
            self.span.zoom(_ZOOMS[key])
        else:
            event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._tabbed_into = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        super().focusInEvent(event)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.viewport().update()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and not self.gesture:
            QToolTip.showText(event.globalPos(), self.tooltip_at(QPointF(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.drawing:
            self._size_rows_bar()

    def tooltip_at(self, point: QPointF) -> str:
        if self.drawing is None:
            return ""
        if run := self.run_at(point):
            report = self.drawing.report
            broken = [str(found) for found in report.review.violations if run in found.runs]
            return formats.tooltip(*broken[:3], facts=report.details(run))
        note = self.drawing.note_at(self.frame.hours_at(point.x()), self.frame.row_at(point.y()))
        return formats.tooltip(note) if note else ""

    def _bars(self, drawing: Drawing, frame: Frame) -> QPixmap:
        """The plan and the selection, kept from one frame of a drag to the next."""
        colours, density = theme(), self.devicePixelRatioF()
        in_hand = self.gesture is not None and not self.gesture.outlives_plan
        showing = (drawing, frame, colours, density, self.selected, self.lit, self.found, in_hand)
        if self._backdrop is None or self._backdrop[0] != showing:
            picture = QPixmap(self.viewport().size() * density)
            picture.setDevicePixelRatio(density)
            with QPainter(picture) as painter:
                painter.setFont(self.font())
                paint_plan(painter, drawing, frame, colours)
                path = () if in_hand or self.lit else self.path if self.found is None else self.found
                if not in_hand and not path and (self.lit or self.found is not None):
                    paint_veil(painter, drawing, frame, colours, [run for run in self.lit if run in drawing.box_of])
                paint_selection(painter, drawing, frame, colours, self.selected, path)
            self._backdrop = showing, picture
        return self._backdrop[1]

    def _click(self, event: QMouseEvent) -> None:
        run = self.run_at(event.position())
        if event.button() == Qt.MouseButton.RightButton:
            if run and run not in self.selected:
                self.picked.emit((run,))
            self.menu_wanted.emit(event.position())
        elif not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.picked.emit((run,) if run else ())
        elif run:
            others = tuple(other for other in self.selected if other != run)
            self.picked.emit(others if run in self.selected else (*others, run))

    def _walk(self, way: Way, extending: bool) -> None:
        if self.drawing and self.drawing.runs:
            run = self.drawing.beside(self.selected[-1], way) if self.selected else self.drawing.runs[0]
            self.picked.emit((*(other for other in self.selected if extending and other != run), run))
            self.reveal(run)

    def _beside_selection(self) -> QPointF:
        whole = QRectF(self.viewport().rect())
        bar = self.frame.rect(self.drawing.box_of[self.selected[-1]]) if self.drawing and self.selected else whole
        return (bar if whole.contains(bar.center()) else whole).center()

    def _drop_gesture(self) -> None:
        if self.gesture:
            self.gesture.cancel()
        self.gesture = self._pressed = None
        self.viewport().unsetCursor()
        self.viewport().update()

    def _size_rows_bar(self) -> None:
        frame, rows = self.frame, len(self.drawing.units) if self.drawing else 0
        self.rows_bar.setRange(0, max(0, int(rows * frame.row_height - frame.height)))
        self.rows_bar.setPageStep(int(frame.height))
        self.rows_bar.setSingleStep(int(frame.row_height))
        self.rows_bar.setVisible(self.rows_bar.maximum() > 0)
