"""Dispatching: puts the batches in an order in which no stock runs out or over."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from random import Random

from core.plant import Run
from core.solvers.network.batching import Series
from core.solvers.network.chains import Span, clashes, lay_out
from core.solvers.network.kernel.arrays import DUST
from core.solvers.network.works import Works

Group = list[tuple[Series, float]]
"""Rounds of series that go together, each shifted by some hours."""
Movement = tuple[float, str, float]
"""When, which material, and the change in its stock."""

_LARGEST_GROUP = 6
_CANDIDATES = 5
_TOLERATED_LAG = 2


class Dispatcher:
    """Takes one group at a time: a round of a series, with the rounds that must take its output at once.

    The runs come out strictly one group after another. Timing them then closes up the gaps.
    """

    def __init__(self, works: Works, fixed: Sequence[Run], series: Sequence[Series], random: Random) -> None:
        self.works, self.random = works, random
        self.runs = list(fixed)
        self.stock = works.stock_after(fixed)
        self.left = Counter({one: one.count for one in series})
        self.movements = {one: self._movements_of(one) for one in series}
        self.lead = self._leads(series)
        self.halves: set[Series] = set()
        self.rounds = self.left.total()
        self.patience = works.usual_hours * self.rounds * random.uniform(0.03, 0.4)
        self.clock = max((run.end for run in fixed), default=0.0)
        # Estimates of where the closed-up plan stands, which only guide the choice.
        self.free = {unit: works.plant.opens(unit) for unit in works.of_unit}
        self.last = {unit: works.plant.unit[unit].last_product for unit in works.of_unit}
        self.campaign = dict.fromkeys(works.of_unit, inf)
        self.arrived = dict.fromkeys(self.stock, 0.0)
        self.settled = dict(self.stock)
        for run in sorted(fixed, key=lambda run: run.start):
            self._occupy(run, run.end)

    def dispatch(self) -> list[Run] | None:
        """The fixed runs and all the batches; None if they jam."""
        while self.left:
            chosen = self._choose() or next(filter(None, map(self._halved, list(self.left))), None)
            if chosen is None:
                return None
            self._take(chosen)
        return self.runs

    def _choose(self) -> Group | None:
        for series in list(filter(self._lags, self.left)):
            if not self._completed([(series, 0.0)]) and (group := self._halved(series)):
                return group
        groups: list[Group] = []
        for series in sorted(filter(self._fed, self.left), key=lambda one: self._rank([(one, 0.0)])):
            if group := self._completed([(series, 0.0)]):
                groups.append(group)
                if len(group) == 1 or len(groups) == _CANDIDATES:
                    break
        return min(groups, key=self._rank, default=None)

    def _lags(self, series: Series) -> bool:
        """Whether the series is several rounds behind the plan as a whole."""
        return self.left[series] - series.count * self.left.total() / self.rounds > _TOLERATED_LAG + series.count / 8

    def _halved(self, series: Series) -> Group | None:
        """Split a round that cannot go into two, if the first of them can."""
        runs = [
            replace(run, quantity=run.quantity / 2, outputs={name: amount / 2 for name, amount in run.outputs.items()})
            for run in series.runs
        ]
        chain = tuple(option for option, _, _ in series.spans)
        spans = lay_out(self.works, chain, [run.quantity for run in runs])
        if not spans or series in self.halves or any(run.quantity < o.low for run, o in zip(runs, chain, strict=True)):
            return None
        timed = tuple(replace(run, start=start, end=end) for run, (_, start, end) in zip(runs, spans, strict=True))
        half = Series(2, timed, tuple(spans))
        self.movements[half], self.lead[half] = self._movements_of(half), self.lead[series]
        self.left[series] -= 1
        group = self._completed([(half, 0.0)])
        self.left += Counter({half: 2} if group else {series: 1})
        self.halves.add(half)
        return group

    def _movements_of(self, series: Series) -> list[Movement]:
        found = []
        for run, (option, start, end) in zip(series.runs, series.spans, strict=True):
            found += [(start, name, -share * run.quantity) for name, share in option.inputs.items()]
            found += [(end, name, option.recipe.given(run)[name]) for name in option.outputs]
        return [movement for movement in found if movement[1] not in self.works.fleeting]

    def _leads(self, series: Sequence[Series]) -> dict[Series, float]:
        """How far ahead of the others each series should run: a little at random, and more for an early due date."""
        works = self.works
        urgency = dict.fromkeys(self.stock, 0.0)
        if works.dated:
            latest = max(1.0, *(due for _, due, _ in works.dated))
            for order, due, _ in works.dated:
                urgency[order.product] = max(urgency[order.product], 3 - 2 * due / latest)
            for _ in urgency:
                for option in works.options:
                    served = max((urgency[name] for name in option.outputs), default=0.0)
                    urgency.update({name: max(urgency[name], served) for name in option.inputs})
        gives = {one: [urgency[name] for _, name, change in self.movements[one] if change > 0] for one in series}
        return {one: max(gives[one], default=0.0) + 0.2 * self.random.random() for one in series}

    def _fed(self, series: Series) -> bool:
        return all(self.stock[name] + change >= -DUST for _, name, change in self.movements[series])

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
                    if not clashes(self.works, _spans(larger)) and (completed := self._completed(larger)):
                        return completed
        return None

    def _first_fault(self, group: Group) -> Movement | None:
        """The first moment at which a stock leaves its limits, the material, and its level."""
        changes: dict[tuple[float, str], float] = {}
        for series, shift in group:
            for when, name, change in self.movements[series]:
                key = round(when + shift, 6), name
                changes[key] = changes.get(key, 0.0) + change
        stock: dict[str, float] = {}
        for (when, name), change in sorted(changes.items()):
            level = stock[name] = stock.get(name, self.stock[name]) + change
            if level < -DUST or (change > 0 and level > self.works.room[name] + DUST):
                return when, name, level
        return None

    def _rank(self, group: Group) -> float:
        """Lower goes first: what can start soonest, has most left to do, and breaks no rule of sequence."""
        works, plant, series = self.works, self.works.plant, group[0][0]
        rank = self._earliest(group) + min(start + shift for one, shift in group for _, start, _ in one.spans)
        for option, _, _ in _spans(group):
            if (last := self.last[option.unit]) not in (None, option.task):
                cut_short = self.campaign[option.unit] < plant.settings.min_campaign
                barred = not plant.may_follow(option.unit, last, option.task)
                rank += 1e6 * (cut_short + barred) + plant.changeover(option.unit, last, option.task).time
        for _, name, change in self.movements[series]:
            # A recycle that finds its tank full stops the very task that would empty it.
            if change > 0 and name in works.recycled:
                rank += 1e4 * (self.stock[name] + change + 2 * works.recycled[name] > works.room[name])
        return rank - self.patience * (self.left[series] / series.count + self.lead[series])

    def _earliest(self, group: Group) -> float:
        """About when the group's hour 0 can be."""
        moments = []
        for option, start, _ in _spans(group):
            last = self.last[option.unit]
            changeover = self.works.plant.changeover(option.unit, last, option.task).time if last else 0.0
            moments.append(self.free[option.unit] + changeover - start)
        for series, shift in group:
            for when, name, change in self.movements[series]:
                if -change > self.settled[name] + DUST:
                    moments.append(self.arrived[name] - when - shift)
        return max(moments)

    def _take(self, group: Group) -> None:
        begins, spans = self._earliest(group), _spans(group)
        origin = self.clock + 1 - min(start for _, start, _ in spans)
        self.clock = origin + max(end for _, _, end in spans)
        for series, shift in group:
            self.left -= Counter([series])
            for run in sorted(series.runs, key=lambda run: run.start):
                self.runs.append(replace(run, start=origin + shift + run.start, end=origin + shift + run.end))
                self._occupy(run, begins + shift + run.end)
            for when, name, change in self.movements[series]:
                if change > 0:
                    self.arrived[name] = max(self.arrived[name], begins + shift + when)
                self.settled[name] = self.stock[name] if change > 0 else self.settled[name] + change
                self.stock[name] += change

    def _occupy(self, run: Run, until: float) -> None:
        before = self.campaign[run.unit] if self.last[run.unit] == run.product else 0.0
        self.campaign[run.unit] = run.end - run.start + (before if before < inf else 0.0)
        self.free[run.unit], self.last[run.unit] = max(self.free[run.unit], until), run.product


def _spans(group: Group) -> list[Span]:
    return [(option, start + shift, end + shift) for series, shift in group for option, start, end in series.spans]
