"""How large a batch can be, and how a quantity is cut into batches."""

from collections.abc import Iterator, Sequence
from itertools import product as combinations
from math import ceil, floor, inf, log10
from typing import NamedTuple

from core.plant import TOLERANCE, Plant
from core.plant.calendar import WEEK, Calendar
from core.plant.records import Route
from core.plant.types.tanks import HOLD, STEPS


class Size(NamedTuple):
    least: float
    most: float

    def admits(self, quantity: float) -> bool:
        return self.least - 1e-6 <= quantity <= self.most + 1e-6


def size_on(plant: Plant, route: Route, unit: str) -> Size:
    """What a route's limits and a vessel's capacity allow."""
    least = route.least_quantity if route.rate or route.min_time <= route.time else inf
    capacity = plant.unit[unit].capacity if route.step == HOLD else None
    return Size(least, min(route.max_quantity, capacity or inf))


def sizes_of(plant: Plant, product: str, *, between_stops: bool = False) -> list[Size]:
    """The sizes that some process line, vessel and packer allow together, largest first.

    With `between_stops`, only those whose runs also fit between the stops that come back every week.
    """
    found = set()
    kinds = [set(_kinds(plant, product, step, between_stops)) for step in STEPS]
    for line, vessel, packer in combinations(*kinds):
        least = max(kind.size.least for kind in (line, vessel, packer))
        most = min(
            *(kind.size.most for kind in (line, vessel, packer)),
            _most_within(line.longest, line.route),
            _most_within(packer.longest, packer.route),
            _most_within(vessel.longest - vessel.route.min_wait, line.route, packer.route),
        )
        if most >= least and most > 0:
            found.add(Size(least, most))
    return sorted(found, key=lambda size: (-size.most, size.least))


def cut(quantity: float, sizes: Sequence[Size]) -> list[float]:
    """The fewest batches of the first size that make a quantity; more than it only where none is small enough."""
    if quantity <= TOLERANCE or not sizes:
        return []
    full = sizes[0]
    count = ceil(quantity / full.most - 1e-9)
    batches = [full.most] * (count - 1)
    rest = quantity - sum(batches)
    if any(size.admits(rest) for size in sizes):
        return [*batches, round(rest, 6)]
    last = min(size.least for size in sizes if size.least > rest)
    for index, batch in enumerate(batches):
        given = min(last - rest, batch - full.least)
        batches[index], rest = round(batch - given, 6), rest + given
    return [*batches, last]


def grain_of(quantity: float) -> float:
    """A round quantity, about an eighth of this one: the step in which batches are made smaller."""
    power = 10.0 ** floor(log10(quantity / 8))
    return max(factor * power for factor in (1, 2, 5) if factor * power <= quantity / 8 * (1 + 1e-9))


class _Kind(NamedTuple):
    """What units that are alike have in common."""

    route: Route
    size: Size
    longest: float


def _kinds(plant: Plant, product: str, step: int, between_stops: bool) -> Iterator[_Kind]:
    for unit, route in plant.options(product, step).items():
        longest = _longest_run(plant.calendar(unit), route) if between_stops else inf
        yield _Kind(route, size_on(plant, route, unit), longest)


def _longest_run(calendar: Calendar, route: Route) -> float:
    begins, ends = calendar.settled, calendar.settled + 2 * WEEK
    if calendar.is_open(begins, ends) or (route.may_pause and not calendar.cleans_between(begins, ends)):
        return inf
    longest = hours = 0.0
    closed = begins
    for opens, closes in calendar.windows(begins):
        if opens > ends:
            break
        goes_on = route.may_pause and not calendar.cleans_between(closed, opens)
        paused = opens - closed if route.step == HOLD else 0.0
        hours = closes - opens + (hours + paused if goes_on else 0.0)
        longest, closed = max(longest, hours), closes
    return longest


def _most_within(hours: float, *routes: Route) -> float:
    """The most that the routes can do one after the other, cut to three figures."""
    hours -= sum(route.duration(0) for route in routes)
    pace = sum(route.hours_each for route in routes)
    if hours == inf or (not pace and hours >= 0):
        return inf
    if hours <= 0:
        return 0.0
    power = 10.0 ** (floor(log10(hours / pace)) - 2)
    return round(floor(hours / pace / power + 1e-9) * power, 9)
