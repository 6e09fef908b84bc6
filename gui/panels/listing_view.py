"""A table of results, with its chart if it names one."""

from collections.abc import Sequence
from math import isfinite
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSplitter

from core.plant import Kind, Plant
from core.plant.schema import fold
from core.reports import Listing
from core.reports.shapes import HOURS_LATE
from core.sheets.values.dates import show_date
from gui import formats
from gui.charts.listing_chart import ListingChart
from gui.tables.grid import Grid, Index, Role, alignment_of, sort_key
from gui.theme import theme

_LONG_TEXT = 40


class Filter(NamedTuple):
    text: str = ""
    late_only: bool = False


class ListingModel(QAbstractTableModel):
    def __init__(self, plant: Plant, listing: Listing) -> None:
        super().__init__()
        self.plant, self.listing, self.rows = plant, listing, list(listing.rows)
        self.filter = Filter()

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return len(self.listing.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        kind, cell = self.listing.columns[index.column()][1], self.rows[index.row()][index.column()]
        if (
            role == Role.EditRole
            and kind in (Kind.MOMENT, Kind.DUE)
            and isinstance(cell, int | float)
            and isfinite(cell)
        ):
            when = self.plant.due_date(cell) if kind == Kind.DUE else self.plant.minute_of(cell)
            return show_date(when)  # copied as a date that Excel reads
        if role in (Role.DisplayRole, Role.EditRole):
            return formats.result_text(self.plant, kind, cell)
        if role == Role.ToolTipRole and kind == Kind.TEXT and isinstance(cell, str) and len(cell) > _LONG_TEXT:
            return formats.tooltip(cell)
        if role == Role.BackgroundRole and self.listing.stands_out(self.rows[index.row()]):
            return QColor(theme().error_wash)
        return alignment_of(kind) if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= self.columnCount():
            return None
        title, kind = self.listing.columns[section]
        return title if role == Role.DisplayRole else alignment_of(kind) if role == Role.TextAlignmentRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.rows = list(filter(self._passes, self.listing.rows) if any(self.filter) else self.listing.rows)
        if 0 <= column < self.columnCount():
            self.rows.sort(key=lambda row: sort_key(row[column]), reverse=order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()

    def _passes(self, row: Sequence[str | float | None]) -> bool:
        listing, text = self.listing, fold(" ".join(cell for cell in row if isinstance(cell, str)))
        if self.filter.late_only and HOURS_LATE in dict(listing.columns) and not listing.stands_out(row):
            return False
        return all(word in text for word in fold(self.filter.text).split())


class ListingGrid(Grid):
    def __init__(self) -> None:
        super().__init__()
        self.cells: ListingModel | None = None
        self._filter = Filter()
        self.verticalHeader().hide()
        self.setAlternatingRowColors(True)

    def set_listing(self, plant: Plant, listing: Listing) -> None:
        before = self.cells
        self.cells = ListingModel(plant, listing)
        self.setAccessibleName(listing.title)
        self.set_filter(self._filter)
        self.setModel(self.cells)
        if before is None or before.plant is not plant or before.listing.columns != listing.columns:
            self.fit_columns(60)

    def fit_columns(self, least: int = 84) -> None:
        """Qt gives each header more room than its sorting arrow needs, which pushes the last columns out of sight."""
        super().fit_columns(least)
        for place, (title, _) in enumerate(self.cells.listing.columns if self.cells else ()):
            needed = max(self.sizeHintForColumn(place) + 8, self.fontMetrics().horizontalAdvance(title) + 28, least)
            self.setColumnWidth(place, min(self.columnWidth(place), needed))

    def set_filter(self, wanted: Filter) -> None:
        self._filter, header = wanted, self.horizontalHeader()
        if self.cells and (self.cells.filter != wanted or self.cells is not self.model()):
            self.cells.filter = wanted
            self.cells.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())


class ListingView(QSplitter):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.grid = ListingGrid()
        self.chart: ListingChart | None = None
        self.addWidget(self.grid)

    def set_listing(self, plant: Plant, listing: Listing) -> None:
        self.grid.set_listing(plant, listing)
        if listing.chart and self.chart is None:
            self.chart = ListingChart()
            self.insertWidget(0, self.chart)
            self.setSizes([1000, 1000])
        if self.chart:
            self.chart.set_listing(plant, listing)
