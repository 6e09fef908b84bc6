"""Pushing runs later, as little as needed. Fixed runs are obstacles; the others keep their order and slide past."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise
from math import inf

from core.planning.links import Links, Tie, is_vessel, job_of, links_of, spans_for
from core.planning.timing import changed_over, end_of, hours_of, needs_of, released, retimed
from core.plant import TOLERANCE, Plant, Run
from core.plant.calendar import WEEK
from core.plant.grouping import grouped
from core.solvers.crews import Crew

_NOISE = TOLERANCE / 2
# Runs that wait for each other in a ring would push each other for ever.
_MOST_PUSHES = 100


def push_aside(
    plant: Plant, runs: Sequence[Run], pinned: Collection[int], moved: Collection[int], vacated: Iterable[Run]
) -> list[Run]:
    """The runs after those at the positions `moved` have taken their new places and left the `vacated` ones."""
    places = [*vacated, *(runs[n] for n in moved)]
    for attempt in _links_to_try(plant, runs):
        board = _Board(plant, runs, attempt, {*pinned, *moved})
        carried = board.carry(moved)
        if board.settle(board.near([*places, *(runs[n] for n in carried)])):
            break
    return board.result()


def push_into_shape(plant: Plant, runs: Sequence[Run], pinned: Collection[int]) -> list[Run]:
    """The runs of an older plan, each put off until it fits the plant as it is now."""
    for attempt in _links_to_try(plant, runs):
        board = _Board(plant, runs, attempt, set(pinned))
        board.line_up()
        if board.settle(range(len(runs))):
            break
    return board.result()


def _links_to_try(plant: Plant, runs: Sequence[Run]) -> Iterator[Links]:
    """All ties; then only those that point forward in time, which can always be met. The checker reports the others."""
    yield (links := links_of(plant, runs))
    forward = (tie for tie in links.ties if tie.least > -inf and runs[tie.before].start <= runs[tie.after].start)
    yield Links([tie._replace(most=inf) for tie in forward], vessels=links.vessels, contents=links.contents)


class _Board:
    """The times of the runs while they are being pushed."""

    def __init__(self, plant: Plant, runs: Sequence[Run], links: Links, fixed: set[int]) -> None:
        self.plant, self.runs, self.links, self.fixed = plant, runs, links, fixed | links.contents
        self.start = [run.start for run in runs]
        self.end = [run.end for run in runs]
        self.ties: list[list[Tie]] = [[] for _ in runs]
        for tie in links.ties:
            self.ties[tie.before].append(tie)
            self.ties[tie.after].append(tie)
        keepers = {**links.held_until, **links.vessels}
        self.kept_by = grouped(keepers, keepers.__getitem__)
        self.tight = bool(keepers) or any(tie.most < inf for tie in links.ties)
        self.crews: dict[str, Crew] = {}
        self.booked: set[int] = set()
        self.queues: dict[str, list[int]] = {}
        self.previous: dict[int, int] = {}
        self.next: dict[int, int] = {}
        self.obstacles = self._by_unit(self.fixed)

    def carry(self, moved: Collection[int]) -> set[int]:
        """Take along what is tied to the moved runs, before the order on each unit is set.

        Otherwise an order that is moved by a week would push a week's work ahead of its later steps.
        """
        self.settle(other for n in moved for other in self._partners(n))
        carried = {n for n, run in enumerate(self.runs) if self.start[n] != run.start}
        if self.tight and (jobs := {job_of(self.runs[n]) for n in moved} - {None}):
            # Where a job cannot wait freely, it could lock with another that it passes on one unit only.
            mates = {n for n, run in enumerate(self.runs) if job_of(run) in jobs}
            self.fixed |= mates
            carried |= mates
        self.line_up()
        return carried

    def line_up(self) -> None:
        """Set the order of the loose runs on each unit."""
        self.obstacles = self._by_unit(self.fixed)
        self.queues = self._by_unit(n for n in range(len(self.runs)) if n not in self.fixed)
        self.next = {before: after for queue in self.queues.values() for before, after in pairwise(queue)}
        self.previous = {after: before for before, after in self.next.items()}

    def near(self, places: Sequence[Run]) -> list[int]:
        """The loose runs that a change at these places can touch directly."""
        found: list[int] = []
        for unit, there in grouped(places, lambda run: run.unit).items():
            queue, since = self.queues.get(unit, []), min(run.start for run in there)
            found += queue[max(0, bisect_left(queue, since, key=self.start.__getitem__) - 1) :]
        if self.plant.needs:
            since = min(run.start for run in places)
            found += (n for n, end in enumerate(self.end) if end > since and needs_of(self.plant, self.runs[n]))
        return found

    def settle(self, disturbed: Iterable[int]) -> bool:
        """Push these runs, and whatever they push. False if there is no end to it."""
        waiting = set(disturbed) - self.fixed
        self._book_crews(waiting)
        rank, pushes = self._ranks(), [0] * len(self.runs)
        heap = [(rank[n], n) for n in waiting]
        heapify(heap)
        while heap:
            n = heappop(heap)[1]
            waiting.remove(n)
            for other in self._push(n):
                if other not in waiting and other not in self.fixed:
                    waiting.add(other)
                    heappush(heap, (rank[other], other))
            pushes[n] += 1
            if pushes[n] > _MOST_PUSHES + 2 * len(self.fixed):
                return False
        return True

    def result(self) -> list[Run]:
        for vessel, pack in self.links.vessels.items():
            self.end[vessel] = max(self.start[vessel], self.end[pack])
        return [
            run if (start, end) == (run.start, run.end) else retimed(run, start, end)
            for run, start, end in zip(self.runs, self.start, self.end, strict=True)
        ]

    def _ranks(self) -> list[float]:
        """Early runs settle first; jobs that cannot wait freely settle whole, which saves going back and forth."""
        if not self.tight:
            return list(self.start)
        jobs = [job_of(run) or n for n, run in enumerate(self.runs)]
        begins = {jobs[n]: self.start[n] for n in sorted(range(len(jobs)), key=self.start.__getitem__, reverse=True)}
        return [begins[job] + run.step * 1e-6 for job, run in zip(jobs, self.runs, strict=True)]

    def _push(self, n: int) -> list[int]:
        """Put one run where it first fits, and give the runs that this may disturb."""
        was = self.start[n]
        self._book(n, False)
        start, end = self._first_fit(n, self._tied_start(n))
        if start > was + _NOISE:
            self.start[n], self.end[n] = start, end
        self._book(n, True)
        if self.start[n] == was:
            return []
        disturbed = self._partners(n)
        for holder in (n, *self.kept_by.get(n, ())):
            if holder in self.fixed:
                disturbed += self.queues.get(self.runs[holder].unit, ())
            elif holder in self.next:
                disturbed.append(self.next[holder])
        if n in self.previous and self.runs[n].unit in self.obstacles:
            disturbed.append(self.previous[n])  # it may now be the one that changes over to an obstacle
        return disturbed

    def _partners(self, n: int) -> list[int]:
        later = [tie.after for tie in self.ties[n] if tie.before == n]
        earlier = [tie.before for tie in self.ties[n] if tie.after == n and tie.most < inf]
        return [*later, *earlier, *self.kept_by.get(n, ())]

    def _tied_start(self, n: int) -> float:
        run, plant = self.runs[n], self.plant
        start = max(self.start[n], released(plant, run), -inf if is_vessel(plant, run) else plant.opens(run.unit))
        for tie in self.ties[n]:
            counted_from = (self.start if tie.from_start else self.end)[tie.before]
            if tie.after == n:
                start = max(start, counted_from + tie.least)
            elif tie.most < inf:
                waits = self.start[tie.after] - counted_from
                if tie.working:
                    waits = plant.calendar(run.unit).working_hours(counted_from, self.start[tie.after])
                start = max(start, self.start[n] + waits - tie.most)
        return start

    def _first_fit(self, n: int, earliest: float) -> tuple[float, float]:
        """The first start and end that nothing stands in the way of. Without any, the first that the unit is free."""
        run, calendar = self.runs[n], self.plant.calendar(self.runs[n].unit)
        route = self.plant.options(run.product, run.step)[run.unit]
        hours = 0.0 if is_vessel(self.plant, run) else hours_of(self.plant, run)
        if n in self.previous:
            earliest = max(earliest, self._leaves(self.previous[n], self.end[self.previous[n]]))
        start, plain = earliest, calendar.always_open and not self.plant.periods and not self.crews
        while start < earliest + 52 * WEEK:
            end = end_of(calendar, start, hours, route.may_pause)
            later = self._unit_free(n, start, end)
            if not plain:
                later = max(later, self._open(n, start, end, hours, route.may_pause))
            if later <= start + _NOISE:
                return start, end
            start = later
        while (later := self._unit_free(n, earliest, earliest + hours)) > earliest + _NOISE:
            earliest = later
        return earliest, end_of(calendar, earliest, hours, route.may_pause)

    def _unit_free(self, n: int, start: float, end: float) -> float:
        """`start` if the run fits between its neighbours there; else the next start worth trying."""
        plant, run = self.plant, self.runs[n]
        obstacles, before = self.obstacles.get(run.unit, ()), self.previous.get(n)
        passed = bisect_right(obstacles, start + _NOISE, key=self.start.__getitem__)
        if passed and (before is None or self.start[obstacles[passed - 1]] > self.start[before]):
            before = obstacles[passed - 1]
        if before is None:
            product, free = plant.unit[run.unit].last_product, plant.unit[run.unit].available_from
        else:
            product, free = self.runs[before].product, self._leaves(before, self.end[before])
        ready = changed_over(plant, run.unit, product, free, run.product)
        if ready > start + _NOISE or passed == len(obstacles):
            return ready
        obstacle, free = obstacles[passed], self._leaves(n, end)
        if n not in self.next or not free - _NOISE <= self.start[self.next[n]] < self.start[obstacle]:
            free = changed_over(plant, run.unit, run.product, free, self.runs[obstacle].product)
        return self.start[obstacle] if free > self.start[obstacle] + _NOISE else start

    def _open(self, n: int, start: float, end: float, hours: float, may_pause: bool) -> float:
        """`start` if calendar, periods and crews allow the run there; else the next start worth trying."""
        run, leaves = self.runs[n], self._leaves(n, end)
        calendar = self.plant.calendar(run.unit)
        later = [start]
        if not calendar.is_open(start, leaves):
            later.append(calendar.earliest_start(start, hours, may_pause))
            later += (stop.end for stop in calendar.stops(end, leaves) if stop.cleans or not may_pause)
        if self.plant.periods:
            later.append(next((opens for opens, closes in spans_for(self.plant, run) if end <= closes + _NOISE), inf))
        later += (
            self.crews[name].short_until(start, end, amount) or start
            for name, amount in needs_of(self.plant, self.runs[n])
        )
        return max(later)

    def _leaves(self, n: int, end: float) -> float:
        if not self.tight:
            return end
        if n in self.links.vessels:
            return max(self.start[n], self.end[self.links.vessels[n]])
        return max(end, self.start[self.links.held_until[n]]) if n in self.links.held_until else end

    def _book_crews(self, waiting: set[int]) -> None:
        """The runs that wait to be pushed get their crews in turn, so that the earlier one wins."""
        if self.plant.needs:
            self.crews = {name: Crew(self.plant, name) for name in self.plant.resource_names}
            self.booked = set()
            for n in self.fixed.union(*self.queues.values()) - waiting:
                self._book(n, True)

    def _book(self, n: int, booked: bool) -> None:
        if self.crews and booked != (n in self.booked):
            self.booked ^= {n}
            for name, amount in needs_of(self.plant, self.runs[n]):
                self.crews[name].book(self.start[n], self.end[n], amount if booked else -amount)

    def _by_unit(self, positions: Iterable[int]) -> dict[str, list[int]]:
        return grouped(sorted(positions, key=self.start.__getitem__), lambda n: self.runs[n].unit)
