"""Plants within a plant, which share nothing, solved apart and put together again.

A search of the whole would spend its moves on parts that have nothing to gain, and time all again for a move in one.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import ceil, inf
from threading import Lock
from typing import NamedTuple

from core.plant import TOLERANCE, Plant, Schedule
from core.plant.grouping import grouped
from core.plant.records import During, Figure
from core.solvers.problem.model import Weights
from core.solvers.search import Search
from core.solvers.solution import Options, Solution, Status

# With fewer orders than this, one search does as well.
_MANY_ORDERS = 40
# Shares of the time that is left: for first plans, for a quick look at every part, for the main search of each where
# the longest parts are searched again afterwards, and for each of those searches.
_FIRST_SHARE, _QUICK_SHARE, _MAIN_SHARE, _AGAIN_SHARE = 0.5, 0.1, 0.6, 0.35
_LEAST_SECONDS = 0.4
# Checking the whole plan takes at most one part in so many of the time.
_CHECKING_SHARE = 20

Method = Callable[[Search], object]


class Methods(NamedTuple):
    """For one part: a first plan, and a search until its limit, without or with exact methods."""

    begin: Method
    improve: Method
    improve_and_bound: Method


def separate_plants(plant: Plant) -> list[Plant]:
    """Plants whose objectives add up to this one's or, for the makespan, the largest of which is this one's."""
    if len(plant.orders) < _MANY_ORDERS or _is_one_piece(plant):
        return [plant]
    ties = list(dict.fromkeys(_ties(plant)))
    linked = {unit: {unit} for unit in plant.unit}
    for sharing in grouped(ties, lambda tie: tie[1]).values():
        joined = set().union(*(linked[unit] for unit, _ in sharing))
        linked.update(dict.fromkeys(joined, joined))
    part_of = {name: min(linked[unit]) for unit, tie in ties for name in (("unit", unit), tie)}
    first = next(iter(part_of.values()), "")  # it takes the units and products that have no route
    products = grouped(plant.product, lambda name: part_of.get(name, first))
    units = grouped(plant.unit, lambda name: part_of.get(("unit", name), first))
    parts = [_cut_out(plant, units[key], products[key]) for key in units] if len(units) > 1 else []
    return parts if sum(bool(part.orders) for part in parts) > 1 else [plant]


def _is_one_piece(plant: Plant) -> bool:
    """Whether trucks, sites, a warehouse, or a makespan that is added to costs tie all units together."""
    weights = Weights.of(plant)
    return bool(
        plant.trucks
        or len({unit.site for unit in plant.units}) > 1
        or plant.settings.warehouse_capacity < inf
        or any(row.what == Figure.WAREHOUSE_CAPACITY for row in plant.variations)
        or (weights.makespan and (weights.cost or weights.left_out < inf))
    )


def _ties(plant: Plant) -> Iterator[tuple[str, Hashable]]:
    """Each unit with the products, bases and resources that it may take."""
    yield from ((unit.name, unit.last_product) for unit in plant.units if unit.last_product)
    for product, step, unit in plant.route:
        yield unit, product
        if base := plant.product[product].base:
            yield unit, ("base", base)
        for during in During if plant.needs else ():
            yield from ((unit, ("resource", name)) for name in plant.needs_of(product, step, unit, during))


def _cut_out(plant: Plant, units: Sequence[str], products: Sequence[str]) -> Plant:
    places, names = {None, *units, *(plant.unit[unit].stage for unit in units)}, set(products)
    orders = {row.name: row for row in plant.orders if row.product in names}
    part = replace(
        plant,
        units=tuple(plant.unit[name] for name in units),
        products=tuple(plant.product[name] for name in products),
        routes=tuple(row for row in plant.routes if row.product in names and row.unit in places),
        orders=tuple(orders.values()),
        changeovers=tuple(row for row in plant.changeovers if row.unit in places),
        pins=tuple(row for row in plant.pins if row.product in names or row.order in orders),
    )
    taken = {tie for _, tie in _ties(part)}
    resources = tuple(row for row in plant.resources if ("resource", row.name) in taken)
    needs = tuple(row for row in plant.needs if ("resource", row.resource) in taken)
    return replace(part, resources=resources, needs=needs)


def solve_parts(search: Search, plants: Sequence[Plant], methods: Methods, *, exact: bool = True) -> None:
    """Only if the plants are `exact`, and lack none of the whole's routes, do their bounds and proofs count."""
    team, options = _Team(search, plants, methods, exact), search.options
    for part in team.parts:
        team.search(part, methods.begin, options)
    team.report(at_once=True)
    if options.iterations is None:
        team.search_in_passes()
    else:
        for part in team.parts:
            rounds = max(1, options.iterations * part.size // len(search.plant.orders))
            team.search(part, methods.improve_and_bound, replace(options, iterations=rounds))
    team.report(at_once=True)


class _Part:
    def __init__(self, plant: Plant, start: Schedule | None) -> None:
        self.plant, self.size = plant, len(plant.orders) or 1
        self.schedule = start and Schedule(
            tuple(run for run in start.runs if run.unit in plant.unit and run.product in plant.product),
            outsourced=tuple(each for each in start.outsourced if each.order in plant.order),
            unplanned=tuple(name for name in start.unplanned if name in plant.order),
        )
        self.objective, self.bound, self.latest = inf, 0.0, Solution()
        self.is_exhausted = False
        """Whether its method has ended of its own accord."""


class _PartSearch(Search):
    """It ends with the whole search, and at a plan whose objective is below `enough`."""

    def __init__(
        self, whole: Search, part: _Part, options: Options, hear: Callable[[Solution], None], enough: float
    ) -> None:
        options = options.within(min(options.time_limit, whole.seconds_left))
        super().__init__(part.plant, options, hear, part.schedule, whole.stop)
        self._whole, self._enough = whole, enough
        if part.schedule:
            self.offer(part.schedule)

    @property
    def finished(self) -> bool:
        return self._whole.finished or self.objective < self._enough or super().finished


class _Team:
    def __init__(self, whole: Search, plants: Sequence[Plant], methods: Methods, exact: bool) -> None:
        start = whole.best.schedule if whole.best else whole.start_from
        self.parts = [_Part(plant, start) for plant in plants]
        self._whole, self._methods, self._exact = whole, methods, exact
        self._is_makespan = bool(Weights.of(whole.plant).makespan)
        self._lock, self._next_report, self._passes = Lock(), 0.0, 0

    def search_in_passes(self) -> None:
        """While any part has no plan, the whole has none, so the others wait."""
        whole, cores = self._whole, self._whole.options.workers
        while lacking := [part for part in self._open_parts() if part.objective == inf]:
            self._share_out(lacking, _FIRST_SHARE, bounded=lacking)
            if not self._exact or whole.seconds_left < _LEAST_SECONDS:
                break
        if any(part.objective == inf for part in self.parts):
            return
        if _QUICK_SHARE * whole.seconds_left * cores > _LEAST_SECONDS * len(self.parts):
            self._share_out(self._open_parts(), _QUICK_SHARE)
        if len(parts := self._open_parts()) > 1 and self._is_makespan:
            self._share_out(parts, _MAIN_SHARE, bounded=parts[:1])
        else:
            self._share_out(parts, 1.0, bounded=parts if self._exact else ())
        while whole.seconds_left > _LEAST_SECONDS and (parts := self._open_parts()):
            self._share_out(parts[:cores] if self._is_makespan else parts, _AGAIN_SHARE)

    def search(self, part: _Part, method: Method, options: Options) -> Search:
        enough = inf if part.objective == inf and self._passes else self._enough(part)
        method(search := _PartSearch(self._whole, part, options, partial(self._hear, part), enough))
        return search

    def report(self, *, at_once: bool = False) -> None:
        """Offer the whole search what the parts have found."""
        whole, total = self._whole, max if self._is_makespan else sum
        with self._lock:
            if whole.seconds < self._next_report and not at_once:
                return
            began, objective = whole.seconds, total(part.objective for part in self.parts)
            plans = [plan for part in self.parts if (plan := part.latest.nearest or part.schedule)]
            if len(plans) == len(self.parts) and (at_once or objective < whole.objective - TOLERANCE):
                whole.offer(_joined(plans))
            if self._exact:
                whole.raise_bound(total(part.bound for part in self.parts))
            if self._exact and at_once:
                self._explain()
            self._next_report = whole.seconds + _CHECKING_SHARE * (whole.seconds - began)

    def _open_parts(self) -> list[_Part]:
        """Those that could better the whole: the longest first, or else the smallest, which may leave time over."""
        parts = (part for part in self.parts if part.objective >= self._enough(part) and not part.is_exhausted)
        ordered = sorted(parts, key=lambda part: -part.objective if self._is_makespan else part.size)
        return [] if self._whole.finished else ordered

    def _share_out(self, parts: Sequence[_Part], share: float, bounded: Sequence[_Part] = ()) -> None:
        """Search the parts for a share of the time that is left, each by its size, side by side if they are alike.

        Exact methods take much of a short search, so they only work on the `bounded` ones.
        """
        whole, waiting, sizes = self._whole, deque(parts), [part.size for part in parts]
        lanes = min(whole.options.workers, round(sum(sizes) / max(sizes, default=1))) or 1
        until, self._passes = whole.seconds + share * whole.seconds_left, self._passes + 1
        options = replace(whole.options, seed=whole.options.seed + self._passes, workers=whole.options.workers // lanes)

        def work() -> None:
            while not whole.finished:
                with self._lock:
                    if not waiting:
                        return
                    turns = ceil(sum(part.size for part in waiting) / waiting[0].size / min(lanes, len(waiting)) - 0.01)
                    part = waiting.popleft()
                method = self._methods.improve_and_bound if part in bounded else self._methods.improve
                search = self.search(part, method, options.within((until - whole.seconds) / turns))
                ended_early = not search.finished and search.seconds_left > search.seconds + _LEAST_SECONDS
                part.is_exhausted = part.latest.status == Status.INFEASIBLE or (ended_early and share > _QUICK_SHARE)

        whole.in_parallel(*[work] * lanes)
        self.report(at_once=True)

    def _hear(self, part: _Part, solution: Solution) -> None:
        part.latest, part.bound = solution, max(part.bound, solution.bound or 0.0)
        if solution.score and solution.score.objective <= part.objective:
            part.schedule, part.objective = solution.schedule, solution.score.objective
        self.report()

    def _explain(self) -> None:
        """The parts' reasons begin with one verdict, and may end with the same advice."""
        failed = [part.latest for part in self.parts if part.latest.reasons]
        impossible = [each for each in failed if each.status == Status.INFEASIBLE]
        if told := impossible or failed:
            verdict, others = told[0].reasons[0], [reason for each in told for reason in each.reasons]
            reasons = dict.fromkeys([verdict, *reversed(dict.fromkeys(reversed(others)))])
            (self._whole.prove_infeasible if impossible else self._whole.explain_failure)(reasons)

    def _enough(self, part: _Part) -> float:
        return TOLERANCE + (max(other.bound for other in self.parts) if self._is_makespan else part.bound)


def _joined(plans: Sequence[Schedule]) -> Schedule:
    return Schedule(
        tuple(run for plan in plans for run in plan.runs),
        outsourced=tuple(each for plan in plans for each in plan.outsourced),
        unplanned=tuple(name for plan in plans for name in plan.unplanned),
    )
