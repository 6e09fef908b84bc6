"""What a `process` plant asks of its tables."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError
from itertools import pairwise
from math import inf

from core.plant.consistency import Draft
from core.plant.makeable import Makeable, parents_first
from core.plant.problems import Problem
from core.plant.tolerance import TOLERANCE
from core.plant.words import listing, quantity


def problems(draft: Draft) -> Iterator[Problem]:
    found = [*_pins(draft), *sorted(_cycles(draft), key=lambda problem: problem.row or 0)]
    if draft.whole("routes", "units"):
        found += (*_vessels(draft), *_idle_cells(draft), *_ingredients(draft), *_contents(draft))
    yield from found
    if not draft.damaged and all(problem.warning for problem in found):
        yield from _orders(draft)


def _orders(draft: Draft) -> Iterator[Problem]:
    causes = Makeable(draft.plant).starved_orders()
    for index, order in draft.rows("orders"):
        if order.name in causes:
            yield Problem(
                f"{order.name} cannot be made. {causes[order.name]}", "orders", index, "product", warning=True
            )


def _cycles(draft: Draft) -> Iterator[Problem]:
    rows = dict(draft.rows("ingredients"))
    while True:
        try:
            parents_first(replace(draft.plant, ingredients=tuple(rows.values())))
            return
        except CycleError as error:
            ring = error.args[1][::-1]
        index = max(index for index, row in rows.items() if (row.product, row.ingredient) in pairwise(ring))
        at = ring.index(rows.pop(index).product)
        ring = ring[at:] + ring[1 : at + 1]
        message = f'"{ring[0]}" contains itself: {" takes ".join(ring)}. Remove one of these rows.'
        yield Problem(message, "ingredients", index, "ingredient")


def _vessels(draft: Draft) -> Iterator[Problem]:
    plant, told = draft.plant, set()
    for index, route in draft.rows("routes"):
        earlier = [step for step in plant.steps(route.product) if step < route.step]
        if (route.product, route.step) in told:
            continue
        if not route.holds and plant.holds(route.product, route.step):
            message = f'Another row makes step {route.step} of "{route.product}" a vessel. Say "holds" in all or none.'
        elif route.holds and earlier and plant.holds(route.product, earlier[-1]):
            message = (
                f'Steps {earlier[-1]} and {route.step} of "{route.product}" are both vessels. '
                "Add a step between them, such as the transfer."
            )
        else:
            continue
        told.add((route.product, route.step))
        yield Problem(message, "routes", index, "holds")


def _idle_cells(draft: Draft) -> Iterator[Problem]:
    drawn_on = {row.ingredient for row in draft.plant.ingredients}
    for index, route in draft.rows("routes"):
        steps = draft.plant.steps(route.product)
        if route.holds and route.splits:
            yield Problem("A vessel holds a whole batch, so it cannot split. Clear one.", "routes", index, "splits")
        following = next((step for step in steps if step > route.step), None)
        if route.min_wait and following and draft.plant.holds(route.product, following) and not route.holds:
            message = f"The batch goes straight into the vessel of step {following}. Put this wait in that step's row."
            yield Problem(message, "routes", index, "min_wait")
        is_emptied = route.step < steps[-1] or route.product in drawn_on
        if route.holds and is_emptied and route.max_hold < route.min_wait:
            message = 'The vessel would have to be empty before its batch is ready. Raise this above "min_wait".'
            yield Problem(message, "routes", index, "max_hold")
        idle = {
            "fill_time": route.fill_time < inf
            and (not route.holds or route.step == steps[0])
            and "Only a vessel with a step before it is filled",
            "max_hold": route.max_hold < inf and not route.holds and "Only a vessel holds",
            "may_pause": route.may_pause and route.holds and "A vessel holds through breaks in any case",
            "setup_time": route.setup_time and route.holds and "A vessel has no set-up",
            "next_after": route.next_after is not None and route.step == steps[-1] and "No step follows",
        }
        for column, why in idle.items():
            if why:
                yield Problem(f"{why}, so this is not used.", "routes", index, column, warning=True)


def _ingredients(draft: Draft) -> Iterator[Problem]:
    plant, seen = draft.plant, set()
    for index, row in draft.rows("ingredients"):
        steps = plant.steps(row.product)
        if not steps:
            message = f'"{row.product}" has no route, so it is bought and this row is not used.'
            yield Problem(message, "ingredients", index, "product", warning=True)
        elif row.step not in (None, *steps):
            message = f'"{row.product}" has no step {row.step}. Routes gives it {listing(map(str, steps))}.'
            yield Problem(message, "ingredients", index, "step")
        elif (row.product, row.ingredient) in seen and plant.steps(row.ingredient):
            message = f'"{row.product}" takes batches of "{row.ingredient}" at an earlier row. Take them at one step.'
            yield Problem(message, "ingredients", index, "step")
        seen.add((row.product, row.ingredient))


def _contents(draft: Draft) -> Iterator[Problem]:
    plant, names, vessels = draft.plant, set(), set()
    for index, row in draft.rows("contents"):
        name = row.batch or f"In {row.unit}"
        if name in names and row.batch:  # two rows without a name have the same key
            yield Problem(f'An earlier row also has the batch "{name}". Rename one.', "contents", index, "batch")
        names.add(name)
    if len(names) < len(plant.contents):
        return
    for (index, _), row in zip(draft.rows("contents"), plant.under_way.values(), strict=True):
        route, capacity = plant.route.get((row.product, row.step or 0, row.unit)), plant.unit[row.unit].capacity
        if route is None:
            step = f" for step {row.step}" if row.step else ""
            yield Problem(f'"{row.product}" has no route on {row.unit}{step}. Add one.', "contents", index, "unit")
        elif route.holds and row.unit in vessels:
            yield Problem(f"An earlier row also fills {row.unit}. Remove one.", "contents", index, "unit")
        elif route.holds and capacity is not None and row.quantity > capacity + TOLERANCE:
            yield Problem(f"{row.unit} holds only {quantity(plant, capacity)}.", "contents", index, "quantity")
        elif route.holds:
            vessels.add(row.unit)


def _pins(draft: Draft) -> Iterator[Problem]:
    products = {name: row.product for name, row in draft.plant.under_way.items()}
    for index, pin in draft.rows("pins"):
        if pin.batch and pin.product and products.setdefault(pin.batch, pin.product) != pin.product:
            yield Problem(f'Batch {pin.batch} is "{products[pin.batch]}". Rename one.', "pins", index, "batch")
