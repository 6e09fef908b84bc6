"""Which unit each task runs on and when: the variables that all other constraints are written in."""

from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from pulp import lpSum

from core.plant import TOLERANCE, Plant
from core.solvers.highs import Expression, Model, Variable
from core.solvers.papers.precedence.frame import Frame
from core.solvers.problem.model import Task

# A run that pauses works at least this long before the pause, and after it.
_LEAST_SPELL = 2 * TOLERANCE


class Window(NamedTuple):
    """A spell in which a unit can work, with the hours down and the cleanings since the unit became available."""

    opens: float
    closes: float
    down: float
    cleanings: int


@dataclass(slots=True)
class Times:
    start: Variable
    end: Variable
    leaves: Variable
    on: dict[str, Expression]
    down_at_start: Expression = 0.0
    down_at_end: Expression = 0.0
    cleanings: Expression = 0.0
    more: Expression = 0.0
    """How much more than the task's quantity it runs."""

    @property
    def clock_at_start(self) -> Expression:
        """On the unit's own clock, which stands still while the unit does."""
        return self.start - self.down_at_start

    @property
    def clock_at_leaving(self) -> Expression:
        return self.leaves - self.down_at_end


class Timing:
    def __init__(self, plant: Plant, frame: Frame, horizon: float) -> None:
        self.plant, self.frame, self.horizon, self.model = plant, frame, horizon, Model()
        self.earliest = min(0.0, *(task.ready for task in frame.tasks), *(unit.available_from for unit in plant.units))
        self.span = horizon - self.earliest
        """No two times in the model are further apart."""
        self.windows = {unit: self._windows(unit) for unit in frame.units}
        self.most_cleanings = max((own[-1].cleanings for own in self.windows.values() if own), default=0)
        self.of = {task: self._one_unit(task) for task in frame.tasks}
        for task in frame.tasks:
            self._runs_in_working_time(task)

    def by_unit(self, task: Task, amounts: dict[str, float]) -> Expression:
        return lpSum(amounts[unit] * on for unit, on in self.of[task].on.items())

    def hours(self, task: Task, unit: str) -> Expression:
        return task.hours(unit) * self.of[task].on[unit] + task.routes[unit].hours_each * self.of[task].more

    def cost(self, task: Task, unit: str) -> Expression:
        route = task.routes[unit]
        return route.cost(task.quantity) * self.of[task].on[unit] + route.cost_each * self.of[task].more

    def _one_unit(self, task: Task) -> Times:
        """Each task runs on one unit (5.1, 8.1), once its order is released and the unit available (8.2).

        An optional task has one unit to choose from, and may be larger than is given, or not run at all.
        """
        model, units = self.model, self.frame.units_of(task)
        on = {unit: model.binary() if len(units) > 1 or task.optional else 1.0 for unit in units}
        start = model.continuous(task.ready, self.horizon if task.pinned_start is None else task.pinned_start)
        end = model.continuous(task.ready, self.horizon)
        model.require(task.optional or sum(on.values()) == 1)
        model.require(start >= lpSum(self.plant.unit[unit].available_from * chosen for unit, chosen in on.items()))
        waits_inside = self.plant.settings.storage == "none" and not task.is_last
        leaves = model.continuous(task.ready, self.horizon) if waits_inside else end
        return Times(start, end, leaves, on, more=model.continuous() if task.optional else 0.0)

    def _runs_in_working_time(self, task: Task) -> None:
        """A task starts in a window of its unit and ends in the same or, if it may pause, in a later one (Wari and
        Zhu). Unless it only holds, it lasts what its route says, in working hours (5.2, 5.5)."""
        model, times = self.model, self.of[task]
        if not all(self.plant.calendar(unit).always_open for unit in times.on):
            starts: list[tuple[Window, Variable]] = []
            ends: list[tuple[Window, Variable]] = []
            for unit in times.on:
                starts += (chosen := self._one_window(task, unit))
                ends += self._one_window(task, unit) if task.routes[unit].may_pause else chosen
            model.require(times.start >= lpSum(window.opens * chosen for window, chosen in starts))
            spell = _LEAST_SPELL if task.holds else min(_LEAST_SPELL, task.least_hours)
            unless = (self.horizon + spell) * (1 - lpSum(times.on.values())) if task.optional else 0.0
            model.require(times.start <= lpSum(window.closes * chosen for window, chosen in starts) - spell + unless)
            model.require(times.end >= lpSum(window.opens * chosen for window, chosen in ends) + spell - unless)
            model.require(times.leaves <= lpSum(window.closes * chosen for window, chosen in ends) + unless)
            times.down_at_start = lpSum(window.down * chosen for window, chosen in starts)
            times.down_at_end = lpSum(window.down * chosen for window, chosen in ends)
            times.cleanings = lpSum(window.cleanings * chosen for window, chosen in starts)
            model.require(times.cleanings == lpSum(window.cleanings * chosen for window, chosen in ends))
        if not task.holds:
            hours = lpSum(self.hours(task, unit) for unit in times.on)
            model.require(times.end - times.down_at_end == times.clock_at_start + hours)

    def _one_window(self, task: Task, unit: str) -> list[tuple[Window, Variable]]:
        least = 0.0 if task.routes[unit].may_pause else task.hours(unit) - 1e-7
        roomy = (window for window in self.windows[unit] if window.closes - max(window.opens, task.ready) >= least)
        choices = [(window, self.model.binary()) for window in roomy]
        self.model.require(lpSum(chosen for _, chosen in choices) == self.of[task].on[unit])
        return choices

    def _windows(self, unit: str) -> list[Window]:
        calendar, since = self.plant.calendar(unit), self.plant.unit[unit].available_from
        windows: list[Window] = []
        down, cleanings = 0.0, 0
        for opens, closes in takewhile(lambda window: window[0] < self.horizon, calendar.windows(since)):
            down, cleanings = down + opens - since, cleanings + calendar.cleans_between(since, opens)
            windows.append(Window(opens, min(closes, self.horizon), down, cleanings))
            since = closes
        return windows
