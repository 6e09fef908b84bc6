"""The list of pages: the plan, and the tables that the plant type has."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem

from core.plant import TABLES
from gui import formats
from gui.document import Document
from gui.icons import icon
from gui.tables.scope import Scope
from gui.theme import GREY, RED
from gui.widgets import FlatList

PLAN = "plan"


class Navigator(FlatList):
    page_wanted = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__("Pages", 2)
        self.setObjectName("navigator")
        self._document = document
        self.pages: dict[str, QTreeWidgetItem] = {}
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.header().setMinimumSectionSize(10)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Changeovers 1,000") + 62)
        self.add_page(PLAN, "Plan", "plan")
        for table in TABLES.values():
            self.add_page(table.name, table.title, "table").setToolTip(0, formats.tooltip(table.help))
        self.currentItemChanged.connect(lambda item: self.page_wanted.emit(item.data(0, Qt.ItemDataRole.UserRole)))
        document.inspected.connect(self._refresh)
        Scope.of(document).changed.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumWidth(), 420)

    def add_page(self, name: str, title: str, picture: str, place: int | None = None) -> QTreeWidgetItem:
        self.pages[name] = item = QTreeWidgetItem([title])
        item.setData(0, Qt.ItemDataRole.UserRole, name)
        item.setIcon(0, icon(picture))
        item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setForeground(1, QColor(GREY))
        self.insertTopLevelItem(self.topLevelItemCount() if place is None else place, item)
        return item

    def _refresh(self) -> None:
        document = self._document
        damaged = {found.table for found in document.inspection.problems if not found.warning}
        for name, table in TABLES.items():
            item, count = self.pages[name], len(document.tables.get(name, ()))
            item.setHidden(not Scope.of(document).shows_table(table))
            item.setText(1, formats.number(count) if count and name != "settings" else "")
            item.setIcon(
                0, icon("error", RED) if name in damaged else icon("options" if name == "settings" else "table")
            )
