"""Which unit each task runs on and when: the variables that all other constraints are written in."""

from dataclasses import dataclass
from itertools import pairwise, takewhile
from math import inf
from typing import NamedTuple

from pulp import lpSum

from core.plant import Plant, Schedule
from core.solvers.highs import Expression, Model, Values, Variable
from core.solvers.papers.kopanos_stages.frame import Frame
from core.solvers.problem.model import Task, longest_wait

# A run that pauses works at least this long first.
_FIRST_SPELL = 0.01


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


class Timing:
    def __init__(self, plant: Plant, frame: Frame, horizon: float) -> None:
        self.plant, self.frame, self.horizon, self.model = plant, frame, horizon, Model()
        earliest = min(0.0, *(task.ready for task in frame.tasks), *(unit.available_from for unit in plant.units))
        self.span = horizon - earliest
        """No two times in the model are further apart."""
        self.windows = {unit: self._windows(unit) for unit in frame.units}
        self.of = {task: self._one_unit(task) for task in frame.tasks}
        for task in frame.tasks:
            self._runs_in_working_time(task)
        for task, following in pairwise(frame.tasks):
            if not task.is_last:
                self._waits(task, following)

    def has_stops(self, unit: str) -> bool:
        return not self.plant.calendar(unit).always_open

    def by_unit(self, task: Task, amounts: dict[str, float]) -> Expression:
        return lpSum(amounts[unit] * on for unit, on in self.of[task].on.items())

    def schedule(self, values: Values) -> Schedule:
        units = {task: max(times.on, key=lambda unit: values[times.on[unit]]) for task, times in self.of.items()}
        return Schedule(
            tuple(task.run(units[task], values[times.start], values[times.end]) for task, times in self.of.items())
        )

    def _one_unit(self, task: Task) -> Times:
        """Each task runs on one unit (8.1), once its order is released and the unit available (8.2)."""
        model, units = self.model, self.frame.units_of(task)
        on = {unit: model.binary() if len(units) > 1 else 1.0 for unit in units}
        start = model.continuous(task.ready, self.horizon if task.pinned_start is None else task.pinned_start)
        end = model.continuous(task.ready, self.horizon)
        model.require(sum(on.values()) == 1)
        model.require(start >= lpSum(self.plant.unit[unit].available_from * chosen for unit, chosen in on.items()))
        waits_inside = self.plant.settings.storage == "none" and not task.is_last
        return Times(start, end, model.continuous(task.ready, self.horizon) if waits_inside else end, on)

    def _runs_in_working_time(self, task: Task) -> None:
        """A task starts in a window of its unit and ends in the same or, if it may pause, in a later one."""
        model, times = self.model, self.of[task]
        if any(map(self.has_stops, times.on)):
            starts: list[tuple[Window, Variable]] = []
            ends: list[tuple[Window, Variable]] = []
            for unit in times.on:
                starts += (chosen := self._one_window(task, unit))
                ends += self._one_window(task, unit) if task.routes[unit].may_pause else chosen
            model.require(times.start >= lpSum(window.opens * chosen for window, chosen in starts))
            model.require(
                times.start
                <= lpSum((window.closes - min(_FIRST_SPELL, task.least_hours)) * chosen for window, chosen in starts)
            )
            model.require(times.end >= lpSum(window.opens * chosen for window, chosen in ends))
            model.require(times.leaves <= lpSum(window.closes * chosen for window, chosen in ends))
            times.down_at_start = lpSum(window.down * chosen for window, chosen in starts)
            times.down_at_end = lpSum(window.down * chosen for window, chosen in ends)
            times.cleanings = lpSum(window.cleanings * chosen for window, chosen in starts)
            model.require(times.cleanings == lpSum(window.cleanings * chosen for window, chosen in ends))
        hours = self.by_unit(task, {unit: task.hours(unit) for unit in times.on})
        model.require(times.end - times.down_at_end == times.start - times.down_at_start + hours)

    def _one_window(self, task: Task, unit: str) -> list[tuple[Window, Variable]]:
        least = 0.0 if task.routes[unit].may_pause else task.hours(unit) - 1e-7
        roomy = (window for window in self.windows[unit] if window.closes - max(window.opens, task.ready) >= least)
        choices = [(window, self.model.binary()) for window in roomy]
        self.model.require(lpSum(chosen for _, chosen in choices) == self.of[task].on[unit])
        return choices

    def _waits(self, task: Task, following: Task) -> None:
        """The wait between two steps lies within the route's limits (8.3); without storage, it is spent in the unit."""
        times, routes = self.of[task], task.routes.items()
        wait = self.of[following].start - times.end
        self.model.require(wait >= self.by_unit(task, {unit: route.min_wait for unit, route in routes}))
        longest = {unit: longest_wait(self.plant, route) for unit, route in routes}
        if min(longest.values()) < inf:
            self.model.require(
                wait <= self.by_unit(task, {unit: min(hours, self.span) for unit, hours in longest.items()})
            )
        if times.leaves is not times.end:
            self.model.require(times.leaves == self.of[following].start)

    def _windows(self, unit: str) -> list[Window]:
        calendar, since = self.plant.calendar(unit), self.plant.unit[unit].available_from
        windows: list[Window] = []
        down, cleanings = 0.0, 0
        for opens, closes in takewhile(lambda window: window[0] < self.horizon, calendar.windows(since)):
            down, cleanings = down + opens - since, cleanings + calendar.cleans_between(since, opens)
            windows.append(Window(opens, min(closes, self.horizon), down, cleanings))
            since = closes
        return windows
