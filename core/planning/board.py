"""The times of a plan's runs, and their order on each unit, while they are being moved."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf

from core.planning.ties import Links, Tie
from core.plant import TOLERANCE, Plant, Run
from core.plant.grouping import grouped

NOISE = TOLERANCE / 2
Span = tuple[float, float]


class Board:
    """Runs are named by their positions. Fixed runs are obstacles; the loose ones queue on each unit."""

    def __init__(self, plant: Plant, runs: Sequence[Run], links: Links, fixed: Iterable[int] = ()) -> None:
        self.plant, self.runs, self.links = plant, runs, links
        self.fixed = {*fixed, *(n for n, hold in links.vessels.items() if hold.filled is None)}
        self.start = [run.start for run in runs]
        self.end = [run.end for run in runs]
        self.cleaning = [run.cleaning for run in runs]
        self.changeover = [run.changeover for run in runs]
        self.ties: list[list[Tie]] = [[] for _ in runs]
        for tie in links.ties:
            self.ties[tie.before].append(tie)
            self.ties[tie.after].append(tie)
        self.not_before = grouped(links.not_before, lambda limit: limit.run)
        self.keeps: dict[int, list[int]] = {}
        """The runs whose units a run keeps from being freed."""
        for holder, keeper in links.keepers:
            self.keeps.setdefault(keeper, []).append(holder)
        self.tight = bool(self.keeps or links.vessels) or any(tie.most < inf for tie in links.ties)
        """Whether some job cannot wait freely."""
        self.obstacles: dict[str, list[int]] = {}
        self.queues: dict[str, list[int]] = {}
        self.previous: dict[int, int] = {}
        self.next: dict[int, int] = {}

    def line_up(self, runs: Iterable[int] | None = None) -> None:
        """Set the order on each unit of these loose runs, or of all, by their starts."""
        loose = (n for n in (range(len(self.runs)) if runs is None else runs) if n not in self.fixed)
        self.obstacles, self.queues = self._by_unit(self.fixed), self._by_unit(loose)
        self.next = {before: after for queue in self.queues.values() for before, after in pairwise(queue)}
        self.previous = {after: before for before, after in self.next.items()}

    def neighbours(self, n: int, start: float) -> tuple[int | None, int | None]:
        """If the run starts then: the run before it on its unit, and for a loose run the next obstacle."""
        unit, key = self.runs[n].unit, self.start.__getitem__
        obstacles = self.obstacles.get(unit, ())
        if n in self.fixed:
            rows = (self.queues.get(unit, ()), obstacles)
            earlier = (row[at - 1] for row in rows if (at := bisect_left(row, start - 2 * NOISE, key=key)))
            return max(earlier, key=key, default=None), None
        before = self.previous.get(n)
        if not obstacles:
            return before, None
        passed = bisect_right(obstacles, start + NOISE, key=key)
        if passed and (before is None or self.start[obstacles[passed - 1]] > self.start[before]):
            before = obstacles[passed - 1]
        return before, obstacles[passed] if passed < len(obstacles) else None

    def left_by(self, before: int | None, unit: str) -> tuple[str | None, float]:
        """What a unit has made last and from when it is free: after a run or, with None, at the start."""
        if before is None:
            return self.plant.unit[unit].last_product, self.plant.unit[unit].available_from
        return self.runs[before].product, self.leaves(before, self.end[before])

    def leaves(self, n: int, end: float) -> float:
        """When the run frees its unit, if it ends then."""
        if not self.tight:
            return end
        if hold := self.links.vessels.get(n):
            return max(self.start[n], hold.end(self.start, self.end))
        return max(end, self.start[self.links.held_until[n]]) if n in self.links.held_until else end

    def broken_ties(self, runs: Iterable[int]) -> set[Tie]:
        """Of the ties of these runs."""
        ties = (tie for n in runs for tie in self.ties[n] if not tie.working)
        return {tie for tie in ties if not tie.least - NOISE <= tie.hours(self.start, self.end) <= tie.most + NOISE}

    def overlaps(self) -> Iterator[tuple[int, int]]:
        """The neighbours on a unit of which the first has not left when the second starts."""
        for queue in self._by_unit(range(len(self.runs))).values():
            yield from ((n, m) for n, m in pairwise(queue) if self.leaves(n, self.end[n]) > self.start[m] + TOLERANCE)

    def result(self) -> list[Run]:
        for n in self.links.vessels:
            if abs((end := self.leaves(n, self.end[n])) - self.end[n]) > NOISE:
                self.end[n] = end
        places = zip(self.runs, self.start, self.end, self.changeover, self.cleaning, strict=True)
        return [
            run
            if start == run.start and end == run.end and span == run.changeover and cleaning == run.cleaning
            else run.retimed(start, end, span, cleaning)
            for run, start, end, span, cleaning in places
        ]

    def _by_unit(self, positions: Iterable[int]) -> dict[str, list[int]]:
        return grouped(sorted(positions, key=self.start.__getitem__), lambda n: self.runs[n].unit)
