"""When can we deliver this much of that product?"""

from dataclasses import replace
from datetime import datetime, time, timedelta
from threading import Event
from typing import cast

from PySide6.QtCore import QDate, QTimer
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from core.planning import Promise, Solver, compare, promise
from core.planning.promising import sentences
from core.plant import words
from core.rules import Review
from core.solvers import Options, solve_apart
from core.solvers.child import Standby
from gui import formats
from gui.dialogs.enquiry import Enquiry, Proposal
from gui.main_window import MainWindow
from gui.prompts.fields import AmountField, DateField, choice_field, usual_order
from gui.widgets import row

_LOOK_MS = 100


class PromiseDialog(Enquiry):
    """The first date shows, and can be accepted, while the search goes on for an earlier one."""

    def __init__(self, window: MainWindow, review: Review, solver: Solver, options: Options) -> None:
        advice = "The earliest date for a new order that makes no other order late, and no late one later."
        super().__init__(window, "Promise a date", advice, "Find the date")
        self._standby = Standby(review.plant.type) if solver is solve_apart else None
        self._review, self._solver, self._options = review, self._standby or solver, options
        self._heard: list[Promise] = []
        self._found: Promise | None = None
        plant = review.plant
        product, quantity = usual_order(plant, self.document.selection)
        measure = plant.settings.quantity_unit
        self.product = self.fields.add("&Product", choice_field(plant.product, product))
        self.quantity = self.fields.add(
            f"&Quantity ({formats.menu_text(measure)})" if measure else "&Quantity", AmountField(quantity)
        )
        self._add_wanted_date()
        self.name = self.fields.add("&Order", QLineEdit(placeholderText="Its number or name, if it has one yet"))
        self.seconds = self.fields.add("&Search for", QSpinBox(minimum=1, maximum=600, value=5, suffix=" s"))
        self.rearrange = self.fields.add("", QCheckBox("Other runs may &move, if that gives an earlier date"))
        self.rearrange.setChecked(True)
        self.at_a_price = QCheckBox("Meet the wanted date &at that price")
        self.body.insertWidget(self.body.indexOf(self.tabs), self.at_a_price)
        self.at_a_price.hide()
        self.at_a_price.clicked.connect(lambda: self._show(self._found))
        changes = (self.product.activated, self.quantity.textEdited, self.name.textEdited, self.rearrange.clicked)
        for changed in (*changes, self.has_wish.clicked, self.wish.dateChanged):
            changed.connect(lambda *_: self._withdraw())
        self._look = QTimer(self, interval=_LOOK_MS)
        self._look.timeout.connect(self._show_latest)
        self.product.setFocus()

    @property
    def wanted(self) -> float | None:
        """The end of the day that is asked for."""
        self.wish.interpretText()
        day = datetime.combine(cast(datetime, self.wish.date().toPython()), time())
        return self._review.plant.hours_of(day + timedelta(days=1)) if self.has_wish.isChecked() else None

    def enquire(self) -> None:
        tables, review, solver, wanted = self.document.tables, self._review, self._solver, self.wanted
        product, quantity, name = self.product.currentText(), self.quantity.amount(), self.name.text().strip() or None
        options, rearrange = replace(self._options, time_limit=self.seconds.value()), self.rearrange.isChecked()
        self._withdraw()
        hear = self._heard.append

        def work(stop: Event) -> Promise | None:
            return promise(
                *(tables, review, product, quantity, solver, options),
                name=name,
                wanted=wanted,
                rearrange=rearrange,
                on_progress=hear,
                stop=stop,
            )

        self.search(work, options.time_limit, self._show)
        self._look.start()

    def done(self, result: int) -> None:
        super().done(result)
        if self._standby:
            self._standby.close()

    def _add_wanted_date(self) -> None:
        soon = self._review.plant.date_of(self._review.plant.now + 48)
        self.has_wish, self.wish = QCheckBox("It is &wanted by"), DateField(formats.date_pattern())
        self.wish.setAccessibleName("Wanted by")
        self.wish.setDate(QDate(soon.year, soon.month, soon.day))
        self.wish.setEnabled(False)
        self.has_wish.toggled.connect(self.wish.setEnabled)
        (both := QWidget()).setLayout(row(self.has_wish, self.wish, None, spacing=8))
        self.fields.addRow("", both)

    def _withdraw(self) -> None:
        self._heard, self._found = [], None
        self.at_a_price.setChecked(False)
        self.at_a_price.hide()
        self.answer()

    def _show_latest(self) -> None:
        if not self.searching or not self.isVisible():
            self._look.stop()
        elif self._heard and self._heard[-1] is not self._found:
            self._show(self._heard[-1])

    def _show(self, found: Promise | None) -> None:
        self._found, before = found, self._review
        if self._standby and not self.searching:
            self._standby.get_ready()
        if found is None:
            more = ", or add periods to the plan" if before.plant.periods else ""
            self.answer("No date was found", [f"Search for longer, or ask for less{more}."])
            return
        costly = found.as_wanted if found.harmless else found
        self.at_a_price.setVisible(costly is not None)
        chosen = costly if costly and self.at_a_price.isChecked() else found
        plant, order, comparison = chosen.review.plant, chosen.order, compare(before, chosen.review)
        said = sentences(before, found, self.wanted)[chosen.harmless :]  # the heading has the chosen date
        remarks = ["Looking for an earlier date…"] if self.searching else said
        is_acceptable = chosen.harmless or self.at_a_price.isChecked()
        self.answer(
            f"{words.quantity(plant, order.quantity)} of {order.product} by {formats.moment(plant, chosen.when)}",
            [*remarks, *[f"Accept adds the order as {order.name}, and keeps the plan on the chart."] * is_acceptable],
            Proposal(f"Promise {order.name}", chosen.tables, chosen.review) if is_acceptable else None,
            (plant, [comparison.orders, chosen.moved, comparison.figures]),
        )
        if shown := is_acceptable and self.document.shown:
            self.document.select(shown.report.runs_for(order))
