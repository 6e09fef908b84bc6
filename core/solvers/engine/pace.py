"""How one thread spends its rounds of search, and how often it stops to offer a plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from core.solvers.search import Search

# The last cooling ends this long before the limit, which leaves time to check its plan.
_MARGIN_SECONDS, _MARGIN_SECONDS_A_TASK = 0.15, 7e-5


class Pace:
    """A round is a fixed amount of work, so a search with a limit on rounds is the same on any machine."""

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

    def rounds(self, count: int) -> Iterator[float]:
        """The progress, from 0 to 1, at each of `count` rounds; of fewer if time runs short."""
        progress, done = 0.0, 0
        while progress < 1 and not self.finished:
            began = self.search.seconds
            yield progress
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
