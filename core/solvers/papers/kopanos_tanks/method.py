"""The thesis's two steps: first the model with its integer cuts, then, if that proves nothing, without them."""

from core.plant import TOLERANCE, InputError, Plant
from core.plant.makeable import Makeable
from core.plant.types.tanks import FILL
from core.solvers.papers.kopanos_tanks.model import TanksModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.papers.precedence.whole import horizon_for, solve_and_bound
from core.solvers.problem.model import Problem
from core.solvers.problem.tanks import problem_of
from core.solvers.search import Search
from core.solvers.shortcuts import Shortcuts
from core.solvers.tanks.auto import begin

_MOST_BATCHES = 300
_SHARE_WITH_CUTS = 0.8
_NODES_A_ROUND = 1000


def solve(search: Search) -> None:
    refuse_other_rules("milp", plant := search.plant)
    if not begin(search):
        return
    for cuts, share in ((True, _SHARE_WITH_CUTS), (False, 1.0)):
        if search.finished:
            return
        problem = problem_of(plant, search.best.schedule if search.best else None, all_given=True)
        if (batches := sum(task.is_first for task in problem.tasks)) > _MOST_BATCHES:
            message = f'This plan has {batches:,} batches, and "milp" takes at most {_MOST_BATCHES}. Use "auto".'
            raise InputError.because(message)
        model = TanksModel(search, problem, horizon_for(plant, problem.tasks, search.best), cuts=cuts)
        model.model.require(model.objective >= search.bound - 1e-4)
        is_exact = not cuts and _nothing_is_lost(plant, problem)
        solve_and_bound(model, share * search.seconds_left, problem.earlier, _NODES_A_ROUND, is_exact=is_exact)


def _nothing_is_lost(plant: Plant, problem: Problem) -> bool:
    """Whether a best plan is among the model's, so that its bound is the plant's.

    That takes batches of one possible size, and no rule under which a surplus batch could help.
    """
    settings = plant.settings
    pauses = any(route.may_pause for route in plant.routes)
    if plant.pins or plant.needs or pauses or settings.min_campaign or settings.earliness_cost:
        return False
    makeable, filled = Makeable(plant), {task.product for task in problem.tasks if task.step == FILL}
    sizes = (makeable.batch_sizes(product, makeable.units[product]) for product in filled)
    one_size = all(most <= least + TOLERANCE for least, most in sizes)
    return one_size and not any(Shortcuts(plant, unit).detours_help for unit in plant.unit)
