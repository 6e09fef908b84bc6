"""The method `auto`: the engine."""

from functools import partial

from core.solvers.bounds import raise_model_bound
from core.solvers.engine.job_worker import Exact
from core.solvers.engine.solving import open_search, search_on_all_cores, tidy
from core.solvers.problem.process import problem_of
from core.solvers.search import Search


def solve(search: Search) -> None:
    problem = problem_of(search.plant, search.start_from)
    if opened := open_search(search, problem):
        search_on_all_cores(search, *opened, Exact(partial(raise_model_bound, search, problem)))
        tidy(search, problem)
