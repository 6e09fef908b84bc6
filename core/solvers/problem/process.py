"""A `process` plant as a problem: orders are demands, products have recipes, and only settled batches are jobs."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate
from math import inf

from core.plant import TOLERANCE, Plant, Schedule
from core.plant.grouping import grouped, levels
from core.plant.makeable import Makeable, parents_first
from core.plant.records import Order, Route
from core.solvers.problem.model import Input, Problem, Recipe, Sizes, Weights, ends_in_vessel, quantity_within
from core.solvers.problem.settled import settled_batches
from core.solvers.problem.sizes import feeding, in_multiples, limited_route, sizes_by_last_unit, union, up_to


def problem_of(plant: Plant, earlier: Schedule | None = None) -> Problem:
    """An `earlier` plan says how large a pinned batch was and what it drew on, where its pins do not."""
    makeable = Makeable(plant)
    recipes = recipes_of(plant, makeable)
    tasks, withdrawals = settled_batches(plant, recipes, earlier)
    left_out, from_stock = makeable.impossible_orders(), list[Order]()
    stock = {product.name: product.opening_stock for product in plant.products}
    given = {task.product for task in tasks}
    for order in sorted(plant.orders, key=lambda order: order.deadline):
        if order.name in left_out or recipes[order.product].sizes or order.product in given:
            continue
        if order.quantity <= stock[order.product] + TOLERANCE:
            stock[order.product] -= order.quantity
            from_stock.append(order)
            withdrawals.append((order.product, 0.0, order.quantity))
        elif order.product in makeable.units and not plant.product[order.product].opening_stock:
            left_out[order.name] = no_room(order.product)
    taken = grouped(withdrawals, lambda entry: entry[0])
    recipes = {name: _with_stock(plant, recipe, taken.get(name, ())) for name, recipe in recipes.items()}
    settled = {*left_out, *(order.name for order in from_stock)}
    demands = [order for order in plant.orders if order.name not in settled]
    doubtful = makeable.starved_orders()
    return Problem(plant, Weights.of(plant), tasks, demands, recipes, left_out, doubtful, from_stock)


def no_room(product: str) -> str:
    return f'No batch of "{product}" fits between the stops and cleanings of its units.'


def recipes_of(plant: Plant, makeable: Makeable) -> dict[str, Recipe]:
    recipes: dict[str, Recipe] = {}
    by_last_unit: dict[str, dict[str, Sizes]] = {}
    for product in reversed(parents_first(plant)):
        steps = {
            step: {unit: route for unit in units if (route := limited_route(plant, product, step, unit))}
            for step, units in makeable.units.get(product, {}).items()
        }
        inputs = []
        for row in plant.recipe(product):
            takers, source = steps.get(row.step or 0, {}), recipes[row.ingredient]
            sizes = feeding(plant, by_last_unit[row.ingredient], takers)
            most = _drawn_in_time(source, takers.values())
            sizes = up_to(sizes, most * row.amount)
            sizes = in_multiples(sizes, plant.product[row.ingredient].multiple)
            inputs.append(Input(row.ingredient, row.step or 0, row.amount, sizes))
        # A batch may shrink to what one vessel has left, which is best known before the rest is made for it.
        inputs.sort(key=lambda row: not ends_in_vessel(plant, row.product))
        by_last_unit[product] = sizes_by_last_unit(plant, steps) if all(steps.values()) else {}
        sizes = in_multiples(union(by_last_unit[product].values()), plant.product[product].multiple)
        recipes[product] = Recipe(product, steps if sizes else {}, sizes, tuple(inputs), 0.0, ())
    return dict(reversed(recipes.items()))


def _drawn_in_time(source: Recipe, takers: Iterable[Route]) -> float:
    """The largest batch that could empty the source's vessel before it has been held for too long."""
    vessels = [*source.steps.values()][-1].values() if source.steps else ()
    hours = max((route.max_hold - route.min_wait for route in vessels), default=inf)
    return max((quantity_within(route, hours) if route.rate else inf for route in takers), default=inf)


def _with_stock(plant: Plant, recipe: Recipe, withdrawals: Iterable[tuple[str, float, float]]) -> Recipe:
    """What is taken at a known time is not there for others, neither then nor before."""
    opening = plant.product[recipe.product].opening_stock
    changes = [(0.0, opening), *((when, -quantity) for _, when, quantity in withdrawals)]
    changes += ((max(0.0, row.arrives), row.quantity) for row in plant.deliveries if row.product == recipe.product)
    times, amounts = zip(*levels(changes), strict=True)
    free = [max(0.0, amount) for amount in accumulate(reversed(amounts), min)][::-1]
    return replace(recipe, opening_stock=min(opening, free[0]), arrivals=tuple(zip(times, free, strict=True)))
