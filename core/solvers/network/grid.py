"""The time grid of the MILPs, and the slots on it in which batches can run."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, gcd, inf

from core.plant.calendar import WEEK
from core.solvers.network.kernel.arrays import DUST, PLAY
from core.solvers.network.works import Option, Works

_EPSILON = 1e-6
_SIZE_CLASSES = 4


@dataclass(frozen=True, slots=True)
class Slot:
    """A batch that may be run. It starts at one point of the grid and has ended by another."""

    option: Option
    start: float
    end: float
    low: float
    high: float
    pin: int | None = None
    """The row of Pins that it keeps."""


def exact_step(works: Works) -> float | None:
    """The longest step of a grid that loses nothing, if there is one.

    If every time in the tables is a multiple of the step, any plan stays valid with its starts rounded to the grid.
    """
    campaigns = works.plant.settings.min_campaign
    if any(o.route.rate or o.high == inf or (o.route.may_pause and campaigns) for o in works.options):
        return None
    if any((pin.start or 0.0) < 0 for pin in works.plant.pins):
        return None
    if any(works.takers[order.product] for order, _, _ in works.dated):
        return None  # a stock that covers an order only between two points would go unseen
    return _common_step(works)


def step_for(works: Works, horizon: float, most_points: int) -> float:
    """A step that divides every time in the tables if that takes no more points than these; otherwise the one by
    which the runs are rounded up least."""
    common, least = _common_step(works), horizon / most_points
    if common is not None and common >= least:
        varies = any(option.route.rate for option in works.options)
        return common / max(1, int(common / max(least, works.usual_hours / 4))) if varies else common
    least = max(least, works.usual_hours / 6)
    hours = [option.route.duration(works.usual_size(option)) for option in works.options]
    steps = {length / max(1, int(length / least) - fewer) for length in hours for fewer in (0, 1) if length >= least}
    waste = {step: sum(ceil(length / step - _EPSILON) * step / length for length in hours) for step in sorted(steps)}
    return min((step for step in waste if step < 2 * least), key=waste.__getitem__, default=least)


def _common_step(works: Works) -> float | None:
    """The greatest common divisor of the times in the tables, if they are whole seconds."""
    plant = works.plant
    times = [plant.now, *(o.route.duration(0) for o in works.options), *(due for _, due, _ in works.dated)]
    times += [row.time for row in plant.changeovers] + [pin.start or 0.0 for pin in plant.pins]
    times += [moment for crew in plant.resource_names for moment, _ in plant.capacity(crew)]
    for unit in works.of_unit:
        calendar = plant.calendar(unit)
        times += [plant.unit[unit].available_from, plant.unit[unit].final_cleaning]
        times += [edge for stop in calendar.stops(0, calendar.settled + 2 * WEEK) for edge in stop[:2]]
    if any(abs(3600 * time - round(3600 * time)) > 1e-3 for time in times):
        return None
    return gcd(*(round(3600 * time) for time in times)) / 3600 or None


class Grid:
    """Points a step apart, with those added at which units open and pinned runs begin and end."""

    def __init__(self, works: Works, step: float, horizon: float) -> None:
        self.works, self.step = works, step
        first = int(works.plant.now / step)
        points = {step * index for index in (0, *range(first, ceil(horizon / step - _EPSILON) + 1))}
        opening = [works.plant.opens(unit) for unit in works.of_unit]
        opening += [end for unit in works.of_unit for _, end in works.plant.calendar(unit).closed(horizon)]
        points |= {moment for moment in opening if 0 < moment < horizon} | set(self._pinned_moments())
        rising = sorted(round(point, 7) for point in points)
        self.points = [point for before, point in pairwise([-inf, *rising]) if point > before + PLAY]
        self.is_exact = step == exact_step(works)

    def ceiling(self, moment: float) -> float:
        """The first point from the moment on; infinity beyond the last."""
        index = bisect_left(self.points, moment - PLAY)
        return self.points[index] if index < len(self.points) else inf

    def between(self, start: float, end: float) -> list[float]:
        """The points from `start` to just before `end`."""
        return self.points[bisect_left(self.points, start) : bisect_left(self.points, end)]

    def slots(self, options: Collection[Option] | None = None) -> list[Slot]:
        """Those of the pins, and those of the options, or of all, for batches that keep no pin."""
        works, found = self.works, []
        for option in works.options:
            if options is None or option in options:
                found += [slot for start in self._free_starts(option) for slot in self._slots(option, start)]
        for index, pin in enumerate(works.plant.pins):
            for option in works.pinned_options(pin):
                starts = self._free_starts(option) if pin.start is None else [self.ceiling(pin.start)]
                found += [slot for start in starts for slot in self._slots(option, start, pin.quantity, index)]
        return found

    def _free_starts(self, option: Option) -> list[float]:
        return self.between(self.works.plant.opens(option.unit) - PLAY, inf)

    def _pinned_moments(self) -> Iterator[float]:
        works = self.works
        for pin in works.plant.pins:
            for option in works.pinned_options(pin) if pin.start is not None else ():
                start = pin.start or 0.0
                moments = [start, works.end_of(option, start, pin.quantity or works.usual_size(option))]
                feeding = (giver for name in option.inputs if name in works.fleeting for giver in works.givers[name])
                moments += [start - giver.route.duration(0) for giver in feeding]
                yield from (moment for moment in moments if 0 <= moment < inf)

    def _slots(self, option: Option, start: float, size: float | None = None, pin: int | None = None) -> Iterator[Slot]:
        """Where the time depends on the quantity, one slot for each of a few lengths."""
        works, route, calendar = self.works, option.route, self.works.plant.calendar(option.unit)
        low = max(option.low, size or 0.0)
        high = min(option.high, size or (inf if route.rate or option.high < inf else 100 * works.usual_size(option)))
        if size and size != round(size, 2):  # its digits may have been cut, so that it no longer fits its partners
            low, high = low - PLAY / 4, high + PLAY / 4
        if low > high + DUST or start < works.plant.unit[option.unit].available_from - PLAY:
            return
        first = self.ceiling(works.end_of(option, start, low))
        last = self.ceiling(works.end_of(option, start, min(high, 1e12)) if high < inf else inf)
        ends = [end for end in self.between(first, last + _EPSILON) if end > start]
        for end in ends[:: -max(1, len(ends) // _SIZE_CLASSES)]:
            hours = calendar.working_hours(start, end) if route.may_pause else end - start
            most = max(low, min(high, (hours + PLAY - route.duration(0)) * route.rate)) if route.rate else high
            done = works.end_of(option, start, most)
            if calendar.is_open(start, start + 0.01 if route.may_pause else done) and (
                not calendar.cleans_between(start, done)
            ):
                # A campaign counts a slot's least hours, which must therefore be near its length.
                least = most - self.step * route.rate if route.rate and works.plant.settings.min_campaign else low
                yield Slot(option, start, end, max(low, least), most, pin)
