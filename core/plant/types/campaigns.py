"""What a `campaigns` plant asks of its tables."""

from collections.abc import Iterator

from core.plant.consistency import Draft
from core.plant.problems import Problem
from core.plant.tolerance import TOLERANCE
from core.plant.words import quantity


def problems(draft: Draft) -> Iterator[Problem]:
    if draft.whole("routes", "units"):
        yield from _capacities(draft)
        yield from _least_batches(draft)
    yield from _pinned_batches(draft)
    if draft.plant.settings.sharing == "dedicated":
        yield from _pinned_units(draft)


def _capacities(draft: Draft) -> Iterator[Problem]:
    routed = {route.unit for route in draft.plant.routes}
    for index, unit in draft.rows("units"):
        if unit.capacity is None and routed & {unit.name, unit.stage}:
            message = f"{unit.name} needs a capacity: a batch is as large as its units can hold."
            yield Problem(message, "units", index, "capacity")


def _least_batches(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    for index, route in draft.rows("routes"):
        if route.rate is None and route.min_time > route.time + TOLERANCE:
            yield Problem('Without a rate, no run lasts as long as "min_time".', "routes", index, "min_time")
        team = plant.options(route.product, route.step)
        if route.min_quantity and all(plant.unit[unit].capacity for unit in team):
            most = sum((plant.unit[unit].capacity or 0) / row.size_factor for unit, row in team.items())
            if route.min_quantity > most + TOLERANCE:
                message = f"All the units of this step together hold only {quantity(plant, most)} of {route.product}."
                yield Problem(message, "routes", index, "min_quantity")


def _pinned_batches(draft: Draft) -> Iterator[Problem]:
    starts: dict[object, float] = {}
    places = set()
    for index, pin in draft.rows("pins"):
        if pin.batch is None:
            continue
        batch, name = (pin.product, pin.batch), f"{pin.product} batch {pin.batch}"
        if pin.start is not None and abs(starts.setdefault((batch, pin.step), pin.start) - pin.start) > TOLERANCE:
            message = f"An earlier row pins another start for step {pin.step} of {name}. A team starts together."
            yield Problem(message, "pins", index, "start")
        if pin.unit is not None and (batch, pin.step, pin.unit) in places:
            yield Problem(f"An earlier row also pins step {pin.step} of {name} to {pin.unit}.", "pins", index, "unit")
        places.add((batch, pin.step, pin.unit))


def _pinned_units(draft: Draft) -> Iterator[Problem]:
    serves: dict[str, str] = {}
    for index, pin in draft.rows("pins"):
        if pin.unit and pin.product and serves.setdefault(pin.unit, pin.product) != pin.product:
            message = f'{pin.unit} is also pinned to {serves[pin.unit]}. For it to serve both, set "sharing" to shared.'
            yield Problem(message, "pins", index, "unit")
