"""The stretch of time on show, which any number of charts share."""

from PySide6.QtCore import QObject, Signal

ZOOM_STEP = 1.5
"""Of a key or a button."""
_SHORTEST = 0.25


class TimeSpan(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.start, self.end = 0.0, 24.0
        self.fitted = True
        """It shows everything, and goes on doing so as plans change, until the user zooms or pans."""
        self._extents: dict[object, tuple[float, float]] = {}

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def extent(self) -> tuple[float, float]:
        """From the first to the last moment of what the charts hold, with a margin."""
        starts, ends = zip(*(self._extents.values() or [(0.0, 24.0)]), strict=True)
        margin = max(max(ends) - min(starts), 1.0) * 0.015
        return min(starts) - margin, max(ends) + margin

    def cover(self, chart: object, start: float, end: float) -> None:
        self._extents[chart] = (start, end)
        if self.fitted:
            self.fit()

    def fit(self) -> None:
        self.show(*self.extent)
        self.fitted = True

    def show(self, start: float, end: float) -> None:
        """Go to a span, or as near as leaves some of the plan in sight."""
        first, last = self.extent
        length = min(max(end - start, _SHORTEST), 2 * (last - first))
        self.start = min(max(start, first - length / 2), last - length / 2)
        self.end = self.start + length
        self.fitted = False
        self.changed.emit()

    def pan(self, hours: float) -> None:
        self.show(self.start + hours, self.end + hours)

    def zoom(self, factor: float, about: float | None = None) -> None:
        """A factor above 1 zooms in. The moment `about` stays where it is."""
        about = (self.start + self.end) / 2 if about is None else about
        factor = min(factor, self.length / _SHORTEST)
        self.show(about - (about - self.start) / factor, about + (self.end - about) / factor)

    def reveal(self, start: float, end: float) -> None:
        if end < self.start or start > self.end:
            self.pan((start + end - self.start - self.end) / 2)
