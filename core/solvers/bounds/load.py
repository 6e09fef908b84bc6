"""A bound from a model that shares the work out among the units and orders their products, but times nothing."""

from collections.abc import Sequence
from math import ceil, inf
from typing import NamedTuple

import numpy as np
from pulp import lpSum

from core.plant import TOLERANCE, Objective, Schedule
from core.plant.grouping import grouped
from core.plant.records import Unit
from core.solvers.bounds.tours import Entries, Tour
from core.solvers.bounds.work import MOST_PAIRS, Work, changeover_pairs
from core.solvers.highs import Expression, Model, Variable
from core.solvers.problem.model import Problem
from core.solvers.search import Search
from core.solvers.shortcuts import Shortcuts

_MOST_CHOICES, _MOST_JOBS = 3000, 250
# Tours of more pairs of products than the first are solved without branching; of more than the second, not at all.
_PAIRS_TO_BRANCH, _PAIRS_IN_TOURS = 4000, 20_000
# A linear program takes a fraction of its limit, and gives nothing if it is cut short.
_SECONDS, _LP_SECONDS = 1.5, 5.0


def least_by_model(search: Search, problem: Problem, works: Sequence[Work], makespan: float) -> float:
    """The objective without lateness, of a plan that makes every order and is no shorter than `makespan`."""
    weights = problem.weights
    if weights.makespan:
        makespan = max(makespan, _without_waits(search, problem, works))
    alike = list(grouped(works, lambda work: (work.product, work.step, *work.modes.items())).values())
    choices, pairs = sum(len(own[0].modes) for own in alike), changeover_pairs(problem.plant, problem.plant.unit)
    bound = weights.makespan * makespan
    if (weights.makespan or weights.cost or weights.makespan_sum) and choices <= _MOST_CHOICES and pairs <= MOST_PAIRS:
        if _PAIRS_TO_BRANCH < pairs <= _PAIRS_IN_TOURS:
            relaxed = _LoadModel(problem, alike, makespan, True).model.solve(search, _LP_SECONDS, solve_relaxation=True)
            bound = max(bound, relaxed.objective if relaxed.optimal else 0.0)
        model = _LoadModel(problem, alike, makespan, pairs <= _PAIRS_TO_BRANCH).model
        bound = max(bound, model.solve(search, _SECONDS, mip_max_nodes=200, mip_heuristic_effort=0.0).bound)
    return ceil(bound - 1e-4) if bound < inf and _is_whole(problem) else bound


def _is_whole(problem: Problem) -> bool:
    """Where every time in the plant is a whole number of hours, so is the best makespan."""
    plant, tasks = problem.plant, problem.tasks
    times = [task.hours(unit) for task in tasks for unit in task.routes] + [task.ready for task in tasks]
    times += [time for route in plant.routes for time in (route.min_wait, route.max_wait)]
    times += [time for it in plant.units for time in (it.available_from, it.final_cleaning, it.cleaning_time or 0)]
    times += [plant.now, *(row.time for row in plant.changeovers), *(unit.clean_every for unit in plant.units)]
    dated = plant.downtime or plant.shifts or plant.resources or any(order.due is not None for order in plant.orders)
    is_plain = plant.settings.objective == Objective.MAKESPAN and not (dated or problem.recipes)
    return is_plain and not any(time % 1 for time in times if time < inf)


def _without_waits(search: Search, problem: Problem, works: Sequence[Work]) -> float:
    """Jobs that pass the same units without a wait cannot overtake, so their makespan is a tour's length (Wismer).

    The tour is offered as a plan too, which is far nearer the best than a search comes.
    """
    by_order = grouped(works, lambda work: work.order.name if work.order else "")
    plant, names, jobs = problem.plant, list(by_order), list(by_order.values())
    ways = {tuple(unit for work in job for unit in work.modes) for job in jobs}
    is_rigid = all(len(work.modes) == 1 and work.hours > TOLERANCE for work in works) and len(ways) == 1
    waits = (plant.longest_wait(it) or it.may_pause for task in problem.tasks for it in task.routes.values())
    if problem.recipes or not is_rigid or len(jobs) > _MOST_JOBS or any(waits):
        return 0.0
    model, hours = Model(), np.array([[work.hours for work in job] for job in jobs])
    ends = hours.cumsum(axis=1)
    delays = (ends[:, None] - (ends - hours)[None]).max(axis=2)
    stops = [(job[0], model.continuous(), model.continuous()) for job in jobs]
    model.require(lpSum(first for _, first, _ in stops) == 1)
    tour = Tour(model, delays, [(first, last, 1, 1) for _, first, last in stops])
    edges = (work.head * first + (work.hours + work.closing) * last for work, first, last in stops)
    model.minimise(tour.length(delays) + lpSum(edges))
    outcome = model.solve(search, _LP_SECONDS)
    if outcome.values:
        lengths = np.pad(delays, (0, 1))
        lengths[:-1, -1] = ends[:, -1]
        path, tasks = tour.rounded(outcome.values, lengths), grouped(problem.tasks, lambda task: task.job.name)
        runs = (
            task.run(min(task.routes), start + end - length, start + end)
            for job, start in zip(path, np.cumsum([0, *delays[path[:-1], path[1:]]]), strict=True)
            for task, end, length in zip(tasks[names[job]], ends[job], hours[job], strict=True)
        )
        search.offer(Schedule(tuple(runs)))
    return outcome.bound


