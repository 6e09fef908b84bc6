"""The model put together, with its objective."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from math import inf
from typing import Any

from pulp import lpSum

from core.plant import Plant, Schedule
from core.solvers.crew_model import Use, share_crew
from core.solvers.crews import spells_of
from core.solvers.highs import Expression, Outcome, Values, Variable
from core.solvers.papers.precedence.frame import Frame, runs_of
from core.solvers.papers.precedence.sequencing import UnitSequence
from core.solvers.papers.precedence.timing import Timing
from core.solvers.problem.model import Task, Weights
from core.solvers.search import Search


class PrecedenceModel(ABC):
    """Every plan of the frame's tasks that keeps the frame and ends by the horizon.

    A paper adds how the steps of a job hang together, and when an order is complete.
    """

    def __init__(self, search: Search, plant: Plant, frame: Frame, horizon: float, least_campaign: float) -> None:
        self.search, self.plant, self.timing = search, plant, Timing(plant, frame, horizon)
        self.model, self.of = self.timing.model, self.timing.of
        self._orders: dict[Hashable, tuple[Variable, Task, Task]] = {}
        self._lateness: list[Expression] = []
        units = (unit for unit in frame.units if not search.finished)  # a large model takes seconds to build
        self.sequences = [UnitSequence(self.timing, unit, self.precedes, least_campaign) for unit in units]
        self._share_crews()
        self.add_own_rules()
        self.objective = self._objective(Weights.of(self.plant))
        self.model.minimise(self.objective)

    @abstractmethod
    def add_own_rules(self) -> None: ...

    def precedes(self, task: Task, other: Task, shared_by: Hashable = None) -> Expression:
        """1 if the task comes before the other wherever they share a unit. Pairs can share the choice."""
        key = shared_by or (task, other)
        if key not in self._orders:
            self._orders[key] = (self.model.binary(), task, other)
        return self._orders[key][0]

    def early_and_late(self) -> tuple[Variable, Variable]:
        """The hours by which an order misses its due date, each at its price (8.17 to 8.19)."""
        settings = self.plant.settings
        early, late = self.model.continuous(), self.model.continuous(0, 0 if settings.due_dates == "hard" else inf)
        self._lateness.append(settings.earliness_cost * early + settings.tardiness_cost * late)
        return early, late

    def schedule(self, values: Values) -> Schedule:
        runs = []
        for task, times in self.of.items():
            unit = next(unit for unit, on in times.on.items() if values.chosen(on))
            runs.append(task.run(unit, max(task.ready, values[times.start]), values[times.end]))
        return Schedule(tuple(runs))

    def offer(self, values: Values) -> None:
        self.search.offer(self.schedule(values))

    def solve(self, seconds: float, start: Schedule | None = None, **more: Any) -> Outcome:
        """A search that is limited by rounds must not depend on the clock, so `seconds` do not count there."""
        return self.model.solve(
            self.search,
            seconds if self.search.options.iterations is None else inf,
            start=self._decisions_in(start) if start else None,
            mip_feasibility_tolerance=1e-7,  # multiplied by the horizon, it must stay below the checker's
            **more,
        )

    def _share_crews(self) -> None:
        """The runs under way fit each crew, which the thesis leaves out. Holding a batch takes none.

        The crews of optional tasks are left to the engine, since one that does not run would still take its crew.
        """
        plant, working = self.plant, [pair for pair in self.of.items() if not (pair[0].holds or pair[0].optional)]
        for crew in plant.resource_names:
            uses = (Use(times.start, times.end, plant.need(crew, task.product)) for task, times in working)
            share_crew(self.model, spells_of(plant, crew), uses, self.timing.horizon, self.timing.span)

    def _objective(self, weights: Weights) -> Expression:
        parts = (
            (weights.makespan, self._makespan),
            (weights.makespan_sum, self._makespan_sum),
            (weights.lateness, lambda: lpSum(self._lateness)),
            (weights.cost, self._cost),
        )
        return lpSum(weight * part() for weight, part in parts if weight)

    def _makespan(self) -> Variable:
        """The last end, with its final cleaning (5.14, 8.16). No unit does its work in less (5.15), which guides."""
        makespan, cleaning = self.model.continuous(), {unit.name: unit.final_cleaning for unit in self.plant.units}
        for task, times in self.of.items():
            self.model.require(makespan >= times.end + self.timing.by_unit(task, cleaning))
        for sequence in self.sequences:
            self.model.require(makespan >= min(task.ready for task in sequence.tasks) + self._work(sequence))
        return makespan

    def _makespan_sum(self) -> Expression:
        """Each unit's own last end, with its final cleaning, added up (Mariano, equation 1)."""
        makespans = [self.model.continuous() for _ in self.sequences]
        for makespan, sequence in zip(makespans, self.sequences, strict=True):
            cleaning = sequence.unit.final_cleaning
            for times in (self.of[task] for task in sequence.tasks):
                elsewhere = (self.timing.horizon + cleaning) * (1 - times.on[sequence.unit.name])
                self.model.require(makespan >= times.end + cleaning - elsewhere)
            self.model.require(makespan >= self._work(sequence))
        return lpSum(makespans)

    def _work(self, sequence: UnitSequence) -> Expression:
        return lpSum(self.timing.hours(task, sequence.unit.name) for task in sequence.tasks)

    def _cost(self) -> Expression:
        """Of the changeovers (8.20) and of the routes."""
        running = (self.timing.cost(task, unit) for task, times in self.of.items() for unit in times.on)
        return lpSum(cost for sequence in self.sequences for cost in sequence.costs) + lpSum(running)

    def _decisions_in(self, schedule: Schedule) -> dict[Variable, float]:
        """A schedule's units and precedences, from which HiGHS works out the rest."""
        runs = runs_of(self.of, schedule)
        decisions = {
            chosen: float(unit == run.unit)
            for task, run in runs.items()
            for unit, chosen in self.of[task].on.items()
            if not isinstance(chosen, float)
        }
        pairs = ((chosen, runs.get(task), runs.get(other)) for chosen, task, other in self._orders.values())
        return decisions | {chosen: float(run.start < other.start) for chosen, run, other in pairs if run and other}
