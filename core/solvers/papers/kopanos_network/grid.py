"""The time grid of the MILPs, and the slots on it in which batches can run."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, gcd, inf

from core.plant.calendar import WEEK
from core.solvers.network.problem import Mode, Network
from core.solvers.tolerances import DUST, SLACK

_SIZE_CLASSES = 4


@dataclass(frozen=True, slots=True)
class Slot:
    """A batch that may be run. It starts at one point of the grid and has ended by another."""

    mode: Mode
    start: float
    end: float
    low: float
    high: float
    pin: int | None = None
    """The row of Pins that it keeps."""


def exact_step(network: Network) -> float | None:
    """The longest step of a grid that loses nothing, if there is one.

    If every time in the tables is a multiple of the step, any plan stays valid with its starts rounded to the grid.
    """
    campaigns = network.plant.settings.min_campaign
    if any(o.route.rate or o.high == inf or (o.route.may_pause and campaigns) for o in network.modes):
        return None
    if any((pin.start or 0.0) < 0 for pin in network.plant.pins):
        return None
    if any(network.takers[order.product] for order, _, _ in network.dated):
        return None  # a stock that covers an order only between two points would go unseen
    return _common_step(network)


def step_for(network: Network, horizon: float, most_points: int) -> float:
    """A step that divides every time in the tables if that takes no more points than these; otherwise the one by
    which the runs are rounded up least."""
    common, least = _common_step(network), horizon / most_points
    if common is not None and common >= least:
        varies = any(mode.route.rate for mode in network.modes)
        return common / max(1, int(common / max(least, network.usual_hours / 4))) if varies else common
    least = max(least, network.usual_hours / 6)
    hours = list(map(network.usual_length, network.modes))
    steps = {length / max(1, int(length / least) - fewer) for length in hours for fewer in (0, 1) if length >= least}
    waste = {step: sum(ceil(length / step - DUST) * step / length for length in hours) for step in sorted(steps)}
    return min((step for step in waste if step < 2 * least), key=waste.__getitem__, default=least)


def _common_step(network: Network) -> float | None:
    """The greatest common divisor of the times in the tables, if they are whole seconds."""
    plant = network.plant
    times = [plant.now, *(o.route.duration(0) for o in network.modes), *(due for _, due, _ in network.dated)]
    times += [row.time for row in plant.changeovers] + [pin.start or 0.0 for pin in plant.pins]
    times += [moment for crew in plant.resource_names for moment, _ in plant.capacity(crew)]
    times += [max(0.0, plant.changes_from(mode.unit, mode.task)) for mode in network.modes]
    for unit in network.of_unit:
        calendar = plant.calendar(unit)
        times += [plant.unit[unit].available_from, plant.unit[unit].final_cleaning]
        times += [edge for stop in calendar.stops(0, calendar.settled + 2 * WEEK) for edge in stop[:2]]
    if any(abs(3600 * time - round(3600 * time)) > 1e-3 for time in times):
        return None
    return gcd(*(round(3600 * time) for time in times)) / 3600 or None


class Grid:
    """Points a step apart, with those added at which units open and pinned runs begin and end."""

    def __init__(self, network: Network, step: float, horizon: float) -> None:
        self.network, self.step = network, step
        first = int(network.plant.now / step)
        points = {step * index for index in (0, *range(first, ceil(horizon / step - DUST) + 1))}
        opening = [network.plant.opens(unit) for unit in network.of_unit]
        opening += [end for unit in network.of_unit for _, end in network.plant.calendar(unit).closed(horizon)]
        points |= {moment for moment in opening if 0 < moment < horizon} | set(self._pinned_moments())
        rising = sorted(round(point, 7) for point in points)
        self.points = [point for before, point in pairwise([-inf, *rising]) if point > before + SLACK]
        self.is_exact = step == exact_step(network)

    def ceiling(self, moment: float) -> float:
        """The first point from the moment on; infinity beyond the last."""
        index = bisect_left(self.points, moment - SLACK)
        return self.points[index] if index < len(self.points) else inf

    def between(self, start: float, end: float) -> list[float]:
        """The points from `start` to just before `end`."""
        return self.points[bisect_left(self.points, start) : bisect_left(self.points, end)]

    def slots(self, modes: Collection[Mode] | None = None) -> list[Slot]:
        """Those of the pins, and those of the modes, or of all, for batches that keep no pin."""
        network, found = self.network, []
        for mode in network.modes:
            if modes is None or mode in modes:
                found += [slot for start in self._free_starts(mode) for slot in self._slots(mode, start)]
        for index, pin in enumerate(network.plant.pins):
            for mode in network.pinned_modes(pin):
                starts = self._free_starts(mode) if pin.start is None else [self.ceiling(pin.start)]
                found += [slot for start in starts for slot in self._slots(mode, start, pin.quantity, index)]
        return found

    def _free_starts(self, mode: Mode) -> list[float]:
        return self.between(self.network.plant.opens(mode.unit) - SLACK, inf)

    def _pinned_moments(self) -> Iterator[float]:
        network = self.network
        for pin in network.plant.pins:
            for mode in network.pinned_modes(pin) if pin.start is not None else ():
                start = pin.start or 0.0
                moments = [start, network.end_of(mode, start, pin.quantity or network.usual_size(mode))]
                feeding = (giver for name in mode.inputs if name in network.fleeting for giver in network.givers[name])
                moments += [start - giver.route.duration(0) for giver in feeding]
                yield from (moment for moment in moments if 0 <= moment < inf)

    def _slots(self, mode: Mode, start: float, size: float | None = None, pin: int | None = None) -> Iterator[Slot]:
        """Where the time depends on the quantity, one slot for each of a few lengths."""
        network, route, calendar = self.network, mode.route, self.network.plant.calendar(mode.unit)
        low = max(mode.low, size or 0.0)
        high = min(mode.high, size or (inf if route.rate or mode.high < inf else 100 * network.usual_size(mode)))
        if size and size != round(size, 2):  # its digits may have been cut, so that it no longer fits its partners
            low, high = low - SLACK / 4, high + SLACK / 4
        if low > high + SLACK or start < network.plant.unit[mode.unit].available_from - SLACK:
            return
        first = self.ceiling(network.end_of(mode, start, low))
        last = self.ceiling(network.end_of(mode, start, min(high, 1e12)) if high < inf else inf)
        ends = [end for end in self.between(first, last + DUST) if end > start]
        for end in ends[:: -max(1, len(ends) // _SIZE_CLASSES)]:
            hours = calendar.working_hours(start, end) if route.may_pause else end - start
            most = max(low, min(high, (hours + SLACK - route.duration(0)) * route.rate)) if route.rate else high
            done = network.end_of(mode, start, most)
            if calendar.is_open(start, start + 0.01 if route.may_pause else done) and (
                not calendar.cleans_between(start, done)
            ):
                # A campaign counts a slot's least hours, which must therefore be near its length.
                least = most - self.step * route.rate if route.rate and network.plant.settings.min_campaign else low
                yield Slot(mode, start, end, max(low, least), most, pin)
