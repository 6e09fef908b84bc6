"""The options of Solve, which are remembered."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from core.plant import PlantType
from core.solvers import Options, methods_for
from gui.preferences import recall, remember
from gui.widgets import column, label


def remembered_options(plant_type: PlantType) -> Options:
    usual = Options()
    method = recall(f"solve/method/{plant_type}", usual.method)
    return Options(
        time_limit=recall("solve/seconds", int(usual.time_limit)),
        method=method if method in methods_for(plant_type) else usual.method,
        seed=recall("solve/seed", usual.seed),
    )


class SolveOptionsDialog(QDialog):
    def __init__(self, parent: QWidget, plant_type: PlantType) -> None:
        super().__init__(parent)
        self.setWindowTitle("Solve options")
        self._plant_type = plant_type
        options, methods = remembered_options(plant_type), methods_for(plant_type)
        self.seconds = QSpinBox(minimum=1, maximum=86_400, suffix=" s", value=int(options.time_limit))
        self.seed = QSpinBox(minimum=0, maximum=999_999, value=options.seed)
        self.method = QComboBox()
        self.method.addItems(list(methods))
        self.method.setCurrentText(options.method)
        about = label(methods[options.method].help, "muted", wrap=True)
        about.setMinimumHeight(3 * self.fontMetrics().height())
        self.method.currentTextChanged.connect(lambda name: about.setText(methods[name].help))
        form = QFormLayout()
        form.addRow("&Time limit", self.seconds)
        form.addRow("", label("Stop keeps the best plan at any moment.", "muted"))
        form.addRow("&Method", self.method)
        form.addRow("", about)
        form.addRow("&Seed", self.seed)
        form.addRow("", label("Another seed gives another search.", "muted"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(form, buttons, margin=18, spacing=12))
        self.setMinimumWidth(460)

    def accept(self) -> None:
        remember("solve/seconds", self.seconds.value())
        remember("solve/seed", self.seed.value())
        remember(f"solve/method/{self._plant_type}", self.method.currentText())
        super().accept()
