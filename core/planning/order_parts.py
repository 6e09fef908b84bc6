"""An order of a `stages` plant goes through its steps in one quantity, so a rest that is behind is a row of its own."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count

from core.plant import Plant
from core.plant.grouping import dustless
from core.plant.records import Order
from core.plant.schema import fold


def rest_of(plant: Plant, order: Order, amount: float, taken: Collection[str], from_step: int = 1) -> Order:
    """A part for so much of the order, under a name that is not `taken` and that no report has used."""
    used = {*map(fold, taken), *map(fold, plant.order), *(fold(actual.order) for actual in plant.actuals)}
    names = (f"{order.origin} rest {n}" if n > 1 else f"{order.origin} rest" for n in count(1))
    name = next(name for name in names if fold(name) not in used)
    return replace(wanting(order, amount), name=name, part_of=order.origin, from_step=from_step)


def wanting(order: Order, amount: float) -> Order:
    return replace(order, quantity=dustless(amount), padding=0.0)


def padded(plant: Plant, order: Order, units: Mapping[int, str] | None = None) -> Order:
    """The order at the smallest quantity that covers it and that its steps can run, on `units` where they are known."""
    steps = [
        [route for unit, route in plant.options(order.product, step).items() if (units or {}).get(step, unit) == unit]
        for step in plant.steps_of(order)
    ]
    larger = {route.least_quantity for routes in steps for route in routes if route.least_quantity > order.wanted}
    for size in (order.wanted, *sorted(larger)):
        if all(any(route.allows(size) for route in routes) for routes in steps):
            return replace(order, quantity=size, padding=dustless(size - order.wanted))
    return order


def is_under_way(plant: Plant, order: Order) -> bool:
    """Whether a step of the order is done or has begun, once the plant is rolled forward."""
    running = (actual.order for actual in plant.actuals if not actual.counted)
    begun = (pin.order for pin in plant.pins if pin.start is not None and pin.start < plant.now)
    is_past_first = order.from_step > min(plant.steps(order.product), default=1)
    return is_past_first or order.name in running or (order.part_of is not None and order.name in begun)
