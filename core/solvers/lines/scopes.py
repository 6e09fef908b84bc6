"""Choosing the next part of the plan to decide afresh: some lines, some periods or some families."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random

from core.plant.grouping import grouped
from core.solvers.lines.blocks import Scope
from core.solvers.lines.layout import Group, Layout
from core.solvers.lines.plans import Plan

Growth = Callable[[Group, int], Iterator[Scope]]
"""Ever larger scopes around a group and a period."""

_FIRST_SIZE = 90.0
_LEAST_SIZE = 20.0
# The rest of a line's periods are in the model too, and its size grows with them.
_MOST_LINES = 10


def size_of(layout: Layout, scope: Scope) -> int:
    """About how many choices its model has."""
    size = 0
    for unit in scope.units:
        groups = layout.groups[unit]
        opened = [group for group in groups if scope.families is None or group.family in scope.families]
        slots = sum(slot.period in scope.periods for slot in layout.slots[unit])
        size += slots * sum(len(group.routes) + len(groups) // 2 + 1 for group in opened)
    return size


class Scopes:
    """Each way of growing a scope has a size of its own, which follows how hard its models have been."""

    def __init__(self, layout: Layout, random: Random) -> None:
        self._layout, self._random = layout, random
        self._groups = [group for groups in layout.groups.values() for group in groups]
        self._groups_of = grouped(self._groups, lambda group: group.family)
        self._sizes: dict[Growth, float] = dict.fromkeys((self._lines, self._periods, self._families), _FIRST_SIZE)
        self._growth: Growth = self._lines
        self._to_visit: list[Group] = []

    def next(self, plan: Plan) -> Scope:
        self._growth = self._random.choice(list(self._sizes))
        growing = self._growth(*self._seed(plan))
        scope = next(growing)
        for larger in growing:
            if size_of(self._layout, larger) > self._sizes[self._growth] or len(larger.units) > _MOST_LINES:
                break
            scope = larger
        return replace(scope, twice=self._random.random() < 0.15)

    def learn(self, *, easy: bool, solved: bool) -> None:
        """How the last scope's model went."""
        factor = 1.25 if easy else 1.0 if solved else 0.75
        self._sizes[self._growth] = max(_LEAST_SIZE, min(self._sizes[self._growth] * factor, 1e5))

    def _seed(self, plan: Plan) -> tuple[Group, int]:
        """Where the plan falls short, if it does; else each group in turn."""
        random, numbers = self._random, self._layout.horizon.numbers
        if not plan.valid and random.random() < 0.8 and (troubles := list(self._troubles(plan))):
            return random.choice(troubles)
        if not self._to_visit:
            self._to_visit = random.sample(self._groups, len(self._groups))
        return self._to_visit.pop(), random.choice(numbers)

    def _troubles(self, plan: Plan) -> Iterator[tuple[Group, int]]:
        timeline, plant, numbers = plan.timeline, self._layout.plant, self._layout.horizon.numbers
        troubles = [(product, min(period, numbers[-1])) for _, product, period in timeline.undelivered]
        troubles += ((pin.product or "", n) for pin, run in timeline.pinned if run is None for n in numbers)
        for site, name in timeline.stock:
            if plant.product[name].backlog_cost is None:
                troubles += ((name, n) for n in numbers if timeline.shortfall(site, plant.product[name], n) > 1e-3)
        for product, period in troubles:
            yield from ((group, period) for group in self._groups_of.get(plant.family(product), ()))

    def _lines(self, group: Group, period: int) -> Iterator[Scope]:
        """One line over ever more periods, then more lines."""
        for periods in self._windows(period):
            yield Scope((group.unit,), periods)
        for units in self._teams(group):
            yield Scope(units, self._layout.horizon.numbers)

    def _periods(self, group: Group, period: int) -> Iterator[Scope]:
        """Two or three periods of ever more lines, then more periods."""
        windows = list(self._windows(period))
        narrow = min(self._random.choice((1, 1, 2)), len(windows) - 1)
        teams = list(self._teams(group))[:_MOST_LINES]
        yield Scope(teams[0], windows[0])
        yield from (Scope(units, windows[narrow]) for units in teams)
        yield from (Scope(teams[-1], periods) for periods in windows[narrow:])

    def _families(self, group: Group, period: int) -> Iterator[Scope]:
        """One family on all its lines over ever more periods, then more families of those lines."""
        families = [group.family]
        units = tuple(dict.fromkeys(each.unit for each in (group, *self._groups_of[group.family])))[:_MOST_LINES]
        for periods in self._windows(period):
            yield Scope(units, periods, families)
        while others := [g.family for u in units for g in self._layout.groups[u] if g.family not in families]:
            families = [*families, self._random.choice(others)]
            units = tuple(dict.fromkeys((*units, *(each.unit for each in self._groups_of[families[-1]]))))
            yield Scope(units, self._layout.horizon.numbers, families)

    def _windows(self, period: int) -> Iterator[range]:
        first, end, count = period, period + 1, len(self._layout.horizon.periods)
        yield range(first, end)
        while end - first < count:
            if end == count or (first and self._random.random() < 0.5):
                first -= 1
            else:
                end += 1
            yield range(first, end)

    def _teams(self, group: Group) -> Iterator[tuple[str, ...]]:
        """Ever more lines: first those that can take over each other's work, then those that share crews or trucks."""
        layout, plant = self._layout, self._layout.plant
        units: tuple[str, ...] = (group.unit,)
        while True:
            yield units
            sharing = (other.unit for u in units for g in layout.groups[u] for other in self._groups_of[g.family])
            others = [unit for unit in sharing if unit not in units]
            if not others and (plant.needs or plant.bases or plant.trucks or len(layout.groups) <= _MOST_LINES):
                others = [unit for unit in layout.groups if unit not in units]
            if not others:
                return
            units = (*units, self._random.choice(others))
