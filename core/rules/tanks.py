"""The rules of a `tanks` plant, where each batch is filled into a vessel, ages there and is packed from it."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import groupby, pairwise

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.records import Content
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS
from core.plant.words import duration, quantity
from core.rules import batches, flow
from core.rules.batches import FlowTimeline, Handover, title_of
from core.rules.common import orders_covered
from core.rules.violation import Violation, rule

_WHOLE = ([*STEPS], [HOLD, PACK])


class Batch(batches.Batch):
    """Its last two steps are its vessel and its packing."""

    __slots__ = ()

    @property
    def fill(self) -> Run | None:
        """None for what is in a vessel at the start."""
        return None if self.content else self.steps[0].runs[0]

    @property
    def hold(self) -> Run:
        return self.steps[-2].runs[0]

    @property
    def pack(self) -> Run:
        return self.steps[-1].runs[0]

    @property
    def arrives(self) -> float:
        """From when it needs its vessel."""
        return self.steps[-2].filled_from

    @property
    def packing(self) -> Handover:
        return Handover(self.steps[-2], self.steps[-1])


@rule("Steps")
def steps(timeline: "TanksTimeline") -> Iterator[Violation]:
    """A batch is filled, held and packed once each, in the same quantity."""
    for key, runs in timeline.by_label.items():
        if batch := timeline.batches.get(key):
            yield from flow.uneven(timeline.plant, batch)
        else:
            yield flow.wrong_steps(title_of(*key), STEPS, runs)


@rule("Vessel capacity")
def vessel_capacity(timeline: "TanksTimeline") -> Iterator[Violation]:
    """A batch fits in its vessel."""
    return flow.overfilled(timeline.plant, (hold for _, _, hold in timeline.held))


vessel_held = flow.vessel_held.restated(
    "Vessel held", "A batch has its vessel from the start of filling to the end of packing."
)


@rule("Ageing")
def ageing(timeline: "TanksTimeline") -> Iterator[Violation]:
    """A batch ages for its least wait between the end of filling and the start of packing."""
    for batch, packing in zip(timeline.batches.values(), timeline.handovers, strict=True):
        if (short := packing.too_soon) > TOLERANCE:
            yield Violation(batch.runs, short, f"{batch.title} is packed {duration(short)} before it has aged")


@rule("Shelf life")
def shelf_life(timeline: "TanksTimeline") -> Iterator[Violation]:
    """Packing starts before a batch has stood for its longest wait."""
    for batch, packing in zip(timeline.batches.values(), timeline.handovers, strict=True):
        if (excess := packing.too_late) > TOLERANCE:
            message = f"{batch.title} stands {duration(excess)} too long in {batch.hold.unit}"
            yield Violation(batch.runs, excess, message)


@rule("Contents")
def contents(timeline: "TanksTimeline") -> Iterator[Violation]:
    """What is in a vessel at the start is packed, and every other batch is filled."""
    plant = timeline.plant
    unpacked = {content.unit: content for content in plant.contents}
    for batch in timeline.batches.values():
        if batch.content:
            vessel = batch.hold.unit
            if vessel in unpacked and unpacked[vessel].is_held_by(batch.hold):
                del unpacked[vessel]
            else:
                yield Violation(batch.runs, 1, f"{batch.title} is never filled, and is not what {vessel} starts with")
    for vessel, content in unpacked.items():
        message = f"The {quantity(plant, content.quantity)} of {content.product} in {vessel} is never packed"
        yield Violation((), content.quantity, message)


@rule("Single campaign")
def single_campaign(timeline: "TanksTimeline") -> Iterator[Violation]:
    """With single or unbroken campaigns, a packer packs each product in one block."""
    if timeline.plant.settings.campaign == "free":
        return
    for packer, packs in timeline.packs_on.items():
        seen = set()
        for product, block in groupby(packs, lambda run: run.product):
            if product in seen:
                yield Violation(tuple(block), 1, f"{packer} comes back to {product} after another product")
            seen.add(product)


@rule("Unbroken campaign")
def unbroken_campaign(timeline: "TanksTimeline") -> Iterator[Violation]:
    """With unbroken campaigns, no working time passes between two batches of a product on a packer."""
    if timeline.plant.settings.campaign != "unbroken":
        return
    for packer, packs in timeline.packs_on.items():
        calendar = timeline.plant.calendar(packer)
        for run, following in pairwise(packs):
            idle = calendar.working_hours(run.end, following.start)
            if run.product == following.product and idle > TOLERANCE:
                message = f"{packer} waits {duration(idle)} for {title_of(following.product, following.batch)}"
                yield Violation((run, following), idle, message)


class TanksTimeline(FlowTimeline[tuple[str, str | None], Batch]):
    rules = (
        steps,
        vessel_capacity,
        vessel_held,
        ageing,
        shelf_life,
        contents,
        single_campaign,
        unbroken_campaign,
        orders_covered,
    )

    @cached_property
    def batches(self) -> Mapping[tuple[str, str | None], Batch]:
        """Those of `by_label` that have the right steps."""
        whole = (item for item in self.by_label.items() if [run.step for run in item[1]] in _WHOLE)
        return {key: self._batch(runs) for key, runs in whole}

    @cached_property
    def handovers(self) -> list[Handover]:
        """One for each batch: the waits of a tanks plant are those of its vessels."""
        return [batch.packing for batch in self.batches.values()]

    @cached_property
    def packs_on(self) -> Mapping[str, list[Run]]:
        return grouped((run for run in self.runs if run.step == PACK), lambda run: run.unit)

    def _batch(self, runs: list[Run]) -> Batch:
        first, name, content = runs[0], runs[0].batch or "", None
        if first.step == FILL:
            fill = self.step(name, (first,), None)
            steps = [fill, self.step(name, (runs[1],), fill)]
        else:
            filled = next((row.filled for row in self.plant.contents if row.unit == first.unit), None)
            content = Content(unit=first.unit, product=first.product, quantity=first.quantity, filled=filled, step=HOLD)
            steps = [self.step_at_start(name, content, first)]
        return Batch(name, first.product, (*steps, self.step(name, (runs[-1],), steps[-1])), content)

    def only_holds(self, run: Run) -> bool:
        return run.step == HOLD

    def output(self) -> Iterable[tuple[str, float, float]]:
        return ((run.product, run.end, run.quantity) for run in self.runs if run.step == PACK)


TIMELINE = TanksTimeline
