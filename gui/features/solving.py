"""Solve and Stop, with the plan improving on screen in between."""

import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from time import monotonic

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QToolButton

from core.files import FileError
from core.planning import Solver, orders_in_the_way, plan_the_rest
from core.planning.pin_problems import pin_problems
from core.plant import Schedule, Tables, build_plant, words
from core.plant.schema import with_setting
from core.project import BASE, Plan, Project
from core.rules import check
from core.solvers import Solution, SolverCrashError, Status, solve_apart
from gui.dialogs.solve_options import SolveOptionsDialog, remembered_options
from gui.icons import icon
from gui.main_window import MainWindow
from gui.panels.solve_gauge import SolveGauge
from gui.prompts.messages import tell
from gui.shown import Shown
from gui.solve_thread import SolveRequest, SolveThread
from gui.widgets import action

log = logging.getLogger(__name__)
_TICK_MS = 100
# Drawing better plans may take up this share of the main thread's time, however large they are.
_DRAWING_SHARE = 0.15
_CHECKPOINT_SECONDS = 5.0


class Solving(QObject):
    improved = Signal(Solution)
    """A better plan is on screen."""
    ended = Signal(Solution)
    """The solve is over, and its plan, if any, is saved."""
    found_none = Signal(Solution)
    """A solve of the scenario on screen has run its course without a plan."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self.solver: Solver = solve_apart
        """What every search in the window solves with."""
        self.was_stopped = False
        self._thread: SolveThread | None = None
        self._then: Callable[[Solution], object] | None = None
        self._scenario = BASE
        self._tables: Tables = {}
        self._drawn = Solution()
        self._next_drawing = 0.0
        self._kept, self._next_checkpoint = Solution(), 0.0
        self.solve_action = action(self, "&Solve", self.solve, "F5", "solve")
        self.afresh_action = action(self, "Solve from scrat&ch", lambda: self.solve(afresh=True), "Ctrl+F5")
        self.stop_action = action(self, "S&top", self.stop, "Shift+F5", "stop")
        self.options_action = action(self, "Solve &options…", self._ask_options, "Ctrl+,", "options")
        window.menus["Plan"].addActions([self.solve_action, self.afresh_action, self.stop_action, self.options_action])
        window.enable_when(
            lambda: self._document.project and not self.running,
            self.solve_action,
            self.afresh_action,
            self.options_action,
        )
        window.enable_when(lambda: self.running, self.stop_action)
        self._fill_tool_bar()
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        window.leaving_project.connect(self._stop_and_wait)
        self._show_state()

    @property
    def running(self) -> bool:
        return self._thread is not None

    def solve(self, afresh: bool = False) -> None:
        window, document = self._window, self._document
        window.commit_typing()
        plant = document.current_plant()
        start_from = document.plan.schedule if document.plan and not afresh else None
        if causes := orders_in_the_way(document.tables, plant):
            self._offer_the_rest(causes, start_from)
            return
        if plant is None:
            errors = [found for found in document.inspection.problems if not found.warning]
            heading = f"The tables have {words.counted(len(errors), 'problem')} to mend first"
            message = tell(
                window, heading, "Each is also listed under Problems.", [*map(str, errors)], "Go to the first"
            )
            if window.desk:
                message.accepted.connect(partial(window.desk.show_cell, errors[0]))
            return
        request = SolveRequest(plant, remembered_options(plant.type), start_from)
        if clashes := pin_problems(document.tables, plant):
            advice = "Unpin one run of each clash, or change its row in Pins. Each is also listed under Problems."
            message = tell(window, "These pins cannot all be kept", advice, [*map(str, clashes)], "Solve anyway")
            message.accepted.connect(lambda: self.start(request))
        else:
            self.start(request)

    def _offer_the_rest(self, causes: Mapping[str, str], start_from: Schedule | None) -> None:
        plant = build_plant(plan_the_rest(self._document.tables))
        request = SolveRequest(plant, remembered_options(plant.type), start_from, plans_the_rest=True)
        heading = f"{words.counted(len(causes), 'order')} cannot be made"
        advice = "The others can be planned all the same. What is left out stays on order, in the tab Left out."
        lines = [f"{name}: {cause}" for name, cause in causes.items()]
        message = tell(self._window, heading, advice, lines, "Plan the rest")
        message.accepted.connect(lambda: self.start(request))
        about_orders = (found for found in self._document.inspection.problems if found.table == "orders")
        if (desk := self._window.desk) and (first := next(about_orders, None)):
            message.add_choice("Go to the first", partial(desk.show_cell, first))

    def start(self, request: SolveRequest) -> None:
        document = self._document
        if self.running or document.project is None:
            return
        if document.project.read_only:
            document.perform(Project.ensure_editable)
            return
        self._scenario = document.scenario if request.queued is None else request.queued
        self._tables, self._drawn = document.project.tables(self._scenario), Solution()
        self._kept, self._next_checkpoint = Solution(), monotonic() + 1
        self._thread = SolveThread(self, request, self.solver)
        self._thread.finished.connect(self._collect)
        self._thread.start()
        self._timer.start()
        self.was_stopped = False
        document.mark_solving(self._scenario)
        self._show_state()
        if (desk := self._window.desk) and self._scenario == document.scenario:
            if request.queued is None:
                desk.show_chart()
            desk.gantt.empty.say(
                "Looking for a first plan…", "It appears here, and improves until you press Stop or time is up."
            )

    def when_ended(self, then: Callable[[Solution], object]) -> None:
        """Once, for the solve that is running."""
        self._then = then

    def stop(self) -> None:
        if self._thread:
            self._thread.stop.set()
            self.was_stopped = True

    def _fill_tool_bar(self) -> None:
        self.button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setMinimumWidth(100)
        self.button.setProperty("role", "primary")
        self.button.clicked.connect(lambda: (self.stop_action if self.running else self.solve_action).trigger())
        self._gauge = SolveGauge()
        tools = self._window.tools
        tools.addWidget(self.button)
        tools.addAction(self.options_action)
        self._gauge_place = tools.addWidget(self._gauge)
        tools.addSeparator()

    def _show_state(self) -> None:
        current = self.stop_action if self.running else self.solve_action
        self.button.setText(current.iconText())
        self.button.setToolTip(current.toolTip())
        self.button.setIcon(icon("stop" if self.running else "solve", "#FFFFFF"))
        self._gauge_place.setVisible(self.running)
        self._gauge.reset()
        self._window.refresh_actions()

    def _ask_options(self) -> None:
        dialog = SolveOptionsDialog(self._window, self._document.plant_type)
        dialog.ask(dialog.remember)

    def _tick(self) -> None:
        if thread := self._thread:
            self._gauge.advance(thread.seconds, thread.request.options.time_limit)
            if self._drawn.score == thread.solution.score:
                self._window.figures.note_search(thread.solution.score, thread.watch.seconds_unbeaten)
            if self._is_worth_keeping(thread.solution):  # in a large plant, one such task is pause enough for a tick
                self._keep_checkpoint(thread.solution)
            elif (began := monotonic()) >= self._next_drawing and self._document.scenario == self._scenario:
                self._draw(thread.request, thread.solution)
                self._next_drawing = began + (monotonic() - began) / _DRAWING_SHARE

    def _is_worth_keeping(self, solution: Solution) -> bool:
        return solution.score != self._kept.score and monotonic() > self._next_checkpoint

    def _keep_checkpoint(self, solution: Solution) -> None:
        """So that a power cut costs a few seconds of search at most."""
        self._kept, self._next_checkpoint = solution, monotonic() + _CHECKPOINT_SECONDS
        if (project := self._document.project) and solution.schedule:
            with suppress(FileError):  # saving the final plan will report it, once
                project.keep_checkpoint(self._plan_from(project, solution.schedule, solution.bound), self._scenario)

    def _draw(self, request: SolveRequest, solution: Solution) -> None:
        document, before = self._document, self._drawn
        if solution.schedule is None or (solution is before and document.previewing):
            return
        self._drawn = solution
        if document.previewing and document.shown and solution.score == before.score:
            document.preview(replace(document.shown, bound=solution.bound))
        else:
            document.preview(Shown.of(check(request.plant, solution.schedule), solution.bound))
            self.improved.emit(solution)

    def _stop_and_wait(self) -> None:
        if self._thread:
            self.stop()
            self._end(self._thread)

    def _collect(self) -> None:
        if self._thread and self.sender() is self._thread:
            self._end(self._thread)

    def _end(self, thread: SolveThread) -> None:
        thread.wait()
        thread.deleteLater()
        self._timer.stop()
        self._thread = None
        self._document.mark_solving(None)
        self._document.perform(lambda project: self._save(project, thread.solution, thread.request))
        self._document.preview(None)
        self._window.figures.note_search(thread.solution.score, thread.watch.seconds_unbeaten)
        self._show_state()
        self._answer(thread)
        self.ended.emit(thread.solution)
        then, self._then = self._then, None
        if then:
            then(thread.solution)

    def _save(self, project: Project, solution: Solution, request: SolveRequest) -> None:
        if solution.schedule is None or self._scenario not in (each.id for each in project.scenarios()):
            return
        plan = self._plan_from(project, solution.schedule, solution.bound)
        if request.plans_the_rest:
            price = request.plant.settings.unplanned_cost
            tables = with_setting(project.tables(self._scenario), "unplanned_cost", price)
            project.change("Plan the rest", self._scenario, tables=tables, plan=plan)
        else:
            project.change("Solve", self._scenario, plan=plan)

    def _plan_from(self, project: Project, schedule: Schedule, bound: float | None) -> Plan:
        stale = project.tables(self._scenario) != self._tables
        return Plan(schedule, None if stale else bound, stale)

    def _answer(self, thread: SolveThread) -> None:
        solution, error, window = thread.solution, thread.error, self._window
        if isinstance(error, SolverCrashError):
            log.error("The solver crashed: %s", error.details)
            kept = "The best plan that it had found is kept." if solution.schedule else "Nothing has been changed."
            advice = error.load_failure or "Solve again, or try another method in Solve options."
            tell(window, "The solver stopped unexpectedly", f"{kept} {advice}")
        elif error:
            window.report_failure(error)
        elif solution.status == Status.OPTIMAL:
            window.say("Done. No better plan is possible.")
        elif solution.schedule is not None:
            window.say(
                f"{'Stopped' if thread.stop.is_set() else 'Done'}. The best plan is kept; Solve goes on from it."
            )
        elif thread.stop.is_set():
            window.say("Stopped before a plan was found. Nothing has been changed.")
        elif thread.request.queued is None and self._scenario == self._document.scenario:
            self.found_none.emit(solution)
        else:
            window.say("No plan was found.")
