"""The worker thread that supervises a solver's process."""

from dataclasses import dataclass
from threading import Event
from time import monotonic

from PySide6.QtCore import QObject, QThread

from core.planning import Solver
from core.planning.watching import Watch
from core.plant import Plant, Schedule
from core.solvers import Options, Solution, SolverCrashError


@dataclass(frozen=True, slots=True)
class SolveRequest:
    plant: Plant
    options: Options
    start_from: Schedule | None = None
    queued: int | None = None
    """The scenario, if it is solved in its turn and not because it is on screen."""
    plans_the_rest: bool = False
    """The plant has a price for leaving orders out, which its tables get together with the plan."""
    solver: Solver | None = None
    """In place of the window's own."""


class SolveThread(QThread):
    """Its owner reads `solution` as often as it can draw, so that progress never piles up in the event queue."""

    def __init__(self, parent: QObject, request: SolveRequest, solver: Solver) -> None:
        super().__init__(parent)
        self.request = request
        self.watch = Watch()
        self.error: Exception | None = None
        self.stop = Event()
        self._solver = request.solver or solver
        self._began = monotonic()

    @property
    def seconds(self) -> float:
        return monotonic() - self._began

    @property
    def solution(self) -> Solution:
        return self.watch.solution

    def run(self) -> None:
        request, hear = self.request, self.watch.hear
        try:
            hear(self._solver(request.plant, request.options, hear, request.start_from, self.stop))
        except SolverCrashError as crash:
            hear(crash.solution)
            self.error = crash
        except Exception as error:
            self.error = error
