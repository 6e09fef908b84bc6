"""When can we deliver this much of that product?"""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox

from core.planning import Promise, Solver, compare, promise
from core.plant import words
from core.rules import Review
from core.solvers import Options
from gui import formats
from gui.dialogs.enquiry import Enquiry, Proposal
from gui.main_window import MainWindow
from gui.prompts.fields import AmountField, choice_field, usual_order


class PromiseDialog(Enquiry):
    def __init__(self, window: MainWindow, review: Review, solver: Solver, options: Options) -> None:
        advice = "The earliest date for a new order that makes no other order later."
        super().__init__(window, "Promise a date", advice, "Find the date")
        self._review, self._solver, self._options = review, solver, options
        plant = review.plant
        product, quantity = usual_order(plant, self.document.selection)
        measure = plant.settings.quantity_unit
        self.product = self.fields.add("&Product", choice_field(plant.product, product))
        self.quantity = self.fields.add(
            f"&Quantity ({formats.menu_text(measure)})" if measure else "&Quantity", AmountField(quantity)
        )
        self.name = self.fields.add("&Order", QLineEdit(placeholderText="Its number or name, if it has one yet"))
        self.seconds = self.fields.add("&Search for", QSpinBox(minimum=1, maximum=600, value=5, suffix=" s"))
        self.rearrange = self.fields.add("", QCheckBox("Other runs may &move, if that gives an earlier date"))
        self.rearrange.setChecked(True)
        for changed in (self.product.activated, self.quantity.textEdited, self.name.textEdited, self.rearrange.clicked):
            changed.connect(lambda *_: self.answer())
        self.product.setFocus()

    def enquire(self) -> None:
        tables, review, options = self.document.tables, self._review, self._options
        product, quantity, name = self.product.currentText(), self.quantity.amount(), self.name.text().strip() or None
        options, rearrange, solver = (
            replace(options, time_limit=self.seconds.value()),
            self.rearrange.isChecked(),
            self._solver,
        )
        self.search(
            lambda stop: promise(
                tables, review, product, quantity, solver, options, name=name, rearrange=rearrange, stop=stop
            ),
            options.time_limit,
            self._show,
        )

    def _show(self, found: Promise | None) -> None:
        if found is None:
            more = ", or add periods to the plan" if self._review.plant.periods else ""
            self.answer("No date was found", [f"Search for longer, or ask for less{more}."])
            return
        plant, order = found.review.plant, found.order
        self.answer(
            f"{words.quantity(plant, order.quantity)} of {order.product} by {formats.moment(plant, found.when)}",
            [f"No other order gets later. Accept adds the order as {order.name}, due then, and keeps this plan."],
            Proposal(f"Promise {order.name}", found.tables, found.review),
            (plant, [found.moved, compare(self._review, found.review).figures]),
        )
        known = set(self._review.schedule.runs)
        self.document.select(
            run
            for run in found.review.schedule.runs
            if run.order == order.name or (not run.order and run.product == order.product and run not in known)
        )
