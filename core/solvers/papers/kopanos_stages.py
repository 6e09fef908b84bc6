"""The precedence model of Kopanos for plants of stages, whole (`milp`) and order by order (`insertion`)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice, pairwise
from math import inf, prod

from pulp import lpSum

from core.plant import InputError, Plant, Schedule
from core.plant.grouping import grouped
from core.solvers.bounds import raise_model_bound
from core.solvers.demand import minds_due_dates
from core.solvers.engine.solving import open_search
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.papers.precedence.frame import Frame, sequences_of
from core.solvers.papers.precedence.model import PrecedenceModel, horizon_for, repeats, solve_and_bound
from core.solvers.problem.horizon import horizon_of
from core.solvers.problem.model import Task
from core.solvers.problem.stages import problem_of, tasks_of
from core.solvers.search import Search

# The model has a few constraints for every two tasks that could meet on a unit or share a crew.
MOST_PAIRS = 100_000
# With a limit on rounds in place of time, each round allows this many nodes.
_NODES_A_ROUND = 50
_CONSTRUCTION_SHARE = 0.6
_STEP_SECONDS = 2.0
_MOST_TASKS_RETIMED = 1000


class StagesModel(PrecedenceModel):
    """What is particular to stages: waits between steps, orders that flow as one, and the warehouse."""

    def __init__(self, search: Search, frame: Frame, horizon: float) -> None:
        # While orders are missing, their campaigns cannot be long enough yet.
        complete = sum(task.is_first for task in frame.tasks) == len(search.plant.orders)
        super().__init__(search, search.plant, frame, horizon, search.plant.settings.min_campaign * complete)

    def add_own_rules(self) -> None:
        for task, following in pairwise(self.of):
            if not task.is_last:
                self._waits(task, following)
        dated = {task: task.order.due for task in self.of if task.is_last and task.order.due is not None}
        for task, due in dated.items() if minds_due_dates(self.plant) else ():
            early, late = self.early_and_late()
            self.model.require(self.of[task].end + early - late == due)
        self._share_warehouse(dated)

    def _waits(self, task: Task, following: Task) -> None:
        """The wait between two steps lies within the route's limits (8.3); without storage, it is spent in the unit."""
        timing, times, routes = self.timing, self.of[task], task.routes.items()
        wait = self.of[following].start - times.end
        self.model.require(wait >= timing.by_unit(task, {unit: route.min_wait for unit, route in routes}))
        longest = {unit: min(self.plant.longest_wait(route), timing.span) for unit, route in routes}
        if min(longest.values()) < timing.span:
            self.model.require(wait <= timing.by_unit(task, longest))
        if times.leaves is not times.end:
            self.model.require(times.leaves == self.of[following].start)

    def _share_warehouse(self, dated: dict[Task, float]) -> None:
        """Just before each due date, when stock peaks, the orders that are finished and not yet due fit in."""
        capacity, model = self.plant.settings.warehouse_capacity, self.model
        for date in sorted(set(dated.values())) if capacity < inf else ():
            waiting = [task for task, due in dated.items() if due >= date > task.ready]
            if sum(task.quantity for task in waiting) > capacity:
                stored = {task: model.binary() for task in waiting}
                for task, is_stored in stored.items():
                    model.require(self.of[task].end >= date - (date - task.ready) * is_stored)
                model.require(lpSum(task.quantity * is_stored for task, is_stored in stored.items()) <= capacity)


def milp(search: Search) -> None:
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


def insertion(search: Search) -> None:
    """Section 8.4: the model, with all but one order held in sequence."""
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
            model.offer(values)
