"""Taking turns at the cores, so that each taker's time is in proportion to its weight."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from threading import Lock
from time import monotonic
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Turns(Generic[T]):
    """Weighted fair queueing: each taker has a clock that runs the slower the more it weighs. Workers share one."""

    def __init__(self, waits: Mapping[T, float] | None = None) -> None:
        """`waits` are the clocks at the start."""
        self._clocks = dict(waits or {})
        self._under_way: Counter[T] = Counter()
        self._last_seconds: dict[T, float] = {}
        self._lock = Lock()

    @contextmanager
    def turn(self, weights: Mapping[T, float]) -> Iterator[T]:
        """Whose turn it is among these. A turn that is under way is taken to last as long as the one before."""

        def clock(taker: T) -> float:
            coming = self._under_way[taker] * self._last_seconds.get(taker, 0.01)
            return self._clocks.get(taker, 0.0) + coming / weights[taker]

        with self._lock:
            taker = min(weights, key=clock)
            self._under_way[taker] += 1
        began = monotonic()
        yield taker
        with self._lock:
            self._under_way[taker] -= 1
            self._last_seconds[taker] = monotonic() - began
            self._clocks[taker] = self._clocks.get(taker, 0.0) + self._last_seconds[taker] / weights[taker]
