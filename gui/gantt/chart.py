"""The Gantt chart as a widget. It knows a report and a span, but no document, so that several can share an axis."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QScrollBar, QWidget

from core.reports import Report
from core.rules.timeline import Timeline
from gui.gantt import margins
from gui.gantt.browsing import usual_gesture
from gui.gantt.canvas import Canvas
from gui.gantt.drawing import Drawing
from gui.gantt.span import TimeSpan
from gui.theme import theme


class _Margin(QWidget):
    def __init__(self, canvas: Canvas, paint: Callable[[QPainter, Drawing], None]) -> None:
        super().__init__()
        self._canvas, self._paint = canvas, paint
        canvas.moved.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._canvas.drawing:
            with QPainter(self) as painter:
                self._paint(painter, self._canvas.drawing)


class GanttChart(QWidget):
    def __init__(self, span: TimeSpan) -> None:
        super().__init__()
        self.canvas = canvas = Canvas(span)
        canvas.gestures.append(usual_gesture)
        self._axis = _Margin(
            canvas, lambda painter, drawing: margins.paint_axis(painter, drawing, canvas.frame, theme())
        )
        self._names = _Margin(
            canvas, lambda painter, drawing: margins.paint_names(painter, drawing, canvas.frame, theme(), self.indent)
        )
        canvas.rows_bar.ensurePolished()
        self.gutter = canvas.rows_bar.sizeHint().width()
        """Pixels to the right of the bars."""
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self._axis, 0, 1)
        grid.addWidget(self._names, 1, 0)
        grid.addWidget(canvas, 1, 1)
        grid.addWidget(canvas.rows_bar, 1, 2)
        grid.setColumnMinimumWidth(2, self.gutter)
        grid.setColumnStretch(1, 1)
        self.setFocusProxy(canvas)

    @property
    def indent(self) -> int:
        """Pixels to the left of the bars. Charts on one axis are given the same."""
        return self._names.minimumWidth()

    def set_indent(self, pixels: int) -> None:
        self._names.setFixedWidth(pixels)

    def set_report(self, report: Report[Timeline], by_family: bool = False) -> None:
        drawing = Drawing(report, by_family, self.canvas.drawing)
        self._axis.setFixedHeight(margins.axis_height(drawing))
        self.set_indent(sum(margins.name_widths(drawing, self.fontMetrics())))
        self.canvas.set_drawing(drawing)

    def legend(self) -> QWidget:
        """A strip that explains this chart's marks, to be placed wherever there is room."""

        def paint(painter: QPainter, drawing: Drawing) -> None:
            margins.paint_legend(painter, drawing, theme(), strip.width())

        strip = _Margin(self.canvas, paint)
        strip.setFixedHeight(margins.LINE)
        return strip


class TimeBar(QScrollBar):
    """Scrolls a span, in minutes."""

    def __init__(self, span: TimeSpan) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._span = span
        span.changed.connect(self._follow)
        self.actionTriggered.connect(lambda: span.pan(self.sliderPosition() / 60 - span.start))

    def _follow(self) -> None:
        (first, last), span = self._span.extent, self._span
        self.setRange(round(60 * first), round(60 * max(first, last - span.length)))
        self.setPageStep(round(60 * span.length))
        self.setSingleStep(round(6 * span.length))
        self.setValue(round(60 * span.start))
