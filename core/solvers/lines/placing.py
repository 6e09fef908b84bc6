"""Putting runs on the lines one after another, each as early as it can be, around the pinned runs."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf

from core.plant import Run
from core.rules.lines.horizon import BaseUse
from core.solvers.lines.layout import Layout, State
from core.solvers.lines.roster import Roster
from core.solvers.lines.slots import Slot
from core.solvers.lines.timing import openings, run_from
from core.solvers.problem.model import quantity_within
from core.solvers.tolerances import DUST


@dataclass(slots=True)
class Line:
    state: State
    free_from: float
    pinned: deque[Run] = field(default_factory=deque)
    """The pinned runs still to come."""

    def follow(self, run: Run) -> None:
        self.state, self.free_from = run.product, run.end


class Placer:
    def __init__(self, layout: Layout, fixed: Iterable[Run]) -> None:
        self._layout = layout
        self.runs = list(fixed)
        self.lines = {unit.name: Line(unit.last_product, unit.available_from) for unit in layout.plant.units}
        self._roster = Roster(layout.plant, self.runs)
        self.packed: dict[BaseUse | None, float] = defaultdict(float)
        for run in self.runs:
            self.lines[run.unit].pinned.append(run)
            self.packed[layout.horizon.base_use(run.unit, run.product, layout.horizon.period_of(run))] += run.quantity

    def place(self, slot: Slot, product: str, wanted: float, least: float = 0.0) -> Run | None:
        """One run of as much of what is wanted as fits next on the slot's line, if that is `least` or more."""
        layout, line, route = self._layout, self.lines[slot.unit], self._layout.route(slot.unit, product)
        least = min(max(least, layout.smallest_run(route)), route.max_quantity)
        deadline, use = self._deadline(slot, product), layout.horizon.base_use(slot.unit, product, slot.period)
        of_base = layout.horizon.base_in(*use).max_quantity - self.packed[use] if use else inf
        for since, until in openings(layout, self._roster, slot, product, line.state, line.free_from):
            room = min(of_base, quantity_within(route, min(slot.worked(until), deadline) - slot.worked(since)))
            if room >= least:
                amount = max(least, min(wanted, route.max_quantity))
                run = run_from(layout, slot.unit, product, since, amount if amount <= room + DUST else room)
                self.runs.append(run)
                self._roster.book(run)
                self.packed[use] += run.quantity
                line.follow(run)
                return run
        return None

    def pass_pin(self, unit: str, until: float) -> bool:
        """Go on after the line's next pinned run, if that starts before a moment."""
        line = self.lines[unit]
        passing = bool(line.pinned) and line.pinned[0].start < until
        if passing:
            line.follow(line.pinned.popleft())
        return passing

    def _deadline(self, slot: Slot, product: str) -> float:
        """When, on the slot's clock, a run must end for the line to change over to its next pinned run."""
        pinned, calendar = self.lines[slot.unit].pinned, self._layout.plant.calendar(slot.unit)
        if not pinned:
            return inf
        cleaned = pinned[0].start > slot.closes and calendar.cleans_between(slot.closes, pinned[0].start)
        state = self._layout.cleaned(slot.unit, product) if cleaned else product
        change = self._layout.change(slot.unit, state, pinned[0].product)
        if change is None:
            return -inf
        ends = pinned[0].start
        if not self._layout.plant.settings.changeovers_pause and change.time:
            spells = calendar.working_spans(slot.opens, ends)
            ends = max((closes for opens, closes in spells if closes - opens >= change.time), default=slot.opens)
        return calendar.working_hours(slot.opens, ends) - change.time


def laid_out(
    layout: Layout, fixed: Iterable[Run], blocks: Mapping[Slot, Sequence[Mapping[str, float]]]
) -> tuple[list[Run], dict[Slot, float]]:
    """The fixed runs with those for each slot's blocks, and the hours of work that did not fit in each slot.

    The slots lie between pinned runs. The lot that can wait least has the first call on the crews.
    """
    placer, left_out = Placer(layout, fixed), defaultdict[Slot, float](float)
    lots = [lot for slot, found in blocks.items() for lot in _with_latest_starts(layout, slot, found)]
    for _, slot, product, amount in sorted(lots, key=lambda lot: lot[0]):
        while placer.pass_pin(slot.unit, slot.opens):
            pass
        while amount > DUST and (run := placer.place(slot, product, amount)):
            amount -= run.quantity
        if amount > DUST:
            route = layout.route(slot.unit, product)
            left_out[slot] += amount / route.rate if route.rate else route.duration(amount)
    return placer.runs, left_out


def _with_latest_starts(
    layout: Layout, slot: Slot, blocks: Sequence[Mapping[str, float]]
) -> Iterator[tuple[float, Slot, str, float]]:
    """A slot's lots in order. The first of a block makes its campaign long enough."""
    lots = []
    for block in blocks:
        hours = sum(layout.route(slot.unit, product).duration(amount) for product, amount in block.items())
        lacking = max(0.0, layout.plant.settings.min_campaign - hours)
        for product, amount in block.items():
            route = layout.route(slot.unit, product)
            lots.append((route, amount + lacking * (route.rate or 0.0)))
            lacking = 0.0
    spare = slot.hours - sum(route.duration(amount) for route, amount in lots)
    for route, amount in lots:
        yield slot.moment(spare), slot, route.product, amount
        spare += route.duration(amount)
