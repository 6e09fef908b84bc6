"""The questions that decide which tables and columns a plant shows."""

from collections.abc import Collection

from PySide6.QtWidgets import QCheckBox, QWidget

from core.plant import PlantType
from gui.document import Document
from gui.prompts.form import Form
from gui.tables.scope import Scope
from gui.tables.topics import TOPICS
from gui.widgets import column


class TopicBoxes(QWidget):
    def __init__(self, left_out: Collection[str]) -> None:
        super().__init__()
        self.boxes = {topic.name: QCheckBox(topic.sentence) for topic in TOPICS}
        for name, box in self.boxes.items():
            box.setChecked(name not in left_out)
        self.setLayout(column(*self.boxes.values(), None, spacing=6))

    @property
    def left_out(self) -> frozenset[str]:
        return frozenset(name for name, box in self.boxes.items() if not box.isChecked())

    def show_for(self, plant_type: PlantType) -> None:
        for topic in TOPICS:
            self.boxes[topic.name].setVisible(plant_type in topic.types)


class TopicsDialog(Form):
    def __init__(self, parent: QWidget, document: Document) -> None:
        advice = "Tick what is true. Only the tables and columns for these are shown, and any that hold something."
        super().__init__(parent, "Tables and columns", advice, "OK")
        scope = Scope.of(document)
        self.topics = TopicBoxes(scope.left_out)
        self.topics.show_for(document.plant_type)
        self.fields.addRow(self.topics)
        self.accepted.connect(lambda: scope.leave_out(self.topics.left_out))
