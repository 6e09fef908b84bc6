"""Asking how one run really went."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QWidget

from core.planning import actual_of
from core.planning.reported import Reported
from core.plant import PlantType, Run, words
from core.plant.records import Actual
from core.rules import Review
from gui import formats
from gui.prompts.fields import AmountField, MomentField, choice_field
from gui.prompts.form import Form


class RecordForm(Form):
    def __init__(self, parent: QWidget, review: Review, run: Run) -> None:
        advice = "As it really went. What is made too little stays on order, and Replan plans it anew."
        super().__init__(parent, f"Record {run.name}", advice, "Record")
        plant, self._run = review.plant, run
        self._start = self.fields.add("&Started", MomentField(plant, run.start))
        self._end = self.fields.add("&Ended", MomentField(plant, run.end))
        self._running = self.fields.add("", QCheckBox("It is still &running"))
        self._unit = self.fields.add("&Unit", choice_field(plant.options(run.product, run.step), run.unit))
        self._quantity = self.fields.add("&Quantity", AmountField(run.quantity))
        self._more = self.fields.add("", QCheckBox("The rest is not lost, but still &waits before this step"))
        self.fields.setRowVisible(self._more, plant.type == PlantType.STAGES and run.step > plant.steps(run.product)[0])
        for field in (self._end, self._more):
            self._running.toggled.connect(field.setDisabled)
        reports = Reported(plant, review.schedule).reports
        if earlier := next((report.whole for report in reports if report.planned == run), None):
            until = "" if earlier.end is None else f" until {formats.moment(plant, earlier.end)}"
            self.note(
                f"So far {words.quantity(plant, earlier.quantity)} is reported, from "
                f"{formats.moment(plant, earlier.start)}{until}. Give a later start to add a further part."
            )

    def report(self) -> Actual:
        """Raises InputError for a quantity that is no number."""
        real = replace(
            self._run,
            start=self._start.hours,
            end=self._end.hours,
            unit=self._unit.currentText(),
            quantity=self._quantity.amount(signed=True),
        )
        finished = not self._running.isChecked()
        return replace(actual_of(real, finished=finished), more_to_come=finished and self._more.isChecked())
