"""A model that every valid plan fits, so that its bound is the plant's.

The thesis's model gives a family one block in a period. The rules also allow several, changeovers through a third
product, and runs of any size. So here a line walks among its groups as often as it likes, and only hours are added up:
no run has a start.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations, permutations
from math import ceil, inf

from pulp import lpSum

from core.plant import TOLERANCE, Schedule
from core.plant.grouping import grouped
from core.plant.records import Pin, Route
from core.rules.lines import LinesTimeline
from core.solvers.highs import Expression
from core.solvers.lines.layout import Group, Layout
from core.solvers.lines.model.carry_over import CarryOver
from core.solvers.lines.model.lots import Lot, LotModel
from core.solvers.lines.model.stocks import Stocks
from core.solvers.lines.roster import Roster
from core.solvers.lines.slots import Slot, slots_of
from core.solvers.problem.model import quantity_within


class Relaxation(LotModel):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout, elastic=False)
        self._running: list[tuple[Group, int, Expression]] = []
        self._pins_of = grouped(self.plant.pins, lambda pin: pin.product)
        for unit in (unit for unit, groups in layout.groups.items() if groups):
            carried, circles = CarryOver(self, unit), _circles(layout, unit)
            slots = slots_of(self.horizon, unit, across_breaks=True)
            for slot in slots:
                self._walk(slot, carried, circles, is_whole=sum(other.period == slot.period for other in slots) == 1)
        self._crew_hours()
        self._loose_pins()
        Stocks(self, LinesTimeline(self.plant, Schedule()), (), self.plant.product)
        self.minimise(self.objective())

    def _walk(self, slot: Slot, carried: CarryOver, circles: Sequence[tuple[Group, ...]], *, is_whole: bool) -> None:
        """The line leaves each group as often as it comes to it, but for where it begins and ends."""
        unit, groups = slot.unit, self.layout.groups[slot.unit]
        most, firsts = len(groups) if circles else 1, {group: self.binary() for group in groups}
        changes = {(a, b): self.layout.change(unit, a.sample, b.sample) for a, b in permutations(groups, 2)}
        arcs = [(a, b, change, self.integer(0, most)) for (a, b), change in changes.items() if change]
        visits = {group: first + lpSum(n for _, b, _, n in arcs if b is group) for group, first in firsts.items()}
        lasts = {group: times - lpSum(n for a, _, _, n in arcs if a is group) for group, times in visits.items()}
        running = {group: self.binary() for group in groups}
        lengths = {group: self._visit(slot, group, running[group], visits[group], most) for group in groups}
        for circle in circles:  # a line does not circle among groups that it has never come to
            comings = (n for a, b, _, n in arcs if b in circle and a not in circle)
            reached = lpSum([*comings, *(firsts[group] for group in circle)])
            for group in circle:
                self.require(running[group] <= reached)
        self.costs += (change.cost * n for *_, change, n in arcs)
        changing, used = [(a, b, change.time * n) for a, b, change, n in arcs], lpSum(firsts.values())
        busy = lpSum(lengths.values()) + lpSum(time for *_, time in changing)
        hours = slot.hours + TOLERANCE * len(self.plant.pins)
        ready = {group: slot.worked(self.horizon.ready(unit, group.sample, slot.period)) for group in groups}
        carried.open(slot)
        carried.fill(hours, busy, lpSum(carried.change(firsts, lasts, may_idle=True).values()), used)
        self.fit_after_ready(hours, ready, lengths, changing)
        self.note_line(unit, slot.period, used)
        if (finish := self.finish(unit)) is not None:
            self.require(finish >= (slot.opens + self.plant.unit[unit].final_cleaning) * used + busy)
        if is_whole:
            self._campaigns(running, lengths)

    def _visit(self, slot: Slot, group: Group, running: Expression, visits: Expression, most: int) -> Expression:
        """A group runs only if the line comes to it, and each visit takes a run at least. Gives its hours."""
        self._running.append((group, slot.period, running))
        self.note_base(slot.unit, slot.period, group.sample, running)
        lots = [self._lot(slot, route, running) for route in group.routes.values()]
        runs, further_runs = lpSum(lot.runs for lot in lots), self.continuous()
        self.require(running <= runs)
        self.require(running <= visits)
        self.require(visits <= runs + further_runs)
        self.require(visits <= most * running)
        self.costs.append(min(route.setup_cost for route in group.routes.values()) * further_runs)
        shortest = min(route.duration(0) for route in group.routes.values())
        return lpSum(lot.hours for lot in lots) + shortest * further_runs

    def _lot(self, slot: Slot, route: Route, running: Expression) -> Lot:
        """All runs of a product in a slot count as the fewest that could make as much. Pinned runs are among them."""
        pins = self._pins_of.get(route.product, ())
        maybe = [pin for pin in pins if pin.unit in (None, slot.unit) and _starts_in(slot, pin)]
        surely = [pin for pin in maybe if pin.unit]
        useful = max(self.layout.useful(route), sum(pin.quantity or 0.0 for pin in pins))
        most = max(0.0, min(useful, quantity_within(route, slot.hours + TOLERANCE)))
        if slot.closes <= self.plant.now:
            most = min(most, sum(pin.quantity or inf for pin in maybe))
        most_runs = max(1, ceil(most / route.max_quantity - 1e-9))
        runs = self.integer(min(len(surely), 1), most_runs)
        amount = self.continuous(sum(pin.quantity or 0.0 for pin in surely))
        self.require(runs <= most_runs * running)
        self.require(amount >= route.least_quantity * runs)
        self.require(amount <= min(most, route.max_quantity) * runs)
        return self.add_lot(route, slot, runs, amount)

    def _campaigns(self, running: Mapping[Group, Expression], lengths: Mapping[Group, Expression]) -> None:
        """A family runs long enough. Set-ups and pauses can lengthen a campaign in ways that lots do not count."""
        least = self.plant.settings.min_campaign
        for family in grouped(running, lambda group: group.family).values() if least else ():
            if not any(route.duration(0) or route.may_pause for group in family for route in group.routes.values()):
                for group in family:
                    self.require(lpSum(lengths[each] for each in family) >= least * running[group])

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


def _circles(layout: Layout, unit: str) -> list[tuple[Group, ...]]:
    """The sets of groups that a line could circle in. Of many, only some; leaving one out just weakens the bound."""
    left = layout.groups[unit]
    while heads := [b for b in left if not any(a is not b and layout.change(unit, a.sample, b.sample) for a in left)]:
        left = [group for group in left if group not in heads]
    sizes = range(2, len(left) + 1) if len(left) <= 6 else (2, len(left)) if len(left) <= 15 else (len(left),)
    return [circle for size in sizes for circle in combinations(left, size)]


def _starts_in(slot: Slot, pin: Pin) -> bool:
    return pin.start is not None and slot.opens - TOLERANCE <= pin.start < slot.closes - TOLERANCE
