"""What is particular to a plant of stages: waits between steps, orders that flow as one, and the warehouse."""

from itertools import pairwise
from math import inf

from pulp import lpSum

from core.solvers.demand import minds_due_dates
from core.solvers.papers.precedence.frame import Frame
from core.solvers.papers.precedence.model import PrecedenceModel
from core.solvers.problem.model import Task, longest_wait
from core.solvers.search import Search


class StagesModel(PrecedenceModel):
    def __init__(self, search: Search, frame: Frame, horizon: float) -> None:
        # While orders are missing, their campaigns cannot be long enough yet.
        complete = sum(task.is_first for task in frame.tasks) == len(search.plant.orders)
        super().__init__(search, frame, horizon, search.plant.settings.min_campaign * complete)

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
        longest = {unit: min(longest_wait(self.plant, route), timing.span) for unit, route in routes}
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
