"""Scenarios: making, choosing, solving and comparing them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from threading import Event
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QToolButton, QWidget

from core.planning import orders_in_the_way, suppose
from core.plant import Plant, Tables
from core.plant.schema import fold
from core.project import BASE
from core.rules import Review
from core.solvers import Options, Solution
from gui.dialogs.solve_options import remembered_options
from gui.dialogs.what_if import WHAT_IFS, WhatIf
from gui.features.solve_queue import SolveQueue
from gui.features.solving import Solving
from gui.formats import menu_text
from gui.main_window import MainWindow
from gui.prompts.fields import SteadinessField
from gui.prompts.form import Form
from gui.solve_thread import SolveRequest
from gui.widgets import action

if TYPE_CHECKING:
    from gui.desk import Desk
    from gui.panels.scenario_list import ScenarioList

COMPARE, DIFFERENCES = "compare", "differences"


class Scenarios(QObject):
    def __init__(self, window: MainWindow, solving: Solving) -> None:
        super().__init__(window)
        self._window, self._solving = window, solving
        self._document = document = window.document
        self.panel: ScenarioList
        self._origins: dict[int, int] = {}
        """The scenario that each what-if was made from."""
        self._queue = SolveQueue(window, self._solving)
        menu = window.menus["Scenarios"]
        self.what_if = menu.addMenu("&What if")
        for each in WHAT_IFS:
            self.what_if.addAction(
                asking := action(self, f"{each.question.capitalize()}…", partial(self._suppose, each))
            )
            window.enable_when(partial(self._applies, each), asking)
        self.new_action = action(self, "&New scenario…", self._ask_new, "Ctrl+B", "add")
        self.rename_action = action(self, "&Rename…", self._ask_name)
        self.delete_action = action(self, "&Delete", self._delete)
        self.promote_action = action(self, "&Promote to base", self._promote)
        self.solve_all_action = action(self, "Solve &all", self._queue.solve_all, "Ctrl+Shift+F5", "solve")
        self.compare_action = action(self, "&Compare", partial(self._show, COMPARE), "Ctrl+K", "compare")
        differences = action(self, "Di&fferences from the base", partial(self._show, DIFFERENCES))
        menu.addActions([self.new_action, self.rename_action, self.delete_action, self.promote_action])
        menu.addSeparator()
        menu.addActions([self.solve_all_action, self.compare_action, differences])
        window.enable_when(
            lambda: document.project, self.new_action, self.rename_action, self.compare_action, differences
        )
        window.enable_when(
            lambda: document.scenario != BASE and document.solving is None, self.delete_action, self.promote_action
        )
        window.enable_when(lambda: document.project and document.solving is None, self.solve_all_action)
        window.desk_built.connect(self._furnish)

    def _furnish(self, desk: "Desk") -> None:
        from gui.panels.scenario_list import ScenarioList

        self.panel = panel = ScenarioList(self._document)
        what_if = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        what_if.setText("What if…")
        what_if.setMenu(self.what_if)
        what_if.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        panel.tools.addWidget(what_if)
        panel.tools.addActions([self.new_action, self.solve_all_action])
        panel.list.addActions([self.rename_action, self.delete_action, self.promote_action, self.compare_action])
        panel.list.itemDoubleClicked.connect(self._ask_name)
        dock = desk.add_dock("Scenarios", panel, Qt.DockWidgetArea.LeftDockWidgetArea)
        desk.splitDockWidget(dock, desk.docks["Plant"], Qt.Orientation.Vertical)
        desk.add_page(COMPARE, "Compare", "compare", self._comparison_page)
        desk.add_page(DIFFERENCES, "Differences", "differences", partial(self._differences_page, desk))
        for changed in (self._document.history_changed, desk.navigator.page_wanted):
            changed.connect(lambda *_: self._offer_pages(desk))
        # The comparison works in the background while it is in sight, and does not outlast its project.
        self._window.leaving_project.connect(desk.show_chart)
        self._window.leaving_project.connect(self._origins.clear)

    def _offer_pages(self, desk: "Desk") -> None:
        alone = self._document.project is None or len(self._document.project.scenarios()) < 2
        for page in (desk.navigator.pages[COMPARE], desk.navigator.pages[DIFFERENCES]):
            page.setHidden(alone and page is not desk.navigator.currentItem())

    def _comparison_page(self) -> QWidget:
        from gui.panels.comparison import ComparisonPage

        page = ComparisonPage(self._document, self._window.background, self._origins)
        page.export_wanted.connect(partial(self._window.exports.save, "Export the comparison"))
        return page

    def _differences_page(self, desk: "Desk") -> QWidget:
        from gui.panels.differences import DifferencesPage

        page = DifferencesPage(self._document)
        page.cell_wanted.connect(desk.show_cell)
        return page

    def _show(self, page: str) -> None:
        if self._window.desk:
            self._window.desk.show_page(page)

    def _applies(self, what_if: WhatIf) -> object:
        return (plant := self._document.inspection.plant) and what_if.applies(plant)

    def _free_name(self, stem: str) -> str:
        taken = {fold(each.name) for each in self._document.project.scenarios()} if self._document.project else set()
        names = (f"{stem} ({turn})" if turn > 1 else stem for turn in count(1))
        return next(name for name in names if fold(name) not in taken)

    def _branch(self, name: str, tables: Tables | None = None) -> None:
        """Raises ProjectError, for the form to show."""
        if project := self._document.project:
            self._document.switch_to(project.branch(name, self._document.scenario, tables=tables).id)

    def _ask_new(self) -> None:
        self._window.commit_typing()
        advice = f"A copy of {self._document.scenario_name} that follows the base wherever you change nothing."
        form = Form(self._window, "New scenario", advice, "Create")
        name = form.fields.add("&Name", QLineEdit(self._free_name("Trial")))
        form.ask(lambda: self._branch(name.text()))

    def _ask_name(self) -> None:
        document = self._document
        form = Form(self._window, "Rename the scenario", "Its tables and its plan stay as they are.", "Rename")
        name = form.fields.add("&Name", QLineEdit(document.scenario_name))

        def do() -> None:
            if document.project:
                document.project.rename(document.scenario, name.text())
                document.refresh()

        form.ask(do)

    def _delete(self) -> None:
        document, name = self._document, self._document.scenario_name
        self._window.commit_typing()
        if document.perform(lambda project: project.delete(document.scenario)):
            self._window.say(f"{name} is deleted. Undo brings it back.")

    def _promote(self) -> None:
        document, name = self._document, self._document.scenario_name
        self._window.commit_typing()
        if document.perform(lambda project: project.promote(document.scenario)):
            self._window.say(f"The base now has the tables and the plan of {name}. Undo takes that back.")

    def _suppose(self, what_if: WhatIf) -> None:
        document = self._document
        self._window.commit_typing()
        if (plant := document.current_plant()) is None:
            return
        advice = f"This makes a new scenario. {document.scenario_name} stays as it is."
        form = Form(self._window, f"What if {what_if.question}?", advice, "Try it")
        supposing = what_if.fields(form.fields, plant, document.selection)
        base, origin = document.current_review(), document.scenario
        steadiness = form.fields.add("S&teadiness", SteadinessField(what_if.steadiness))
        steadiness.setEnabled(base is not None)
        form.note("At the right end only what the change forces will move, so the comparison shows its effect alone.")
        solve = form.fields.add("", QCheckBox(f"&Plan it, and compare it with {menu_text(document.scenario_name)}"))
        solve.setEnabled(not self._solving.running)
        solve.setChecked(not self._solving.running)

        def do() -> None:
            name, tables = supposing(document.tables)
            self._branch(self._free_name(name), tables)
            if solve.isChecked():
                self._plan_steadily(base, steadiness.share)
                if self._solving.running:
                    self._solving.when_ended(partial(self._compare_if_still_on, origin, document.scenario))

        form.ask(do)

    def _plan_steadily(self, base: Review | None, steadiness: float) -> None:
        plant, solver = self._document.current_plant(), self._solving.solver
        if base is None or plant is None or orders_in_the_way(self._document.tables, plant):
            self._solving.solve()
            return

        def steady(
            plant: Plant, options: Options, hear: Callable[[Solution], None] | None, _: object, stop: Event | None
        ) -> Solution:
            return suppose(base, plant, solver, options, steadiness=steadiness, on_progress=hear, stop=stop)

        # The search adds pins, which only the default method honours in every plant.
        options = replace(remembered_options(plant.type), method=Options().method)
        self._solving.start(SolveRequest(plant, options, solver=steady))

    def _compare_if_still_on(self, origin: int, scenario: int, solution: Solution) -> None:
        desk = self._window.desk
        if solution.schedule is not None and self._document.scenario == scenario and desk and desk.gantt.isVisible():
            self._origins[scenario] = origin
            self._show(COMPARE)
