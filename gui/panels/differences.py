"""How the scenario on screen differs from the base."""

from collections.abc import Iterable
from datetime import date, datetime

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTreeWidgetItem

from core.plant import TABLES, Cell, Problem
from core.plant.schema import own_column, spell
from core.project import BASE, Difference
from gui import formats
from gui.cell_text import start_of, text_to_read, typing_style
from gui.document import Document
from gui.widgets import EmptyView, FlatList

_MOST_LISTED = 2000
_TITLES = ("Table", "Row", "Change", "Details")


class DifferencesPage(QStackedWidget):
    cell_wanted = Signal(Problem)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: list[Difference] = []
        self.empty, self.list = EmptyView(), FlatList("Differences from the base", len(_TITLES))
        self.list.setHeaderLabels(_TITLES)
        self.list.setHeaderHidden(False)
        self.list.setAlternatingRowColors(True)
        self.addWidget(self.empty)
        self.addWidget(self.list)
        self.setFocusProxy(self.list)
        self.list.itemActivated.connect(self._jump)
        document.history_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        if not self.isVisible() or document.project is None:
            return
        differences = document.project.differences(document.scenario)
        self._listed = differences[:_MOST_LISTED]
        self.list.clear()
        start = start_of(document.tables)
        self.list.addTopLevelItems([QTreeWidgetItem(_line(difference, start)) for difference in self._listed])
        if (more := len(differences) - _MOST_LISTED) > 0:
            self.list.addTopLevelItem(QTreeWidgetItem(["", formats.and_more(more)]))
        for place in range(len(_TITLES) - 1):
            self.list.setColumnWidth(place, min(max(self.list.sizeHintForColumn(place), 60) + 20, 260))
        self.setCurrentWidget(self.list if differences else self.empty)
        if document.scenario == BASE:
            self.empty.say("This is the base", "Choose a scenario on the left, or make one with the Scenarios menu.")
        else:
            advice = "What you change in its tables is listed here. In all else it follows the base."
            self.empty.say(f"{document.scenario_name} has the same tables as the base", advice)

    def _jump(self, item: QTreeWidgetItem) -> None:
        if (at := self.list.indexOfTopLevelItem(item)) < len(self._listed):
            difference = self._listed[at]
            self.cell_wanted.emit(Problem("", difference.table, difference.row, difference.column))


def _line(difference: Difference, start: datetime | None) -> list[str]:
    table, style = TABLES[difference.table], typing_style()
    columns = table.columns | {column.name: column for column in table.own_columns([difference.cells])}

    def cells(name: str, values: Iterable[Cell]) -> str:
        column = columns.get(name) or own_column(name)
        return f"{column.title} " + " → ".join(text_to_read(column, cell, style, start) or "blank" for cell in values)

    if difference.column:
        details = cells(difference.column, (difference.before, difference.after))
    else:
        filled = (name for name in columns if difference.cells.get(name) is not None)
        details = ", ".join(cells(name, [difference.cells[name]]) for name in filled)
    name = difference.name
    for cell in difference.cells.values():
        if isinstance(cell, date):
            name = name.replace(spell(cell), formats.short_date(cell))
    return [table.title, name, difference.kind.capitalize(), details]
