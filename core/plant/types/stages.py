"""What a `stages` plant asks of its tables."""

from collections.abc import Iterator

from core.plant.consistency import Draft
from core.plant.makeable import lack_of_route
from core.plant.problems import Problem


def problems(draft: Draft) -> Iterator[Problem]:
    if draft.whole("routes", "units"):
        yield from _orders(draft)
        yield from _waits(draft)
    if draft.whole("routes", "units", "orders"):
        yield from _pins(draft)


def _orders(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    may_leave_out = plant.settings.unplanned_cost is not None
    for index, order in draft.rows("orders"):
        if lack := lack_of_route(plant, order):
            yield Problem(lack[1], "orders", index, lack[0], warning=may_leave_out)
        elif not plant.steps_of(order):
            yield Problem(f'"{order.product}" has no step {order.from_step} or later.', "orders", index, "from_step")


def _waits(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    for index, route in draft.rows("routes"):
        if route.min_wait > 0 and route.step == plant.steps(route.product)[-1]:
            yield Problem("No step follows, so this wait is not used.", "routes", index, "min_wait", warning=True)
        elif route.min_wait > 0 and plant.settings.storage == "zero_wait":
            yield Problem('No order may wait while "storage" is zero_wait.', "routes", index, "min_wait")


def _pins(draft: Draft) -> Iterator[Problem]:
    seen = set()
    for index, pin in draft.rows("pins"):
        if pin.order is None:
            continue
        if (pin.order, pin.step) in seen:
            yield Problem(f"An earlier row also pins step {pin.step} of {pin.order}.", "pins", index, "order")
        elif pin.step < draft.plant.order[pin.order].from_step:
            yield Problem(f"Step {pin.step} of {pin.order} is already done.", "pins", index, "step")
        seen.add((pin.order, pin.step))
