"""What is booked on one unit, and where there is room for more."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Plant
from core.plant.calendar import WEEK
from core.solvers.campaigns.recipes import SLIVER

_ROUNDING = TOLERANCE / 10
"""Pinned times have been rounded, so a run may miss its place between them by this much."""


class Hold(NamedTuple):
    start: float
    end: float
    leaves: float
    product: str


class Dirt(NamedTuple):
    """How a unit stands with a run: since when, and for how many runs, it has not been cleaned."""

    since: float
    runs: int
    needs_cleaning: bool = False
    """The changeover before the run has to be a cleaning."""


class ShortCampaign(NamedTuple):
    holds: list[Hold]
    lacks: float
    """Hours, to the minimum."""
    room_from: float
    room_until: float
    """From the campaign before it on its unit to the one after it."""


class Changeovers(dict[tuple[str | None, str], tuple[float, float]]):
    """The (hours, cost) from one product to the next on a unit; the hours of a banned sequence are infinite."""

    def __init__(self, plant: Plant, unit: str) -> None:
        self._plant, self._unit = plant, unit

    def __missing__(self, pair: tuple[str | None, str]) -> tuple[float, float]:
        before, after = pair
        if before is None:
            return self.setdefault(pair, (0.0, 0.0))
        row = self._plant.changeover(self._unit, before, after)
        cost = row.cost + row.time * self._plant.settings.changeover_hour_cost
        return self.setdefault(pair, (row.time if self._plant.may_follow(self._unit, before, after) else inf, cost))


class Track:
    """One unit's holds, in order."""

    def __init__(self, plant: Plant, unit: str, changeovers: Changeovers) -> None:
        self.plant = plant
        self.unit = plant.unit[unit]
        self.calendar = plant.calendar(unit)
        self.changeovers = changeovers
        self.holds: list[Hold] = []
        self.free = plant.opens(unit)
        """Batches are added in order, so none but a pinned one starts before this."""
        self._dirt = [Dirt(inf if self.unit.dirty_since is None else self.unit.dirty_since, self.unit.dirty_runs)]
        """At the start and then with each hold, as far as it has been worked out."""

    def book(self, hold: Hold) -> None:
        index = bisect_right(self.holds, hold)
        self.holds.insert(index, hold)
        del self._dirt[index + 1 :]

    def cancel(self, hold: Hold) -> None:
        del self._dirt[self.holds.index(hold) + 1 :]
        self.holds.remove(hold)

    def earliest(self, product: str, start: float, hours: float, may_pause: bool, until: float = -inf) -> float:
        """The first start from `start` of a run that fits between the holds, and can keep the unit up to `until`."""
        holds = self.holds
        index = len(holds) if not holds or holds[-1].start <= start else bisect_right(holds, (start, inf))
        while True:
            before, left = self._before(index)
            ready = self.changed(left, self.changeovers[before, product][0])
            begins = self.open_for(start if ready <= start + _ROUNDING else ready, hours, may_pause, until)
            if self.unit.minds_cleaning and before is not None:
                ends = self.calendar.run_end(begins, hours, may_pause) if begins < inf else inf
                is_banned = self.changeovers[before, product][0] == inf
                if is_banned or ends == inf or self._dirt_with(index, product, begins, ends).needs_cleaning:
                    ready = self.changed(left, self._cleaning_hours(before, product))
                    begins = self.open_for(start if ready <= start + _ROUNDING else ready, hours, may_pause, until)
            if index == len(holds):
                return begins
            if begins < holds[index].start:
                ends = self.calendar.run_end(begins, hours, may_pause)
                following = holds[index]
                changing = self.changeovers[product, following.product][0]
                ready = self.changed(max(ends, until), min(changing, self._cleaning_hours(product, following.product)))
                if ready <= following.start + _ROUNDING:
                    return begins
            index += 1

    def changed(self, left: float, hours: float) -> float:
        """When a changeover of `hours` is over, or a stop that cleans has made it needless."""
        calendar = self.calendar
        if not hours or calendar.always_open or left == inf or self._is_open(left, left + hours):
            return left + hours
        done = calendar.after_working(left, hours) if hours < inf else inf
        for opens, _ in calendar.windows(left):
            if opens >= done or opens > max(left, calendar.settled) + 2 * WEEK:
                break
            if calendar.cleans_between(left, opens):
                return opens
        return done

    def open_for(self, start: float, hours: float, may_pause: bool, until: float) -> float:
        """The first start at which the calendar allows the run, and its wait in the unit up to `until`.

        Only the run may pause: the unit is open throughout the wait.
        """
        calendar = self.calendar
        if calendar.always_open or self._is_open(start, max(start + hours, until)):
            return start
        while start < inf:
            start = calendar.earliest_start(start, hours - _ROUNDING, may_pause)
            ends = calendar.run_end(start, hours, may_pause)
            if ends >= until or (calendar.is_open(ends, until) and not calendar.cleans_between(start, until)):
                break
            start = next((opens for opens, _ in calendar.windows(start) if opens > start + SLIVER), inf)
        return start

    def changeover_cost(self) -> float:
        cost = 0.0
        for index, hold in enumerate(self.holds):
            before, left = self._before(index)
            if (price := self.changeovers[before, hold.product][1]) and not self.calendar.cleans_between(
                left, hold.start
            ):
                cost += price
        for index in self.cleanings() if self.unit.cleaning_time else ():
            pair = self._before(index)[0] or "", self.holds[index].product
            more = self._cleaning_hours(*pair) - self.plant.changeover(self.unit.name, *pair).time
            cost += more * self.plant.settings.changeover_hour_cost
        return cost

    def cleanings(self) -> list[int]:
        """The holds before which the unit has to be cleaned: it is, only when that is due or lifts a ban."""
        indices = range(len(self.holds) if self.unit.minds_cleaning else 0)
        return [index for index in indices if self._dirt_before(index + 1).needs_cleaning]

    def missed_cleanings(self) -> int:
        """How many have no room, or come too late even so."""
        if not self.unit.minds_cleaning:
            return 0
        missed = sum(self._is_overdue(self._dirt_before(n), hold.end) for n, hold in enumerate(self.holds, 1))
        for index in self.cleanings():
            (before, left), hold = self._before(index), self.holds[index]
            missed += self.changed(left, self._cleaning_hours(before or "", hold.product)) > hold.start + _ROUNDING
        return missed

    def short_campaigns(self) -> Iterator[ShortCampaign]:
        first = 0
        for _, campaign in groupby(self.holds, lambda hold: self.plant.family(hold.product)):
            holds = list(campaign)
            beyond = first + len(holds)
            if (lacks := self.plant.settings.min_campaign - sum(hold.end - hold.start for hold in holds)) > _ROUNDING:
                room_until = self.holds[beyond].start if beyond < len(self.holds) else inf
                yield ShortCampaign(holds, lacks, self._before(first)[1], room_until)
            first = beyond

    def _cleaning_hours(self, before: str, after: str) -> float:
        if self.unit.cleaning_time is None:
            return inf
        return max(self.unit.cleaning_time, self.plant.changeover(self.unit.name, before, after).time)

    def _dirt_before(self, index: int) -> Dirt:
        while (known := len(self._dirt) - 1) < index:
            hold = self.holds[known]
            self._dirt.append(self._dirt_with(known, hold.product, hold.start, hold.end))
        return self._dirt[index]

    def _dirt_with(self, index: int, product: str, start: float, end: float) -> Dirt:
        """With a run that goes before the hold at `index`."""
        (before, left), (since, runs, _) = self._before(index), self._dirt_before(index)
        dirt = Dirt(min(since, start), runs + 1)
        if before is None:
            return dirt
        if self.calendar.cleans_between(left, start):
            return Dirt(start, 1)
        is_banned = self.changeovers[before, product][0] == inf
        if not is_banned and self.plant.changeover(self.unit.name, before, product).cleans:
            return Dirt(start, 1)
        return Dirt(start, 1, needs_cleaning=True) if is_banned or self._is_overdue(dirt, end) else dirt

    def _is_overdue(self, dirt: Dirt, end: float) -> bool:
        return end - dirt.since > self.unit.clean_every + _ROUNDING or dirt.runs > (self.unit.clean_after or inf)

    def _is_open(self, start: float, end: float) -> bool:
        """Without the leeway that the checker gives."""
        return end < inf and self.calendar.is_open(start - TOLERANCE + SLIVER, end + TOLERANCE - SLIVER)

    def _before(self, index: int) -> tuple[str | None, float]:
        """What the unit had in it before the hold at `index`, and when that left."""
        if index:
            return self.holds[index - 1].product, self.holds[index - 1].leaves
        return self.unit.last_product, self.unit.available_from
