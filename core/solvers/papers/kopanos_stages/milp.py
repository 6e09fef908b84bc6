"""The `milp` method: the precedence model in one piece."""

from collections import Counter
from collections.abc import Sequence
from math import inf

from core.plant import InputError, Objective, Plant
from core.plant.calendar import WEEK
from core.rules import Review
from core.solvers.engine.solving import open_search
from core.solvers.papers.kopanos_stages.frame import Frame
from core.solvers.papers.kopanos_stages.whole import PrecedenceModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.problem.horizon import horizon_of
from core.solvers.problem.model import Task
from core.solvers.problem.stages import problem_of, tasks_of
from core.solvers.search import Search

# The model has a few constraints for every two tasks that could meet on a unit or share a crew.
MOST_PAIRS = 100_000
# With a limit on rounds in place of time, each round allows this many nodes.
_NODES_A_ROUND = 50


def solve(search: Search) -> None:
    refuse_other_rules("milp", search.plant)
    tasks = tasks_of(search.plant)
    on_units = sum(
        count * (count - 1) // 2 for count in Counter(unit for task in tasks for unit in task.routes).values()
    )
    refuse_if_too_large("milp", on_units + crew_pairs(search.plant, tasks))
    if opened := open_search(search, problem_of(search.plant)):
        solve_whole(search, opened[0].tasks, inf)


def crew_pairs(plant: Plant, tasks: Sequence[Task]) -> int:
    return sum(sum(plant.need(resource, task.product) > 0 for task in tasks) ** 2 for resource in plant.resource_names)


def refuse_if_too_large(method: str, pairs: int) -> None:
    if pairs > MOST_PAIRS:
        raise InputError.because(
            f"This plant is too large for the method {method}, which would weigh {pairs:,} pairs of runs; "
            f"its limit is {MOST_PAIRS:,}. Use the method auto."
        )


def solve_whole(search: Search, tasks: Sequence[Task], seconds: float) -> None:
    deadline = search.seconds + seconds
    if _repeats(search.plant):  # each repeat adds windows, so a short horizon is far quicker, and often enough
        _solve_within(search, tasks, horizon_of(search.plant, tasks, generous=False), seconds)
    _solve_within(search, tasks, inf, deadline - search.seconds)


def _solve_within(search: Search, tasks: Sequence[Task], horizon: float, seconds: float) -> None:
    plant, best, rounds = search.plant, search.best, search.options.iterations
    if search.finished or (seconds <= 0 and rounds is None):
        return
    horizon = min(horizon, horizon_for(plant, tasks, best))
    left_out = _least_left_out(plant, tasks, horizon)
    schedule, outcome = PrecedenceModel(plant, Frame(tasks), horizon).solve(
        search,
        seconds if rounds is None else inf,
        best.schedule if best else None,
        search.offer,
        on_bound=lambda bound: search.raise_bound(min(bound, left_out, search.objective)),
        **({} if rounds is None else {"mip_max_nodes": rounds * _NODES_A_ROUND}),
    )
    if schedule:
        search.offer(schedule)
    if not outcome.infeasible:
        search.raise_bound(min(outcome.bound, left_out))
    elif left_out == inf and search.best is None:
        search.prove_infeasible(["Every sequence of the orders breaks a rule.", *search.solution.reasons])


def horizon_for(plant: Plant, tasks: Sequence[Task], best: Review | None) -> float:
    """As short as possible, since the model's big numbers and windows grow with it."""
    horizon = horizon_of(plant, tasks)
    if best is None:
        return horizon
    dues = [order.due for order in plant.orders if order.due is not None]
    settings, objective = plant.settings, best.score.objective
    if settings.objective in (Objective.MAKESPAN, Objective.MAKESPAN_SUM):
        horizon = min(horizon, objective)
    elif settings.objective == Objective.COST and settings.cost_per_hour:
        horizon = min(horizon, objective / settings.cost_per_hour)
    elif settings.objective == Objective.LATENESS and settings.tardiness_cost and len(dues) == len(plant.orders):
        horizon = min(horizon, max(dues) + objective / settings.tardiness_cost)
    if _repeats(plant):
        horizon = min(horizon, max(2 * best.score.makespan, *dues, 0) + WEEK)
    return max(horizon, best.score.makespan) + 1e-4


def _repeats(plant: Plant) -> bool:
    return any(stop.repeat for stop in plant.downtime) or any(shift.day for shift in plant.shifts)


def _least_left_out(plant: Plant, tasks: Sequence[Task], horizon: float) -> float:
    """A bound on the plans that the model cannot express; infinity if it holds a best plan."""
    settings = plant.settings
    if plant.needs and any(route.may_pause for route in plant.routes):
        return 0.0  # the model keeps a crew through a pause
    dues = [order.due for order in plant.orders if order.due is not None]
    beyond_dues = horizon - max(dues) if len(dues) == len(plant.orders) else -inf
    if (not _repeats(plant) and horizon >= horizon_of(plant, tasks)) or (
        settings.due_dates == "hard" and beyond_dues >= 0
    ):
        return inf
    return {
        Objective.MAKESPAN: horizon,
        Objective.MAKESPAN_SUM: horizon,
        Objective.COST: settings.cost_per_hour * horizon,
        Objective.LATENESS: settings.tardiness_cost * max(0.0, beyond_dues),
    }[settings.objective]
