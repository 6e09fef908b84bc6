"""The integer programmes: teams first where units are dedicated, then batch by batch where the plant is small."""

from collections import Counter
from collections.abc import Callable, Mapping
from math import floor, inf
from typing import Any

from core.plant import TOLERANCE, InputError, Objective
from core.solvers.campaigns.annealing import find_any_plan
from core.solvers.campaigns.batch_model import BatchModel
from core.solvers.campaigns.planner import Planner
from core.solvers.campaigns.recipes import Recipe, batches_for, is_dedicated
from core.solvers.campaigns.team_model import TeamModel
from core.solvers.highs import Model, Values
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.search import Search

_MOST_PAIRS = 20_000


def solve(search: Search) -> None:
    """One round is one node of HiGHS's tree."""
    refuse_other_rules("milp", search.plant)
    planner = Planner(search)
    if not planner.begin():
        return
    find_any_plan(planner)
    if is_dedicated(search.plant):
        choose_teams(planner, search.seconds_left)
    if not plan_batches(planner, _MOST_PAIRS, search.seconds_left) and not is_dedicated(search.plant):
        raise InputError.because('With shared units, this plant has too many batches for "milp". Use "auto".')


def choose_teams(planner: Planner, seconds: float) -> None:
    model = TeamModel(planner)
    _run(planner, model, seconds, lambda values: planner.adopt_teams(model.lineups(values)), proves=True)


def plan_batches(planner: Planner, most_pairs: int, seconds: float) -> bool:
    """Returns whether the plant is small enough. The model grows with the pairs of runs that may meet on a unit."""
    enough = {recipe: _enough_slots(planner, recipe) for recipe in planner.recipes if recipe.demand}
    made = Counter(batch.recipe for batch in planner.best.batches) if planner.best else Counter()
    likely = {recipe: min(enough[recipe], max(made[recipe], _fewest(recipe)) + 1) for recipe in enough}
    tried, ends = False, planner.search.seconds + seconds
    for slots in (likely, enough) if likely != enough else (enough,):
        if slots and _pairs(planner, slots) <= most_pairs and not planner.search.finished:
            model = BatchModel(planner, {recipe: int(count) for recipe, count in slots.items()})
            proves = slots is enough and not planner.is_under_way
            goes_on = slots is likely and _pairs(planner, enough) <= most_pairs
            share = max(0.0, ends - planner.search.seconds) / (2 if goes_on else 1)
            _run(planner, model, share, _adopter(planner, model), proves)
            tried = True
    return tried or not enough or planner.search.finished


def _adopter(planner: Planner, model: BatchModel) -> Callable[[Values], None]:
    return lambda values: planner.adopt(model.batches(values))


def _run(planner: Planner, model: Model, seconds: float, adopt: Callable[[Values], None], proves: bool) -> None:
    search = planner.search
    # The models leave out plans that are worse than the best so far.
    ceiling = search.objective

    def raise_bound(bound: float) -> None:
        if proves:
            search.raise_bound(min(bound, ceiling))

    limits: dict[str, Any] = {} if search.options.iterations is None else {"mip_max_nodes": search.options.iterations}
    outcome = model.solve(search, seconds, on_solution=adopt, on_bound=raise_bound, **limits)
    if outcome.values:
        adopt(outcome.values)
    raise_bound(outcome.bound)
    if proves and outcome.infeasible and search.best is None:
        planner.rule_out_all()


def _fewest(recipe: Recipe) -> int:
    return batches_for(recipe.demand, recipe.largest_batch)


def _enough_slots(planner: Planner, recipe: Recipe) -> float:
    """So many batches that more cannot help; infinity if there is no telling."""
    # Where time hangs on quantity, many small batches may beat a few full ones.
    slots = inf if recipe.has_rates else batches_for(recipe.demand, min(member.most for member in recipe.members))
    horizon = planner.search.objective if planner.plant.settings.objective == Objective.MAKESPAN else inf
    if horizon < inf:
        for step, shortest in zip(recipe.steps, recipe.shortest, strict=True):
            hours = horizon - sum(recipe.shortest) + shortest + TOLERANCE
            runs = [floor(hours / member.shortest) if member.shortest else inf for member in step]
            slots = min(slots, max(runs) if is_dedicated(planner.plant) else sum(runs))
    return max(slots, 1)


def _pairs(planner: Planner, slots: Mapping[Recipe, float]) -> float:
    visits: dict[str, float] = {}
    for recipe, count in slots.items():
        for member in recipe.members:
            visits[member.unit] = visits.get(member.unit, 0) + count
    best = planner.search.best
    stops = {unit: len(planner.plant.calendar(unit).closed(best.score.makespan if best else 0.0)) for unit in visits}
    return sum(count * (count / 2 + stops[unit]) for unit, count in visits.items())
