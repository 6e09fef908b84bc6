"""The `milp` method: the time-grid model in one piece."""

from math import inf
from random import Random

from core.plant import Objective, Schedule
from core.solvers.network.bounds import raise_bounds, running_cost
from core.solvers.network.drafts import drafts
from core.solvers.network.finishing import hand_in
from core.solvers.network.obstacles import explain
from core.solvers.network.pins import settle_pins
from core.solvers.network.problem import Network
from core.solvers.papers.kopanos_network.grid import Grid, exact_step, step_for
from core.solvers.papers.kopanos_network.model import GridModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.search import Search

MOST_POINTS = 200
_WIDENINGS = 5


def solve(search: Search) -> None:
    refuse_other_rules("milp", search.plant)
    network = Network(search.plant, search.start_from)
    raise_bounds(search, network)
    opening = settle_pins(search, network)
    if opening is not None and (draft := next(drafts(search, network, opening, Random(search.options.seed)))):
        hand_in(search, network, draft)  # which gives the grid its horizon
    horizon = horizon_of(search, network)
    for _ in range(_WIDENINGS):
        if search.finished:
            break
        solve_on_grid(search, Grid(network, step_for(network, horizon, MOST_POINTS), horizon))
        if search.best is not None and horizon >= horizon_of(search, network):
            break
        horizon = horizon_of(search, network) if search.best else 2 * horizon
    explain(search, network)


def horizon_of(search: Search, network: Network) -> float:
    """As long as a plan that beats the best one can be or, where that is unknown, is likely to be."""
    plant, settings = network.plant, network.plant.settings
    if search.best is not None and settings.objective == Objective.MAKESPAN:
        return search.objective + (0 if exact_step(network) else 2 * network.usual_hours)
    dates = [plant.now, *(pin.start or 0.0 for pin in plant.pins), *map(plant.opens, network.of_unit)]
    if settings.earliness_cost:
        dates += [due for _, due, _ in network.dated]
    if search.best is not None:
        return max(search.best.score.makespan, *dates) + 2 * network.usual_hours
    return max(dates) + network.usual_hours * (4 + len(network.of_task))


def solve_on_grid(search: Search, grid: Grid, seconds: float = inf) -> None:
    """Offer what the model finds. Its bound counts only on an exact grid, and only as far as the horizon reaches."""
    network = grid.network
    model = GridModel(grid, grid.slots())
    model.serve_orders()
    beyond = _least_beyond(search, grid) if grid.is_exact else 0.0
    known = search.objective
    if known < inf and grid.is_exact:
        margin = grid.step / 2 if network.plant.settings.objective == Objective.MAKESPAN else 5e-4
        model.model.require(model.model.problem.objective <= known - margin)
    outcome = model.model.solve(
        search,
        seconds,
        on_solution=lambda values: hand_in(search, network, Schedule(model.runs(values))),
        on_bound=lambda bound: search.raise_bound(min(bound, beyond, known)),
    )
    if outcome.infeasible and known == inf:
        return
    search.raise_bound(min(inf if outcome.infeasible else outcome.bound, beyond, known))


def _least_beyond(search: Search, grid: Grid) -> float:
    """A bound on the plans that end after the grid does."""
    settings, makespan = grid.network.plant.settings, grid.points[-1] + grid.step
    if settings.objective == Objective.COST:
        return running_cost(search, grid.network) + settings.cost_per_hour * makespan
    return makespan if settings.objective == Objective.MAKESPAN else 0.0
