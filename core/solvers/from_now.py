"""A plant restated so that no changeover can be made before now, for the solvers that do not know that rule."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from core.plant import TOLERANCE, Plant, PlantType
from core.plant.records import Downtime, Pin, Unit
from core.plant.types.tanks import FILL, HOLD

_RESTATED = (PlantType.TANKS,)


def from_now(plant: Plant) -> Plant:
    """A changeover takes working hours, so it is enough that an idle unit has none between its last run and now."""
    changes = any(row.time for row in plant.changeovers) or any(unit.cleaning_time for unit in plant.units)
    if plant.type not in _RESTATED or not plant.now or not changes:
        return plant
    units, stops = [], []
    for unit in plant.units:
        free, until = _free_from(plant, unit), _changes_from(plant, unit.name)
        is_clean = free < until and plant.calendar(unit.name).cleans_between(free, until)
        remembers = is_clean and (unit.minds_cleaning or plant.changeover_table.has_mechanical)
        if free == unit.available_from < until and not remembers:
            unit = replace(unit, available_from=until, last_product=None if is_clean else unit.last_product)
        elif free < until - TOLERANCE:
            stops.append(Downtime(unit=unit.name, start=free, end=until, reason="Past"))
        units.append(unit)
    return replace(plant, units=tuple(units), downtime=(*plant.downtime, *stops))


def _changes_from(plant: Plant, unit: str) -> float:
    """Now, unless the unit's next pinned run has a changeover that is under way."""
    coming = (pin for pin in plant.pins if pin.unit == unit and (pin.start or 0.0) > plant.now)
    first = min(coming, key=lambda pin: pin.start or 0.0, default=None)
    return plant.changes_from(unit, first.product or "") if first else plant.now


def _free_from(plant: Plant, unit: Unit) -> float:
    """When what has begun on the unit leaves it; infinity where that cannot be told from the pins."""
    begun = [pin for pin in plant.pins if pin.start is not None and pin.start <= plant.now + TOLERANCE]
    here = [pin for pin in begun if pin.unit == unit.name]
    if any(pin.unit is None and unit.name in plant.options(pin.product or "", pin.step) for pin in begun):
        return inf
    if plant.type == PlantType.TANKS:
        vessels = {(pin.product, pin.batch): pin for pin in plant.pins if pin.step == HOLD and pin.batch and pin.unit}
        filled = {(pin.product, pin.batch) for pin in begun}
        here += (pin for batch, pin in vessels.items() if pin.unit == unit.name and batch in filled)
        anywhere = (pin for pin in begun if pin.step == FILL and (pin.product, pin.batch) not in vessels)
        may_be_filled = any(unit.name in plant.options(pin.product or "", HOLD) for pin in anywhere)
        if may_be_filled or any(row.unit == unit.name for row in plant.contents if not here):
            return inf
    return max((unit.available_from, *(_leaves(plant, pin, begun) for pin in here)))


def _leaves(plant: Plant, pin: Pin, begun: Sequence[Pin]) -> float:
    """A vessel is held until its batch is packed."""
    following = next((step for step in plant.steps(pin.product or "") if step > pin.step), None)
    if following is None or (plant.type == PlantType.TANKS and pin.step == FILL):
        return _end(plant, pin)
    mates = (it for it in begun if pin.batch and (it.product, it.batch, it.step) == (pin.product, pin.batch, following))
    if (mate := next(mates, None)) is None or mate.start is None:
        return inf
    return _end(plant, mate)


def _end(plant: Plant, pin: Pin) -> float:
    route = plant.route.get((pin.product or "", pin.step, pin.unit or ""))
    if route is None or pin.start is None or pin.unit is None or (route.rate and pin.quantity is None):
        return inf
    return plant.calendar(pin.unit).run_end(pin.start, route.duration(pin.quantity or 0.0), route.may_pause)
