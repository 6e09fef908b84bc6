"""The most that a unit can get through by a given time, and the time that a given amount takes at least."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from math import floor, inf

from core.plant import TOLERANCE
from core.plant.calendar import Calendar
from core.plant.cells import MAX_HOURS
from core.solvers.clock import EPSILON
from core.solvers.problem.teams import Mode


class Room:
    """One unit from `opens` on, at the best that it does in any of its roles."""

    def __init__(self, roles: Sequence[Mode], calendar: Calendar, opens: float) -> None:
        routes = [mode.route for mode in roles]
        self.capacity = roles[0].size * routes[0].size_factor
        self._volume = max(mode.most * mode.route.size_factor for mode in roles)
        self._fixed_hours = min(route.duration(0) for route in routes)
        self._hours_per_volume = min(1 / (route.rate * route.size_factor) if route.rate else 0.0 for route in routes)
        self._may_pause = any(route.may_pause for route in routes)
        self._later_windows = calendar.windows(opens)
        self._closes = [-inf]
        self._windows: list[tuple[float, float, float]] = []
        """When each opens, with the hours and the volume of those before it."""
        self._hours = self._made = 0.0

    def hours(self, end: float) -> float:
        before, _, since = self._split(end)
        return before + since

    def volume(self, end: float) -> float:
        before, made, since = self._split(end)
        return self._volume_in(before + since) if self._may_pause else made + self._volume_in(since)

    def runs(self, end: float) -> float:
        return floor(self.hours(end) / self._fixed_hours + EPSILON) if self._fixed_hours else inf

    def _split(self, end: float) -> tuple[float, float, float]:
        """The hours and the volume of the windows that have closed by `end`, and the hours since."""
        while self._closes[-1] <= end:
            opens, closes = next(self._later_windows, (inf, inf))
            self._windows.append((opens, self._hours, self._made))
            self._closes.append(closes)
            if closes < inf:
                self._hours += closes - opens
                self._made += self._volume_in(closes - opens)
        opens, hours, made = self._windows[bisect_right(self._closes, end) - 1]
        return hours, made, max(0.0, end - opens)

    def _volume_in(self, hours: float) -> float:
        """Full runs, and a part of one more if time hangs on quantity."""
        cycle = self._fixed_hours + self._volume * self._hours_per_volume
        if not cycle:
            return inf if hours else 0.0
        runs = floor(hours / cycle + EPSILON)
        spare = max(0.0, hours - runs * cycle - self._fixed_hours)
        return runs * self._volume + (spare / self._hours_per_volume if self._hours_per_volume else 0.0)


def time_to_reach(amount: float, reached_by: Callable[[float], float], start: float) -> float:
    """When a rising amount is reached, by bisection from `start`; infinity if not within ten years."""
    amount = amount * (1 - 1e-6) - TOLERANCE
    low, high = start, start + 1
    while reached_by(high) < amount:
        if high > MAX_HOURS:
            return inf
        low, high = high, start + 2 * (high - start)
    while high - low > EPSILON:
        middle = (low + high) / 2
        low, high = (low, middle) if reached_by(middle) >= amount else (middle, high)
    return low
