"""Pinning runs, and freezing the plan up to a time."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from core.planning import freeze, pin, unfreeze, unpin
from core.plant import InputError, build_plant
from core.rules import check
from gui import formats
from gui.formats import runs_named
from gui.main_window import MainWindow
from gui.prompts.fields import MomentField
from gui.prompts.form import Form
from gui.widgets import action

if TYPE_CHECKING:
    from gui.desk import Desk


class Pinning(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._document = document = window.document
        self._pins = [
            action(self, "&Pin time and unit", self._pin, "P", "pin"),
            action(self, "Pin the &time only", partial(self._pin, unit=False)),
            action(self, "Pin the unit onl&y", partial(self._pin, time=False)),
            action(self, "&Unpin", self._unpin, "U"),
        ]
        self.freeze_action = action(self, "Free&ze up to…", self._ask_freeze, "F8")
        self.unfreeze_action = action(self, "&Unfreeze", self._unfreeze)
        window.menus["Run"].addActions(self._pins)
        window.menus["Run"].addSeparator()
        window.menus["Plan"].addSeparator()
        window.menus["Plan"].addActions([self.freeze_action, self.unfreeze_action])
        window.enable_when(window.has_runs_in_hand, *self._pins)
        window.enable_when(lambda: document.settled, self.freeze_action)
        window.enable_when(
            lambda: document.settled and document.review and document.review.plant.settings.now, self.unfreeze_action
        )
        window.desk_built.connect(self._furnish)

    def _furnish(self, desk: "Desk") -> None:
        desk.gantt.menu.addActions([*self._pins, self.freeze_action])
        desk.gantt.menu.addSeparator()

    def _pin(self, time: bool = True, unit: bool = True) -> None:
        document = self._document
        if (review := document.current_review()) and (runs := document.selection):
            tables = pin(document.tables, review, runs, time=time, unit=unit)
            if not (time and unit):
                pinned = check(build_plant(tables), review.schedule)
                tables = unpin(tables, pinned, runs, time=not time, unit=not unit)
            if document.change(f"Pin {runs_named(runs)}", tables=tables):
                kept = "time and unit" if time and unit else "time" if time else "unit"
                self._window.say(f"Pinned {runs_named(runs)}. Solve keeps the {kept}.")

    def _unpin(self) -> None:
        document = self._document
        if (review := document.current_review()) and (runs := document.selection):
            tables = unpin(document.tables, review, runs)
            if document.change(f"Unpin {runs_named(runs)}", tables=tables):
                self._window.say(f"Unpinned {runs_named(runs)}.")

    def _ask_freeze(self) -> None:
        self._window.commit_typing()
        document = self._document
        if (review := document.current_review()) is None:
            return
        plant, now = review.plant, max(review.plant.settings.now, 0.0)
        advice = "Every run that starts before this is pinned, and no other run can be put there."
        form = Form(self._window, "Freeze the plan", advice, "Freeze")
        selected = min((run.start for run in document.selection), default=now)
        until = form.fields.add("&Up to", MomentField(plant, selected if selected > now else now + 24))

        def do() -> None:
            if until.hours <= now:
                raise InputError.because(f"Choose a time after {formats.moment(plant, now)}.")
            tables = freeze(document.tables, review, until.hours)
            document.change(f"Freeze up to {formats.moment(plant, until.hours)}", tables=tables, plan=document.plan)

        form.ask(do)

    def _unfreeze(self) -> None:
        document = self._document
        if (review := document.current_review()) and document.plan:
            tables = unfreeze(document.tables, review.plant)
            document.change("Unfreeze", tables=tables, plan=replace(document.plan, bound=None))
