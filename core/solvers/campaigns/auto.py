"""The method `auto`: the engine, beside whichever exact methods suit the plant's size."""

from functools import partial
from itertools import islice

from core.solvers.engine.job_worker import Exact
from core.solvers.engine.solving import search_on_all_cores, tidy
from core.solvers.papers.adonyi.planner import Planner
from core.solvers.papers.adonyi.sgraph import BranchAndBound
from core.solvers.papers.limits import rules_beyond_the_model
from core.solvers.search import Search
from core.solvers.warm_up import is_compiled

# Up to so many batches, branch and bound has a fair chance.
_SMALL = 12
_MOST_NODES = 3000
_MOST_PAIRS = 2500


def solve(search: Search) -> None:
    if not (planner := Planner.open(search)):
        return
    exact = Exact()
    if not search.finished and not any(rules_beyond_the_model(search.plant)):
        planner.improve()
        _branch(planner)
        if search.options.iterations is None and search.options.workers > 1 and is_compiled("engine"):
            exact = Exact(raise_bound=partial(_prove, planner, 1.0))
        else:  # a proof should not wait for the compiler
            _prove(planner, 1 / 3 if search.options.iterations is None else 1.0)
    search_on_all_cores(search, planner.encoding, planner.draft, exact)
    tidy(search, planner.encoding.problem)


def _branch(planner: Planner) -> None:
    search = planner.search
    if search.best and len({(run.product, run.batch) for run in search.best.schedule.runs}) <= _SMALL:
        until = search.seconds + search.seconds_left / 10
        for _ in islice(zip(planner.rounds(), BranchAndBound(planner).nodes(), strict=False), _MOST_NODES):
            if search.options.iterations is None and search.seconds > until:
                break


def _prove(planner: Planner, share: float) -> None:
    if not planner.search.finished:
        # PuLP and HiGHS take a while to load, and the first plan should not wait for them.
        from core.solvers.papers.adonyi.milp import run_models

        run_models(planner, _MOST_PAIRS, share * planner.search.seconds_left)
