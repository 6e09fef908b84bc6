"""Several solves within one time limit, as replanning, promising and diagnosing need."""

from collections.abc import Callable
from math import inf
from threading import Event
from time import monotonic

from core.cutoff import Cutoff
from core.plant import Plant, Schedule
from core.rules import check
from core.solvers import Options, Solution, Status

Solver = Callable[[Plant, Options, Callable[[Solution], None] | None, Schedule | None, Event | None], Solution]
"""`core.solvers.solve` or `solve_apart`."""
_LEAST_PATIENCE = 1.5
"""Seconds. A solver in a process of its own needs about this long for a first plan."""


class Attempts:
    def __init__(self, solver: Solver, options: Options, stop: Event | None) -> None:
        self._solver, self._options, self._stop = solver, options, stop or Event()
        self._deadline = monotonic() + options.time_limit

    @property
    def seconds_left(self) -> float:
        return 0.0 if self._stop.is_set() else max(0.0, self._deadline - monotonic())

    def solve(
        self,
        plant: Plant,
        start_from: Schedule | None = None,
        *,
        share: float = 1.0,
        patience: float = 1.0,
        enough: float = 1.0,
        on_progress: Callable[[Solution], None] | None = None,
        until: Callable[[Solution], bool] | None = None,
    ) -> Solution:
        """Solve for a share of the time left; stop after `patience` of it without a plan, or `enough` with one.
        It also stops at the first solution with a plan that `until` is content with.

        A valid `start_from` is a plan already, even if the solver has no time to say so.
        """
        known = Solution()
        if start_from is not None and (review := check(plant, start_from)).valid:
            known = Solution(Status.FEASIBLE, start_from, review.score)
        began, seconds = monotonic(), self.seconds_left
        if not seconds or (known.score and not enough):
            return known
        cut = Cutoff(
            self._stop, inf if known.score else began + max(seconds * patience, min(_LEAST_PATIENCE, seconds / 2))
        )

        def hear(solution: Solution) -> None:
            if solution.schedule is not None and cut.at > began:
                cut.at = began if until and until(solution) else began + seconds * enough if enough < 1 else inf
            if on_progress:
                on_progress(solution)

        found = self._solver(plant, self._options.within(seconds * share), hear, start_from, cut)
        return known if known.score and found.schedule is None else found
