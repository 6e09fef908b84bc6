"""Dragging runs, or the end of one, with what would come of it shown on the way."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPainter

from core.planning import Drag, Drop
from core.rules import Review
from gui.gantt.canvas import Canvas
from gui.gantt.forecast import Forecast
from gui.gantt.forecast_painting import paint_forecast
from gui.gantt.frame import Frame
from gui.gantt.gestures import Gesture

_SNAP_PIXELS = 7
_REST_MS = 80
# A plan of more runs than this takes longer than a frame to push and check, so that waits for the pointer to rest.
_MOST_RUNS_CHECKED_AT_ONCE = 250
_WITH_CREWS = 5
"""Pushing a run takes as long as so many, where crews have to be found for it."""
_SCROLL_SHARE = 0.5
"""Of the pixels by which the pointer is outside the chart, at each step."""


class Target(NamedTuple):
    start: float
    unit: str
    quantity: float | None = None


class Move(Gesture):
    outlives_plan = False
    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(
        self, canvas: Canvas, origin: QPointF, review: Review, drag: Drag, push: bool, done: Callable[[Drop], object]
    ) -> None:
        self._canvas, self._review, self._drag, self._push, self._done = canvas, review, drag, push, done
        self._grip = canvas.frame.hours_at(origin.x())
        self._pointer, self._keys = origin, Qt.KeyboardModifier.NoModifier
        self._target = Target(drag.lead.start, drag.lead.unit)
        self._drop: Drop | None = None
        self.forecast = Forecast(review, drag.units, drag.time_is_pinned, push, drag.preview(*self._target))
        self._rest = QTimer(canvas, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._look_ahead)
        self._scroll = QTimer(canvas, interval=30)
        self._scroll.timeout.connect(self._scroll_on)
        self._scroll.start()
        canvas.viewport().setCursor(self.cursor)

    def move(self, event: QMouseEvent) -> None:
        self._pointer, self._keys = event.position(), event.modifiers()
        self._follow()

    def finish(self, event: QMouseEvent) -> None:
        self.cancel()
        self._done(self._drop or self._drag.drop(*self._target, push=self._push))

    def cancel(self) -> None:
        for timer in (self._rest, self._scroll):
            timer.stop()
            timer.deleteLater()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._canvas.drawing:
            paint_forecast(painter, self._canvas.drawing, frame, self.forecast)

    def aim(self, frame: Frame, hours: float) -> Target:
        """Where the leading run goes when the pointer has come so many hours from where it took hold."""
        drag, rows = self._drag, self._canvas.drawing.row_of if self._canvas.drawing else {}
        row = (self._pointer.y() + frame.scrolled) / frame.row_height - 0.5
        unit = min(self.forecast.units, key=lambda name: abs(rows[name] - row))
        start = drag.lead.start + hours
        if self._keys & Qt.KeyboardModifier.ShiftModifier:
            return Target(drag.lead.start, unit)
        if self._keys & Qt.KeyboardModifier.AltModifier:
            return Target(round(start * 60) / 60, unit)
        return Target(drag.snap(start, unit, _SNAP_PIXELS / frame.pixels_per_hour, frame.grid), unit)

    def _follow(self) -> None:
        frame = self._canvas.frame
        if (target := self.aim(frame, frame.hours_at(self._pointer.x()) - self._grip)) == self._target:
            return
        self._target, self._drop = target, None
        self.forecast = self.forecast.moved_to(self._drag.preview(*target))
        if (
            len(self._review.schedule.runs) * (_WITH_CREWS if self._review.plant.needs else 1)
            <= _MOST_RUNS_CHECKED_AT_ONCE
        ):
            self._look_ahead()
        else:
            self._rest.start()

    def _look_ahead(self) -> None:
        self._drop = self._drag.drop(*self._target, push=self._push)
        self.forecast = self.forecast.ending_in(self._drop)
        self._canvas.viewport().update()

    def _scroll_on(self) -> None:
        canvas, frame, x, y = self._canvas, self._canvas.frame, self._pointer.x(), self._pointer.y()
        across, down = x - min(max(x, 0), frame.width), y - min(max(y, 0), frame.height)
        if across:
            canvas.span.pan(_SCROLL_SHARE * across / frame.pixels_per_hour)
        if across or down:
            canvas.rows_bar.setValue(canvas.rows_bar.value() + round(_SCROLL_SHARE * down))
            self._follow()


class Resize(Move):
    cursor = Qt.CursorShape.SizeHorCursor

    def aim(self, frame: Frame, hours: float) -> Target:
        lead = self._drag.lead
        end = round((lead.end + hours) / frame.grid) * frame.grid
        return Target(lead.start, lead.unit, self._drag.quantity_ending(end) if abs(hours) > frame.grid / 2 else None)
