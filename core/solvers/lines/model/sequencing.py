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
from core.solvers.constraints import long_enough
from core.solvers.highs import Expression, Values, is_fixed
from core.solvers.lines.model.blocks import Block
from core.solvers.lines.model.carry_over import CarryOver
from core.solvers.lines.model.lots import Lot, LotModel
from core.solvers.lines.slots import Slot
from core.solvers.lines.timing import run_from
from core.solvers.problem.model import quantity_within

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
    def sample(self) -> str:
        return self.block.group.sample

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
        self._blocks, self._carried = blocks, CarryOver(model, unit)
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
        settings = self.model.plant.settings
        self._carried.open(slot)
        placed = [self._place(block) for block in self._blocks[slot]]
        self.placed += placed
        if not placed:
            self._carried.idle += slot.hours
            return
        arcs = self._arcs(placed)
        firsts, lasts = self._one_neighbour_each(placed, arcs)
        entering = self._carried.change(firsts, lasts, may_idle=not any(is_fixed(each.running) for each in placed))
        self._in_order(arcs, entering)
        self._time_changeovers(slot, arcs, entering)
        self._fill_slot(slot, placed, arcs, lpSum(entering.values()), lpSum(firsts.values()))
        for each in placed if settings.min_shift_left else ():
            self._start_clear_of_stops(each)
        if settings.min_campaign:
            self._long_enough(placed, arcs)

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
            change = self.layout.change(self.unit, first.sample, second.sample)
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
        return firsts, lasts

    def _in_order(self, arcs: Arcs, entering: Mapping[Placed, Expression]) -> None:
        """A block starts after the one before it has ended and the line has changed over (4.9, 6.8)."""
        for each, hours in entering.items() if self._carried.longest_change else ():
            self.model.require(hours <= each.start + self._carried.idle + PIN_SLACK * each.timed)
        for (first, second), (chosen, change) in arcs.items():
            gap = change.time - PIN_SLACK * (first.timed and second.timed)
            reach = max(0.0, first.block.span[1] + PIN_SLACK + gap - second.block.span[0])
            self.model.require(first.end + gap - second.start <= reach * (1 - chosen))

    def _time_changeovers(self, slot: Slot, arcs: Arcs, entering: Mapping[Placed, Expression]) -> None:
        """One that the floor has not done is not made in the past. Where it may not pause, it lies between stops."""
        model, plant, longest = self.model, self.model.plant, self._carried.longest_change
        now = slot.on_clock(plant.calendar(self.unit), plant.now) if plant.now else -longest
        if not longest or (now <= -longest and plant.settings.changeovers_pause):
            return
        changes = ((second, change.time * chosen) for (_, second), (chosen, change) in arcs.items())
        for each, ways in grouped((*entering.items(), *changes), lambda way: way[0]).items():
            has_begun = (start := each.block.pinned_start) is not None and start <= plant.now + TOLERANCE
            begins = model.continuous(-longest if has_begun else max(now, -longest))
            ends = begins + lpSum(hours for _, hours in ways)
            model.require(ends <= each.start + PIN_SLACK * each.timed + max(0.0, now) * (1 - each.running))
            if not plant.settings.changeovers_pause:
                model.require(begins + self._carried.idle >= 0)
                for first, chosen in ((first, arc[0]) for (first, second), arc in arcs.items() if second is each):
                    model.require(first.end - begins <= PIN_SLACK * first.timed + (slot.hours + longest) * (1 - chosen))
                self._between_stops(slot, begins, ends, longest)

    def _start_clear_of_stops(self, placed: Placed) -> None:
        """No run starts just before a stop. Of several runs of a product, the last is taken to be very short."""
        least, start = self.model.plant.settings.min_shift_left, placed.start
        repeat = self.layout.change(self.unit, placed.sample, placed.sample)
        for lot in () if placed.timed else placed.lots:
            most, used = lot.runs if is_fixed(lot.runs) else lot.runs.upBound, self.model.binary()
            self.model.require(lot.runs <= most * used)
            self._between_stops(placed.block.slot, start, start + least * used, least)
            if most > 1:
                last = start + lot.hours - lot.route.duration(0)
                self._between_stops(placed.block.slot, last, last + least * used, least)
            start = start + lot.hours + (repeat.time * lot.runs if repeat else 0)

    def _between_stops(self, slot: Slot, begins: Expression, ends: Expression, reach: float) -> None:
        """A span on the slot's clock, which lies within `reach` of the slot, has no stop in it."""
        calendar, far = self.model.plant.calendar(self.unit), slot.hours + 2 * reach
        for stop in (slot.on_clock(calendar, start) for start, _ in calendar.closed(slot.closes + reach)):
            if stop > -reach:
                past = self.model.binary()
                self.model.require(begins >= stop - far * (1 - past))
                self.model.require(ends <= stop + far * past)

    def _fill_slot(self, slot: Slot, placed: list[Placed], arcs: Arcs, entering: Expression, used: Expression) -> None:
        """What is idle after the last block is left to the next slot."""
        model, carried = self.model, self._carried
        hours, lengths = (
            slot.hours + PIN_SLACK * sum(each.timed for each in placed),
            {each: each.length for each in placed},
        )
        changes = [(first, second, change.time * chosen) for (first, second), (chosen, change) in arcs.items()]
        model.note_line(self.unit, slot.period, used)
        model.fit_after_ready(
            hours, {each: 0.0 if each.timed else each.block.span[0] for each in placed}, lengths, changes
        )
        carried.fill(hours, lpSum(lengths.values()) + lpSum(time for *_, time in changes), entering, used)
        for each in placed if carried.longest_change else ():
            spare = PIN_SLACK * each.timed + carried.longest_change * (1 - each.running)
            model.require(each.end + carried.idle <= slot.hours + spare)

    def _long_enough(self, placed: list[Placed], arcs: Arcs) -> None:
        hours = {it: lpSum([*(lot.hours for lot in it.lots), self._credit(it.block)]) for it in placed}
        runs = {it: (hours[it] + PIN_SLACK * it.timed, it.running) for it in placed}
        alike = {(a, b): arc[0] for (a, b), arc in arcs.items() if a.block.group.family == b.block.group.family}
        long_enough(self.model, self.model.plant.settings.min_campaign, runs, alike)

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
