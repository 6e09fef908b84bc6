"""The batches of a tanks plant: what is in the vessels, what is pinned, and what the orders need besides."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import ceil, inf

from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.grouping import grouped
from core.plant.records import Pin
from core.plant.types.tanks import FILL, HOLD, PACK
from core.rules.tanks import Batch, TanksTimeline
from core.solvers.problem.model import Sizes
from core.solvers.problem.pins import by_batch, pinned_quantity
from core.solvers.problem.sizes import nearest, up_to


@dataclass(frozen=True, slots=True)
class Lot:
    """A batch that has no times yet."""

    product: str
    quantity: float
    name: str | None = None
    stands_in: str | None = None
    """The vessel that holds it at the start."""
    filled: float | None = None
    """For such contents, when their filling ended; None if they are aged at the start."""
    pins: Mapping[int, Pin] = field(default_factory=dict)
    """By step."""
    earlier: Batch | None = None
    """The same batch in the plan that the solve starts from."""

    def pinned_start(self, step: int) -> float | None:
        start = self.pins[step].start if step in self.pins else None
        return max(0.0, self.filled or 0.0) if start is None and step == HOLD and self.stands_in else start


def lots_for(
    plant: Plant, sizes: Mapping[str, Sizes], earlier: Schedule | None = None, *, pins_take_contents: bool = False
) -> list[Lot]:
    """The fewest batches that cover the orders, keeping those of an earlier plan.

    A pin that does not say whether it means a vessel's contents or a fresh batch means the contents if
    `pins_take_contents`.
    """
    timeline = TanksTimeline(plant, earlier or Schedule())
    pins = [replace(pin, batch=run.batch) if run else pin for pin, run in timeline.pinned]
    pins.sort(key=lambda pin: (pin.step, inf if pin.start is None else pin.start))  # the telling ones first
    pins_of = grouped(pins, lambda pin: pin.product)
    batches_of = grouped(timeline.batches.values(), lambda batch: batch.hold.product)
    lots: list[Lot] = []
    for product in plant.product:
        batches = {batch.hold.batch: batch for batch in batches_of.get(product, ())}
        given = _contents(plant, product, batches.values())
        for group in by_batch(pins_of.get(product, ())):
            _attach(plant, given, product, group, batches, pins_take_contents)
        lots += _covering(plant, product, plant.ordered.get(product, 0.0), given, batches, sizes[product])
    return [*lots, *_for_minimum_campaigns(plant, lots, sizes)]


def cut(quantity: float, sizes: Sizes) -> list[float]:
    """The fewest batches that make a quantity; more than it only where none is small enough."""
    if quantity <= TOLERANCE or not sizes:
        return []
    least, most = sizes[-1]
    batches = [most] * (ceil(quantity / most - 1e-9) - 1)
    rest = quantity - sum(batches)
    last = nearest(sizes, rest)
    for index, batch in enumerate(batches):
        given = min(last - rest, batch - least)
        batches[index], rest = round(batch - given, 6), rest + given
    return [*batches, round(last, 6)]


def schedule_of(lots: Sequence[Lot], runs: Sequence[Sequence[Run]]) -> Schedule:
    """The runs of each lot as one schedule. Lots without a name are numbered in the order of packing."""
    taken = {(lot.product, lot.name) for lot in lots}
    numbers = {lot.product: count(1) for lot in lots}
    named: list[Run] = []
    for lot, own in sorted(zip(lots, runs, strict=True), key=lambda pair: (not pair[0].stands_in, pair[1][-1].start)):
        name = lot.name or next(str(n) for n in numbers[lot.product] if (lot.product, str(n)) not in taken)
        named += (replace(run, batch=name, start=round(run.start, 6), end=round(run.end, 6)) for run in own)
    return Schedule(tuple(named))


def _contents(plant: Plant, product: str, batches: Iterable[Batch]) -> list[Lot]:
    unfilled = {batch.hold.unit: batch for batch in batches if batch.fill is None}
    lots = []
    for content in plant.contents:
        if content.product == product:
            earlier = unfilled.get(content.unit)
            name = earlier.hold.batch if earlier else None
            lots.append(Lot(product, content.quantity, name, content.unit, content.filled, earlier=earlier))
    return lots


def _attach(
    plant: Plant,
    lots: list[Lot],
    product: str,
    group: Sequence[Pin],
    batches: Mapping[str | None, Batch],
    pins_take_contents: bool,
) -> None:
    """Give a batch's pins to the first lot that they can belong to, or else to a new one."""
    name = group[0].batch
    earlier = batches.get(name) if name else None
    for index, lot in enumerate(lots):
        if name and (lot.name not in (None, name) or (earlier and earlier is not lot.earlier)):
            continue
        # Contents are numbered first, so a higher number is that of a fresh batch which later uses the same vessel.
        names_vessel = group[0].step == HOLD and not (name or "").isdecimal()
        is_meant = earlier or pins_take_contents or name == str(index + 1) or names_vessel
        if (is_meant or not lot.stands_in) and all(_suits(plant, lot, pin) for pin in group):
            break
    else:
        lots.append(Lot(product, earlier.hold.quantity if earlier else 0.0, earlier=earlier))
        index = -1
    lot = lots[index]
    quantity = next((pin.quantity for pin in group if pin.quantity), lot.quantity)
    pins = {**lot.pins, **{pin.step: pin for pin in group}}
    lots[index] = replace(lot, name=name or lot.name, quantity=quantity, pins=pins)


