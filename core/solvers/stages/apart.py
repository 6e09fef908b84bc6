"""Plants within a plant, which share nothing, solved one at a time.

A search of the whole would spend most of its moves on parts that do not decide the makespan, and time every part
again for a move in one.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from math import ceil, inf
from threading import Lock
from typing import NamedTuple

from core.plant import TOLERANCE, Plant, Schedule
from core.solvers.parts import connected, cut_out, resources_of
from core.solvers.problem.model import Weights
from core.solvers.search import Search
from core.solvers.solution import Options, Solution, Status

# With fewer orders than this, one search does as well.
_MANY_ORDERS = 40
# Shares of the time that is left: for a quick look at every part, for the main search of each where the longest
# parts are searched again afterwards, and for each of those searches.
_QUICK_SHARE, _MAIN_SHARE, _AGAIN_SHARE = 0.1, 0.6, 0.35
_LEAST_SECONDS = 0.4
# Checking the whole plan takes at most one part in so many of the time.
_CHECKING_SHARE = 10

Method = Callable[[Search], object]


class Methods(NamedTuple):
    """For one part: a first plan, and a search until its limit, without or with exact methods."""

    begin: Method
    improve: Method
    improve_and_bound: Method


def separate_plants(plant: Plant) -> list[Plant]:
    """Plants whose objectives add up to this one's or, for the makespan, the largest of which is this one's."""
    weights = Weights.of(plant)
    is_mixed = weights.makespan and (weights.cost or weights.left_out < inf)
    if len(plant.orders) < _MANY_ORDERS or is_mixed or plant.settings.warehouse_capacity < inf:
        return [plant]
    pairs = [(unit, product) for product, _, unit in plant.route]
    ties = [(unit, ("resource", name)) for unit, product in pairs for name in resources_of(plant, unit, product)]
    pairs += ((unit.name, unit.last_product) for unit in plant.units if unit.last_product)
    parts = connected(plant, pairs, ties)
    return [plant] if len(parts) == 1 else [cut for part in parts if (cut := cut_out(plant, part)).orders]


def solve_apart(search: Search, plants: Sequence[Plant], methods: Methods) -> None:
    team, options = _Team(search, plants, methods), search.options
    for part in team.parts:
        team.search(part, methods.begin, options)
    team.report(at_once=True)
    if options.iterations is not None:
        for part in team.parts:
            rounds = max(1, options.iterations * part.size // len(search.plant.orders))
            team.search(part, methods.improve_and_bound, replace(options, iterations=rounds))
    else:
        if _QUICK_SHARE * search.seconds_left * options.workers > _LEAST_SECONDS * len(plants):
            team.share_out(team.open_parts(), _QUICK_SHARE)
        parts = team.open_parts()
        if team.is_makespan:
            team.share_out(parts, _MAIN_SHARE, bounded=parts[:1])
        else:
            team.share_out(parts, 1.0, bounded=parts)
        while not search.finished and search.seconds_left > _LEAST_SECONDS and (parts := team.open_parts()):
            team.share_out(parts[: options.workers] if team.is_makespan else parts, _AGAIN_SHARE)
    team.report(at_once=True)


class _Part:
    def __init__(self, plant: Plant, start: Schedule | None) -> None:
        self.plant, self.size = plant, len(plant.orders)
        self.schedule = start
        if start is not None:
            runs = tuple(run for run in start.runs if run.order in plant.order)
            self.schedule = Schedule(runs, unplanned=tuple(name for name in start.unplanned if name in plant.order))
        self.objective, self.bound = inf, 0.0

    def take(self, solution: Solution) -> None:
        self.bound = max(self.bound, solution.bound or 0.0)
        if solution.score and solution.score.objective <= self.objective:
            self.schedule, self.objective = solution.schedule, solution.score.objective


class _PartSearch(Search):
    """It ends with the whole search, and at a plan whose objective is low `enough`."""

    def __init__(self, whole: Search, part: _Part, options: Options, enough: float) -> None:
        super().__init__(
            part.plant, options.within(min(options.time_limit, whole.seconds_left)), None, part.schedule, whole.stop
        )
        self._whole, self._enough = whole, enough

    @property
    def finished(self) -> bool:
        return self._whole.finished or self.objective <= self._enough or super().finished


class _Team:
    def __init__(self, whole: Search, plants: Sequence[Plant], methods: Methods) -> None:
        self._methods = methods
        self._whole, self.parts = whole, [_Part(plant, whole.start_from) for plant in plants]
        self.is_makespan = bool(Weights.of(whole.plant).makespan)
        self._lock, self._next_report, self._passes = Lock(), 0.0, 0

    def open_parts(self) -> list[_Part]:
        """Those in which a better plan could better the whole, the worst first."""
        parts = (part for part in self.parts if part.objective > self._enough(part))
        return sorted(parts, key=lambda part: -part.objective)

    def share_out(self, parts: Sequence[_Part], share: float, bounded: Sequence[_Part] = ()) -> None:
        """Search the parts on all cores, for a share of the time that is left, each by its size.

        Exact methods take much of a short search, so they only work on the `bounded` ones.
        """
        whole, waiting = self._whole, deque(parts)
        until, cores = whole.seconds + share * whole.seconds_left, min(whole.options.workers, len(parts))
        self._passes += 1

        def work() -> None:
            while not whole.finished:
                with self._lock:
                    if not waiting:
                        return
                    size = sum(part.size for part in waiting)
                    part, lanes = waiting.popleft(), min(cores, len(waiting) + 1)
                    turns = ceil(size / part.size / lanes - 0.01)
                seed, workers = whole.options.seed + self._passes, whole.options.workers // cores
                options = replace(whole.options, seed=seed, workers=workers).within((until - whole.seconds) / turns)
                self.search(
                    part, self._methods.improve_and_bound if part in bounded else self._methods.improve, options
                )
                self.report()

        if parts:
            whole.in_parallel(*[work] * cores)

    def search(self, part: _Part, method: Method, options: Options) -> None:
        method(search := _PartSearch(self._whole, part, options, self._enough(part)))
        part.take(solution := search.solution)
        if solution.status == Status.INFEASIBLE:
            self._whole.prove_infeasible(solution.reasons)
        elif part.objective == inf and not self._whole.finished:
            self._whole.explain_failure(solution.reasons)

    def report(self, *, at_once: bool = False) -> None:
        """Offer the whole search what the parts have found."""
        whole, total = self._whole, max if self.is_makespan else sum
        with self._lock:
            if whole.seconds < self._next_report and not at_once:
                return
            began, objective = whole.seconds, total(part.objective for part in self.parts)
            if objective < inf and (at_once or objective < whole.objective - TOLERANCE):
                plans = [part.schedule for part in self.parts if part.schedule is not None]
                runs, unplanned = chain(*(plan.runs for plan in plans)), chain(*(plan.unplanned for plan in plans))
                whole.offer(Schedule(tuple(runs), unplanned=tuple(unplanned)))
            whole.raise_bound(total(part.bound for part in self.parts))
            self._next_report = whole.seconds + _CHECKING_SHARE * (whole.seconds - began)

    def _enough(self, part: _Part) -> float:
        return TOLERANCE + (max(other.bound for other in self.parts) if self.is_makespan else part.bound)
