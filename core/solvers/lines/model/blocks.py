"""What a model decides on: blocks, each an unbroken series of runs of one group in one slot."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.records import Pin
from core.rules.lines import LinesTimeline
from core.solvers.lines.layout import Group, Layout
from core.solvers.lines.slots import Slot, Window


@dataclass(frozen=True, slots=True)
class Neighbourhood:
    """The part of a plan to decide afresh. In the rest of these units' time, only quantities and times can change."""

    units: tuple[str, ...]
    periods: range
    families: Collection[str] | None = None
    """None for all."""
    twice: bool = False
    """Whether a group that already runs in a slot may get another block there."""
    adds_blocks: bool = True
    """If not, the blocks that there are may only change their products and order, or go."""

    def opens(self, group: Group, period: int) -> bool:
        return period in self.periods and (self.families is None or group.family in self.families)

    def size(self, layout: Layout) -> int:
        """About how many choices its model has."""
        places = ((slot, layout.groups[unit]) for unit in self.units for slot in layout.slots[unit])
        opened = ((group, groups) for slot, groups in places for group in groups if self.opens(group, slot.period))
        return sum(len(group.routes) + len(groups) // 2 + 1 for group, groups in opened)


@dataclass(frozen=True, eq=False, slots=True)
class Block:
    slot: Slot
    group: Group
    span: Window
    """Where it may lie, on the slot's clock."""
    open: bool
    """Whether the model chooses if it runs and with which products. If not, it keeps the runs that it has."""
    runs: Sequence[Run] = ()
    """In the plan so far."""
    pin: Pin | None = None
    """The pin that its one run keeps."""

    @property
    def pinned_start(self) -> float | None:
        return self.pin.start if self.pin else None

    @property
    def products(self) -> list[str]:
        if self.pin and self.pin.product:
            return [self.pin.product]
        return list(self.group.routes if self.open else dict.fromkeys(run.product for run in self.runs))


def whole(layout: Layout, *, twice: bool = False) -> Neighbourhood:
    return Neighbourhood(tuple(layout.groups), layout.horizon.numbers, twice=twice)


def blocks_in(layout: Layout, plan: LinesTimeline, neighbourhood: Neighbourhood) -> dict[Slot, list[Block]]:
    """The blocks of each slot of the neighbourhood's units: first those of the plan in their order, then new ones."""
    pin_of = {run: pin for pin, run in plan.pinned if run}
    blocks = {}
    for unit in neighbourhood.units:
        loose = [pin for pin, run in plan.pinned if pin.unit in (None, unit) and _is_loose(layout, neighbourhood, run)]
        runs_in = grouped(plan.by_unit.get(unit, ()), layout.slot_of)
        for slot in layout.slots[unit]:
            planned = list(_planned(layout, neighbourhood, slot, runs_in.get(slot, []), pin_of))
            blocks[slot] = [
                *planned,
                *_new(layout, neighbourhood, slot, planned),
                *_for_pins(layout, neighbourhood, slot, planned, loose),
            ]
    return blocks


def _is_loose(layout: Layout, neighbourhood: Neighbourhood, run: Run | None) -> bool:
    """Whether the model may put a pin's run in another place."""
    if run is None:
        return True
    group = layout.group_of[run.unit, run.product]
    return run.unit in neighbourhood.units and neighbourhood.opens(group, layout.horizon.period_of(run))


def _planned(
    layout: Layout, neighbourhood: Neighbourhood, slot: Slot, runs: list[Run], pin_of: dict[Run, Pin]
) -> Iterator[Block]:
    def place(run: Run) -> tuple[Group, Window, Run | None]:
        group, pin = layout.group_of[run.unit, run.product], pin_of.get(run)
        middle = slot.worked((run.start + run.end) / 2)
        spans = _spans(layout, slot, group, pin) or [(0.0, slot.hours)]
        return group, next((span for span in spans if middle <= span[1]), spans[-1]), run if pin else None

    for (group, span, pinned), members in groupby(runs, place):
        for unbroken in _between_waits(layout, slot, group, list(members)):
            yield Block(
                slot, group, span, neighbourhood.opens(group, slot.period), unbroken, pin_of[pinned] if pinned else None
            )


def _between_waits(layout: Layout, slot: Slot, group: Group, runs: list[Run]) -> Iterator[list[Run]]:
    """A line may have lent its crew to another between two runs. As one block they would not fit."""
    first = 0
    if layout.plant.needs_of(group.sample, 1, slot.unit) and (
        repeat := layout.change(slot.unit, group.sample, group.sample)
    ):
        for index, (before, after) in enumerate(pairwise(runs), 1):
            if slot.worked(after.start) - slot.worked(before.end) > repeat.time + TOLERANCE:
                yield runs[first:index]
                first = index
    yield runs[first:]


def _new(layout: Layout, neighbourhood: Neighbourhood, slot: Slot, planned: list[Block]) -> Iterator[Block]:
    present = {(block.group, block.span) for block in planned if not block.pin and not neighbourhood.twice}
    for group in layout.groups[slot.unit]:
        if neighbourhood.adds_blocks and neighbourhood.opens(group, slot.period):
            spans = _spans(layout, slot, group, None)
            yield from (Block(slot, group, span, open=True) for span in spans if (group, span) not in present)


def _for_pins(
    layout: Layout, neighbourhood: Neighbourhood, slot: Slot, planned: list[Block], pins: list[Pin]
) -> Iterator[Block]:
    for pin in pins:
        group = layout.group_of.get((slot.unit, pin.product or ""))
        if group and neighbourhood.opens(group, slot.period) and not any(block.pin is pin for block in planned):
            yield from (Block(slot, group, span, open=True, pin=pin) for span in _spans(layout, slot, group, pin))


def _spans(layout: Layout, slot: Slot, group: Group, pin: Pin | None) -> list[Window]:
    """Where a block can lie: anywhere in the slot if it may pause, else in any one window; and with its crew."""
    earliest = layout.horizon.ready(slot.unit, group.sample, slot.period)
    if pin and pin.start is not None:
        for (opens, closes), (_, ends) in zip(slot.windows, slot.spans, strict=True):
            if max(opens, earliest) - TOLERANCE <= pin.start < closes - TOLERANCE:
                return [(slot.worked(pin.start), slot.hours if group.may_pause else ends)]
        return []
    ready = slot.worked(max(earliest, layout.plant.opens(slot.unit)))
    return [
        (max(begins, ready), ends)
        for begins, ends in layout.manned(slot, group)
        if ends > max(begins, ready) + TOLERANCE
    ]
