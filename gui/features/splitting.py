"""Splitting runs, joining them again, and closing the gaps that cancelled orders leave."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from core.planning import Parts, close_gaps, join, split
from core.planning.links import is_vessel
from core.plant import InputError, PlantType, Run, words
from core.project import Plan
from core.rules import Review
from gui.formats import runs_named
from gui.gantt.forecast import figures_sentence
from gui.main_window import MainWindow
from gui.prompts.fields import AmountField, MomentField, choice_field
from gui.prompts.form import Form, sentence_of
from gui.prompts.messages import tell
from gui.widgets import action

if TYPE_CHECKING:
    from gui.desk import Desk

_ANY_VESSEL = "Whichever suits best"


class Splitting(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._document = document = window.document
        self._actions = splits, joins, closes = (
            action(self, "&Split…", self._ask_split, "S"),
            action(self, "&Join", self._join, "J"),
            action(self, "Close the &gap", self._close_gap, "Ctrl+L"),
        )
        window.menus["Run"].addActions(self._actions)
        window.menus["Run"].addSeparator()
        window.enable_when(lambda: window.has_runs_in_hand() and len(document.selection) == 1, splits)
        window.enable_when(window.has_runs_in_hand, joins)
        window.enable_when(lambda: document.settled, closes)
        window.desk_built.connect(self._furnish)

    def _furnish(self, desk: "Desk") -> None:
        desk.gantt.menu.addActions(self._actions)
        desk.gantt.menu.addSeparator()

    def _ask_split(self) -> None:
        document = self._document
        if (review := document.current_review()) is None or not document.selection:
            return
        plant, run = review.plant, document.selection[0]
        advice = (
            f"It makes {words.quantity(plant, run.quantity)}. The part that you split off starts as soon as it fits."
        )
        form = Form(self._window, f"Split {run.name}", f"{advice} Other runs are pushed along.", "Split")
        quantity = form.fields.add("Split &off", AmountField(_half(review, run)))
        units = [_ANY_VESSEL] * is_vessel(plant, run) + list(plant.options(run.product, run.step))
        unit = form.fields.add("&Unit", choice_field(units, None if is_vessel(plant, run) else run.unit))
        start = form.fields.add("&From", MomentField(plant, run.start))
        if plant.type == PlantType.STAGES:
            form.note("It gets a row of its own in Orders, and still counts towards its order.")

        def do() -> None:
            there = None if unit.currentText() == _ANY_VESSEL else unit.currentText()
            parts = split(document.tables, review, run, quantity.amount(), there, start.hours)
            self._keep(f"Split {run.name}", f"Split {run.name} in two.", review, parts)

        form.ask(do)

    def _join(self) -> None:
        document = self._document
        if (review := document.current_review()) is None or not document.selection:
            return
        try:
            parts = join(document.tables, review, document.selection)
        except InputError as error:
            tell(self._window, "Nothing is joined", sentence_of(error))
            return
        whole = f"{parts.runs[0].name}, {words.quantity(review.plant, parts.runs[0].quantity)}"
        self._keep(f"Join {runs_named(document.selection)}", f"Joined into {whole}.", review, parts)

    def _close_gap(self) -> None:
        """The gap before the selected run; with none, those that cancelled orders leave, or else all."""
        self._window.commit_typing()
        document = self._document
        if (review := document.current_review()) is None:
            return
        try:
            closing = close_gaps(review, min((_free_before(review, run) for run in document.selection), default=None))
        except InputError as error:
            tell(self._window, "Nothing is moved", sentence_of(error))
            return
        is_trimmed = bool(closing.removed) or closing.review.schedule.supplies != review.schedule.supplies
        if not (is_trimmed or closing.pulled):
            self._window.say("No run can start earlier in this sequence.")
        # A plan that was out of date only for its cancelled orders is up to date again.
        elif document.change("Close the gap", plan=self._plan_of(closing.review, fresh=is_trimmed)):
            gone = words.counted(len(closing.removed), "run")
            said = [
                *[f"Took out {gone} that no order needs."] * bool(closing.removed),
                *[f"Made {words.counted(closing.shrunk, 'run')} smaller."] * bool(closing.shrunk),
                f"Pulled {words.counted(closing.pulled, 'run')} earlier.",
            ]
            self._window.say(" ".join(said) + figures_sentence(review, closing.review))

    def _keep(self, step: str, done: str, before: Review, parts: Parts) -> None:
        document, plan = self._document, self._plan_of(parts.review)
        if parts.tables is document.tables:
            saved = document.rearrange(step, parts.review, parts.runs)
        elif saved := document.change(step, tables=parts.tables, plan=replace(plan, bound=None)):
            document.current_plant()
            document.select(parts.runs)
        if saved:
            self._window.say(f"{done}{figures_sentence(before, parts.review)}")

    def _plan_of(self, review: Review, fresh: bool = False) -> Plan:
        plan = self._document.plan
        return (
            replace(plan, schedule=review.schedule) if plan and not (fresh and review.valid) else Plan(review.schedule)
        )


def _half(review: Review, run: Run) -> float:
    product = review.plant.product.get(run.product)
    piece = (product and product.multiple) or (1 if run.quantity >= 2 else run.quantity / 2)
    return piece * (run.quantity / 2 // piece) if piece else 0.0


def _free_before(review: Review, run: Run) -> float:
    earlier = (other for other in review.timeline.by_unit.get(run.unit, ()) if other.start < run.start)
    return min(run.start, max(map(review.timeline.leaves, earlier), default=0.0))
