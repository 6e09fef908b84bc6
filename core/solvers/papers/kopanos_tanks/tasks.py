"""The variables of one run, and how they meet a unit's calendar."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pulp import lpSum

from core.plant import Plant
from core.plant.types.tanks import HOLD
from core.solvers.highs import Expression, Model, Variable
from core.solvers.problem.lots import Lot

_INSIDE = 0.01
"""A run starts at least this long before its unit stops."""


class Reading(NamedTuple):
    """A moment on a unit's own clock, which stands still while the unit does."""

    hours: Expression
    cleanings: Expression
    """How many the unit has had by then."""


@dataclass(eq=False, slots=True)
class Task:
    lot: Lot
    number: int
    """The lot's."""
    step: int
    on: dict[str, Variable]
    """For each unit that can take it, whether it does."""
    start: Variable
    end: Variable
    begins: dict[str, Reading] = field(default_factory=dict)
    ends: dict[str, Reading] = field(default_factory=dict)


class _Window(NamedTuple):
    opens: float
    closes: float
    holds_until: float
    """A vessel that may pause keeps its batch to the next window, unless it is cleaned before."""
    hours_lost: float
    cleanings: int


class Weeks:
    """Each run lies in one of its unit's working windows (Wari and Zhu), or from one to another if it may pause."""

    def __init__(self, plant: Plant, model: Model, horizon: float) -> None:
        self.plant, self.model, self.horizon = plant, model, horizon
        self._windows = {unit: list(self._windows_of(unit)) for unit in plant.unit}

    def most_cleanings(self, unit: str) -> int:
        return max((window.cleanings for window in self._windows[unit]), default=0)

    def place(self, task: Task, unit: str) -> None:
        """Keep the task within the unit's calendar, and note when it begins and ends on the unit's clock."""
        model, on, windows = self.model, task.on[unit], self._windows[unit]
        if self.plant.calendar(unit).always_open:
            model.require(task.start >= self.plant.unit[unit].available_from * on)
            task.begins[unit], task.ends[unit] = Reading(task.start, 0), Reading(task.end, 0)
            return
        may_pause = self.plant.options(task.lot.product, task.step)[unit].may_pause
        first = self._pick(on, windows)
        last = self._pick(on, windows) if may_pause else first
        closing = [window.holds_until if may_pause and task.step == HOLD else window.closes for window in windows]
        task.begins[unit] = self._read(task.start, on, first, windows, [window.closes - _INSIDE for window in windows])
        task.ends[unit] = self._read(task.end, on, last, windows, closing)
        if may_pause and self.most_cleanings(unit):
            model.require(task.begins[unit].cleanings == task.ends[unit].cleanings)

    def _pick(self, on: Variable, windows: Sequence[_Window]) -> list[Variable]:
        picks = [self.model.binary() for _ in windows]
        self.model.require(lpSum(picks) == on)
        return picks

    def _read(
        self, moment: Variable, on: Variable, picks: list[Variable], windows: Sequence[_Window], closing: list[float]
    ) -> Reading:
        def picked(values: list[float]) -> Expression:
            return lpSum(value * pick for value, pick in zip(values, picks, strict=True))

        self.model.require(moment >= picked([window.opens for window in windows]))
        self.model.require(moment <= picked(closing) + self.horizon * (1 - on))
        lost, cleanings = [window.hours_lost for window in windows], [float(window.cleanings) for window in windows]
        return Reading(moment - picked(lost), picked(cleanings))

    def _windows_of(self, unit: str) -> Iterator[_Window]:
        calendar, closed = self.plant.calendar(unit), max(0.0, self.plant.unit[unit].available_from)
        lost, cleanings = 0.0, 0
        for opens, closes in calendar.windows(closed):
            if opens >= self.horizon:
                return
            lost, cleanings = lost + opens - closed, cleanings + calendar.cleans_between(closed, opens)
            closed = min(closes, self.horizon)
            reopens = min(calendar.earliest_start(closed, _INSIDE), self.horizon)
            yield _Window(
                opens, closed, closed if calendar.cleans_between(closed, reopens) else reopens, lost, cleanings
            )
