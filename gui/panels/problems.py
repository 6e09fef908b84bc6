"""What is wrong with the tables and the plan. Each entry leads to its cell or its runs."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QStackedWidget, QTreeWidgetItem

from core.planning.pin_problems import pin_problems
from core.plant import Plant, Problem
from core.rules import Violation
from gui import formats
from gui.document import Document
from gui.icons import icon
from gui.theme import AMBER, RED
from gui.widgets import FlatList, label

_MOST_LISTED = 500


class Problems(QStackedWidget):
    cell_wanted = Signal(Problem)
    runs_wanted = Signal(object)
    counted = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.entries: list[Problem | Violation] = []
        self._clashing_pins: tuple[Plant | None, list[Problem]] = (None, [])
        self.list = FlatList("Problems", 2)
        self._none = label("None. The tables are in order, and no rule is broken.", "muted")
        self._none.setMargin(8)
        self.addWidget(self._none)
        self.addWidget(self.list)

        self.list.itemClicked.connect(self._jump)
        self.list.itemActivated.connect(self._jump)
        document.plan_changed.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return QSize(200, 2 * self.fontMetrics().height() + 4)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _refresh(self) -> None:
        problems, review = self._document.inspection.problems, self._document.review
        if (plant := self._document.inspection.plant) is not self._clashing_pins[0]:
            self._clashing_pins = plant, pin_problems(self._document.tables, plant) if plant else []
        entries: list[Problem | Violation] = [
            *(found for found in problems if not found.warning),
            *self._clashing_pins[1],
            *(review.violations if review else ()),
            *(found for found in problems if found.warning),
        ]
        if entries != self.entries:
            self.entries = entries
            self.list.clear()
            self.list.addTopLevelItems([_item(entry) for entry in entries[:_MOST_LISTED]])
            if len(entries) > _MOST_LISTED:
                self.list.addTopLevelItem(QTreeWidgetItem(["", formats.and_more(len(entries) - _MOST_LISTED)]))
            self.list.resizeColumnToContents(0)
            self.setCurrentWidget(self.list if entries else self._none)
            self.counted.emit(len(entries))

    def _jump(self, item: QTreeWidgetItem) -> None:
        entry = self.entries[self.list.indexOfTopLevelItem(item)]
        if isinstance(entry, Problem):
            self.cell_wanted.emit(entry)
        else:
            self.runs_wanted.emit(entry.runs)


def _item(entry: Problem | Violation) -> QTreeWidgetItem:
    where = entry.where.replace("_", " ") if isinstance(entry, Problem) else entry.rule
    item = QTreeWidgetItem([f"{where}  ", entry.message])
    item.setIcon(0, icon("warning", AMBER) if isinstance(entry, Problem) and entry.warning else icon("error", RED))
    item.setToolTip(1, formats.tooltip(entry.message))
    return item
