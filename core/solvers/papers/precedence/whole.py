"""Solving a model of the whole plant: how far it has to look, and what its bound says of the plant."""

from collections.abc import Sequence
from math import inf

from core.plant import Plant, Schedule
from core.plant.calendar import WEEK
from core.rules import Review
from core.solvers.papers.precedence.model import PrecedenceModel
from core.solvers.problem.horizon import horizon_of
from core.solvers.problem.model import Task, Weights


def solve_and_bound(
    model: PrecedenceModel, seconds: float, start: Schedule | None, nodes_a_round: int, *, is_exact: bool = True
) -> None:
    """Offer the model's plans. It `is_exact` if it lacks no good plan but by its horizon; then its bounds count too."""
    search = model.search
    left_out = _least_left_out(search.plant, model.timing.frame.tasks, model.timing.horizon) if is_exact else 0.0
    outcome = model.solve(
        seconds,
        start,
        on_solution=model.offer,
        on_bound=(lambda bound: search.raise_bound(min(bound, left_out, search.objective))) if left_out else None,
        nodes_a_round=nodes_a_round,
    )
    if not outcome.infeasible:
        search.raise_bound(min(outcome.bound, left_out, search.objective))
    elif left_out == inf and search.best is None:
        search.prove_infeasible(["Every sequence of the orders breaks a rule.", *search.solution.reasons])


def horizon_for(plant: Plant, tasks: Sequence[Task], best: Review | None) -> float:
    """As short as possible, since the model's big numbers and windows grow with it."""
    horizon = horizon_of(plant, tasks)
    if best is None:
        return horizon
    since, per_hour = _price_of_length(plant)
    if per_hour:
        horizon = min(horizon, since + best.score.objective / per_hour)
    if repeats(plant):
        horizon = min(horizon, max(2 * best.score.makespan, *(order.due or 0.0 for order in plant.orders), 0) + WEEK)
    return max(horizon, best.score.makespan) + 1e-4


def repeats(plant: Plant) -> bool:
    return any(stop.repeat for stop in plant.downtime) or any(shift.day for shift in plant.shifts)


def _least_left_out(plant: Plant, tasks: Sequence[Task], horizon: float) -> float:
    """A bound on the plans that the model cannot express; infinity if it holds a best plan."""
    if plant.needs and any(route.may_pause for route in plant.routes):
        return 0.0  # the model keeps a crew through a pause
    none_is_later = plant.settings.due_dates == "hard" and horizon >= _all_due_by(plant)
    if none_is_later or (not repeats(plant) and horizon >= horizon_of(plant, tasks)):
        return inf
    since, per_hour = _price_of_length(plant)
    return per_hour * max(0.0, horizon - since)


def _price_of_length(plant: Plant) -> tuple[float, float]:
    """From when on each further hour of a plan costs, and how much at least."""
    weights = Weights.of(plant)
    if weights.lateness:
        return _all_due_by(plant), plant.settings.tardiness_cost
    return 0.0, weights.makespan + weights.makespan_sum


def _all_due_by(plant: Plant) -> float:
    """What is in a vessel at the start is packed even if no order waits for it."""
    return inf if plant.contents else max((order.deadline for order in plant.orders), default=inf)
