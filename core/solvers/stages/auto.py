"""The methods `auto` and `blocks`: the engine, helped by the precedence model where that can express the plant."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from core.plant import Schedule
from core.solvers.apart import Methods, separate_plants, solve_parts
from core.solvers.engine.drafts import Draft
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.job_worker import Exact
from core.solvers.engine.solving import open_search, search_on_all_cores, tidy, with_model_bound
from core.solvers.papers.limits import rules_beyond_the_model
from core.solvers.problem.model import Problem, Task
from core.solvers.problem.stages import problem_of
from core.solvers.search import Search

# Plants with no more tasks than this get a try at a proof.
_PROVABLE_TASKS = 25


def solve(search: Search) -> None:
    plants = separate_plants(search.plant)
    if len(plants) > 1:
        solve_parts(search, plants, Methods(_begin, _improve, _solve_as_one))
    else:
        _solve_as_one(search)
    if search.proven:
        tidy(search, problem_of(search.plant))


def _begin(search: Search) -> tuple[Encoding, Draft] | None:
    return open_search(search, problem_of(search.plant))


def _improve(search: Search) -> None:
    if opened := _begin(search):
        search_on_all_cores(search, *opened)


def _solve_as_one(search: Search) -> None:
    if opened := _begin(search):
        search_on_all_cores(search, *opened, _exact(search, opened[0].problem))


def solve_in_blocks(search: Search) -> None:
    """The first plan groups the orders into blocks; each cycle then sequences the blocks, then the orders."""
    if opened := _begin(search):
        search_on_all_cores(search, *opened, replace(_exact(search, opened[0].problem), prove=None), blocks_only=True)


def _exact(search: Search, problem: Problem) -> Exact:
    exact, tasks = with_model_bound(search, problem), problem.tasks
    if any(rules_beyond_the_model(search.plant)):
        return exact
    prove = partial(_prove, search, tasks) if len(tasks) <= _PROVABLE_TASKS else None
    return replace(exact, prove=prove, retime=partial(_retime, search, tasks))


# These two load PuLP and HiGHS, which the first plans should not wait for.


def _prove(search: Search, tasks: Sequence[Task], seconds: float) -> None:
    from core.solvers.papers.kopanos_stages.milp import solve_whole

    solve_whole(search, tasks, seconds)


def _retime(search: Search, tasks: Sequence[Task], schedule: Schedule) -> None:
    from core.solvers.papers.kopanos_stages.insertion import retime

    retime(search, tasks, schedule)
