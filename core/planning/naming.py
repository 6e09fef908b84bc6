"""From the names that a planner types to the plant's own, and names for what is new."""

from collections.abc import Collection, Iterable, Iterator
from itertools import count

from core.plant import InputError, Plant, Run
from core.plant.names import did_you_mean
from core.plant.schema import fold


def known_name(name: str, known: Collection[str], what: str) -> str:
    """The plant's own spelling of a name that was typed."""
    if found := next((other for other in known if fold(other) == fold(name)), None):
        return found
    raise InputError.because(f'The plant has no {what} "{name}".{did_you_mean(name, known)}')


def units_of(plant: Plant, place: str | None) -> list[str]:
    """The units that a typed unit, stage or blank stands for."""
    places = [name for unit in plant.units for name in (unit.name, unit.stage) if name]
    return plant.units_named(place and known_name(place, places, "unit or stage"))


def unused_batch_names(plant: Plant, runs: Iterable[Run], stem: str) -> Iterator[str]:
    """Names that no run, pin, report or batch under way has."""
    taken = {fold(run.batch) for run in runs} | {fold(pin.batch) for pin in plant.pins}
    taken |= {fold(actual.batch) for actual in plant.actuals} | set(map(fold, plant.under_way))
    return (name for n in count(1) if fold(name := f"{stem}{n}") not in taken)


def unused_order_name(plant: Plant, stem: str) -> str:
    taken = {*map(fold, plant.order), *(fold(closed.order) for closed in plant.closed)}
    return next(name for n in count(1) if fold(name := f"{stem} {n}") not in taken)
