"""The one door between a method and the world: it takes schedules and bounds, and says when to stop."""

import logging
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from math import inf
from threading import Event, RLock
from time import monotonic

from core.plant import TOLERANCE, Plant, Schedule
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.rules import Review, check
from core.solvers.solution import Options, Solution, Status

log = logging.getLogger(__name__)


class Search:
    """One solve under way. Any thread may call it."""

    def __init__(
        self,
        plant: Plant,
        options: Options,
        on_progress: Callable[[Solution], None] | None = None,
        start_from: Schedule | None = None,
        stop: Event | None = None,
    ) -> None:
        self.plant = plant
        self.options = options
        self.start_from = start_from
        """The plan on screen. It may break rules, or belong to an earlier state of the plant."""
        self.best: Review | None = None
        self.nearest: Review | None = None
        """Of the broken plans that the method has offered, the nearest to valid."""
        self.bound = 0.0
        self._on_progress = on_progress
        self.stop = stop or Event()
        self._abandoned = False
        self._began = monotonic()
        self._found_at = 0.0
        self._impossible = False
        self._reasons: tuple[str, ...] = ()
        self._lock = RLock()

    @property
    def objective(self) -> float:
        return self.best.score.objective if self.best else inf

    @property
    def seconds(self) -> float:
        return monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.options.time_limit - self.seconds)

    @property
    def proven(self) -> bool:
        """A bound above a valid plan is a method's fault, and proves nothing."""
        if self.best is None:
            return False
        at_stake = self.objective - self.best.score.parts.get("Left out", 0.0)
        return abs(self.objective - self.bound) <= TOLERANCE + 1e-7 * at_stake

    @property
    def finished(self) -> bool:
        """Whether to stop now: time is up, Stop was pressed, or there is nothing left to find."""
        return self.stop.is_set() or self._abandoned or self._impossible or self.proven or not self.seconds_left

    @property
    def is_explained(self) -> bool:
        """Whether the method has said what stood in the way."""
        return bool(self._reasons)

    def offer(self, schedule: Schedule) -> Review:
        """Check a schedule, and keep it if it is the best so far or, while none is valid, the nearest to valid."""
        review = check(self.plant, schedule)
        if not review.valid:
            log.debug("Turned down a schedule: %s", review.violations[0])
        with self._lock:
            if review.valid and (self.best is None or _merit(review) < _merit(self.best)):
                self.best, self._found_at = review, self.seconds
                self._report()
            elif self.best is None and schedule is not self.start_from and _is_nearer(review, self.nearest):
                self.nearest = review
                self._report()
        return review

    def raise_bound(self, bound: float) -> None:
        """Record a lower bound. It must hold for every valid plan, not only for those that a model can express."""
        with self._lock:
            if self.bound + 1e-9 < bound < inf:
                self.bound = bound
                self._report()

    def prove_infeasible(self, reasons: Iterable[str]) -> None:
        """Record that no valid plan exists, and why. Like a bound, this must hold for the whole problem."""
        with self._lock:
            self._impossible = True
            self.explain_failure(reasons)

    def explain_failure(self, reasons: Iterable[str]) -> None:
        """Record what stood in the way, to be shown in place of what the nearest plan breaks."""
        with self._lock:
            self._reasons = tuple(reasons)
            self._report()

    def in_parallel(self, *tasks: Callable[[], object]) -> None:
        """Run tasks in threads until all end; HiGHS and compiled kernels release the GIL. One failure ends all."""
        with ThreadPoolExecutor(len(tasks)) as pool:
            futures = [pool.submit(task) for task in tasks]
            try:
                for future in wait(futures, return_when=FIRST_EXCEPTION).done:
                    future.result()
            except BaseException:
                self._abandoned = True
                raise

    @property
    def solution(self) -> Solution:
        with self._lock:
            if self.best is None:
                return self._failure()
            # A bound above a valid plan is a method's fault. It is left as it is, for the tests to see.
            bound = self.objective if abs(self.objective - self.bound) <= TOLERANCE else self.bound
            status = Status.OPTIMAL if self.proven else Status.FEASIBLE
            return Solution(status, self.best.schedule, self.best.score, bound, self._found_at)

    def _failure(self) -> Solution:
        status, bound = (Status.INFEASIBLE, None) if self._impossible else (Status.UNKNOWN, self.bound)
        if (nearest := self.nearest) is None:
            return Solution(status, bound=bound, reasons=self._reasons)
        can_be_shown = nearest.schedule.runs and nearest.score.makespan <= MAX_HOURS
        reasons = self._reasons or tuple(_obstacles(nearest))
        return Solution(status, bound=bound, reasons=reasons, nearest=nearest.schedule if can_be_shown else None)

    def _report(self) -> None:
        if self._on_progress:
            self._on_progress(self.solution)


def _merit(review: Review) -> tuple[float, ...]:
    """Of two plans with one objective, the one with less changing over is better; then that with fewer runs."""
    score = review.score
    return tuple(
        round(figure, 6)
        for figure in (score.objective, score.changeover_hours, len(review.schedule.runs), score.makespan)
    )


def _is_nearer(review: Review, other: Review | None) -> bool:
    return other is None or _distance(review) < _distance(other)


def _distance(review: Review) -> tuple[float, ...]:
    """From valid. Orders that are not served come first, since a plan that makes nothing breaks few rules."""
    unserved = sum(order.name not in review.timeline.completions for order in review.timeline.orders)
    return unserved, len(review.violations), round(sum(violation.amount for violation in review.violations), 6)


def _obstacles(nearest: Review) -> list[str]:
    """What the plan that came nearest to valid breaks, in a few sentences."""
    by_rule = grouped(nearest.violations, lambda violation: violation.rule)
    return [f"The nearest plan breaks a rule. {violation}." for found in by_rule.values() for violation in found[:3]]
