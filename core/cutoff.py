"""A Stop that also comes by itself."""

from math import inf
from threading import Event
from time import monotonic


class Cutoff(Event):
    """Stop for one solve: the planner's, or the moment `at` on the monotonic clock, which may be moved."""

    def __init__(self, stop: Event, at: float = inf) -> None:
        super().__init__()
        self._stop = stop
        self.at = at

    def is_set(self) -> bool:
        return self._stop.is_set() or monotonic() >= self.at

    def set(self) -> None:
        """A solver that is stopped from outside, as by Ctrl+C, stops later solves too."""
        self._stop.set()
