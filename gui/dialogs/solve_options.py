"""The options of Solve, which are remembered."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSpinBox, QWidget

from core.plant import PlantType
from core.solvers import Options, methods_for
from gui.preferences import recall, remember
from gui.prompts.fields import choice_field
from gui.prompts.form import Form


def remembered_options(plant_type: PlantType) -> Options:
    usual = Options()
    method = recall(f"solve/method/{plant_type}", usual.method)
    return Options(
        time_limit=recall("solve/seconds", int(usual.time_limit)),
        method=method if method in methods_for(plant_type) else usual.method,
        seed=recall("solve/seed", usual.seed),
    )


class SolveOptionsDialog(Form):
    def __init__(self, parent: QWidget, plant_type: PlantType) -> None:
        super().__init__(parent, "Solve options", "Stop keeps the best plan at any moment.", "OK")
        self._plant_type = plant_type
        options, methods = remembered_options(plant_type), methods_for(plant_type)
        seconds = QSpinBox(minimum=1, maximum=86_400, suffix=" s", value=int(options.time_limit))
        self.seconds = self.fields.add("&Time limit", seconds)
        self.method = self.fields.add("&Method", choice_field(methods, options.method))
        about = self.note(methods[options.method].help)
        about.setMinimumHeight(3 * self.fontMetrics().height())
        about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.method.currentTextChanged.connect(lambda name: about.setText(methods[name].help))
        self.seed = self.fields.add("&Seed", QSpinBox(minimum=0, maximum=999_999, value=options.seed))
        self.note("Another seed gives another search.")

    def remember(self) -> None:
        remember("solve/seconds", self.seconds.value())
        remember("solve/seed", self.seed.value())
        remember(f"solve/method/{self._plant_type}", self.method.currentText())
