"""A plant arranged for planning: the groups of products on each line, its slots, and sensible sizes of lots."""

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from math import ceil, floor, inf, log10
from typing import NamedTuple

from core.plant import TOLERANCE, Plant, Run
from core.plant.changeovers import NO_CHANGEOVER
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes
from core.plant.records import Changeover, Route
from core.rules.lines.horizon import Horizon
from core.solvers.lines.roster import Roster
from core.solvers.lines.slots import Slot, Window, slots_of
from core.solvers.problem.model import Weights


class Cleaned(NamedTuple):
    """A line that has been cleaned, but is still set for a product: mechanical changeovers hold."""

    product: str


State = str | Cleaned | None
"""The product that a line made last; None if nothing follows from that any more."""


@dataclass(frozen=True, eq=False)
class Group:
    """Products of a family that no rule on a unit tells apart, so that their order among themselves is free."""

    unit: str
    family: str
    routes: dict[str, Route]

    @cached_property
    def sample(self) -> str:
        """One product, which stands for all in changeovers, ranks, bases and crews."""
        return next(iter(self.routes))

    @property
    def may_pause(self) -> bool:
        return self.routes[self.sample].may_pause


class Layout:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.horizon = Horizon(plant)
        self.groups = self._groups()
        """By unit."""
        self.group_of = {
            (unit, name): group for unit, groups in self.groups.items() for group in groups for name in group.routes
        }
        self.slots = {
            unit: slots_of(self.horizon, unit, across_breaks=any(group.may_pause for group in groups))
            for unit, groups in self.groups.items()
        }
        self.smallest_order = min((order.quantity for order in plant.orders), default=1.0)
        self._token = 10.0 ** min(0, floor(log10(self.smallest_order / 10)))
        self.weights = Weights.of(plant)
        self.tie_break = 0.0 if self.weights.cost else 0.02 / self.rough_cost
        """Under another objective the cost breaks ties, and a whole plan's counts for about a minute."""
        self._changes: dict[tuple[str, State, str], Changeover | None] = {}
        self._mechanical = {unit for row in plant.changeovers if row.mechanical for unit in plant.units_named(row.unit)}
        self._roster = Roster(plant)
        self._manned: dict[tuple[Slot, Group], list[Window]] = {}

    def route(self, unit: str, product: str) -> Route:
        return self.plant.options(product)[unit]

    def need(self, resource: str, unit: str, product: str) -> float:
        return self.plant.needs_of(product, 1, unit).get(resource, 0.0)

    def slot_of(self, run: Run) -> Slot:
        slots = self.slots[run.unit]
        return slots[min(bisect_left(slots, run.end - TOLERANCE, key=lambda slot: slot.closes), len(slots) - 1)]

    def change(self, unit: str, before: State, after: str) -> Changeover | None:
        """The changeover to a product, or None where a ban or rank rules it out."""
        if before is None:
            return NO_CHANGEOVER
        key = unit, before, after
        if key not in self._changes:
            if isinstance(before, Cleaned):
                change = self.plant.changeover(unit, before.product, after, cleaned=True)
                allowed = not change.forbidden
            else:
                change, allowed = self.plant.changeover(unit, before, after), self.plant.may_follow(unit, before, after)
            self._changes[key] = change if allowed else None
        return self._changes[key]

    def cleaned(self, unit: str, state: State) -> State:
        """A line's state after downtime that cleans."""
        if unit not in self._mechanical:
            return None
        return Cleaned(state) if isinstance(state, str) else state

    def manned(self, slot: Slot, group: Group) -> list[Window]:
        """The spans of a slot's clock in which a run of the group can lie, were it the only run in the plant."""
        if (slot, group) not in self._manned:
            spans = self._roster.openings(slot, group.sample, slot.opens)
            self._manned[slot, group] = [(slot.worked(since), slot.worked(until)) for since, until in spans]
        return self._manned[slot, group]

    def smallest_run(self, route: Route) -> float:
        """The rules allow a run of nothing, but no planner would want to see one."""
        return min(max(route.least_quantity, self._token), route.max_quantity)

    def useful(self, route: Route) -> float:
        """A quantity past which a lot serves no order, stock or rule: cutting a lot down to it never costs more."""
        product, horizon = self.plant.product[route.product], self.horizon
        wanted = self.plant.ordered.get(product.name, 0.0) + horizon.least(product, horizon.numbers[-1])
        if len(horizon.sites) == 1:
            wanted -= product.opening_stock
        most = max(
            wanted,
            self.smallest_run(route),
            self._base_minimums.get(product.base, 0.0),
            self.plant.settings.min_campaign * (route.rate or 0.0),
        )
        return max(most, ceil(most / route.max_quantity) * self.smallest_run(route))

    @cached_property
    def rough_cost(self) -> float:
        """The order of magnitude of a plan: each order made on its own, at the worst of each price."""
        plant = self.plant
        per_order = (
            max((row.cost for row in plant.changeovers), default=0.0)
            + max(unit.period_cost for unit in plant.units)
            + max((base.cost for base in plant.bases), default=0.0)
            + max((truck.trip_cost for truck in plant.trucks), default=0.0)
            + max(((row.peak_cost or 0.0) * row.capacity for row in plant.resources), default=0.0)
        )
        total = self.horizon.periods[-1].end * (1 + plant.settings.cost_per_hour)
        for order in plant.orders:
            product = self.horizon.product_in(order.product, self.horizon.home, self.horizon.due_period(order))
            making = max((route.cost(order.quantity) for route in plant.options(product.name).values()), default=0.0)
            keeping = max(product.holding_cost, product.backlog_cost or 0.0, product.outsource_cost or 0.0)
            total += per_order + making + keeping * order.quantity
        return total

    @cached_property
    def _base_minimums(self) -> dict[str | None, float]:
        horizon = self.horizon
        return {
            name: max(horizon.base_in(name, site, n).min_quantity for site in horizon.sites for n in horizon.numbers)
            for name in horizon.base
        }

    @cached_property
    def longest_change(self) -> dict[str, float]:
        """By unit."""
        longest = {}
        for unit, groups in self.groups.items():
            states: list[State] = [self.plant.unit[unit].last_product, *(group.sample for group in groups)]
            states += {self.cleaned(unit, state) for state in states}
            changes = (self.change(unit, state, group.sample) for state in states for group in groups)
            longest[unit] = max((change.time for change in changes if change), default=0.0)
        return longest

    def _groups(self) -> dict[str, list[Group]]:
        plant = self.plant
        named = {name for row in plant.changeovers if not row.attribute for name in (row.before, row.after)}

        def likeness(unit: str, route: Route) -> Hashable:
            name, product = route.product, plant.product[route.product]
            needs = frozenset(plant.needs_of(name, 1, unit).items())
            changes = name if name in named else None, plant.changeover_table.values_of(name)
            return plant.family(name), changes, product.rank, product.base, needs, route.may_pause

        routes: dict[str, list[Route]] = {unit.name: [] for unit in plant.units}
        for name in plant.product:
            for unit, route in plant.options(name).items():
                if (least := run_sizes(plant, name, 1, unit)[0]) <= route.max_quantity + TOLERANCE and least < inf:
                    routes[unit].append(route)
        return {
            unit: [
                Group(unit, plant.family(alike[0].product), {route.product: route for route in alike})
                for alike in grouped(found, partial(likeness, unit)).values()
            ]
            for unit, found in routes.items()
        }
