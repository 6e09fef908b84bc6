"""The day's round: record what was done, replan, promise dates, and find out why there is no plan."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from core.planning import actual_of, record_actuals
from core.plant import InputError, Run
from core.solvers import Options, Solution
from gui.dialogs.record import RecordForm
from gui.dialogs.solve_options import remembered_options
from gui.features.solving import Solving
from gui.formats import runs_named
from gui.main_window import MainWindow
from gui.widgets import action

if TYPE_CHECKING:
    from gui.desk import Desk


class Replanning(QObject):
    def __init__(self, window: MainWindow, solving: Solving) -> None:
        super().__init__(window)
        self._window, self._solving = window, solving
        self._document = document = window.document
        self.replan_action = action(self, "&Replan…", self._replan, "Ctrl+R", "replan")
        self.promise_action = action(self, "&Promise a date…", self._promise, "F7", "promise")
        self._reports = [
            action(self, "&Done as planned", self._record_as_planned, "D"),
            action(self, "&Record what was done…", self._ask_report, "Shift+D"),
        ]
        window.menus["Plan"].addSeparator()
        window.menus["Plan"].addActions([self.replan_action, self.promise_action])
        window.menus["Run"].addActions(self._reports)
        window.menus["Run"].addSeparator()
        window.add_tool(self.replan_action, "Replan")
        window.add_tool(self.promise_action, "Promise")
        window.tools.addSeparator()
        window.enable_when(
            lambda: document.settled and document.solving is None, self.replan_action, self.promise_action
        )
        window.enable_when(window.has_runs_in_hand, self._reports[0])
        window.enable_when(lambda: window.has_runs_in_hand() and len(document.selection) == 1, self._reports[1])
        window.desk_built.connect(self._furnish)
        self._solving.found_none.connect(self._diagnose)

    def _furnish(self, desk: "Desk") -> None:
        desk.gantt.menu.addActions(self._reports)
        desk.gantt.menu.addSeparator()

    def _options(self) -> Options:
        """These searches add pins and deadlines, which only the default method honours in every plant."""
        return replace(remembered_options(self._document.plant_type), method=Options().method)

    def _replan(self) -> None:
        from gui.dialogs.replan import ReplanDialog

        self._window.commit_typing()
        if review := self._document.current_review():
            ReplanDialog(self._window, review, self._solving.solver, self._options()).open()

    def _promise(self) -> None:
        from gui.dialogs.promise import PromiseDialog

        self._window.commit_typing()
        if review := self._document.current_review():
            PromiseDialog(self._window, review, self._solving.solver, self._options()).open()

    def _diagnose(self, solution: Solution) -> None:
        from gui.dialogs.diagnosis import DiagnosisDialog

        self._window.commit_typing()
        DiagnosisDialog(self._window, solution, self._solving.solver, self._options()).open()

    def _record_as_planned(self) -> None:
        document = self._document
        if (review := document.current_review()) and (runs := document.selection):
            try:
                tables = record_actuals(document.tables, map(actual_of, runs), review.schedule)
            except InputError as error:
                self._window.report_failure(error)
                return
            # What went as planned does not put the plan out of date.
            if document.change(f"Record {runs_named(runs)}", tables=tables, plan=document.plan):
                self._say_recorded(runs)

    def _say_recorded(self, runs: tuple[Run, ...]) -> None:
        self._window.say(f"Recorded {runs_named(runs)} under Actuals. Replan takes it into account.")

    def _ask_report(self) -> None:
        document = self._document
        if (review := document.current_review()) is None or not document.selection:
            return
        run = document.selection[0]
        form = RecordForm(self._window, review, run)

        def record() -> None:
            tables = record_actuals(document.tables, [form.report()], review.schedule)
            if document.change(f"Record {run.name}", tables=tables):
                self._say_recorded((run,))

        form.ask(record)
