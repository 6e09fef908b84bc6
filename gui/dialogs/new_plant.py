"""The questions that start a new plant."""

from datetime import date, datetime, time, timedelta

from PySide6.QtCore import QDate, QSize, Qt
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLayout,
    QLineEdit,
    QRadioButton,
    QWidget,
)

from core.planning.presets import BALANCED, ON_TIME_FIRST, PRESETS, Preset, with_preset
from core.plant import Cell, Objective, PlantType, Row, Tables
from core.plant.columns import GENERAL_TYPES
from gui import formats
from gui.dialogs.topics import TopicBoxes
from gui.icons import icon
from gui.prompts.fields import DateField
from gui.tables.topics import TOPICS
from gui.widgets import Choice, column, label, row

_WAYS = {
    PlantType.PROCESS: (
        "We make batches, and orders share them",
        "Cook, hold and pack, as with sauces, beer or tablets. Most plants start here.",
    ),
    PlantType.STAGES: (
        "Each order is one lot that goes through its steps",
        "Its quantity is given, and it is never split or merged.",
    ),
    PlantType.LINES: (
        "Lines make for stock, day by day or week by week",
        "The plan decides how much to make when, as in bottling.",
    ),
    PlantType.TANKS: (
        "Batches are filled into tanks, age, and are packed",
        "A tank is taken until it is empty, as with ice cream.",
    ),
    PlantType.NETWORK: (
        "Recipes turn materials into other materials",
        "With intermediates, by-products or recycling, as in chemicals.",
    ),
    PlantType.CAMPAIGNS: (
        "Several vessels team up on each batch",
        "Their sizes set the batch, and nothing waits between steps.",
    ),
}
_AIMS = {
    Objective.LATENESS: "Being on time",
    Objective.MAKESPAN: "Finishing everything soonest",
    Objective.COST: "The lowest cost",
}
_NEEDED_FOR: dict[Objective | Preset, str] = {
    Objective.LATENESS: "due dates",
    Objective.COST: "costs",
    ON_TIME_FIRST: "due dates",
    BALANCED: "due dates",
}
_FIRST_WEEKS = 4


class NewPlantDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New plant")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.name = QLineEdit(placeholderText="New plant")
        self.start = DateField(formats.date_pattern())
        self.start.setDate(QDate.currentDate())
        self.measure = QLineEdit(placeholderText="kg, litres, cases…")
        self.aim = Choice("What matters most", self._pick_aim)
        self.ways = QButtonGroup(self)
        self.topics = TopicBoxes([topic.name for topic in TOPICS if not topic.usual])
        self._lay_out()
        self.ways.idToggled.connect(self._follow_way)
        self.topics.boxes["due dates"].toggled.connect(self._follow_topics)
        self.topics.boxes["costs"].toggled.connect(self._follow_topics)
        self.ways.button(0).setChecked(True)
        self.name.setFocus()

    @property
    def title(self) -> str:
        return self.name.text().strip() or "New plant"

    @property
    def plant_type(self) -> PlantType:
        return list(_WAYS)[self.ways.checkedId()]

    def tables(self) -> Tables:
        start = datetime.combine(date(*self.start.date().getDate()), time())
        aim = self.aim.value
        settings: dict[str, Cell] = {
            "name": self.title,
            "start": start,
            "quantity_unit": self.measure.text().strip(),
            "plant_type": str(self.plant_type),
            "objective": None if isinstance(aim, Preset) else str(aim),
        }
        tables: dict[str, list[Row]] = {
            "settings": [{"setting": name, "value": cell} for name, cell in settings.items() if cell]
        }
        if self.plant_type == PlantType.LINES:
            tables["periods"] = [
                {"period": f"Week {n + 1}", "start": start + timedelta(weeks=n), "end": start + timedelta(weeks=n + 1)}
                for n in range(_FIRST_WEEKS)
            ]
        return with_preset(tables, aim) if isinstance(aim, Preset) else tables

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("&Name", self.name)
        form.addRow("The plan &starts on", self.start)
        form.addRow("&Quantities are in", self.measure)
        left = column(
            label("Your plant", "heading"),
            form,
            label("How are products made?", "heading"),
            self._ask_way(),
            None,
            spacing=12,
        )
        later = label(
            "Only the tables and columns for these are shown. You can change them later, in the Edit menu.",
            "muted",
            wrap=True,
        )
        right = column(
            label("What matters most?", "heading"),
            self.aim,
            label("Which of these are true?", "heading"),
            self.topics,
            later,
            spacing=12,
        )
        right.setStretchFactor(self.topics, 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        create = buttons.addButton("Create", QDialogButtonBox.ButtonRole.AcceptRole)
        self.setLayout(column(row(left, right, spacing=32), buttons, margin=20, spacing=14))
        create.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def _ask_way(self) -> QLayout:
        lines = column(spacing=2)
        for at, (plant_type, (sentence, example)) in enumerate(_WAYS.items()):
            button, hint = QRadioButton(sentence), label(example, "muted")
            button.setIcon(icon(f"plant-{plant_type}"))
            button.setIconSize(QSize(28, 28))
            hint.setContentsMargins(52, 0, 0, 6)
            self.ways.addButton(button, at)
            lines.addWidget(button)
            lines.addWidget(hint)
        return lines

    def _follow_way(self) -> None:
        self.topics.show_for(self.plant_type)
        aims = self._aims()
        self.aim.offer(aims, Objective.COST if self.plant_type == PlantType.LINES else aims[0][0])
        self._follow_topics()

    def _aims(self) -> list[tuple[Objective | Preset, str]]:
        if self.plant_type not in GENERAL_TYPES:
            return list(_AIMS.items())
        others = ((aim, text) for aim, text in _AIMS.items() if aim != Objective.LATENESS)
        return [*((preset, preset.title) for preset in PRESETS.values()), *others]

    def _pick_aim(self, aim: Objective | Preset) -> None:
        if aim in _NEEDED_FOR:
            self.topics.boxes[_NEEDED_FOR[aim]].setChecked(True)

    def _follow_topics(self) -> None:
        """Without due dates every plan is on time, and without costs every plan is free."""
        if self.plant_type != PlantType.LINES and _NEEDED_FOR.get(self.aim.value) in self.topics.left_out:
            self.aim.offer(self._aims(), Objective.MAKESPAN)
