"""The `insertion` method (Kopanos, section 8.4): the precedence model, with all but one order held in sequence."""

from collections.abc import Iterator, Sequence
from itertools import count, islice
from math import prod

from core.plant import Schedule
from core.plant.grouping import grouped
from core.solvers.bounds import raise_model_bound
from core.solvers.engine.solving import open_search
from core.solvers.papers.kopanos_stages.milp import MOST_PAIRS, crew_pairs, refuse_if_too_large
from core.solvers.papers.kopanos_stages.model import StagesModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.papers.precedence.frame import Frame, sequences_of
from core.solvers.papers.precedence.whole import horizon_for
from core.solvers.problem.horizon import horizon_of
from core.solvers.problem.model import Task
from core.solvers.problem.stages import problem_of, tasks_of
from core.solvers.search import Search

_CONSTRUCTION_SHARE = 0.6
_STEP_SECONDS = 2.0
_MOST_TASKS_RETIMED = 1000


def solve(search: Search) -> None:
    refuse_other_rules("insertion", search.plant)
    refuse_if_too_large("insertion", crew_pairs(search.plant, tasks_of(search.plant)))
    if (opened := open_search(search, problem_of(search.plant))) is None or search.finished:
        return
    tasks = opened[0].tasks
    raise_model_bound(search, opened[0].problem)
    if search.start_from is None or search.best is None:
        _construct(search, tasks)
    for _ in islice(count(), search.options.iterations):
        before = search.objective
        for frame in _neighbourhoods(search, tasks):
            _improve(search, frame, _STEP_SECONDS)
        if search.objective >= before:
            return


def retime(search: Search, tasks: Sequence[Task], schedule: Schedule) -> None:
    """Offer the best timing of a schedule's sequences, which may make one order late so that others are less early."""
    if len(tasks) <= _MOST_TASKS_RETIMED and crew_pairs(search.plant, tasks) <= MOST_PAIRS / 100:
        _improve(search, Frame(tasks, sequences_of(tasks, schedule)), 0.5)


def _construct(search: Search, tasks: Sequence[Task]) -> None:
    """The constructive step: orders go in one by one, pinned ones first, then those with the least choice of units."""
    plant = search.plant
    orders = list(grouped(tasks, lambda task: task.order.name).values())
    orders.sort(
        key=lambda own: (all(task.pinned_start is None for task in own), prod(len(task.routes) for task in own))
    )
    horizon = horizon_of(plant, tasks) if search.best is None else 2 * horizon_for(plant, tasks, search.best)
    deadline = search.seconds + _CONSTRUCTION_SHARE * search.seconds_left
    placed: list[Task] = []
    schedule: Schedule | None = Schedule()
    for number, order in enumerate(orders):
        if schedule is None or search.finished or search.seconds > deadline + _STEP_SECONDS:
            return
        frame = Frame(sorted([*placed, *order], key=lambda task: task.index), sequences_of(placed, schedule))
        seconds = max(0.5, 2 * (deadline - search.seconds) / (len(orders) - number))
        model = StagesModel(search, frame, horizon)
        schedule = model.schedule(values) if (values := model.solve(seconds).values) else None
        placed += order
    if schedule:
        search.offer(schedule)


def _neighbourhoods(search: Search, tasks: Sequence[Task]) -> Iterator[Frame]:
    """The improvement step: neighbours on a unit may swap; then each order in turn is taken out and put back."""
    if search.best:
        yield Frame(tasks, sequences_of(tasks, search.best.schedule), swaps=True)
    for order in search.plant.orders:
        if search.best and not search.finished:
            others = [task for task in tasks if task.order is not order]
            yield Frame(tasks, sequences_of(others, search.best.schedule))


def _improve(search: Search, frame: Frame, seconds: float) -> None:
    if (best := search.best) and not search.finished:
        model = StagesModel(search, frame, horizon_for(search.plant, frame.tasks, best))
        if values := model.solve(seconds, best.schedule).values:
            search.offer(model.schedule(values))
