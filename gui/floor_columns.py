"""The columns that the planner has picked for the floor sheet. They are kept with the project."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from core.plant import Plant
from core.reports.floor import floor_columns
from gui.document import Document

_KEY = "floor columns"


def picked_titles(document: Document, plant: Plant) -> list[str]:
    """A column that the planner has not yet been asked about is shown if it usually is."""
    choices = (document.project and document.project.recall(_KEY)) or {}
    return [column.title for column in floor_columns(plant) if choices.get(column.title, column.usual)]


class ColumnList(QListWidget):
    def __init__(self, document: Document, plant: Plant) -> None:
        super().__init__()
        self._document = document
        picked = picked_titles(document, plant)
        for column in floor_columns(plant):
            item = QListWidgetItem(column.title, self)
            item.setCheckState(Qt.CheckState.Checked if column.title in picked else Qt.CheckState.Unchecked)
        self.itemChanged.connect(self._keep)

    @property
    def titles(self) -> list[str]:
        items = map(self.item, range(self.count()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]

    def _keep(self, item: QListWidgetItem) -> None:
        if self._document.project and not self._document.project.read_only:
            choices = {**(self._document.project.recall(_KEY) or {}), item.text(): item.text() in self.titles}
            self._document.perform(lambda project: project.remember(_KEY, choices))
