"""What a drag on the chart does. A feature adds its own through `Canvas.gestures`."""

from PySide6.QtGui import QMouseEvent, QPainter

from gui.gantt.frame import Frame


class Gesture:
    """One drag, from the moment that the pointer has left the place where it was pressed."""

    outlives_plan = True
    """Whether it can go on when another plan is shown, as by Undo or a solve."""

    def move(self, event: QMouseEvent) -> None:
        """The pointer has moved."""

    def finish(self, event: QMouseEvent) -> None:
        """The button is let go."""

    def cancel(self) -> None:
        """Escape, or another button, is pressed."""

    def paint(self, painter: QPainter, frame: Frame) -> None:
        """Paint over the chart."""
