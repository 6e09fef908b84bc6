"""Choosing the next part of the plan to decide afresh: some lines, some periods or some families."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from random import Random

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.solvers.lines.incumbent import Candidate
from core.solvers.lines.layout import Group, Layout
from core.solvers.lines.model.blocks import Neighbourhood, whole

Growth = Callable[[Group, int, Random], Iterator[Neighbourhood]]
"""Ever larger neighbourhoods around a group and a period."""

_FIRST_SIZE = 90.0
_LEAST_SIZE = 20.0
# The rest of a line's periods are in the model too, and its size grows with them.
_MOST_LINES = 10


class Neighbourhoods:
    """Each way of growing a neighbourhood has a size of its own, which follows how hard its models have been.

    Workers share one.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._groups = [group for groups in layout.groups.values() for group in groups]
        self._groups_of = grouped(self._groups, lambda group: group.family)
        self._sizes: dict[Growth, float] = dict.fromkeys((self._lines, self._periods, self._families), _FIRST_SIZE)

    def next(self, plan: Candidate, random: Random) -> tuple[Growth, Neighbourhood]:
        """Around a place where the plan falls short or buys in, if it does; else anywhere."""
        growth = random.choice(list(self._sizes))
        if not self._groups:
            return growth, whole(self._layout)
        if random.random() < (0.4 if plan.review.valid else 0.8) and (troubles := list(self._troubles(plan))):
            growth = self._families if plan.review.valid and random.random() < 0.7 else growth
            growing = growth(*random.choice(troubles), random)
        else:
            growing = growth(random.choice(self._groups), random.choice(self._layout.horizon.numbers), random)
        neighbourhood = next(growing)
        for larger in growing:
            if larger.size(self._layout) > self._sizes[growth] or len(larger.units) > _MOST_LINES:
                break
            neighbourhood = larger
        return growth, replace(neighbourhood, twice=random.random() < 0.15)

    def team(self, random: Random) -> tuple[str, ...]:
        """One to three lines that have to do with each other."""
        lines = random.choice((1, 2, 2, 3))
        return list(islice(self._teams(random.choice(self._groups), random), lines))[-1] if self._groups else ()

    def learn(self, growth: Growth, *, easy: bool, solved: bool) -> None:
        """How a neighbourhood's model went."""
        factor = 1.3 if easy else 1.0 if solved else 0.75
        self._sizes[growth] = max(_LEAST_SIZE, min(self._sizes[growth] * factor, 1e5))

    def _troubles(self, plan: Candidate) -> Iterator[tuple[Group, int]]:
        """What breaks a rule; in a valid plan, what is bought in or owed. Each with the last period to make it in."""
        timeline, plant, horizon = plan.timeline, self._layout.plant, self._layout.horizon
        numbers = horizon.numbers
        troubles = [(product, min(period, numbers[-1])) for _, product, period in timeline.undelivered]
        troubles += ((pin.product or "", n) for pin, run in timeline.pinned if run is None for n in numbers)
        for site, name in timeline.stock:
            if plan.review.valid or plant.product[name].backlog_cost is None:
                troubles += ((name, n) for n in numbers if timeline.shortfall(site, plant.product[name], n) > TOLERANCE)
        for order in (plant.order[name] for name in timeline.bought if plan.review.valid):
            transits = (truck.transit_periods for truck in plant.trucks if truck.destination == order.destination)
            troubles.append((order.product, horizon.due_period(order) - min(transits, default=0)))
        for product, period in troubles:
            made_in = max(0, period - plant.product[product].hold_periods)
            yield from ((group, made_in) for group in self._groups_of.get(plant.family(product), ()))

    def _lines(self, group: Group, period: int, random: Random) -> Iterator[Neighbourhood]:
        """One line over ever more periods, then more lines."""
        yield from (Neighbourhood((group.unit,), periods) for periods in self._windows(period, random))
        yield from (Neighbourhood(units, self._layout.horizon.numbers) for units in self._teams(group, random))

    def _periods(self, group: Group, period: int, random: Random) -> Iterator[Neighbourhood]:
        """Two or three periods of ever more lines, then more periods."""
        windows, teams = list(self._windows(period, random)), list(islice(self._teams(group, random), _MOST_LINES))
        narrow = min(random.choice((1, 1, 2)), len(windows) - 1)
        yield Neighbourhood(teams[0], windows[0])
        yield from (Neighbourhood(units, windows[narrow]) for units in teams)
        yield from (Neighbourhood(teams[-1], periods) for periods in windows[narrow:])

    def _families(self, group: Group, period: int, random: Random) -> Iterator[Neighbourhood]:
        """One family on all its lines over ever more periods, then more families of those lines."""
        families = [group.family]
        units = tuple(dict.fromkeys(each.unit for each in (group, *self._groups_of[group.family])))[:_MOST_LINES]
        for periods in self._windows(period, random):
            yield Neighbourhood(units, periods, families)
        while others := [g.family for u in units for g in self._layout.groups[u] if g.family not in families]:
            families = [*families, random.choice(others)]
            units = tuple(dict.fromkeys((*units, *(each.unit for each in self._groups_of[families[-1]]))))
            yield Neighbourhood(units, self._layout.horizon.numbers, families)

    def _windows(self, period: int, random: Random) -> Iterator[range]:
        first, end, count = period, period + 1, len(self._layout.horizon.periods)
        yield range(first, end)
        while end - first < count:
            if end == count or (first and random.random() < 0.5):
                first -= 1
            else:
                end += 1
            yield range(first, end)

    def _teams(self, group: Group, random: Random) -> Iterator[tuple[str, ...]]:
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
            units = (*units, random.choice(others))
