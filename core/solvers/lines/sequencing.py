"""The order and times of the blocks on one line. Equations are those of Kopanos's thesis."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations
from math import ceil

from pulp import lpSum

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.records import Changeover
from core.solvers.highs import Expression, Values
from core.solvers.lines.blocks import Block
from core.solvers.lines.layout import State, quantity_within
from core.solvers.lines.lots import Lot, LotModel, is_fixed
from core.solvers.lines.slots import Slot
from core.solvers.lines.timing import run_from

PIN_SLACK = 0.9 * TOLERANCE
"""How far two pinned runs may overlap, since their times have been rounded."""


@dataclass(frozen=True, eq=False, slots=True)
class Placed:
    """A block's variables. Times are on its slot's clock."""

    block: Block
    running: Expression
    start: Expression
    length: Expression
    lots: Sequence[Lot]

    @property
    def end(self) -> Expression:
        return self.start + self.length

    @property
    def timed(self) -> bool:
        return self.block.pinned_start is not None


Arcs = dict[tuple[Placed, Placed], tuple[Expression, Changeover]]
"""For each two blocks that may be adjacent: whether they are, and the changeover."""


class LineModel:
    """Slots are added in order, and each takes over the line's product and idle hours from the one before."""

    def __init__(self, model: LotModel, unit: str, blocks: Mapping[Slot, Sequence[Block]]) -> None:
        self.model, self.layout, self.unit = model, model.layout, unit
        self.placed: list[Placed] = []
        self._blocks = blocks
        self._state: dict[State, Expression] = {model.plant.unit[unit].last_product: 1}
        self._idle: Expression = 0
        for slot in self.layout.slots[unit]:
            self._add(slot)

    def runs(self, values: Values) -> Iterator[Run]:
        for placed in self.placed:
            block, worked = placed.block, values[placed.start]
            repeat = self.layout.change(self.unit, block.group.sample, block.group.sample)
            for lot in placed.lots:
                count = round(values[lot.runs])
                for _ in range(count):
                    start = block.slot.moment(worked) if block.pinned_start is None else block.pinned_start
                    amount, hours = values[lot.quantity] / count, values[lot.hours] / count
                    yield run_from(self.layout, self.unit, lot.route.product, start, amount, hours)
                    worked += hours + (repeat.time if repeat else 0.0)

    def _add(self, slot: Slot) -> None:
        if slot.cleaned:
            self._state = self.model.cleaned(self.unit, self._state)
        placed = [self._place(block) for block in self._blocks[slot]]
        self.placed += placed
        self._idle += slot.lead
        if not placed:
            self._idle += slot.hours
            return
        arcs = self._arcs(placed)
        firsts, lasts = self._one_neighbour_each(placed, arcs)
        entering = self._carry_over(firsts, lasts)
        self._in_order(arcs)
        self._change_after_now(slot, arcs, entering)
        used = lpSum(firsts.values())
        self.model.note_line(self.unit, slot.period, used)
        self._fill_slot(slot, placed, arcs, entering, used)
        if self.model.plant.settings.min_campaign:
            for family in grouped(placed, lambda each: each.block.group.family).values():
                self._long_enough(family, arcs)

    def _place(self, block: Block) -> Placed:
        """A block runs if and only if one of its products does, and lasts as long as they do (4.4, 4.5, 4.16)."""
        model, sample = self.model, block.group.sample
        running = model.count(bool(block.runs)) if block.open else 1
        planned = Counter(run.product for run in block.runs)
        lots = [self._lot(block, product, planned[product], running) for product in block.products]
        length, repeats = lpSum(lot.hours for lot in lots), lpSum(lot.runs for lot in lots) - running
        repeat = self.layout.change(self.unit, sample, sample)
        if block.open:
            model.require(repeats >= 0 if repeat else repeats == 0)
        if repeat and (repeat.time or repeat.cost):
            length += repeat.time * repeats
            model.costs.append(repeat.cost * repeats)
        model.note_base(self.unit, block.slot.period, sample, running)
        begins, ends = block.span
        timed = block.pinned_start is not None
        start = begins if timed else model.continuous(begins, ends)
        model.require(length <= (ends - begins + PIN_SLACK * timed) * running)
        if not timed:
            model.require(start + length <= ends)
        return Placed(block, running, start, length, lots)

    def _lot(self, block: Block, product: str, planned: int, running: Expression) -> Lot:
        """A product's runs are of a size that its route allows (4.15, 6.1)."""
        model, route = self.model, block.group.routes[product]
        hours = block.span[1] - block.span[0]
        sizes = [run.quantity for run in block.runs if run.product == product]
        smallest = min([self.layout.smallest_run(route), *sizes])
        most = max(0.0, min(max(self.layout.useful(route), sum(sizes)), quantity_within(route, hours)))
        runs = running if block.pin else planned
        if block.pin and block.pin.quantity is not None:
            return model.add_lot(route, block.slot, runs, block.pin.quantity * runs)
        if block.open and not block.pin:
            most_runs = max(1, planned, ceil(most / route.max_quantity - 1e-9))
            runs = model.count(planned, most_runs)
            model.require(runs <= most_runs * running)
        largest = min(most, route.max_quantity)
        if is_fixed(runs):
            amount = model.continuous(smallest * runs, max(smallest, largest) * runs)
        else:
            amount = model.continuous()
            model.require(amount >= smallest * runs)
            model.require(amount <= largest * runs)
        return model.add_lot(route, block.slot, runs, amount)

    def _arcs(self, placed: list[Placed]) -> Arcs:
        """Only a changeover that is allowed can be chosen. A slot with no open block keeps its order."""
        planned = list(pairwise(each for each in placed if each.block.runs))
        reorder = any(each.block.open for each in placed)
        arcs: Arcs = {}
        for first, second in permutations(placed, 2) if reorder else planned:
            change = self.layout.change(self.unit, first.block.group.sample, second.block.group.sample)
            latest = second.block.span[0 if second.timed else 1]
            if change and (not reorder or first.block.span[0] + change.time < latest + PIN_SLACK):
                chosen = self.model.count((first, second) in planned) if reorder else 1
                arcs[first, second] = chosen, change
                self.model.costs.append(change.cost * chosen)
        return arcs

    def _one_neighbour_each(
        self, placed: list[Placed], arcs: Arcs
    ) -> tuple[dict[Placed, Expression], dict[Placed, Expression]]:
        """A block that runs has at most one before it and one after it (4.6, 4.7). Gives which is first and last."""
        firsts = {each: each.running for each in placed}
        lasts = dict(firsts)
        for (first, second), (chosen, _) in arcs.items():
            lasts[first] = lasts[first] - chosen
            firsts[second] = firsts[second] - chosen
            if (second, first) in arcs:
                self.model.require(chosen + arcs[second, first][0] <= first.running)
        for last in lasts.values():
            self.model.require(last >= 0)
        return firsts, lasts

    def _carry_over(
        self, firsts: dict[Placed, Expression], lasts: dict[Placed, Expression]
    ) -> dict[Placed, Expression]:
        """The line's product goes to the slot's first block, or stays if nothing runs (4.8, 4.10, 4.11).

        Gives the hours of the changeover into each block.
        """
        model, entering = self.model, {}
        stays = {state: lpSum([share]) for state, share in self._state.items()}
        for each, first in firsts.items():
            if is_fixed(first) and not first:
                continue
            changes = {state: self.layout.change(self.unit, state, each.block.group.sample) for state in stays}
            taken = [(state, change, model.continuous(0, 1)) for state, change in changes.items() if change]
            model.require(lpSum(share for _, _, share in taken) == first)
            entering[each] = lpSum(change.time * share for _, change, share in taken if change.time)
            for state, change, share in taken:
                stays[state] -= share
                model.costs.append(change.cost * share)
        idle = not any(is_fixed(each.running) for each in firsts)
        leaving: dict[State, Expression] = stays if idle else {}
        for share in stays.values():
            model.require(share >= 0 if idle else share == 0)
        for each, last in lasts.items():
            if not is_fixed(last) or last:
                leaving[each.block.group.sample] = leaving.get(each.block.group.sample, 0) + last
        self._state = {state: model.continuous(0, 1) for state in leaving}
        for state, share in leaving.items():
            model.require(self._state[state] == share)
        return entering

    def _in_order(self, arcs: Arcs) -> None:
        """A block starts after the one before it has ended and the line has changed over (4.9, 6.8)."""
        for (first, second), (chosen, change) in arcs.items():
            gap = change.time - PIN_SLACK * (first.timed and second.timed)
            reach = max(0.0, first.block.span[1] + PIN_SLACK + gap - second.block.span[0])
            self.model.require(first.end + gap - second.start <= reach * (1 - chosen))

    def _change_after_now(self, slot: Slot, arcs: Arcs, entering: Mapping[Placed, Expression]) -> None:
        """The changeover to a block that has not begun is not made in the past."""
        plant = self.model.plant
        now = slot.worked(plant.now) - max(0.0, plant.calendar(self.unit).working_hours(plant.now, slot.opens))
        if not plant.now or now + self.layout.longest_change(self.unit) <= 0:
            return
        changes = ((second, change.time * chosen) for (_, second), (chosen, change) in arcs.items())
        for each, ways in grouped((*entering.items(), *changes), lambda way: way[0]).items():
            if (start := each.block.pinned_start) is None or start > plant.now + TOLERANCE:
                self.model.require(now + lpSum(hours for _, hours in ways) <= each.start + PIN_SLACK * each.timed)

    def _fill_slot(
        self, slot: Slot, placed: list[Placed], arcs: Arcs, entering: dict[Placed, Expression], used: Expression
    ) -> None:
        """Runs and changeovers fit the slot, but the first changeover may use idle time before it (4.12, 4.13)."""
        model, longest = self.model, self.layout.longest_change(self.unit)
        slack = PIN_SLACK * sum(each.timed for each in placed)
        changes = [(first, second, change.time * chosen) for (first, second), (chosen, change) in arcs.items()]
        busy = lpSum(each.length for each in placed) + lpSum(time for _, _, time in changes)
        model.require(busy <= (slot.hours + slack) * used)
        ready = {each: 0.0 if each.timed else each.block.span[0] for each in placed}
        model.fit_after_ready(slot.hours + slack, ready, {each: each.length for each in placed}, changes)
        if longest:
            idle = model.continuous(0, longest)
            model.require(busy + lpSum(entering.values()) + idle <= self._idle + slot.hours + slack)
            for each in placed:
                model.require(each.end + idle <= slot.hours + PIN_SLACK * each.timed + longest * (1 - each.running))
            for each, hours in entering.items():
                model.require(hours <= each.start + self._idle + PIN_SLACK * each.timed)
            self._idle = idle

    def _long_enough(self, family: list[Placed], arcs: Arcs) -> None:
        """A block that ends a campaign has, with those of its family just before it, run long enough."""
        model, least = self.model, self.model.plant.settings.min_campaign
        so_far = {each: lpSum([*(lot.hours for lot in each.lots), self._credit(each.block)]) for each in family}
        goes_on = {each: lpSum([]) for each in family}
        for first, second in permutations(family, 2):
            if (first, second) in arcs:
                handed_on = model.continuous()
                model.require(handed_on <= least * arcs[first, second][0])
                so_far[first] -= handed_on
                so_far[second] += handed_on
                goes_on[first] += arcs[first, second][0]
        for each, hours in so_far.items():
            model.require(hours >= (least - PIN_SLACK * each.timed) * (each.running - goes_on[each]))

    def _credit(self, block: Block) -> float:
        """A pinned run's campaign may go on in another slot of its period, which only the checker can see."""
        others = (slot for slot in self.layout.slots[self.unit] if slot.period == block.slot.period)
        goes_on = block.pinned_start is not None and any(
            other.group.family == block.group.family and (other.runs or other.pin)
            for slot in others
            if slot is not block.slot
            for other in self._blocks[slot]
        )
        return self.model.plant.settings.min_campaign if goes_on else 0.0


def real_time(model: LotModel, placed: Placed, worked: Expression) -> Expression:
    """The moment at which a block's slot has worked so many hours, with the breaks before it."""
    slot, (begins, ends) = placed.block.slot, placed.block.span
    moment = slot.opens + worked
    for ((_, closes), (opens, _)), (_, border) in zip(pairwise(slot.windows), slot.spans, strict=False):
        if border <= begins:
            moment += opens - closes
        elif border < ends:
            past = model.binary()
            model.require(worked >= border * past)
            model.require(worked <= border + (ends + PIN_SLACK - border) * past)
            moment += (opens - closes) * past
    return moment
