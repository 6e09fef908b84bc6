"""Solving every scenario in turn."""

from functools import partial

from core.plant import inspect_tables, words
from core.solvers import Solution
from gui.dialogs.solve_options import remembered_options
from gui.features.solving import Solving
from gui.main_window import MainWindow
from gui.prompts.messages import tell
from gui.solve_thread import SolveRequest


class SolveQueue:
    def __init__(self, window: MainWindow, solving: Solving) -> None:
        self._window, self._solving = window, solving
        self._waiting: list[int] = []
        self._unsolved: list[str] = []

    def solve_all(self) -> None:
        self._window.commit_typing()
        if project := self._window.document.project:
            self._waiting, self._unsolved = [scenario.id for scenario in project.scenarios()], []
            self._solve_next()

    def _solve_next(self) -> None:
        project = self._window.document.project
        while project and self._waiting:
            scenario = self._waiting.pop(0)
            if (name := {each.id: each.name for each in project.scenarios()}.get(scenario)) is None:
                continue
            if (plant := inspect_tables(project.tables(scenario)).plant) is None:
                self._unsolved.append(f"{name}: its tables have errors.")
                continue
            plan, options = project.plan(scenario), remembered_options(plant.type)
            self._solving.start(SolveRequest(plant, options, plan.schedule if plan else None, scenario))
            self._solving.when_ended(partial(self._note_outcome, name))
            self._window.say(f"Solving {name}, with {len(self._waiting)} more to come. Stop ends the queue.")
            return
        if self._unsolved:
            heading = f"{words.counted(len(self._unsolved), 'scenario')} got no new plan"
            tell(self._window, heading, "Choose one and press Solve to find out more.", self._unsolved)

    def _note_outcome(self, name: str, solution: Solution) -> None:
        if self._solving.was_stopped:
            return
        if solution.schedule is None:
            self._unsolved.append(f"{name}: {' '.join(solution.reasons[:2]) or 'no plan was found.'}")
        self._solve_next()
