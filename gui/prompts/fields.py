"""Fields for a plant's moments, names and amounts."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import cast

from PySide6.QtCore import QDate, QDateTime, Qt, QTime, QTimeZone
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDateTimeEdit, QLineEdit, QSlider

from core.plant import InputError, Plant, Run
from core.sheets.values.numbers import read_number, show_number
from gui import formats
from gui.cell_text import typing_style

EVERY_UNIT = "Every unit"
_SEPARATORS = frozenset("./-:, ")


class DateField(QDateTimeEdit):
    """It takes a date as it is written, with its dots or slashes."""

    def __init__(self, pattern: str) -> None:
        super().__init__()
        self.setTimeZone(QTimeZone.utc())  # the plant's clock has no summer time
        self.setDisplayFormat(pattern)
        self.setCalendarPopup(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt moves on once a part is full, and again at the separator, so that the month would go into the year."""
        if not (event.text() in _SEPARATORS and self.lineEdit().hasSelectedText()):
            super().keyPressEvent(event)


class MomentField(DateField):
    def __init__(self, plant: Plant, hours: float) -> None:
        super().__init__(f"{formats.date_pattern()} HH:mm")
        self._plant, self._given = plant, hours
        when = plant.minute_of(hours)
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


class SteadinessField(QSlider):
    def __init__(self, percent: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(0, 100)
        self.setSingleStep(5)
        self.setValue(percent)

    @property
    def share(self) -> float:
        return self.value() / 100


def choice_field(names: Iterable[str], chosen: str | None = None) -> QComboBox:
    box = QComboBox(maxVisibleItems=20, minimumContentsLength=16)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems(list(names))
    box.setCurrentIndex(max(box.findText(chosen or ""), 0))
    return box


def places_of(plant: Plant) -> list[str]:
    """What a row of Downtime or Shifts may name: the units, then the stages."""
    return list(dict.fromkeys([*plant.unit, *(unit.stage for unit in plant.units if unit.stage)]))


def usual_order(plant: Plant, selection: Sequence[Run]) -> tuple[str | None, float | None]:
    """A product and quantity to suggest: those of an order for what is selected, or else of the first order."""
    selected = {run.product for run in selection}
    order = min(plant.orders, key=lambda order: order.product not in selected, default=None)
    return (order.product, order.quantity) if order else (None, None)
