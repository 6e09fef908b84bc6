"""A dialog that asks for a few values, and the fields for a plant's moments, names and amounts."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import TypeVar, cast

from PySide6.QtCore import QDate, QDateTime, Qt, QTime, QTimeZone
from PySide6.QtWidgets import QComboBox, QDateTimeEdit, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from core.files import FileError
from core.plant import InputError, Plant, Run
from core.sheets.values.numbers import read_number, show_number
from gui import formats
from gui.tables.typing_style import typing_style
from gui.widgets import column, label

W = TypeVar("W", bound=QWidget)
EVERY_UNIT = "Every unit"


class MomentField(QDateTimeEdit):
    def __init__(self, plant: Plant, hours: float) -> None:
        super().__init__()
        self._plant, self._given = plant, hours
        when = plant.date_of(round(hours * 60) / 60)
        self.setTimeZone(QTimeZone.utc())  # the plant's clock has no summer time
        self.setDisplayFormat(f"{'dd MMM' if formats.day_first() else 'MMM dd'} yyyy HH:mm")
        self.setCalendarPopup(True)
        self._first = QDateTime(QDate(when.year, when.month, when.day), QTime(when.hour, when.minute), QTimeZone.utc())
        self.setDateTime(self._first)

    @property
    def hours(self) -> float:
        """Left alone, it keeps the seconds that it does not show."""
        self.interpretText()
        if self.dateTime() == self._first:
            return self._given
        return self._plant.hours_of(cast(datetime, self.dateTime().toPython()).replace(tzinfo=None))


class AmountField(QLineEdit):
    def __init__(self, amount: float | None = None) -> None:
        super().__init__("" if amount is None else show_number(round(amount, 6), typing_style().decimal))
        self._given, self._first = amount, self.text()

    def amount(self, signed: bool = False) -> float:
        """Raises InputError unless it holds a number, above 0 if it is not signed."""
        untouched = self.text() == self._first
        found = self._given if untouched else read_number(self.text().strip(), typing_style().decimal)
        if found is None or not (signed or found > 0):
            self.setFocus()
            raise InputError.because(f'"{self.accessibleName()}" needs a number{"" if signed else " above 0"}.')
        return found


def choice_field(names: Iterable[str], chosen: str | None = None) -> QComboBox:
    box = QComboBox(maxVisibleItems=20, minimumContentsLength=16)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems(list(names))
    box.setCurrentIndex(max(box.findText(chosen or ""), 0))
    return box


def places_of(plant: Plant) -> list[str]:
    """What a row of Downtime or Shifts may name: the units, then the stages."""
    return list(dict.fromkeys([*plant.unit, *(unit.stage for unit in plant.units if unit.stage)]))


def sentence_of(error: InputError | FileError) -> str:
    if isinstance(error, FileError):
        return str(error)
    more = [f"… and {len(error.problems) - 4:,} more"] if len(error.problems) > 4 else []
    return "\n".join([*(str(found) if found.place else found.message for found in error.problems[:4]), *more])


class Fields(QFormLayout):
    def __init__(self) -> None:
        super().__init__(horizontalSpacing=12, verticalSpacing=7)

    def add(self, title: str, field: W) -> W:
        field.setAccessibleName(title.replace("&", "") or field.accessibleName())
        self.addRow(title, field)
        return field


class Form(QDialog):
    """It stays open, and says why, as long as what it is to do raises InputError or FileError."""

    def __init__(self, parent: QWidget, title: str, advice: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fields = Fields()
        self.refusal = label(role="error", wrap=True)
        self._do: Callable[[], object] = lambda: None
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        confirm = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        parts = (label(title, "heading"), label(advice, "muted", wrap=True), self.fields, self.refusal, None, buttons)
        self.setLayout(column(*parts, margin=18, spacing=10))
        confirm.setDefault(True)  # only once it is in the dialog
        self.refusal.hide()
        self.setMinimumWidth(460)

    def ask(self, do: Callable[[], object]) -> None:
        self._do = do
        if (first := self.fields.itemAt(0, QFormLayout.ItemRole.FieldRole)) and (field := first.widget()):
            field.setFocus(Qt.FocusReason.TabFocusReason)
        self.open()

    def accept(self) -> None:
        try:
            self._do()
        except (InputError, FileError) as error:
            self.refusal.setText(sentence_of(error))
            self.refusal.show()
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            super().accept()


def usual_order(plant: Plant, selection: Sequence[Run]) -> tuple[str | None, float | None]:
    """A product and quantity to suggest: those of an order for what is selected, or else of the first order."""
    selected = {run.product for run in selection}
    order = min(plant.orders, key=lambda order: order.product not in selected, default=None)
    return (order.product, order.quantity) if order else (None, None)


def named(name: str, field: W) -> W:
    """For a screen reader, where no label stands beside the field."""
    field.setAccessibleName(name)
    return field
