"""A line's time, cut into the stretches that are sequenced as one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, takewhile
from math import inf

from core.plant import TOLERANCE, Plant
from core.plant.calendar import Calendar
from core.rules.lines.horizon import Horizon

Window = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Slot:
    """Working time of one unit inside one period, with no cleaning in it. Its own clock counts working hours from 0."""

    unit: str
    period: int
    windows: tuple[Window, ...]
    cleaned: bool
    """Whether the unit has been cleaned since the slot before."""
    lead: float
    """Working hours since the slot before, or since now, in which the unit can change over but not run."""

    @property
    def opens(self) -> float:
        return self.windows[0][0]

    @property
    def closes(self) -> float:
        return self.windows[-1][1]

    @cached_property
    def spans(self) -> list[Window]:
        """The windows on the slot's own clock."""
        ends = list(accumulate(closes - opens for opens, closes in self.windows))
        return list(zip([0.0, *ends], ends, strict=False))

    @property
    def hours(self) -> float:
        return self.spans[-1][1]

    def between(self, since: float, until: float) -> tuple[Window, ...]:
        """The parts of its windows that lie in a span."""
        parts = ((max(opens, since), min(closes, until)) for opens, closes in self.windows)
        return tuple((opens, closes) for opens, closes in parts if closes > opens + TOLERANCE)

    def worked(self, moment: float) -> float:
        """A moment on the slot's own clock."""
        return sum(min(max(moment, opens), closes) - opens for opens, closes in self.windows)

    def on_clock(self, calendar: Calendar, moment: float) -> float:
        """Like `worked`, but it goes on counting the unit's working hours before and after the slot."""
        since = min(moment, self.opens)
        return calendar.working_hours(since, moment) - calendar.working_hours(since, self.opens)

    def moment(self, worked: float) -> float:
        """When work goes on after so many hours of it."""
        for (opens, _), (begins, ends) in zip(self.windows, self.spans, strict=True):
            if worked < ends - 1e-5:
                return opens + max(0.0, worked - begins)
        return self.closes


def slots_of(horizon: Horizon, unit: str, *, across_breaks: bool) -> list[Slot]:
    """A unit's slots in order: one for each window, or one for all those between two cleanings."""
    plant, slots = horizon.plant, []
    calendar, free_from = plant.calendar(unit), plant.unit[unit].available_from
    changes_from = -inf if any(start <= plant.now + TOLERANCE for start in _pinned_starts(plant, unit)) else plant.now
    for period in horizon.numbers:
        stretches: list[list[Window]] = []
        for window in _windows(horizon, unit, period):
            if across_breaks and stretches and not calendar.cleans_between(stretches[-1][-1][1], window[0]):
                stretches[-1].append(window)
            else:
                stretches.append([window])
        for windows in stretches:
            between = free_from, windows[0][0]
            lead = calendar.working_hours(max(free_from, changes_from), windows[0][0])
            slots.append(Slot(unit, period, tuple(windows), calendar.cleans_between(*between), lead))
            free_from = windows[-1][1]
    return slots


def _windows(horizon: Horizon, unit: str, number: int) -> Iterator[Window]:
    period = horizon.periods[number]
    windows = horizon.plant.calendar(unit).windows(max(period.start, _first_start(horizon.plant, unit)))
    for opens, closes in takewhile(lambda window: window[0] < period.end - TOLERANCE, windows):
        yield opens, min(closes, period.end)


def _first_start(plant: Plant, unit: str) -> float:
    """Pinned runs may start in the frozen time."""
    return max(plant.unit[unit].available_from, min((plant.opens(unit), *_pinned_starts(plant, unit))))


def _pinned_starts(plant: Plant, unit: str) -> list[float]:
    return [pin.start for pin in plant.pins if pin.start is not None and pin.unit in (None, unit)]
