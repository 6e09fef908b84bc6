"""Solving a problem: what can be told at a glance, a first plan, and then a worker on each core."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.plant import Schedule
from core.rules import Review
from core.solvers.bounds import impossibilities, quick_bound, raise_model_bound
from core.solvers.driver import on_all_cores
from core.solvers.engine.batch_worker import BatchWorker, QueueWorker
from core.solvers.engine.drafts import Draft, draft_of_jobs
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.first_plan import first_plan
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.job_worker import Exact, JobWorker
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.styles import group_style, job_style
from core.solvers.problem.model import Problem
from core.solvers.problem.stages import problem_of
from core.solvers.search import Search
from core.solvers.solution import Options
from core.solvers.warm_up import SMALLEST_PLANT, is_compiled

_INTERPRETED_SECONDS = 2.0
_TASKS_INTERPRETED = range(26, 1001)
_TIDY_SECONDS = 3.0
_TIDY_SECONDS_A_TASK = 0.05
_TIDY_ROUNDS_A_TASK = 0.5


def open_search(search: Search, problem: Problem) -> tuple[Encoding, Draft] | None:
    """The problem's arrays and the best first draft; None if the search is already over."""
    if reasons := list(impossibilities(problem)):
        search.prove_infeasible(reasons)
        return None
    if not problem.tasks and not problem.demands:
        search.offer(Schedule(unplanned=tuple(problem.left_out)))
        search.raise_bound(problem.constant)
        return None
    encoding = Encoding(problem, search.start_from)
    draft = first_plan(search, encoding)
    search.raise_bound(quick_bound(problem))
    return encoding, draft


def open_either(search: Search, readings: Iterator[Problem]) -> tuple[Encoding, Draft] | None:
    """A second reading of the plant is made only if the first gives no first plan, and is taken if it gives one."""
    opened = open_search(search, next(readings))
    if opened and search.best is None and (second := next(readings, None)):
        other = open_search(search, second)
        return other if search.best else opened
    return opened


def search_on_all_cores(
    search: Search, encoding: Encoding, draft: Draft, exact: Exact | None = None, blocks_only: bool = False
) -> None:
    if search.finished:
        return
    if search.options.iterations is None and not is_compiled("engine") and encoding.task_count in _TASKS_INTERPRETED:
        descend(search, encoding, draft, _INTERPRETED_SECONDS)
    numbers = range(search.options.workers)
    if encoding.problem.recipes:
        kind = QueueWorker if encoding.problem.is_make_and_pack else BatchWorker
        workers = [partial(worker.run, draft) for worker in kind.team(search, encoding, exact or Exact())]
    else:
        workers = [partial(JobWorker(search, encoding, n, exact or Exact(), blocks_only).run, draft) for n in numbers]
    on_all_cores(search, *workers)


def with_model_bound(search: Search, problem: Problem) -> Exact:
    return Exact(partial(raise_model_bound, search, problem))


def tidy(search: Search, problem: Problem) -> None:
    """Once no plan can have a lower objective, spend a moment on one with fewer changeovers, and then a shorter one."""
    best, weights = search.best, problem.weights
    if best is None or not search.proven:
        return
    is_as_planned = search.start_from is not None and best.schedule == search.start_from
    could_be_shorter = not weights.makespan and not problem.per_early and search.start_from is None
    if is_as_planned or not (best.score.changeover_hours or could_be_shorter):
        return
    rounds = search.options.iterations or round(4 + _TIDY_ROUNDS_A_TASK * len(best.schedule.runs))
    seconds = search.seconds_left if search.options.iterations else min(_TIDY_SECONDS, search.seconds_left)
    tidying = _Tidying(search, replace(search.options, time_limit=seconds, iterations=rounds, workers=1))
    encoding = Encoding(problem.with_tie_break(), best.schedule)
    draft = first_plan(tidying, encoding)
    if search.options.iterations or is_compiled("engine"):
        search_on_all_cores(tidying, encoding, draft)
    elif best.score.changeover_hours and encoding.task_count <= _TASKS_INTERPRETED[-1]:
        descend(tidying, encoding, draft, min(_INTERPRETED_SECONDS, _TIDY_SECONDS_A_TASK * encoding.task_count))


class _Tidying(Search):
    """A search under other weights, whose plans go to the real one."""

    def __init__(self, search: Search, options: Options) -> None:
        assert search.best is not None
        super().__init__(search.plant, options, None, search.best.schedule, search.stop)
        self._search = search

    def offer(self, schedule: Schedule) -> Review:
        return self._search.offer(schedule)


def warm_up() -> None:
    encoding = Encoding(problem_of(SMALLEST_PLANT))
    LocalSearch(Search(SMALLEST_PLANT, Options()), encoding, 0).time(draft_of_jobs(encoding, [0]))


def descend(search: Search, encoding: Encoding, draft: Draft, seconds: float) -> None:
    """Compiling may outlast the time limit, so take a plan's easy gains in plain Python."""
    until = search.seconds + seconds
    style = group_style(encoding, encoding.hour_worth) if encoding.problem.recipes else job_style(encoding)
    for schedule in Interpreter(encoding).descend(draft, style):
        search.offer(schedule)
        if search.finished or search.seconds > until:
            return