def _suits(plant: Plant, lot: Lot, pin: Pin) -> bool:
    if pin.step in lot.pins or (lot.stands_in and pin.step == FILL):
        return False
    if pin.quantity and lot.quantity and abs(pin.quantity - lot.quantity) > TOLERANCE:
        return False
    if pin.step == HOLD and lot.stands_in and pin.unit not in (None, lot.stands_in):
        return False
    begins = next((start for step in (FILL, HOLD) if (start := lot.pinned_start(step)) is not None), None)
    if pin.start is None or begins is None:
        return True
    if pin.step != PACK:
        return abs(pin.start - begins) <= TOLERANCE
    vessels = plant.options(lot.product, HOLD).values()
    fills = [0.0] if lot.stands_in else [way.duration(lot.quantity) for way in plant.options(lot.product).values()]
    ageing = 0.0 if lot.stands_in else min(route.min_wait for route in vessels)
    soonest, latest = min(fills, default=0) + ageing, max(fills, default=0) + max(route.max_wait for route in vessels)
    return soonest - TOLERANCE <= pin.start - begins <= latest + TOLERANCE


def _covering(
    plant: Plant,
    product: str,
    demand: float,
    given: Sequence[Lot],
    batches: Mapping[str | None, Batch],
    sizes: Sizes,
) -> Iterator[Lot]:
    short = demand - sum(lot.quantity for lot in given)
    for lot in given:
        if not lot.quantity:  # a pinned lot takes what is short, or is full if nothing is
            wanted = short if short > TOLERANCE else max((most for _, most in sizes), default=0.0)
            lot = replace(lot, quantity=round(pinned_quantity(plant, product, lot.pins.values(), sizes, wanted), 6))
            short -= lot.quantity
        yield lot
    names = {lot.name for lot in given}
    for name, batch in sorted(batches.items(), key=lambda item: item[1].pack.start):
        quantity = batch.hold.quantity
        is_allowed = any(least - TOLERANCE <= quantity <= most + TOLERANCE for least, most in sizes)
        if batch.fill and name not in names and quantity > 0 and is_allowed:
            for part in cut(min(quantity, short), up_to(sizes, quantity)):
                yield Lot(product, part, name, earlier=batch)
                short -= part
    yield from (Lot(product, quantity) for quantity in cut(short, sizes))


def _for_minimum_campaigns(plant: Plant, lots: Sequence[Lot], sizes: Mapping[str, Sizes]) -> Iterator[Lot]:
    """Further batches of each family that is too quickly filled or packed for the minimum campaign."""
    for members in grouped(lots, lambda lot: plant.family(lot.product)).values() if plant.settings.min_campaign else ():
        product, more = members[-1].product, 0.0
        for step in (FILL, PACK) if sizes[product] else ():
            own = [lot for lot in members if step == PACK or not lot.stands_in]
            short = plant.settings.min_campaign - sum(_hours(plant, lot.product, step, lot.quantity) for lot in own)
            if own and short > TOLERANCE:
                full = sizes[product][-1][1]
                fixed, each = _hours(plant, product, step, 0.0), _hours(plant, product, step, full)
                count = ceil(short / each - 1e-9)
                share = (short - (count - 1) * each - fixed) / (each - fixed) if each > fixed else 1.0
                more = max(more, full * (count - 1 + max(share, 0.1)))
        yield from (Lot(product, quantity) for quantity in cut(more, sizes[product]))


def _hours(plant: Plant, product: str, step: int, quantity: float) -> float:
    """On the quickest unit."""
    return min((route.duration(quantity) for route in plant.options(product, step).values()), default=0.0)
