"""The model put together, with its objective."""

from collections.abc import Callable
from typing import Any

from pulp import lpSum

from core.plant import Objective, Plant, Schedule
from core.solvers.highs import Expression, Outcome, Variable
from core.solvers.papers.kopanos_stages.frame import Frame
from core.solvers.papers.kopanos_stages.sequencing import Sequencing
from core.solvers.papers.kopanos_stages.sharing import share_crews, share_warehouse
from core.solvers.papers.kopanos_stages.timing import Timing
from core.solvers.search import Search


class PrecedenceModel:
    """Every plan of the frame's tasks that keeps the frame and ends by the horizon."""

    def __init__(self, plant: Plant, frame: Frame, horizon: float) -> None:
        self.plant, self.timing = plant, Timing(plant, frame, horizon)
        self.model = self.timing.model
        # While orders are missing, their campaigns cannot be long enough yet.
        complete = sum(task.is_first for task in frame.tasks) == len(plant.orders)
        self.sequencing = Sequencing(self.timing, campaigns=complete)
        share_crews(self.timing)
        share_warehouse(self.timing)
        self._hard_due_dates()
        objectives = {
            Objective.MAKESPAN: self._makespan,
            Objective.MAKESPAN_SUM: self._makespan_sum,
            Objective.LATENESS: self._lateness,
            Objective.COST: self._cost,
        }
        self.model.minimise(objectives[plant.settings.objective]())

    def solve(
        self,
        search: Search,
        seconds: float,
        start: Schedule | None = None,
        on_schedule: Callable[[Schedule], object] | None = None,
        **more: Any,
    ) -> tuple[Schedule | None, Outcome]:
        outcome = self.model.solve(
            search,
            seconds,
            start=self._decisions_in(start) if start else None,
            on_solution=(lambda values: on_schedule(self.timing.schedule(values))) if on_schedule else None,
            mip_feasibility_tolerance=1e-7,  # multiplied by the horizon, it must stay below the checker's
            **more,
        )
        return self.timing.schedule(outcome.values) if outcome.values else None, outcome

    def _hard_due_dates(self) -> None:
        for task, times in self.timing.of.items():
            if self.plant.settings.due_dates == "hard" and task.is_last and task.order.due is not None:
                self.model.require(times.end <= task.order.due)

    def _makespan(self) -> Variable:
        """The last end (8.16), with its final cleaning. No unit can do its work in less, which guides the search."""
        timing, makespan = self.timing, self.model.continuous()
        cleaning = {unit.name: unit.final_cleaning for unit in self.plant.units}
        for task, times in timing.of.items():
            self.model.require(makespan >= times.end + timing.by_unit(task, cleaning))
        for unit in timing.frame.units:
            if tasks := timing.frame.tasks_on(unit):
                work = lpSum(task.hours(unit) * timing.of[task].on[unit] for task in tasks)
                self.model.require(makespan >= min(task.ready for task in tasks) + work)
        return makespan

    def _makespan_sum(self) -> Expression:
        """Each unit's own last end, with its final cleaning, added up (Mariano, equation 1)."""
        timing, makespans = self.timing, []
        for unit in timing.frame.units:
            makespans.append(makespan := self.model.continuous())
            tasks, cleaning = timing.frame.tasks_on(unit), self.plant.unit[unit].final_cleaning
            for times in (timing.of[task] for task in tasks):
                self.model.require(
                    makespan >= times.end + cleaning - (timing.horizon + cleaning) * (1 - times.on[unit])
                )
            self.model.require(makespan >= lpSum(task.hours(unit) * timing.of[task].on[unit] for task in tasks))
        return lpSum(makespans)

    def _lateness(self) -> Expression:
        """Weighted earliness and tardiness (8.17 to 8.19)."""
        settings, terms = self.plant.settings, []
        for task, times in self.timing.of.items():
            if task.is_last and task.order.due is not None:
                early, late = self.model.continuous(), self.model.continuous()
                self.model.require(times.end + early - late == task.order.due)
                terms.append(settings.earliness_cost * early + settings.tardiness_cost * late)
        return lpSum(terms)

    def _cost(self) -> Expression:
        """Plant hours and changeovers (8.20), and the routes' costs."""
        running = (
            self.timing.by_unit(task, {unit: route.cost(task.order.quantity) for unit, route in task.routes.items()})
            for task in self.timing.of
        )
        return self.plant.settings.cost_per_hour * self._makespan() + lpSum(self.sequencing.costs) + lpSum(running)

    def _decisions_in(self, schedule: Schedule) -> dict[Variable, float]:
        """A schedule's units and precedences, from which HiGHS works out the rest."""
        named = {(run.order, run.step): run for run in schedule.runs}
        runs = {task: named[key] for task in self.timing.of if (key := (task.order.name, task.step)) in named}
        decisions = {
            chosen: float(unit == run.unit)
            for task, run in runs.items()
            for unit, chosen in self.timing.of[task].on.items()
            if not isinstance(chosen, float)
        }
        pairs = ((runs.get(task), runs.get(other), chosen) for (task, other), chosen in self.sequencing.before.items())
        return decisions | {chosen: float(run.start < other.start) for run, other, chosen in pairs if run and other}
