"""The rules of a `tanks` plant, where each batch is filled into a vessel, ages there and is packed from it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS
from core.plant.words import duration, listing, quantity
from core.rules.common import orders_covered
from core.rules.timeline import Timeline
from core.rules.violation import Violation, rule


@dataclass(frozen=True, slots=True)
class Batch:
    fill: Run | None
    """None for what is in a vessel at the start."""
    hold: Run
    pack: Run
    arrives: float
    """From when it needs its vessel."""
    aged_at: float
    expires_at: float
    """Packing starts between `aged_at` and this."""

    @property
    def name(self) -> str:
        return _name_of(self.hold)

    @property
    def runs(self) -> tuple[Run, ...]:
        return (self.fill, self.hold, self.pack) if self.fill else (self.hold, self.pack)

    @property
    def shelf_life_left(self) -> float:
        """Hours, when packing starts."""
        return self.expires_at - self.pack.start


def _name_of(run: Run) -> str:
    return run.product if run.batch is None else f"{run.product} batch {run.batch}"


@rule("Steps")
def steps(timeline: "TanksTimeline") -> Iterator[Violation]:
    """A batch is filled, held and packed once each, in the same quantity."""
    for key, runs in timeline.by_batch.items():
        name = _name_of(runs[0])
        if key not in timeline.batches:
            message = f"{name} needs steps 1, 2 and 3, but has {listing(str(run.step) for run in runs)}"
            yield Violation(tuple(runs), 1, message)
        elif (spread := max(run.quantity for run in runs) - min(run.quantity for run in runs)) > TOLERANCE:
            yield Violation(tuple(runs), spread, f"The steps of {name} differ by {quantity(timeline.plant, spread)}")


@rule("Vessel capacity")
def vessel_capacity(timeline: "TanksTimeline") -> Iterator[Violation]:
    """A batch fits in its vessel."""
    plant = timeline.plant
    for batch in timeline.batches.values():
        hold = batch.hold
        if (excess := hold.quantity - (plant.unit[hold.unit].capacity or 0.0)) > TOLERANCE:
            yield Violation((hold,), excess, f"{batch.name} is {quantity(plant, excess)} more than {hold.unit} holds")


@rule("Vessel held")
def vessel_held(timeline: "TanksTimeline") -> Iterator[Violation]:
    """A batch has its vessel from the start of filling to the end of packing."""
    for batch in timeline.batches.values():
        hold = batch.hold
        if (late := hold.start - batch.arrives) > TOLERANCE:
            yield Violation(batch.runs[:-1], late, f"{batch.name} gets {hold.unit} {duration(late)} too late")
        if (early := batch.pack.end - hold.end) > TOLERANCE:
            message = f"{batch.name} gives up {hold.unit} {duration(early)} before it is packed"
            yield Violation((hold, batch.pack), early, message)


@rule("Ageing")
def ageing(timeline: "TanksTimeline") -> Iterator[Violation]:
    """A batch ages for its least wait between the end of filling and the start of packing."""
    for batch in timeline.batches.values():
        if (short := batch.aged_at - batch.pack.start) > TOLERANCE:
            yield Violation(batch.runs, short, f"{batch.name} is packed {duration(short)} before it has aged")


@rule("Shelf life")
def shelf_life(timeline: "TanksTimeline") -> Iterator[Violation]:
    """Packing starts before a batch has stood for its longest wait."""
    for batch in timeline.batches.values():
        if (excess := -batch.shelf_life_left) > TOLERANCE:
            yield Violation(batch.runs, excess, f"{batch.name} stands {duration(excess)} too long in {batch.hold.unit}")


@rule("Contents")
def contents(timeline: "TanksTimeline") -> Iterator[Violation]:
    """What is in a vessel at the start is packed, and every other batch is filled."""
    plant = timeline.plant
    unpacked = {content.unit: content for content in plant.contents}
    for batch in timeline.batches.values():
        if batch.fill is None:
            hold, content = batch.hold, unpacked.get(batch.hold.unit)
            if content and content.product == hold.product and abs(content.quantity - hold.quantity) <= TOLERANCE:
                del unpacked[hold.unit]
            else:
                yield Violation(batch.runs, 1, f"{batch.name} is never filled, and is not what {hold.unit} starts with")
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
                yield Violation((run, following), idle, f"{packer} waits {duration(idle)} for {_name_of(following)}")


class TanksTimeline(Timeline):
    changes_after_now = True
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
    def by_batch(self) -> Mapping[tuple[str, str | None], list[Run]]:
        """The runs of each (product, batch), by step."""
        return grouped(sorted(self.runs, key=lambda run: run.step), lambda run: (run.product, run.batch))

    @cached_property
    def batches(self) -> Mapping[tuple[str, str | None], Batch]:
        """Those of `by_batch` that have the right steps."""
        whole = (item for item in self.by_batch.items() if [run.step for run in item[1]] in ([*STEPS], [HOLD, PACK]))
        return {key: self._batch(runs[0] if runs[0].step == FILL else None, *runs[-2:]) for key, runs in whole}

    @cached_property
    def packs_on(self) -> Mapping[str, list[Run]]:
        return grouped((run for run in self.runs if run.step == PACK), lambda run: run.unit)

    def _batch(self, fill: Run | None, hold: Run, pack: Run) -> Batch:
        route = self.route(hold)
        if fill:
            return Batch(fill, hold, pack, fill.start, fill.end + route.min_wait, fill.end + route.max_wait)
        filled = next((content.filled for content in self.plant.contents if content.unit == hold.unit), None)
        if filled is None:
            return Batch(None, hold, pack, 0.0, 0.0, route.max_wait)
        return Batch(None, hold, pack, max(0.0, filled), filled + route.min_wait, filled + route.max_wait)

    def only_holds(self, run: Run) -> bool:
        return run.step == HOLD

    def output(self) -> Iterable[tuple[str, float, float]]:
        return ((run.product, run.end, run.quantity) for run in self.runs if run.step == PACK)


TIMELINE = TanksTimeline
