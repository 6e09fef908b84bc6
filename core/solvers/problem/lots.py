"""The batches of a tanks plant: what is in the vessels, what is pinned, and what the orders need besides."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import ceil, inf

from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes
from core.plant.records import Pin
from core.plant.types.tanks import FILL, HOLD, PACK
from core.rules.tanks import Batch, TanksTimeline
from core.solvers.problem.model import Sizes
from core.solvers.problem.sizes import up_to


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

    @property
    def size_is_fixed(self) -> bool:
        return self.stands_in is not None or any(pin.quantity is not None for pin in self.pins.values())

    def pinned_start(self, step: int) -> float | None:
        start = self.pins[step].start if step in self.pins else None
        return max(0.0, self.filled or 0.0) if start is None and step == HOLD and self.stands_in else start

    @property
    def pinned_arrival(self) -> float | None:
        """When it must come into its vessel, if a pin or the contents say."""
        return next((start for step in (FILL, HOLD) if (start := self.pinned_start(step)) is not None), None)

    def pinned_unit(self, step: int) -> str | None:
        if step == HOLD and self.stands_in:
            return self.stands_in
        return self.pins[step].unit if step in self.pins else None

    def units(self, plant: Plant, step: int) -> list[str]:
        """Those that can take this step of it."""
        options = plant.options(self.product, step)
        fitting = (unit for unit in options if _admits((run_sizes(plant, self.product, step, unit),), self.quantity))
        return [unit for unit in fitting if self.pinned_unit(step) in (None, unit)]


def lots_for(
    plant: Plant, sizes: Mapping[str, Sizes], earlier: Schedule | None = None, *, pins_take_contents: bool = False
) -> list[Lot]:
    """The fewest batches that cover the orders, keeping those of an earlier plan.

    A pin that does not say whether it means a vessel's contents or a fresh batch means the contents if
    `pins_take_contents`.
    """
    timeline = TanksTimeline(plant, earlier or Schedule())
    pins = [replace(pin, batch=run.batch) if run else pin for pin, run in timeline.pinned]
    pins_of = grouped(pins, lambda pin: pin.product)
    batches_of = grouped(timeline.batches.values(), lambda batch: batch.hold.product)
    lots: list[Lot] = []
    for product in plant.product:
        batches = {batch.hold.batch: batch for batch in batches_of.get(product, ())}
        given = _contents(plant, product, batches.values())
        for group in _pin_groups(pins_of.get(product, ())):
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
    last = min(max(rest, low) for low, high in sizes if rest <= high + TOLERANCE)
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


def _pin_groups(pins: Iterable[Pin]) -> list[list[Pin]]:
    """The pins of each named batch, and then each pin that names none; within both, the telling ones first."""
    ordered = sorted(pins, key=lambda pin: (pin.step, inf if pin.start is None else pin.start))
    named = grouped((pin for pin in ordered if pin.batch is not None), lambda pin: pin.batch)
    return [*named.values(), *([pin] for pin in ordered if pin.batch is None)]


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
    begins = lot.pinned_arrival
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
        if not lot.quantity:
            lot = _sized(plant, lot, short, sizes)
            short -= lot.quantity
        yield lot
    names = {lot.name for lot in given}
    for name, batch in sorted(batches.items(), key=lambda item: item[1].pack.start):
        quantity = batch.hold.quantity
        if batch.fill and name not in names and quantity > 0 and _admits(sizes, quantity):
            for part in cut(min(quantity, short), up_to(sizes, quantity)):
                yield Lot(product, part, name, earlier=batch)
                short -= part
    yield from (Lot(product, quantity) for quantity in cut(short, sizes))


def _sized(plant: Plant, lot: Lot, short: float, sizes: Sizes) -> Lot:
    """A pinned lot with as much of what is short as its units allow; a full one if nothing is."""
    limits = [run_sizes(plant, lot.product, step, pin.unit) for step, pin in lot.pins.items() if pin.unit]
    for size in reversed(sizes):
        least, most = max(low for low, _ in (size, *limits)), min(high for _, high in (size, *limits))
        if least <= most:
            return replace(lot, quantity=round(min(most, max(least, short)), 6) if short > TOLERANCE else most)
    return replace(lot, quantity=max(short, 1.0))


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


def _admits(sizes: Sizes, quantity: float) -> bool:
    return any(least - TOLERANCE <= quantity <= most + TOLERANCE for least, most in sizes)
