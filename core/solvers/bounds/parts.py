"""A bound on the objective from bounds on its parts, for the plant types that have bounds of their own."""

from collections.abc import Callable

from core.plant import Objective, Plant
from core.solvers.problem.model import Weights

_KNOWN = (Objective.MAKESPAN, Objective.LATENESS, Objective.COST, Objective.TOTAL)
Part = Callable[[], float]


def least_objective(plant: Plant, *, makespan: Part, hours_late: Part, cost: Part) -> float:
    """Each part is the least of a plan that makes every order, and is worked out only if it counts."""
    settings, weights = plant.settings, Weights.of(plant)
    if settings.objective not in _KNOWN or settings.unplanned_cost is not None:
        raise ValueError(f"These parts do not bound the objective {settings.objective} of this plant.")
    dated = (order for order in plant.orders if order.due is not None)
    per_late = weights.lateness * min((plant.late_costs(order)[0] for order in dated), default=0.0)
    parts = ((weights.makespan, makespan), (per_late, hours_late), (weights.cost, cost))
    return sum(weight * part() for weight, part in parts if weight)
