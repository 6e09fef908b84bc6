"""The `milp` method: the precedence model in one piece."""

from collections import Counter
from collections.abc import Sequence
from math import inf

from core.plant import InputError, Plant
from core.solvers.engine.solving import open_search
from core.solvers.papers.kopanos_stages.model import StagesModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.papers.precedence.frame import Frame
from core.solvers.papers.precedence.whole import horizon_for, repeats, solve_and_bound
from core.solvers.problem.horizon import horizon_of
from core.solvers.problem.model import Task
from core.solvers.problem.stages import problem_of, tasks_of
from core.solvers.search import Search

# The model has a few constraints for every two tasks that could meet on a unit or share a crew.
MOST_PAIRS = 100_000
# With a limit on rounds in place of time, each round allows this many nodes.
_NODES_A_ROUND = 50


def solve(search: Search) -> None:
    refuse_other_rules("milp", search.plant)
    tasks = tasks_of(search.plant)
    on_units = sum(
        count * (count - 1) // 2 for count in Counter(unit for task in tasks for unit in task.routes).values()
    )
    refuse_if_too_large("milp", on_units + crew_pairs(search.plant, tasks))
    if opened := open_search(search, problem_of(search.plant)):
        solve_whole(search, opened[0].tasks, inf)


def crew_pairs(plant: Plant, tasks: Sequence[Task]) -> int:
    return sum(sum(plant.need(resource, task.product) > 0 for task in tasks) ** 2 for resource in plant.resource_names)


def refuse_if_too_large(method: str, pairs: int) -> None:
    if pairs > MOST_PAIRS:
        raise InputError.because(
            f"This plant is too large for the method {method}, which would weigh {pairs:,} pairs of runs; "
            f"its limit is {MOST_PAIRS:,}. Use the method auto."
        )


def solve_whole(search: Search, tasks: Sequence[Task], seconds: float) -> None:
    plant, deadline = search.plant, search.seconds + seconds
    # Each repeat of a stop adds windows, so a short horizon is far quicker, and often enough.
    for longest in (horizon_of(plant, tasks, generous=False), inf) if repeats(plant) else (inf,):
        if not search.finished and (search.seconds < deadline or search.options.iterations is not None):
            model = StagesModel(search, Frame(tasks), min(longest, horizon_for(plant, tasks, search.best)))
            start = search.best.schedule if search.best else None
            solve_and_bound(model, max(0.0, deadline - search.seconds), start, _NODES_A_ROUND)
