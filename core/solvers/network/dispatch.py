"""Dispatching: puts the batches in an order in which no stock runs out or over."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from random import Random

from core.plant import Run, Schedule
from core.solvers.network.chains import Series, clashes, lay_out, shifted
from core.solvers.network.encoding import PartialSchedule, encode
from core.solvers.network.problem import Movement, Network
from core.solvers.tolerances import SLACK

Group = list[tuple[int, float]]
"""Rounds of series that go together, by their numbers, each shifted by some hours."""

_LARGEST_GROUP = 6
_CANDIDATES = 5


class Dispatcher:
    """Takes one group at a time: a round of a series, with the rounds that must take its output at once.

    The runs come out strictly one group after another. Timing them then closes up the gaps.
    """

    def __init__(
        self, network: Network, opening: Sequence[Run], rounds: Sequence[tuple[Series, int]], random: Random
    ) -> None:
        self.network, self.random, self.runs = network, random, list(opening)
        self.stock = network.stock_after(opening)
        self.series, self.counts = [series for series, _ in rounds], [count for _, count in rounds]
        self.left = Counter(dict(enumerate(self.counts)))
        self.movements = list(map(self._movements_of, self.series))
        self.lead, self.whole_count = self._leads(), len(rounds)
        self.patience = network.usual_hours * sum(self.counts) * random.uniform(0.03, 0.4)
        self.clock = max((run.end for run in opening), default=0.0)
        # Where the closed-up plan stands, roughly, which only guides the choice.
        room = 2 * sum(len(series) * count for series, count in rounds)
        encoded = encode(network, Schedule(tuple(opening), unplanned=tuple(network.plant.order)), more=room)
        assert encoded is not None, "the opening has been timed, so it keeps the pins"
        self.placed = PartialSchedule(encoded)
        self.outlooks: dict[str, dict[str, tuple[float, float, bool]]] = {unit: {} for unit in network.of_unit}
        self.arrived, self.settled = dict.fromkeys(self.stock, 0.0), dict(self.stock)

    def dispatch(self) -> tuple[Run, ...] | None:
        """The opening and all the batches; None if they jam."""
        while self.left:
            chosen = self._choose() or next(filter(None, map(self._halved, list(self.left))), None)
            if chosen is None:
                return None
            self._take(chosen)
        return tuple(self.runs)

    def _choose(self) -> Group | None:
        groups: list[Group] = []
        for series in sorted(filter(self._fed, self.left), key=lambda one: self._rank([(one, 0.0)])):
            if group := self._completed([(series, 0.0)]):
                groups.append(group)
                if len(group) == 1 or len(groups) == _CANDIDATES:
                    break
        return min(groups, key=self._rank, default=None)

    def _halved(self, series: int) -> Group | None:
        """Split a round that cannot go into two, if the first of them can."""
        runs = [
            replace(run, quantity=run.quantity / 2, outputs={name: amount / 2 for name, amount in run.outputs.items()})
            for run in self.series[series]
        ]
        fits = series < self.whole_count and all(run.quantity >= self.network.mode_of(run).low for run in runs)
        if not fits or not (half := lay_out(self.network, runs)):
            return None
        number = len(self.series)
        self.series.append(half)
        self.counts.append(2)
        self.movements.append(self._movements_of(half))
        self.lead.append(self.lead[series])
        self.left[series] -= 1
        group = self._completed([(number, 0.0)])
        self.left += Counter({number: 2} if group else {series: 1})
        return group

    def _movements_of(self, series: Series) -> list[Movement]:
        return [movement for movement in self.network.movements(series) if movement[1] not in self.network.fleeting]

    def _leads(self) -> list[float]:
        """How far ahead of the others each series should run: a little at random, and more for an early due date."""
        network, urgency = self.network, dict.fromkeys(self.stock, 0.0)
        latest = max([1.0, *(due for _, due, _ in network.dated)])
        soonest = {order.product: due for order, due, _ in reversed(network.dated)}
        for name in urgency if soonest else ():
            served = network.downstream([name]) & soonest.keys()
            urgency[name] = max((3 - 2 * soonest[product] / latest for product in served), default=0.0)
        gives = ([urgency[name] for _, name, change in movements if change > 0] for movements in self.movements)
        return [max(own, default=0.0) + 0.2 * self.random.random() for own in gives]

    def _fed(self, series: int) -> bool:
        return all(self.stock[name] + change >= -SLACK for _, name, change in self.movements[series])

    def _completed(self, group: Group) -> Group | None:
        """The group with the rounds added that take what it would overflow; None if there is no such group."""
        fault = self._first_fault(group)
        if fault is None:
            return group
        when, name, level = fault
        if level < 0 or len(group) == _LARGEST_GROUP:
            return None
        for series in self.left - Counter(series for series, _ in group):
            for moment, material, change in self.movements[series]:
                if material == name and change < 0:
                    larger = [*group, (series, when - moment)]
                    if not clashes(self.network, self._runs_of(larger)) and (completed := self._completed(larger)):
                        return completed
        return None

    def _first_fault(self, group: Group) -> Movement | None:
        """The first moment at which a stock leaves its limits, the material, and its level."""
        changes: dict[tuple[float, str], float] = defaultdict(float)
        for series, shift in group:
            for when, name, change in self.movements[series]:
                changes[round(when + shift, 6), name] += change
        stock: dict[str, float] = {}
        for (when, name), change in sorted(changes.items()):
            level = stock[name] = stock.get(name, self.stock[name]) + change
            if level < -SLACK / 2 or (change > 0 and level > self.network.room[name] + SLACK / 2):
                return when, name, level
        return None

    def _rank(self, group: Group) -> float:
        """Lower goes first: what can start soonest, has most left to do, and breaks no rule of sequence."""
        network, series = self.network, group[0][0]
        rank = self._earliest(group) + min(run.start + shift for one, shift in group for run in self.series[one])
        for _, changeover, is_broken in (self._outlook(run) for one, _ in group for run in self.series[one]):
            rank += changeover + 1e6 * is_broken
        for _, name, change in self.movements[series]:
            # A recycle that finds its tank full stops the very task that would empty it.
            if change > 0 and name in network.recycled:
                rank += 1e4 * (self.stock[name] + change + 2 * network.recycled[name] > network.room[name])
        return rank - self.patience * (self.left[series] / self.counts[series] + self.lead[series])

    def _outlook(self, run: Run) -> tuple[float, float, bool]:
        """What `try_out` says of a task, which holds well enough until its unit takes another run."""
        known = self.outlooks[run.unit]
        return known.get(run.product) or known.setdefault(run.product, self.placed.try_out(run))

    def _earliest(self, group: Group) -> float:
        """About when the group's hour 0 can be."""
        moments = [self._outlook(run)[0] - run.start - shift for series, shift in group for run in self.series[series]]
        for series, shift in group:
            for when, name, change in self.movements[series]:
                if -change > self.settled[name] + SLACK:
                    moments.append(self.arrived[name] - when - shift)
        return max(moments)

    def _take(self, group: Group) -> None:
        begins, runs = self._earliest(group), self._runs_of(group)
        origin = self.clock + 1 - runs[0].start
        self.clock = origin + max(run.end for run in runs)
        for run in runs:
            self.runs.append(shifted(run, origin))
            self.placed.try_out(run, begins + run.start, keep=True)
            self.outlooks[run.unit].clear()
        for series, shift in group:
            self.left -= Counter([series])
            for when, name, change in self.movements[series]:
                if change > 0:
                    self.arrived[name] = max(self.arrived[name], begins + shift + when)
                self.settled[name] = self.stock[name] if change > 0 else self.settled[name] + change
                self.stock[name] += change

    def _runs_of(self, group: Group) -> list[Run]:
        runs = (shifted(run, shift) for series, shift in group for run in self.series[series])
        return sorted(runs, key=lambda run: run.start)
