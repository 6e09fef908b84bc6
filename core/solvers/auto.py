"""The method `auto` of each plant type that the engine solves: its translation, and the exact methods that help."""

from dataclasses import replace
from functools import partial
from itertools import islice

from core.plant import Schedule
from core.solvers.apart import Methods, separate_plants, solve_parts
from core.solvers.bounds import raise_model_bound
from core.solvers.engine.job_worker import Exact
from core.solvers.engine.solving import open_either, open_search, search_on_all_cores, tidy, with_model_bound
from core.solvers.papers.adonyi.planner import Planner
from core.solvers.papers.adonyi.sgraph import BranchAndBound
from core.solvers.papers.limits import rules_beyond_the_model
from core.solvers.problem import process, stages, tanks
from core.solvers.search import Search
from core.solvers.warm_up import is_compiled

# Plants with no more tasks, batches or pairs of runs than these get a try at a proof.
_PROVABLE_TASKS, _PROVABLE_BATCHES, _PROVABLE_PAIRS = 25, 12, 2500
_MOST_NODES = 3000


def solve_process(search: Search) -> None:
    if opened := open_search(search, problem := process.problem_of(search.plant, search.start_from)):
        search_on_all_cores(search, *opened, with_model_bound(search, problem))
        tidy(search, problem)


def solve_tanks(search: Search) -> None:
    if opened := open_either(search, tanks.readings_of(search.plant, search.start_from)):
        search_on_all_cores(search, *opened, with_model_bound(search, opened[0].problem))
    if search.best and search.proven:
        tidy(search, tanks.problem_of(search.plant, search.best.schedule))


def solve_stages(search: Search) -> None:
    if len(plants := separate_plants(search.plant)) > 1:
        solve_parts(search, plants, Methods(_begin_stages, partial(_solve_stages, exact=False), _solve_stages))
    else:
        _solve_stages(search)
    if search.proven:
        tidy(search, stages.problem_of(search.plant))


def solve_blocks(search: Search) -> None:
    """The first plan groups the orders into blocks; each cycle then sequences the blocks, then the orders."""
    _solve_stages(search, blocks_only=True)


def _begin_stages(search: Search) -> None:
    open_search(search, stages.problem_of(search.plant))


def _solve_stages(search: Search, *, exact: bool = True, blocks_only: bool = False) -> None:
    """The precedence model is loaded only when it is asked: a first plan should not wait for PuLP and HiGHS."""

    def prove(seconds: float) -> None:
        from core.solvers.papers.kopanos_stages import solve_whole

        solve_whole(search, problem.tasks, seconds)

    def retime(schedule: Schedule) -> None:
        from core.solvers.papers.kopanos_stages import retime

        retime(search, problem.tasks, schedule)

    if opened := open_search(search, problem := stages.problem_of(search.plant)):
        helps = with_model_bound(search, problem) if exact else Exact()
        if exact and not any(rules_beyond_the_model(search.plant)):
            is_provable = len(problem.tasks) <= _PROVABLE_TASKS and not blocks_only
            helps = replace(helps, prove=prove if is_provable else None, retime=retime)
        search_on_all_cores(search, *opened, helps, blocks_only)


def solve_campaigns(search: Search) -> None:
    if not (planner := Planner.open(search)):
        return
    exact = with_model_bound(search, planner.encoding.problem)
    if not search.finished and not any(rules_beyond_the_model(search.plant)):
        planner.improve()
        _branch(planner)
        if search.options.iterations is None and search.options.workers > 1 and is_compiled("engine"):
            exact = Exact(raise_bound=partial(_prove, planner, 1.0))
        else:  # a proof should not wait for the compiler
            exact = Exact()
            _prove(planner, 1 / 3 if search.options.iterations is None else 1.0)
    search_on_all_cores(search, planner.encoding, planner.draft, exact)
    tidy(search, planner.encoding.problem)


def _branch(planner: Planner) -> None:
    search = planner.search
    if search.best and len({(run.product, run.batch) for run in search.best.schedule.runs}) <= _PROVABLE_BATCHES:
        until = search.seconds + search.seconds_left / 10
        for _ in islice(zip(planner.rounds(), BranchAndBound(planner).nodes(), strict=False), _MOST_NODES):
            if search.options.iterations is None and search.seconds > until:
                break


def _prove(planner: Planner, share: float) -> None:
    if not planner.search.finished:
        from core.solvers.papers.adonyi.milp import run_models

        if not run_models(planner, _PROVABLE_PAIRS, share * planner.search.seconds_left):
            raise_model_bound(planner.search, planner.encoding.problem)
