"""The integer programmes: teams first where units are dedicated, then batch by batch where the plant is small."""

from collections import Counter
from collections.abc import Mapping
from math import floor, inf

from core.plant import TOLERANCE, InputError, Objective
from core.solvers.papers.adonyi.batch_model import BatchModel
from core.solvers.papers.adonyi.planner import Planner
from core.solvers.papers.adonyi.team_model import TeamModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.papers.precedence.model import solve_and_bound
from core.solvers.problem.teams import TeamRecipe, batches_for
from core.solvers.search import Search

_MOST_PAIRS = 20_000


def solve(search: Search) -> None:
    """One round is one node of HiGHS's tree."""
    refuse_other_rules("milp", search.plant)
    if not (planner := Planner.open(search)):
        return
    if search.best is None:
        planner.improve()
    if not search.finished and not run_models(planner, _MOST_PAIRS, search.seconds_left):
        raise InputError.because('With shared units, this plant has too many batches for "milp". Use "auto".')


def run_models(planner: Planner, most_pairs: int, seconds: float) -> bool:
    """Whether any could run. The model of batches grows with the pairs of runs that may meet on a unit."""
    search, ends, tried = planner.search, planner.search.seconds + seconds, planner.dedicated
    if planner.dedicated:
        _choose_teams(planner, seconds)
    enough = {recipe: _enough_slots(planner, recipe) for recipe in planner.recipes}
    batches = {(run.product, run.batch) for run in (search.best.schedule.runs if search.best else ())}
    made = Counter(product for product, _ in batches)
    likely = {r: min(enough[r], max(made[r.product], batches_for(r.demand, r.largest_batch)) + 1) for r in enough}
    for slots in (likely, enough) if likely != enough else (enough,):
        if slots and _pairs(planner, slots) <= most_pairs and not search.finished:
            model, tried = BatchModel(planner, {recipe: int(count) for recipe, count in slots.items()}), True
            goes_on = slots is likely and _pairs(planner, enough) <= most_pairs
            share = max(0.0, ends - search.seconds) / (2 if goes_on else 1)
            solve_and_bound(model, share, None, 1, is_exact=slots is enough and _nothing_is_lost(planner))
    return tried or not enough or search.finished


def _choose_teams(planner: Planner, seconds: float) -> None:
    """The model leaves out plans that are worse than the best so far."""
    search, model, ceiling = planner.search, TeamModel(planner), planner.search.objective
    outcome = model.solve(
        search,
        seconds,
        nodes_a_round=1,
        on_solution=lambda values: planner.adopt_teams(model.lineups(values)),
        on_bound=lambda bound: search.raise_bound(min(bound, ceiling)),
    )
    search.raise_bound(min(outcome.bound, ceiling))
    if outcome.infeasible and search.best is None:
        planner.rule_out_all()


def _nothing_is_lost(planner: Planner) -> bool:
    """Whether neither a batch to spare, nor a changeover that was made for a pinned run before now, could help."""
    plant, detours_help = planner.plant, any(unit.detours_help for unit in planner.changeovers.values())
    return planner.can_prove and not (plant.pins and plant.now) and not detours_help


def _enough_slots(planner: Planner, recipe: TeamRecipe) -> float:
    """So many batches that more cannot help; infinity if there is no telling."""
    # Where time hangs on quantity, many small batches may beat a few full ones.
    slots = inf if recipe.has_rates else batches_for(recipe.demand, min(mode.most for mode in recipe.modes))
    horizon = planner.search.objective if planner.plant.settings.objective == Objective.MAKESPAN else inf
    if horizon < inf:
        for step, shortest in zip(recipe.steps, recipe.shortest, strict=True):
            hours = horizon - sum(recipe.shortest) + shortest + TOLERANCE
            runs = [floor(hours / mode.shortest) if mode.shortest else inf for mode in step]
            slots = min(slots, max(runs) if planner.dedicated else sum(runs))
    return max(slots, 1)


def _pairs(planner: Planner, slots: Mapping[TeamRecipe, float]) -> float:
    visits: dict[str, float] = {}
    for recipe, count in slots.items():
        for mode in recipe.modes:
            visits[mode.unit] = visits.get(mode.unit, 0) + count
    best = planner.search.best
    stops = {unit: len(planner.plant.calendar(unit).closed(best.score.makespan if best else 0.0)) for unit in visits}
    return sum(count * (count / 2 + stops[unit]) for unit, count in visits.items())
