"""The project's scenarios, and which of their plans are missing or out of date."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QToolBar, QTreeWidgetItem, QWidget

from core.project import Plan
from gui import formats
from gui.document import Document
from gui.icons import icon
from gui.theme import AMBER, GREY
from gui.widgets import FlatList, column

_ID = Qt.ItemDataRole.UserRole
_MOST_IN_SIGHT = 6


class ScenarioList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.list = FlatList("Scenarios", 1)
        self.list.setObjectName("navigator")
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tools = QToolBar(iconSize=QSize(16, 16))
        self.setLayout(column(self.list, self.tools))
        self.list.currentItemChanged.connect(self._choose)
        document.history_changed.connect(self.refresh)
        document.solving_changed.connect(self.refresh)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def refresh(self) -> None:
        document, lines = self._document, self.list
        if (project := document.project) is None:
            return
        scenarios = project.scenarios()
        lines.blockSignals(True)
        while lines.topLevelItemCount() > len(scenarios):
            lines.takeTopLevelItem(len(scenarios))
        for at, scenario in enumerate(scenarios):
            item = lines.topLevelItem(at) or QTreeWidgetItem(lines)
            state = "being solved" if document.solving == scenario.id else _state(project.plan(scenario.id))
            picture, colour = _LOOKS[state]
            item.setText(0, scenario.name)
            item.setData(0, _ID, scenario.id)
            item.setIcon(0, icon(picture, colour))
            item.setData(0, Qt.ItemDataRole.ForegroundRole, QColor(AMBER) if state == "out of date" else None)
            item.setData(0, Qt.ItemDataRole.AccessibleDescriptionRole, state)
            item.setToolTip(0, formats.tooltip(f"{scenario.name}: {state}"))
            if scenario.id == document.scenario:
                lines.setCurrentItem(item)
        lines.blockSignals(False)
        lines.setFixedHeight(lines.sizeHintForRow(0) * min(len(scenarios), _MOST_IN_SIGHT) + 4)
        self.setFixedHeight(lines.height() + self.tools.sizeHint().height())

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item and item.data(0, _ID) != self._document.scenario:
            self._document.switch_to(item.data(0, _ID))


_LOOKS = {
    "not solved yet": ("scenario", GREY),
    "being solved": ("solve", GREY),
    "out of date": ("warning", AMBER),
    "up to date": ("plan", GREY),
}


def _state(plan: Plan | None) -> str:
    return "not solved yet" if plan is None else "out of date" if plan.stale else "up to date"
