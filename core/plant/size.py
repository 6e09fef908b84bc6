"""Orders that no plan could hold: too many batches, or more work than fits before the horizon.

Every figure is the least that any plan would need, so that nothing is refused which could be planned.
"""

from collections.abc import Iterable, Iterator, Mapping
from math import inf
from operator import itemgetter
from typing import NamedTuple

from core.plant.cells import MAX_HOURS
from core.plant.columns import PlantType
from core.plant.consistency import Draft
from core.plant.grouping import grouped
from core.plant.plant import Plant
from core.plant.problems import Problem
from core.plant.records import Order, Route
from core.plant.types.network import largest_share
from core.plant.types.tanks import HOLD
from core.plant.words import listing, number

MOST_BATCHES = 20_000
ADVICE = "Check that quantities, rates and capacities are in one unit of measure, or plan fewer orders at a time."
_FITS_ANY_CALENDAR = MAX_HOURS / 50
"""Hours of work that are not worth laying out ten years of shifts for."""


class _Load(NamedTuple):
    """The least that one step takes, on account of the orders for a product."""

    order: Order
    """The largest of those orders."""
    made: str
    units: tuple[str, ...]
    runs: float
    hours: float
    holds: bool = False
    longest_run: float = 0.0


def size_problems(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    loads = list(_order_loads(plant) if plant.type == PlantType.STAGES else _batch_loads(plant))
    if found := _too_many_batches(loads) or _too_much_work(plant, loads):
        order, message = found
        index = next(index for index, row in draft.rows("orders") if row is order)
        yield Problem(f"{message} {ADVICE}", "orders", index, "quantity")


def _too_many_batches(loads: list[_Load]) -> tuple[Order, str] | None:
    by_product = grouped(loads, lambda load: (load.order.product, load.made)).values()
    batches = sum(max(load.runs for load in steps) for steps in by_product)
    if batches <= MOST_BATCHES:
        return None
    worst = max(loads, key=lambda load: load.runs)
    return worst.order, (
        f'The orders need at least {number(batches, 0)} batches, {number(worst.runs, 0)} of them of "{worst.made}", '
        f"and a plan holds {number(MOST_BATCHES)}."
    )


def _too_much_work(plant: Plant, loads: list[_Load]) -> tuple[Order, str] | None:
    for (units, holds), shared in grouped(loads, lambda load: (load.units, load.holds)).items():
        if (hours := sum(load.hours for load in shared)) <= _FITS_ANY_CALENDAR:
            continue
        calendars = map(plant.vessel_calendar if holds else plant.calendar, units)
        room = [calendar.working_hours(0, MAX_HOURS) for calendar in calendars]
        if hours > sum(room) or any(load.longest_run > max(room) for load in shared):
            return max(shared, key=lambda load: load.hours).order, (
                f"The orders need at least {number(hours, 0)} hours on {listing(units)}, "
                "which goes past the ten years that a plan can cover."
            )
    return None


def _order_loads(plant: Plant) -> Iterator[_Load]:
    """Each order is one run of each step."""
    for orders in grouped(plant.orders, lambda order: (order.product, order.from_step)).values():
        largest, quantity = _largest(orders), sum(order.quantity for order in orders)
        for step in plant.steps_of(largest):
            routes = plant.options(largest.product, step)
            fixed = min(route.duration(0) for route in routes.values())
            each = min(route.hours_each for route in routes.values())
            hours, longest = len(orders) * fixed + quantity * each, fixed + largest.quantity * each
            yield _Load(largest, largest.product, tuple(sorted(routes)), 0, hours, longest_run=longest)


def _batch_loads(plant: Plant) -> Iterator[_Load]:
    at_hand = {product.name: product.opening_stock for product in plant.products}
    for row in plant.deliveries:
        at_hand[row.product] += row.quantity
    for content in plant.contents:
        at_hand[content.product] += content.quantity
    work = [
        (_largest(orders), made, quantity)
        for name, orders in grouped(plant.orders, lambda order: order.product).items()
        if plant.product[name].backlog_cost is None and plant.product[name].outsource_cost is None
        for made, quantity in _to_make(plant, name, plant.ordered[name], at_hand)
    ]
    if plant.type == PlantType.NETWORK:  # one run of a task gives all of its outputs
        work = [max(same, key=itemgetter(2)) for same in grouped(work, itemgetter(1)).values()]
    for order, made, quantity in work:
        yield from (_load(plant, order, made, step, quantity) for step in plant.steps(made))


def _to_make(plant: Plant, product: str, quantity: float, at_hand: Mapping[str, float]) -> Iterator[tuple[str, float]]:
    """The products or tasks, and how much of each, down through the recipes. Each is counted once."""
    wanted, seen = [(product, quantity)], set()
    while wanted:
        product, quantity = wanted.pop()
        made, share, takes = _recipe(plant, product)
        if made not in seen and share and (quantity := (quantity - at_hand[product]) / share) > 0:
            seen.add(made)
            yield made, quantity
            wanted += ((ingredient, quantity * amount) for ingredient, amount in takes)


def _recipe(plant: Plant, product: str) -> tuple[str, float, list[tuple[str, float]]]:
    """What makes the product, the share that it gives and what it takes. Where several tasks could, the share is 0."""
    if plant.type != PlantType.NETWORK:
        return product, 1.0, [(row.ingredient, row.amount) for row in plant.recipe(product)]
    makers = [flow for flow in plant.flows if flow.product == product and flow.role == "out"]
    if len(makers) != 1:
        return product, 0.0, []
    task = makers[0].task
    inputs = [(flow.product, flow.share) for flow in plant.flows if flow.task == task and flow.role == "in"]
    return task, largest_share(makers[0]), inputs


def _load(plant: Plant, order: Order, made: str, step: int, quantity: float) -> _Load:
    routes = plant.options(made, step)
    sizes = {unit: min(route.max_quantity, _room(plant, unit, routes)) for unit, route in routes.items()}
    each = min(route.duration(0) / sizes[unit] + route.hours_each for unit, route in routes.items())
    hours = 0.0 if plant.type == PlantType.TANKS and step == HOLD else quantity * each
    runs = quantity / max(sizes.values())
    return _Load(order, made, tuple(sorted(routes)), runs, hours, plant.holds(made, step))


def _room(plant: Plant, unit: str, routes: Mapping[str, Route]) -> float:
    """The largest batch that the unit can take; in campaigns, in a team with all the others."""
    if plant.type == PlantType.CAMPAIGNS:
        return sum((plant.unit[name].capacity or inf) / route.size_factor for name, route in routes.items())
    if plant.type == PlantType.TANKS and routes[unit].step != HOLD:
        return inf
    return plant.unit[unit].capacity or inf


def _largest(orders: Iterable[Order]) -> Order:
    return max(orders, key=lambda order: order.quantity)
