"""A model that every valid plan fits, so that its bound is the plant's.

The thesis's model gives a family one block in a period. The rules also allow several, changeovers through a third
product, and runs of any size. So here a line walks among its groups as often as it likes, and only hours are added up:
no run has a start.
"""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, permutations
from math import ceil, inf

from pulp import lpSum

from core.plant import TOLERANCE, Schedule
from core.plant.grouping import grouped
from core.plant.records import Changeover, Pin, Route
from core.rules.lines import LinesTimeline
from core.solvers.highs import Expression, Values
from core.solvers.lines.layout import Group, Layout, State, least_quantity, quantity_within
from core.solvers.lines.lots import Lot, LotModel
from core.solvers.lines.roster import Roster
from core.solvers.lines.slots import Slot, slots_of
from core.solvers.lines.stocks import Stocks

Walk = Mapping[tuple[State, Group], tuple[Expression, Changeover]]
"""How often a line changes from a product to a group, and what that takes."""


class Relaxation(LotModel):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout, elastic=False)
        self._running: list[tuple[Group, int, Expression]] = []
        self._pinned = {
            name: sum(pin.quantity or 0.0 for pin in pins)
            for name, pins in grouped(self.plant.pins, lambda pin: pin.product).items()
        }
        self._pins_on = grouped(self.plant.pins, lambda pin: (pin.unit, pin.product))
        self._circling: dict[str, bool] = {}
        for unit in layout.groups:
            self._line(unit)
        self._crew_hours()
        self._loose_pins()
        Stocks(self, LinesTimeline(self.plant, Schedule()), (), self.plant.product)
        self.minimise(self.objective(cost_weight=0.0))

    def chosen(self, values: Values) -> set[tuple[Group, int]]:
        """The groups that run, each with the period."""
        return {(group, period) for group, period, running in self._running if values.chosen(running)}

    def _line(self, unit: str) -> None:
        state: dict[State, Expression] = {self.plant.unit[unit].last_product: 1}
        idle: Expression = 0
        slots = slots_of(self.horizon, unit, across_breaks=True)
        for slot in slots if self.layout.groups[unit] else ():
            state = self.cleaned(unit, state) if slot.cleaned else state
            walk = self._walk(slot, state)
            visits = {group: self._visit(slot, group, state, walk) for group in self.layout.groups[unit]}
            running = {group: visit[0] for group, visit in visits.items()}
            lengths = {group: visit[1] for group, visit in visits.items()}
            self.note_line(
                unit, slot.period, lpSum(times for (source, _), (times, _) in walk.items() if source is None)
            )
            self._connected(unit, state, walk, running)
            idle = self._hours(slot, state, walk, running, lengths, idle + slot.lead)
            if sum(other.period == slot.period for other in slots) == 1:
                self._campaigns(running, lengths)
            state = self._moved_on(state, walk)

    def _walk(self, slot: Slot, state: Mapping[State, Expression]) -> Walk:
        groups = self.layout.groups[slot.unit]
        most = len(groups) if self._can_circle(slot.unit) else 1
        walk = {}
        for source in dict.fromkeys([*state, *(group.sample for group in groups)]):
            for group in groups:
                if source != group.sample and (change := self.layout.change(slot.unit, source, group.sample)):
                    walk[source, group] = (times := self.integer(0, most)), change
                    self.costs.append(change.cost * times)
        return walk

    def _visit(
        self, slot: Slot, group: Group, state: Mapping[State, Expression], walk: Walk
    ) -> tuple[Expression, Expression]:
        """A group runs only if the line is on it or comes to it, and each coming takes a run at least.

        Gives whether it runs, and for how long.
        """
        running = self.binary()
        self._running.append((group, slot.period, running))
        self.note_base(slot.unit, slot.period, group.sample, running)
        self.note_line(slot.unit, slot.period, running)
        lots = [self._lot(slot, route, running) for route in group.routes.values()]
        runs, further_runs = lpSum(lot.runs for lot in lots), self.continuous()
        comings = [times for (_, target), (times, _) in walk.items() if target is group]
        self.require(running <= runs)
        self.require(running <= lpSum(comings) + state.get(group.sample, 0))
        self.require(lpSum(comings) <= runs + further_runs)
        most = len(self.layout.groups[slot.unit]) if self._can_circle(slot.unit) else 1
        self.require(lpSum(comings) <= most * running)
        self.costs.append(min(route.setup_cost for route in group.routes.values()) * further_runs)
        shortest = min(route.duration(0) for route in group.routes.values())
        return running, lpSum(lot.hours for lot in lots) + shortest * further_runs

    def _lot(self, slot: Slot, route: Route, running: Expression) -> Lot:
        """All runs of a product in a slot count as the fewest that could make as much. Pinned runs are among them."""
        pins = [pin for pin in self._pins_on.get((slot.unit, route.product), ()) if _starts_in(slot, pin)]
        useful = max(self.layout.useful(route), self._pinned.get(route.product, 0.0))
        most = max(0.0, min(useful, quantity_within(route, slot.hours + TOLERANCE)))
        if slot.closes <= self.plant.now:
            most = min(most, self._frozen(slot, route.product))
        most_runs = max(1, ceil(most / route.max_quantity - 1e-9))
        runs = self.integer(min(len(pins), 1), most_runs)
        amount = self.continuous(sum(pin.quantity or 0.0 for pin in pins))
        self.require(runs <= most_runs * running)
        self.require(amount >= least_quantity(route) * runs)
        self.require(amount <= min(most, route.max_quantity) * runs)
        return self.add_lot(route, slot, runs, amount)

    def _frozen(self, slot: Slot, product: str) -> float:
        """The most that is made of a product in a slot that is past, where only pinned runs lie."""
        pins = (*self._pins_on.get((slot.unit, product), ()), *self._pins_on.get((None, product), ()))
        return sum(pin.quantity or inf for pin in pins if _starts_in(slot, pin))

    def _connected(
        self, unit: str, state: Mapping[State, Expression], walk: Walk, running: Mapping[Group, Expression]
    ) -> None:
        """A line does not circle among groups that it has never come to."""
        for circle in self._circles(unit):
            inside = {group.sample for group in circle}
            comings = (
                times for (source, target), (times, _) in walk.items() if target in circle and source not in inside
            )
            reached = lpSum([*comings, *(share for source, share in state.items() if source in inside)])
            for group in circle:
                self.require(running[group] <= reached)

    def _circles(self, unit: str) -> Iterator[tuple[Group, ...]]:
        """All sets of groups while they are few, else pairs and the whole; leaving some out only weakens the bound."""
        groups = self.layout.groups[unit]
        if self._can_circle(unit):
            sizes = (
                range(2, len(groups) + 1)
                if len(groups) <= 6
                else (2, len(groups))
                if len(groups) <= 15
                else (len(groups),)
            )
            for size in sizes:
                yield from combinations(groups, size)

    def _can_circle(self, unit: str) -> bool:
        if unit not in self._circling:
            order: TopologicalSorter[Group] = TopologicalSorter()
            for first, second in permutations(self.layout.groups[unit], 2):
                if self.layout.change(unit, first.sample, second.sample):
                    order.add(second, first)
            try:
                order.prepare()
                self._circling[unit] = False
            except CycleError:
                self._circling[unit] = True
        return self._circling[unit]

    def _hours(
        self,
        slot: Slot,
        state: Mapping[State, Expression],
        walk: Walk,
        running: Mapping[Group, Expression],
        lengths: Mapping[Group, Expression],
        idle: Expression,
    ) -> Expression:
        """Runs fit the slot; with changeovers, they fit it and the idle time before. Gives the idle time after."""
        hours = slot.hours + TOLERANCE * len(self.plant.pins)
        busy = lpSum(lengths.values())
        changing = lpSum(change.time * times for times, change in walk.values() if change.time)
        longest = self.layout.longest_change(slot.unit)
        left = self.continuous(0, longest)
        self.require(busy <= hours)
        self.require(busy + changing + left <= hours + (0 if list(state) == [None] else idle))
        # A changeover from the line's product so far can be done before the slot, or before a base is ready.
        group_of = {group.sample: group for group in lengths if group.sample not in state}
        inside = [(group_of[a], b, change.time * times) for (a, b), (times, change) in walk.items() if a in group_of]
        ready = {group: slot.worked(self.horizon.ready(slot.unit, group.sample, slot.period)) for group in lengths}
        self.fit_after_ready(hours, ready, lengths, inside)
        if (finish := self.finish(slot.unit)) is not None:
            opens = slot.opens + self.plant.unit[slot.unit].final_cleaning
            for each in running.values():
                self.require(finish >= opens * each + busy + lpSum(time for _, _, time in inside))
        return left

    def _campaigns(self, running: Mapping[Group, Expression], lengths: Mapping[Group, Expression]) -> None:
        """A family runs long enough. Set-ups and pauses can lengthen a campaign in ways that lots do not count."""
        least = self.plant.settings.min_campaign
        for family in grouped(running, lambda group: group.family).values() if least else ():
            if not any(route.duration(0) or route.may_pause for group in family for route in group.routes.values()):
                for group in family:
                    self.require(lpSum(lengths[each] for each in family) >= least * running[group])

    def _moved_on(self, state: Mapping[State, Expression], walk: Walk) -> dict[State, Expression]:
        """The line leaves each group as often as it comes to it, but for where it begins and ends."""
        balance = {source: lpSum([share]) for source, share in state.items()}
        for (source, group), (times, _) in walk.items():
            balance[source] = balance.get(source, 0) - times
            balance[group.sample] = balance.get(group.sample, 0) + times
        after = {source: self.continuous(0, 1) for source in balance}
        for source, share in balance.items():
            self.require(after[source] == share)
        return after

    def _loose_pins(self) -> None:
        """A pin that leaves its unit or its time free is kept by some lot that fits it."""
        lots_of = grouped(self.lots, lambda lot: lot.route.product)
        for pin in self.plant.pins:
            if pin.unit is None or pin.start is None:
                lots = [lot for lot in lots_of.get(pin.product or "", ()) if pin.unit in (None, lot.unit)]
                if pin.start is not None:
                    lots = [lot for lot in lots if self.horizon.periods[lot.period].end > pin.start]
                    lots = [lot for lot in lots if self.horizon.periods[lot.period].start <= pin.start + TOLERANCE]
                self.require(lpSum(lot.runs for lot in lots) >= 1)
                self.require(lpSum(lot.quantity for lot in lots) >= (pin.quantity or 0.0))

    def _crew_hours(self) -> None:
        """In each period, runs take no more hours of a crew than it is present for, or than its peak gives."""
        roster = Roster(self.plant)
        for number, lots in grouped(self.lots, lambda lot: lot.period).items():
            period = self.horizon.periods[number]
            for name in self.plant.resource_names:
                present = sum((b - a + TOLERANCE) * free for a, b, free in roster.spare(name, period.start, period.end))
                hours = lpSum(self.layout.need(name, lot.unit, lot.route.product) * lot.hours for lot in lots)
                self.require(hours <= present)
                if (peak := self.peak(name, number)) is not None:
                    self.require(hours <= peak * self._open_hours(number))
                    for group, _, running in filter(lambda each: each[1] == number, self._running):
                        self.require(peak >= self.layout.need(name, group.unit, group.sample) * running)

    def _open_hours(self, period: int) -> float:
        """The hours of a period in which any line can run."""
        slots = (slot for found in self.layout.slots.values() for slot in found if slot.period == period)
        hours, counted_until = 0.0, -inf
        for opens, closes in sorted(window for slot in slots for window in slot.windows):
            hours += max(0.0, closes - max(opens, counted_until)) + TOLERANCE
            counted_until = max(counted_until, closes)
        return hours


def _starts_in(slot: Slot, pin: Pin) -> bool:
    return pin.start is not None and slot.opens - TOLERANCE <= pin.start < slot.closes - TOLERANCE
