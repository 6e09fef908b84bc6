"""A pyqtgraph plot in the window's colours, with numbers in the user's locale."""

import pyqtgraph as pg
from PySide6.QtGui import QWheelEvent

from gui import formats
from gui.theme import theme


class _NumberAxis(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [formats.number(value, 4) for value in values]


class Plot(pg.PlotWidget):
    """It shows what it is told to: it has no mouse handling, menu or buttons of its own."""

    def __init__(self) -> None:
        super().__init__(axisItems={"left": _NumberAxis("left", maxTickLength=-4)}, enableMenu=False)
        self.plotItem.setMouseEnabled(False, False)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(0, 6, 0, 6)
        self.plotItem.getAxis("left").setStyle(maxTickLevel=1, maxTextLevel=1)
        self.plotItem.showGrid(y=True, alpha=0.25)

    def start_afresh(self) -> None:
        colours = theme()
        self.plotItem.clear()
        self.setBackground(colours.paper)
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).setPen(colours.line)
            self.plotItem.getAxis(side).setTextPen(colours.muted)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
