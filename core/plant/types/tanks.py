"""What a `tanks` plant asks of its tables."""

from collections.abc import Iterator
from math import inf

from core.plant.changeovers import NO_CHANGEOVER
from core.plant.consistency import Draft
from core.plant.plant import FILL, HOLD, PACK, STEPS, Plant
from core.plant.problems import Problem
from core.plant.records import During
from core.plant.tolerance import TOLERANCE
from core.plant.words import listing, quantity

__all__ = ["FILL", "HOLD", "PACK", "STEPS", "problems", "vessels_of"]

_MEANING = "In a tanks plant step 1 fills a vessel, step 2 is the vessel, and step 3 packs from it."


def problems(draft: Draft) -> Iterator[Problem]:
    yield from _routes(draft)
    yield from _pins(draft)
    if draft.whole("routes", "units"):
        yield from _units(draft)
        yield from _contents(draft)
        yield from _needs(draft)
    if draft.whole("routes", "units", "contents"):
        yield from _steps(draft)


def vessels_of(plant: Plant) -> set[str]:
    return {unit for product in plant.product for unit in plant.options(product, HOLD)}


def _routes(draft: Draft) -> Iterator[Problem]:
    for index, route in draft.rows("routes"):
        if route.step not in STEPS:
            yield Problem(f"There is no step {route.step}. {_MEANING}", "routes", index, "step")
        elif route.step == HOLD:
            message = 'This does not set how long a batch stays in its vessel. Put the ageing in "min_wait".'
            filled = (name for name in ("time", "rate", "setup_time") if getattr(route, name))
            yield from (Problem(message, "routes", index, name, warning=True) for name in filled)
        else:
            message = "Ageing and shelf life belong in the row of step 2. This value is not used."
            filled = (name for name in ("min_wait", "max_wait") if getattr(route, name) not in (0, inf))
            yield from (Problem(message, "routes", index, name, warning=True) for name in filled)


def _steps(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    short = dict(plant.ordered)
    for content in plant.contents:
        short[content.product] = short.get(content.product, 0.0) - content.quantity
    first_rows = {route.product: index for index, route in reversed(list(draft.rows("routes")))}
    for product, index in first_rows.items():
        needed = STEPS if short.get(product, 0.0) > TOLERANCE else (HOLD, PACK)
        if missing := [str(step) for step in needed if not plant.options(product, step)]:
            yield Problem(f'"{product}" has no step {listing(missing)}. {_MEANING}', "routes", index, "step")


def _units(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    vessels = vessels_of(plant)
    machines = {unit for product in plant.product for step in (FILL, PACK) for unit in plant.options(product, step)}
    for index, unit in draft.rows("units"):
        if unit.name in vessels and unit.name in machines:
            yield Problem(f"{unit.name} is a vessel, so it cannot also fill or pack.", "units", index, "unit")
        elif unit.name in vessels and unit.capacity is None:
            yield Problem(f"{unit.name} is a vessel. Say how much it holds.", "units", index, "capacity")
        elif unit.name in machines and unit.capacity is not None:
            message = 'Only a vessel has a capacity, so this is not used. To limit a run, use "max_quantity" in Routes.'
            yield Problem(message, "units", index, "capacity", warning=True)


def _contents(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    for index, content in draft.rows("contents"):
        vessel = plant.unit[content.unit]
        before = vessel.last_product or content.product
        change = plant.changeover(vessel.name, before, content.product) if vessel.last_product else NO_CHANGEOVER
        if vessel.name not in plant.options(content.product, HOLD):
            message = f'"{content.product}" has no route for step 2 in {vessel.name}. Add one to Routes.'
            yield Problem(message, "contents", index, "unit")
        elif vessel.capacity is not None and content.quantity > vessel.capacity + TOLERANCE:
            message = f"{vessel.name} holds only {quantity(plant, vessel.capacity)}."
            yield Problem(message, "contents", index, "quantity")
        elif vessel.available_from > max(0.0, content.filled or 0.0) + TOLERANCE:
            message = f'{vessel.name} holds this before it is available. Clear its "available_from" in Units.'
            yield Problem(message, "contents", index, "unit")
        elif change.time or change.forbidden or not plant.in_rank(before, content.product):
            message = f'{vessel.name} already holds {content.product}. Clear its "last_product" in Units.'
            yield Problem(message, "contents", index, "product")


def _needs(draft: Draft) -> Iterator[Problem]:
    vessels = vessels_of(draft.plant)
    for index, need in draft.rows("needs"):
        holds = need.step == HOLD or (need.unit and vessels.issuperset(draft.plant.units_named(need.unit)))
        if holds and need.during == During.RUN:
            message = "Holding a batch takes no crew, so this row is not used. Name the step that fills or packs."
            yield Problem(message, "needs", index, "step" if need.step == HOLD else "unit", warning=True)


def _pins(draft: Draft) -> Iterator[Problem]:
    seen = set()
    for index, pin in draft.rows("pins"):
        if pin.batch is None:
            continue
        batch = (pin.product, pin.batch)
        if (batch, pin.step) in seen:
            message = f"An earlier row also pins step {pin.step} of {pin.product} batch {pin.batch}."
            yield Problem(message, "pins", index, "batch")
        seen.add((batch, pin.step))
