"""A `network` plant's recipes, and what it asks of its tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf

from core.plant.consistency import Draft
from core.plant.grouping import grouped
from core.plant.plant import Plant
from core.plant.problems import Problem
from core.plant.records import Flow
from core.plant.schedule import Run
from core.plant.tolerance import TOLERANCE
from core.plant.words import number, quantity

_SHARE_TOLERANCE = 1e-9


@dataclass(frozen=True, slots=True)
class Recipe:
    """What one task takes in and gives out."""

    inputs: tuple[Flow, ...] = ()
    outputs: tuple[Flow, ...] = ()

    @property
    def flexible(self) -> tuple[Flow, ...]:
        """The outputs whose share is chosen run by run."""
        return tuple(flow for flow in self.outputs if flow.max_share is not None)

    def taken(self, run: Run) -> dict[str, float]:
        return {flow.product: flow.share * run.quantity for flow in self.inputs}

    def given(self, run: Run) -> dict[str, float]:
        """A flexible output that the run leaves unsaid counts at its least share."""
        least = {flow.product: flow.share * run.quantity for flow in self.outputs}
        return least | {
            flow.product: run.outputs[flow.product] for flow in self.flexible if flow.product in run.outputs
        }


def recipes_of(plant: Plant) -> Mapping[str, Recipe]:
    return {
        task: Recipe(*(tuple(flow for flow in flows if flow.role == role) for role in ("in", "out")))
        for task, flows in grouped(plant.flows, lambda flow: flow.task).items()
    }


def largest_share(flow: Flow) -> float:
    return flow.share if flow.max_share is None else flow.max_share


def problems(draft: Draft) -> Iterator[Problem]:
    yield from _stocks(draft)
    if draft.whole("flows"):
        yield from _shares(draft)
        yield from _materials_named_as_tasks(draft)
    if draft.whole("flows", "routes", "units"):
        yield from _routes(draft)
        yield from _pins(draft)
    if draft.whole("flows", "routes", "units", "products"):
        yield from _orders(draft)


def _stocks(draft: Draft) -> Iterator[Problem]:
    for index, product in draft.rows("products"):
        if product.opening_stock == inf and product.max_stock < inf:
            message = "The opening stock is unlimited, so this limit is not used."
            yield Problem(message, "products", index, "max_stock", warning=True)
        elif product.opening_stock > product.max_stock + TOLERANCE:
            message = "The opening stock is more than can be stored, so a run must take the excess at the very start."
            yield Problem(message, "products", index, "opening_stock", warning=True)


def _shares(draft: Draft) -> Iterator[Problem]:
    recipes = recipes_of(draft.plant)
    for index, flow in draft.rows("flows"):
        recipe = recipes[flow.task]
        if flow.role == "in" and flow.max_share is not None:
            yield Problem("Only an output can be flexible. Leave this blank.", "flows", index, "max_share")
        elif largest_share(flow) == 0:
            yield Problem("The share is 0, so nothing flows.", "flows", index, "share", warning=True)
        if recipe.flexible and flow is recipe.flexible[0]:
            least, most = sum(out.share for out in recipe.outputs), sum(map(largest_share, recipe.outputs))
            if not least - _SHARE_TOLERANCE <= 1 <= most + _SHARE_TOLERANCE:
                message = (
                    f'The outputs of "{flow.task}" are flexible, so they must be able to add up to 1, '
                    f"but their shares add up to between {number(least)} and {number(most)}."
                )
                yield Problem(message, "flows", index, "max_share")


def _routes(draft: Draft) -> Iterator[Problem]:
    plant, recipes = draft.plant, recipes_of(draft.plant)
    for index, route in draft.rows("routes"):
        if route.product not in recipes:
            message = f'"{route.product}" is a material. A route names a task: add the task to Flows.'
            yield Problem(message, "routes", index, "product")
    unrouted = {task for task in recipes if not plant.options(task)}
    for index, flow in draft.rows("flows"):
        if flow.task in unrouted:
            unrouted.remove(flow.task)
            yield Problem(f'"{flow.task}" has no route, so it cannot run.', "flows", index, "task", warning=True)


def _pins(draft: Draft) -> Iterator[Problem]:
    for index, pin in draft.rows("pins"):
        routes = [route for unit, route in draft.plant.options(pin.product).items() if pin.unit in (None, unit)]
        if pin.quantity is not None and routes and not any(route.allows(pin.quantity, TOLERANCE) for route in routes):
            message = f'No route of "{pin.product}" allows a batch of {quantity(draft.plant, pin.quantity)} here.'
            yield Problem(message, "pins", index, "quantity")


def _orders(draft: Draft) -> Iterator[Problem]:
    plant, ordered = draft.plant, dict(draft.plant.ordered)
    may_leave_out = plant.settings.unplanned_cost is not None
    made = {flow.product for flow in plant.flows if flow.role == "out" and plant.options(flow.task)}
    for index, order in draft.rows("orders"):
        product, wanted = plant.product[order.product], ordered.pop(order.product, None)
        if wanted is None:
            continue
        if product.opening_stock == inf:
            message = f'The stock of "{product.name}" is unlimited, so there is nothing to plan. Remove its orders.'
            yield Problem(message, "orders", index, "product")
        elif wanted > product.max_stock + TOLERANCE:
            message = (
                f'Orders for "{product.name}" add up to {quantity(plant, wanted)} and stay in stock until the end, '
                f"but only {quantity(plant, product.max_stock)} can be stored. Raise its max_stock."
            )
            yield Problem(message, "orders", index, "quantity", warning=may_leave_out)
        elif wanted > product.opening_stock + TOLERANCE and product.name not in made:
            message = f'There is too little "{product.name}" in stock, and no task with a route gives it out.'
            yield Problem(message, "orders", index, "product", warning=may_leave_out)


def _materials_named_as_tasks(draft: Draft) -> Iterator[Problem]:
    """Units run tasks, so what is said of a material's changeovers, crew or rank would go unnoticed."""
    tasks = recipes_of(draft.plant)
    running = {None, "*", *tasks, *map(draft.plant.family, tasks)}
    for table, attribute, column in (
        ("changeovers", "before", "from"),
        ("changeovers", "after", "to"),
        ("needs", "product", "product"),
        ("units", "last_product", "last_product"),
    ):
        for index, record in draft.rows(table):
            if (name := getattr(record, attribute)) not in running:
                yield Problem(f'Units run tasks, and "{name}" is not one. Name a task.', table, index, column, True)
    for index, product in draft.rows("products"):
        if product.rank is not None and product.name not in tasks:
            message = "A rank holds only for a task of the same name as this material, and there is none."
            yield Problem(message, "products", index, "rank", warning=True)
