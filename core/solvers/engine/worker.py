"""One core's search: ever longer cycles of cooling."""

from collections.abc import Iterator
from random import Random

from core.solvers.engine.encoding import Encoding
from core.solvers.engine.improver import Improver
from core.solvers.engine.pace import Pace
from core.solvers.search import Search

FIRST_CYCLE = 16
_GROWTH = 4
# The last cycle leaves this share of the time for polishing the best plan of all the workers.
_POLISH_SHARE = 0.1


class Worker:
    def __init__(self, search: Search, encoding: Encoding, number: int) -> None:
        self.search, self.encoding, self.pace = search, encoding, Pace(search, len(encoding.tasks))
        self.random = Random(f"{search.options.seed} {number}")
        self.improver = Improver(encoding, self.pace, self.random)

    def cycles(self) -> Iterator[int]:
        """The rounds of each cycle: short ones for good plans soon, and then one that takes what time there is."""
        rounds = FIRST_CYCLE
        while not self.pace.finished and self.pace.rounds_left > (1 + _GROWTH / 2) * rounds:
            yield rounds
            rounds *= _GROWTH
        if not self.pace.finished:
            yield max(2, round((1 - _POLISH_SHARE) * self.pace.rounds_left))
