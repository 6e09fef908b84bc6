"""What the plant's tables and the tables of results have in common."""

import re
from datetime import date, datetime, time
from typing import Any

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView

from core.plant import Cell, Kind
from gui.tables.clipboard import copy_selection
from gui.widgets import action

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
WIDEST_COLUMN = 320


class Grid(QTableView):
    """Any table on screen: it sorts by its headers and copies to Excel."""

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(40)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addActions([action(self, "&Sort by this column", self._sort), action(self, "&Copy", self.copy)])

    def copy(self) -> None:
        copy_selection(self)

    def fit_columns(self, least: int = 84) -> None:
        self.resizeColumnsToContents()
        for place in range(self.model().columnCount()):
            self.setColumnWidth(place, min(max(self.columnWidth(place) + 8, least), WIDEST_COLUMN))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def _sort(self) -> None:
        """Rising, or falling if it rises already. The headers take no keys."""
        header, here, rising = self.horizontalHeader(), self.currentIndex(), Qt.SortOrder.AscendingOrder
        line, place = max(here.row(), 0), max(here.column(), 0)
        rises = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (place, rising)
        self.sortByColumn(place, Qt.SortOrder.DescendingOrder if rises else rising)
        self.setCurrentIndex(self.model().index(line, place))


def alignment_of(kind: Kind) -> Qt.AlignmentFlag:
    return Qt.AlignmentFlag.AlignVCenter | (Qt.AlignmentFlag.AlignRight if kind.numeric else Qt.AlignmentFlag.AlignLeft)


def sort_key(cell: Cell) -> tuple[int, Any]:
    """Numbers, then dates, then text with "Line 2" before "Line 10", then blanks."""
    if isinstance(cell, int | float):
        return 0, cell
    if isinstance(cell, date):
        return 1, cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    return (3, "") if cell is None else (2, re.sub(r"\d+", lambda digits: digits[0].zfill(20), cell.casefold()))
