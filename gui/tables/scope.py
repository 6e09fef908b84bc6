"""Which tables and columns the open project shows."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from core.plant import Column, Table
from gui.document import Document
from gui.tables.topics import TOPICS


class Scope(QObject):
    """Those of its plant type, less the topics that its planner has left out. What holds anything is never hidden."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        """Use `of`."""
        super().__init__(document)
        self._document = document
        self.left_out: frozenset[str] = frozenset()
        document.project_changed.connect(self._recall)
        self._recall()

    @classmethod
    def of(cls, document: Document) -> "Scope":
        return document.findChild(cls) or cls(document)

    def leave_out(self, topics: Iterable[str]) -> None:
        self._document.perform(lambda project: project.remember("topics left out", sorted(topics)))
        self._recall()

    def shows_table(self, table: Table) -> bool:
        is_wanted = self._document.plant_type in table.types and not self._hides(table, None)
        tables = self._document.tables
        is_asked_for = table.name == "priorities" and any("priority" in row for row in tables.get("orders", ()))
        return is_wanted or is_asked_for or bool(tables.get(table.name))

    def wants(self, table: Table, column: Column) -> bool:
        """Whether a column or a setting is shown even while it is empty."""
        return self._document.plant_type in column.types and not self._hides(table, column)

    def _hides(self, table: Table, column: Column | None) -> bool:
        plant_type = self._document.plant_type
        left_out = (topic for topic in TOPICS if topic.name in self.left_out and plant_type in topic.types)
        return any(topic.covers(table, column) for topic in left_out)

    def _recall(self) -> None:
        project = self._document.project
        self.left_out = frozenset((project and project.recall("topics left out")) or ())
        self.changed.emit()