class _Share(NamedTuple):
    """What one unit does of works that are alike."""

    work: Work
    runs: Variable
    part: Expression
    present: Variable
    first: Variable
    last: Variable


class _LoadModel:
    def __init__(self, problem: Problem, alike: Sequence[list[Work]], makespan: float, has_tours: bool) -> None:
        self.plant, self.model, self._has_tours, weights = problem.plant, Model(), has_tours, problem.weights
        self._makespan = self.model.continuous(makespan)
        shares = grouped((entry for own in alike for entry in self._shared_out(own)), lambda entry: entry[0])
        loads = [self._load(unit, [share for _, share in own]) for unit, own in shares.items()]
        costs, ends = lpSum(cost for cost, _ in loads), lpSum(end for _, end in loads)
        self.model.minimise(weights.makespan * self._makespan + weights.cost * costs + weights.makespan_sum * ends)

    def _shared_out(self, alike: list[Work]) -> list[tuple[str, _Share]]:
        """All of the work is done. Unless its runs are given, a plan may make more of them."""
        model, shares, count = self.model, {}, sum(work.runs for work in alike)
        work = alike[0]._replace(head=min(it.head for it in alike), closing=min(it.closing for it in alike))
        for unit, mode in work.modes.items():
            runs, present = model.integer(0, count if work.order else inf), model.binary()
            part = runs / count if work.order else model.continuous(0, 1)
            first, last = model.continuous(), model.continuous()
            for constraint in (part <= present, first <= present, last <= present, present <= runs):
                model.require(constraint)
            model.require(work.quantity / (mode.largest_run or inf) * (1 - 1e-5) * part <= runs)
            shares[unit] = _Share(work, runs, part, present, first, last)
        model.require(lpSum(share.runs for share in shares.values()) >= count)
        model.require(lpSum(share.part for share in shares.values()) == min(1, count))
        return list(shares.items())

    def _load(self, unit: str, shares: list[_Share]) -> tuple[Expression, Expression]:
        """The wait for a unit's first run, its runs, its changeovers and what follows its last fit in the makespan.

        Gives their cost, and the unit's own makespan."""
        model, row, used = self.model, self.plant.unit[unit], self.model.binary()
        waits, hours, tails, costs = [], [], [], []
        for work, runs, part, present, first, last in shares:
            mode = work.modes[unit]
            model.require(present <= used)
            waits.append((work.head if work.holds else max(row.available_from, work.head)) * first)
            hours.append(mode.hours * runs + mode.hours_each * work.quantity * part)
            tails.append(max(row.final_cleaning, work.closing) * last)
            costs.append(mode.cost * runs + mode.cost_each * work.quantity * part)
        model.require(lpSum(share.first for share in shares) == used)
        model.require(lpSum(share.last for share in shares) == used)
        changing, changeover_cost = self._changeovers(row, shares, lpSum(hours), used)
        model.require(lpSum([*waits, *hours, changing, *tails]) <= self._makespan)
        return lpSum([*costs, changeover_cost]), lpSum([*waits, *hours, changing, row.final_cleaning * used])

    def _changeovers(self, unit: Unit, shares: list[_Share], hours: Expression, used: Variable) -> list[Expression]:
        """Their hours and their cost, with the cleanings that fall due. Downtime that cleans may save them all."""
        model, plant, cleanings = self.model, self.plant, self.model.continuous()
        places, per_hour = (None, unit.name, unit.stage), plant.settings.changeover_hour_cost
        is_wiped = any(stop.cleans and stop.unit in places for stop in plant.downtime)
        if is_wiped or not (plant.changeovers or unit.minds_cleaning):
            return [0.0, 0.0]
        for load, most in ((lpSum(share.runs for share in shares), unit.clean_after or inf), (hours, unit.clean_every)):
            model.require(most == inf or load <= most * (cleanings + used))
        ways = [(row.time, row.cost) for row in plant.changeovers if row.cleans and row.unit in places]
        ways += [] if unit.cleaning_time is None else [(unit.cleaning_time, 0.0)]
        prices = np.min([(time, cost + time * per_hour) for time, cost in ways or [(0.0, 0.0)]], axis=0)
        own, direct = grouped(shares, lambda share: share.work.product), Shortcuts(plant, unit.name, detours=False)
        lengths = [direct.between(matrix, list(own)) for matrix in (direct.times, direct.costs)]
        stops, totals = list(map(self._stop, own.values())), [model.continuous() for _ in lengths]
        tour = Tour(model, lengths[0], stops) if self._has_tours else Entries(stops)
        for total, between, price in zip(totals, lengths, prices.tolist(), strict=True):
            model.require(total >= tour.length(between))
            if unit.minds_cleaning:  # a changeover may serve as a cleaning
                model.require(total >= price * cleanings + tour.length(np.maximum(0.0, between - price)))
        return totals

    def _stop(self, shares: Sequence[_Share]) -> tuple[Expression, ...]:
        _, runs, _, present, firsts, lasts = zip(*shares, strict=True)
        is_visited = self.model.continuous()
        for one in present:
            self.model.require(is_visited >= one)
        return lpSum(firsts), lpSum(lasts), is_visited, lpSum(runs)
