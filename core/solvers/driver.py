"""Driving a search: a worker on each core, which cools in ever longer cycles and now and then offers a plan."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from random import Random

from core.solvers.search import Search

FIRST_CYCLE = 16
_GROWTH = 4
# The last cycle leaves this share of the time for polishing the best plan of all the workers.
_POLISH_SHARE = 0.1
# The last cooling ends this long before the limit, which leaves time to check its plan.
_MARGIN_SECONDS, _MARGIN_SECONDS_A_TASK = 0.15, 7e-5


def on_all_cores(search: Search, *workers: Callable[[], object]) -> None:
    """With a limit on rounds they take turns, since threads would race for which of two equal plans is kept."""
    if search.options.iterations is None:
        search.in_parallel(*workers)
    else:
        for work in workers:
            work()


def random_of(search: Search, worker: int) -> Random:
    return Random(f"{search.options.seed} {worker}")


class Pace:
    """How one worker spends its rounds.

    A round is a fixed amount of work, some hundredths of a second, so a search with a limit on rounds is the same on
    any machine.
    """

    def __init__(self, search: Search, tasks: int = 0) -> None:
        self.search = search
        self._margin = _MARGIN_SECONDS + _MARGIN_SECONDS_A_TASK * tasks
        self.rounds_spent = 0
        self._seconds = 0.0
        self._next_offer = 0.0

    @property
    def finished(self) -> bool:
        return self.search.finished or self.rounds_left < 1

    @property
    def rounds_left(self) -> float:
        """By the limit on rounds or else, at the speed so far, on time."""
        if self.search.options.iterations is not None:
            return self.search.options.iterations - self.rounds_spent
        if not self._seconds:
            return inf
        return (self.search.seconds_left - self._margin) * self.rounds_spent / self._seconds

    def cycles(self, rounds: int = FIRST_CYCLE) -> Iterator[int]:
        """The rounds of each cycle: short ones for good plans soon, and then one that takes what time there is."""
        while not self.finished and self.rounds_left > (1 + _GROWTH / 2) * rounds:
            yield rounds
            rounds *= _GROWTH
        if not self.finished:
            yield max(2, round((1 - _POLISH_SHARE) * self.rounds_left))

    def cooling(self, count: int, hot: float, cold: float) -> Iterator[tuple[float, float]]:
        """The temperature, and the progress from 0 to 1, at each of `count` rounds; of fewer if time runs short."""
        progress, done = 0.0, 0
        while progress < 1 and not self.finished:
            began = self.search.seconds
            yield hot * (cold / hot) ** progress, progress
            progress += (1 - progress) / max(1, min(count - done, self.rounds_left))
            done, self.rounds_spent = done + 1, self.rounds_spent + 1
            self._seconds += min(self.search.seconds - began, 2.0)  # the first round may wait for the compiler

    def wants(self, objective: float) -> bool:
        """Whether a plan this good is worth checking now. Checking takes at most a tenth of the time."""
        search = self.search
        if search.options.iterations is not None or objective >= search.objective - 1e-4:
            return False
        return search.seconds >= self._next_offer

    @contextmanager
    def offering(self) -> Iterator[None]:
        began = self.search.seconds
        yield
        self._next_offer = self.search.seconds + max(0.1, 10 * (self.search.seconds - began))
