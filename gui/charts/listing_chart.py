"""A listing's numeric columns against its first."""

from html import escape
from math import ceil

import numpy as np
import pyqtgraph as pg

from core.plant import Plant
from core.reports import Listing
from core.reports.colours import nth_colour
from gui import formats
from gui.charts.plot import Plot
from gui.theme import theme

_MOST_LABELS = 14


class ListingChart(Plot):
    def __init__(self) -> None:
        super().__init__()
        self._legend = pg.LegendItem(colCount=5)
        self.plotItem.layout.addItem(self._legend, 4, 1)
        self.plotItem.layout.setContentsMargins(10, 10, 10, 4)
        self.setMinimumHeight(170)

    def set_listing(self, plant: Plant, listing: Listing) -> None:
        self.start_afresh()
        self._legend.clear()
        self._legend.setLabelTextColor(theme().ink)
        series = [(place, title) for place, (title, kind) in enumerate(listing.columns) if place and kind.numeric]
        self._legend.setVisible(len(series) > 1)
        places, floor = np.arange(len(listing.rows)), np.zeros(len(listing.rows))
        for turn, (place, title) in enumerate(series):
            values = np.array([cell if isinstance(cell := row[place], int | float) else 0.0 for row in listing.rows])
            colour, width = theme().line if title.startswith("Idle") else nth_colour(turn), 0.7 / len(series)
            if listing.chart == "stacked":
                item = pg.BarGraphItem(x=places, y0=floor, height=values, width=0.7, brush=colour, pen=colour)
                floor = floor + values
            else:
                middles = places - 0.35 + (turn + 0.5) * width
                item = pg.BarGraphItem(x=middles, height=values, width=width, brush=colour, pen=colour)
            self.plotItem.addItem(item)
            self._legend.addItem(item, escape(title))
        names = [formats.result_text(plant, listing.columns[0][1], row[0]) for row in listing.rows]
        self.plotItem.getAxis("bottom").setTicks([list(enumerate(names))[:: ceil(len(names) / _MOST_LABELS) or 1]])
        self.plotItem.enableAutoRange()
