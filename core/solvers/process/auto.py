"""The method `auto`: the engine."""

from core.solvers.engine.solving import open_search, search_on_all_cores, tidy, with_model_bound
from core.solvers.problem.process import problem_of
from core.solvers.search import Search


def solve(search: Search) -> None:
    problem = problem_of(search.plant, search.start_from)
    if opened := open_search(search, problem):
        search_on_all_cores(search, *opened, with_model_bound(search, problem))
        tidy(search, problem)
