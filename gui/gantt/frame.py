"""Where hours and rows lie on a surface, and many boxes painted there at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from core.plant import TOLERANCE

Box = tuple[float, float, int]
"""Start, end and row."""
BAR = (0.14, 0.86)
"""The top and bottom of a run's bar, as shares of its row."""
WHOLE_ROW = (0.0, 1.0)
_GRIDS = (1 / 12, 0.25, 0.5, 1.0, 2.0, 6.0, 24.0)


@dataclass(frozen=True, slots=True)
class Frame:
    """A view of the chart in pixels: the screen's, or a page's."""

    start: float
    end: float
    width: float
    height: float
    row_height: float
    scrolled: float = 0.0

    @property
    def pixels_per_hour(self) -> float:
        return self.width / (self.end - self.start)

    @property
    def grid(self) -> float:
        """The round number of hours by which a run moves at this zoom."""
        return next((step for step in _GRIDS if step * self.pixels_per_hour >= 4), _GRIDS[-1])

    def x(self, hours: float) -> float:
        return (hours - self.start) * self.pixels_per_hour

    def y(self, row: float) -> float:
        return row * self.row_height - self.scrolled

    def hours_at(self, x: float) -> float:
        return self.start + x / self.pixels_per_hour

    def row_at(self, y: float) -> int:
        return int((y + self.scrolled) // self.row_height)

    def rect(self, box: Box, band: tuple[float, float] = BAR) -> QRectF:
        """Cut off a little outside the frame, since Qt paints huge shapes slowly."""
        start, end, row = box
        left, right = (round(min(max(self.x(hours), -8), self.width + 8)) for hours in (start, end))
        top, bottom = (round(self.y(row + share)) for share in band)
        return QRectF(left, top, max(right - left - 1, 1), bottom - top)


class Boxes:
    """Boxes that are painted alike. Only those in the frame reach the painter."""

    def __init__(self, boxes: Iterable[Box] | NDArray[Any]) -> None:
        flat = boxes if isinstance(boxes, np.ndarray) else np.fromiter(chain.from_iterable(boxes), float)
        self._boxes = flat.reshape(-1, 3)
        self._starts, self._ends, self._rows = (self._boxes[:, place] for place in range(3))

    @cached_property
    def _rects(self) -> PrimitiveArray:
        return PrimitiveArray(QRectF, 4)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, position: int) -> Box:
        start, end, row = self._boxes[position].tolist()
        return start, end, int(row)

    def only(self, positions: list[int]) -> "Boxes":
        return Boxes(self._boxes[positions])

    def overlap(self, box: Box) -> bool:
        """Whether any of them shares time on its row with the box."""
        start, end, row = box
        return bool(((self._rows == row) & (self._starts < end - TOLERANCE) & (self._ends > start + TOLERANCE)).any())

    def within(self, frame: Frame, least_width: float = 0.0) -> NDArray[Any]:
        """The positions of the boxes of which at least so many pixels are in the frame."""
        hours = np.minimum(self._ends, frame.end) - np.maximum(self._starts, frame.start)
        in_rows = (self._rows >= frame.row_at(0)) & (self._rows <= frame.row_at(frame.height))
        return np.flatnonzero((hours * frame.pixels_per_hour >= least_width) & in_rows)

    def paint(self, painter: QPainter, frame: Frame, band: tuple[float, float] = BAR, least_width: float = 0.0) -> None:
        if not len(self) or not len(seen := self.within(frame, least_width)):
            return
        left, right = (
            ((hours[seen] - frame.start) * frame.pixels_per_hour).clip(-8, frame.width + 8).round()
            for hours in (self._starts, self._ends)
        )
        top, bottom = (((self._rows[seen] + share) * frame.row_height - frame.scrolled).round() for share in band)
        self._rects.resize(len(seen))
        rects, width = self._rects.ndarray(), right - left
        rects[:, 0], rects[:, 1], rects[:, 3] = left, top, bottom - top
        rects[:, 2] = np.maximum(width - (width > 3), 1)  # a hairline parts neighbours of one colour
        painter.drawRects(*self._rects.drawargs())
