"""The model put together: its objective, how far it has to look, and what its bound says of the plant."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from math import inf
from typing import Any

from pulp import lpSum

from core.plant import Plant, Schedule
from core.plant.calendar import WEEK
from core.rules import Review
from core.solvers.constraints import Use, share_crew
from core.solvers.crews import Crew
from core.solvers.highs import Expression, Outcome, Values, Variable
from core.solvers.papers.precedence.frame import Frame, runs_of
from core.solvers.papers.precedence.sequencing import UnitSequence
from core.solvers.papers.precedence.timing import Timing
from core.solvers.problem.horizon import horizon_of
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
            share_crew(self.model, Crew(plant, crew).free_spells(0.0, inf), uses, self.timing.horizon, self.timing.span)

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


def solve_and_bound(
    model: PrecedenceModel, seconds: float, start: Schedule | None, nodes_a_round: int, *, is_exact: bool = True
) -> None:
    """Offer the model's plans. It `is_exact` if it lacks no good plan but by its horizon; then its bounds count too."""
    search = model.search
    left_out = _least_left_out(search.plant, model.timing.frame.tasks, model.timing.horizon) if is_exact else 0.0
    outcome = model.solve(
        seconds,
        start,
        on_solution=model.offer,
        on_bound=(lambda bound: search.raise_bound(min(bound, left_out, search.objective))) if left_out else None,
        nodes_a_round=nodes_a_round,
    )
    if not outcome.infeasible:
        search.raise_bound(min(outcome.bound, left_out, search.objective))
    elif left_out == inf and search.best is None:
        search.prove_infeasible(["Every sequence of the orders breaks a rule.", *search.solution.reasons])


def horizon_for(plant: Plant, tasks: Sequence[Task], best: Review | None) -> float:
    """As short as possible, since the model's big numbers and windows grow with it."""
    horizon = horizon_of(plant, tasks)
    if best is None:
        return horizon
    since, per_hour = _price_of_length(plant)
    if per_hour:
        horizon = min(horizon, since + best.score.objective / per_hour)
    if repeats(plant):
        horizon = min(horizon, max(2 * best.score.makespan, *(order.due or 0.0 for order in plant.orders), 0) + WEEK)
    return max(horizon, best.score.makespan) + 1e-4


def repeats(plant: Plant) -> bool:
    return any(stop.repeat for stop in plant.downtime) or any(shift.day for shift in plant.shifts)


def _least_left_out(plant: Plant, tasks: Sequence[Task], horizon: float) -> float:
    """A bound on the plans that the model cannot express; infinity if it holds a best plan."""
    if plant.needs and any(route.may_pause for route in plant.routes):
        return 0.0  # the model keeps a crew through a pause
    none_is_later = plant.settings.due_dates == "hard" and horizon >= _all_due_by(plant)
    if none_is_later or (not repeats(plant) and horizon >= horizon_of(plant, tasks)):
        return inf
    since, per_hour = _price_of_length(plant)
    return per_hour * max(0.0, horizon - since)


def _price_of_length(plant: Plant) -> tuple[float, float]:
    """From when on each further hour of a plan costs, and how much at least."""
    weights = Weights.of(plant)
    if weights.lateness:
        return _all_due_by(plant), plant.settings.tardiness_cost
    return 0.0, weights.makespan + weights.makespan_sum


def _all_due_by(plant: Plant) -> float:
    """What is in a vessel at the start is packed even if no order waits for it."""
    return inf if plant.contents else max((order.deadline for order in plant.orders), default=inf)
