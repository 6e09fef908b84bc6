"""Separate plants solved apart: a search for each, and their plans and bounds put together for the whole."""

from collections.abc import Sequence
from itertools import chain
from threading import Lock

from core.plant import Plant, Schedule
from core.solvers.search import Search

# Checking the whole plan takes at most one part in so many of the time.
_CHECKING_SHARE = 20


class PartSearch(Search):
    """It keeps the time of the whole search, and ends with it."""

    def __init__(self, whole: Search, plant: Plant) -> None:
        start = whole.best.schedule if whole.best else whole.start_from
        super().__init__(plant, whole.options, start_from=start and _within(plant, start), stop=whole.stop)
        self._whole = whole
        if self.start_from:
            self.offer(self.start_from)

    @property
    def seconds(self) -> float:
        return self._whole.seconds

    @property
    def finished(self) -> bool:
        return self._whole.finished or super().finished


class Apart:
    def __init__(self, whole: Search, plants: Sequence[Plant], *, exact: bool) -> None:
        """Only if the plants are `exact`, and lack none of the whole's routes, do their bounds and proofs count."""
        self.whole, self.exact = whole, exact
        self.searches = [whole] if len(plants) == 1 else [PartSearch(whole, plant) for plant in plants]
        self._lock = Lock()
        self._next_report = 0.0

    def report(self, *, at_once: bool = False) -> None:
        """Offer the whole search what the parts have found."""
        whole = self.whole
        with self._lock:
            if len(self.searches) == 1 or (whole.seconds < self._next_report and not at_once):
                return
            began, solutions = whole.seconds, [search.solution for search in self.searches]
            plans = [solution.schedule for solution in solutions if solution.schedule is not None]
            if len(plans) == len(solutions) and sum(it.objective for it in self.searches) < whole.objective - 1e-6:
                runs, bought = chain(*(plan.runs for plan in plans)), chain(*(plan.outsourced for plan in plans))
                whole.offer(Schedule(tuple(runs), outsourced=tuple(bought)))
            if self.exact:
                whole.raise_bound(sum(solution.bound or 0.0 for solution in solutions))
            self._next_report = whole.seconds + _CHECKING_SHARE * (whole.seconds - began)


def _within(plant: Plant, schedule: Schedule) -> Schedule:
    runs = (run for run in schedule.runs if run.unit in plant.unit and run.product in plant.product)
    return Schedule(tuple(runs), outsourced=tuple(part for part in schedule.outsourced if part.order in plant.order))
