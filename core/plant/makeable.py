"""Which units can make each product of a process plant, and which orders cannot be made at all, and why."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping
from functools import cache, partial
from graphlib import TopologicalSorter
from itertools import pairwise, takewhile
from math import ceil, inf

from core.plant.calendar import WEEK
from core.plant.columns import PlantType
from core.plant.plant import Plant
from core.plant.records import During, Order
from core.plant.tolerance import TOLERANCE
from core.plant.words import duration, listing, number, quantity


def parents_first(plant: Plant) -> list[str]:
    """The products, each before its ingredients. Raises graphlib.CycleError if a recipe contains itself."""
    graph = {product: [row.ingredient for row in plant.recipe(product)] for product in plant.product}
    return list(TopologicalSorter(graph).static_order())[::-1]


def run_sizes(plant: Plant, product: str, step: int, unit: str) -> tuple[float, float]:
    """The smallest and the largest run."""
    route = plant.route[product, step, unit]
    too_short = route.rate is None and route.time < route.min_time - TOLERANCE
    return inf if too_short else route.least_quantity, plant.largest_run(route, unit)


def longest_run(plant: Plant, unit: str, may_pause: bool, since: float = 0.0) -> float:
    """The most working hours that one run can have from a moment on, between the unit's stops and cleanings."""
    calendar, clean_every = plant.calendar(unit), plant.unit[unit].clean_every
    if calendar.always_open:
        return clean_every
    last = max(since, calendar.settled) + 2 * WEEK
    windows = list(takewhile(lambda window: window[0] < last, calendar.windows(since)))
    if not may_pause or any(closes == inf for _, closes in windows):
        return min(clean_every, max((closes - opens for opens, closes in windows), default=0.0))
    cleanings = [*(start for start, _ in calendar.cleanings(last + WEEK)), inf]
    ends = ((opens, min(opens + clean_every, cleanings[bisect_right(cleanings, opens)])) for opens, _ in windows)
    return max((inf if end == inf else calendar.working_hours(opens, end) for opens, end in ends), default=0.0)


def supply_of(plant: Plant) -> dict[str, float]:
    """All that there will be of each product without making any."""
    supply = {product.name: product.opening_stock for product in plant.products}
    for delivery in plant.deliveries:
        supply[delivery.product] += delivery.quantity
    for content in plant.contents:
        supply[content.product] += content.quantity
    return supply


def unmakeable_orders(plant: Plant) -> dict[str, str]:
    """The cause for each order that no plan can make, in a plant of a type that may leave orders out."""
    if plant.type == PlantType.PROCESS:
        return Makeable(plant).starved_orders()
    orders = plant.orders if plant.type == PlantType.STAGES else ()
    return {order.name: lack[1] for order in orders if (lack := lack_of_route(plant, order))}


def why_left_out(plant: Plant, names: Collection[str]) -> dict[str, str]:
    """The cause for each of the orders that a plan leaves out."""
    causes = unmakeable_orders(plant) if names else {}
    dear = "The search found no place for it that costs less than leaving it out."
    return {name: causes.get(name, dear) for name in names}


def no_route(product: str) -> str:
    return f'"{product}" has no route. Add one to Routes.'


def lack_of_route(plant: Plant, order: Order) -> tuple[str, str] | None:
    """In a stages plant: the order's column that no route fits, and why."""
    if not plant.steps(order.product):
        return "product", no_route(order.product)
    for step in plant.steps_of(order):
        if not any(route.allows(order.quantity) for route in plant.options(order.product, step).values()):
            return "quantity", (
                f"No unit can do step {step} for a quantity of {number(order.quantity)}. "
                "Split the order, or change min_quantity, max_quantity or min_time in Routes."
            )
    return None


class Makeable:
    """What follows from routes, sizes, pipes, crews and materials, whatever the sequence."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.units: dict[str, dict[int, list[str]]] = {}
        """For each product that can be made, the units of each step that lie on a way through the plant."""
        self.causes: dict[str, str] = {}
        """For each other product, why not."""
        self.supply = supply_of(plant)
        self._longest_run = cache(partial(longest_run, plant))
        self._parents_first = parents_first(plant)
        for product in reversed(self._parents_first):
            units = {step: list(plant.options(product, step)) for step in plant.steps(product)}
            if cause := next(self._narrow(product, units), None):
                self.causes[product] = cause
            else:
                self.units[product] = units
        self._least = {product: self.batch_sizes(product, units)[0] for product, units in self.units.items()}

    def impossible_orders(self) -> dict[str, str]:
        """The cause for each order that could not be made even if it were the only one."""
        return {order.name: cause for order in self.plant.orders if (cause := self._lack(order, dict(self.supply), {}))}

    def starved_orders(self) -> dict[str, str]:
        """The cause for each order that cannot be made, where the materials go to the orders that are due first."""
        left, made, causes = dict(self.supply), dict[str, float](), {}
        for order in sorted(self.plant.orders, key=lambda order: order.deadline):
            after = dict(left), dict(made)
            if cause := self._lack(order, *after):
                causes[order.name] = cause
            else:
                left, made = after
        return causes

    def _lack(self, order: Order, left: dict[str, float], made: dict[str, float]) -> str | None:
        """Take what the order needs out of `left` and add what must be made to `made`, or say what is lacking."""
        plant, wanted = self.plant, {order.product: order.quantity}
        # A delivery feeds batches; it does not fill an order.
        kept_back = sum(row.quantity for row in plant.deliveries if row.product == order.product)
        for product in filter(wanted.__contains__, self._parents_first):
            taken = min(wanted[product], max(0.0, left[product] - kept_back * (product == order.product)))
            left[product] -= taken
            if (short := wanted[product] - taken) <= TOLERANCE:
                continue
            if product in self.units:
                # Whatever is made, is made in a whole batch at least.
                least, so_far = self._least[product], made.get(product, 0.0)
                more = max(least, so_far + short) - (max(least, so_far) if so_far else 0.0)
                made[product] = so_far + short
                for row in plant.recipe(product):
                    wanted[row.ingredient] = wanted.get(row.ingredient, 0.0) + more * row.amount
            elif plant.steps(product) or (product == order.product and not taken):
                return self.causes[product]
            elif product == order.product:
                return (
                    f"It needs {quantity(plant, wanted[product])} of {product}, but stock leaves {number(taken)}. "
                    "Raise its opening_stock, or add a route that makes it."
                )
            else:
                return (
                    f"It needs {quantity(plant, wanted[product])} of {product}, but stock and deliveries leave "
                    f"{number(taken)}. Add a delivery, or a route that makes it."
                )
        return None

    def _narrow(self, product: str, units: dict[int, list[str]]) -> Iterator[str]:
        """Strike out the units that cannot be used. Yields the cause as soon as a step has none left."""
        if not units:
            yield no_route(product)
        for step, listed in units.items():
            causes = {unit: self._unfit(product, step, unit) for unit in listed}
            units[step] = [unit for unit in listed if not causes[unit]]
            if not units[step]:
                yield f'No unit can do step {step} of "{product}": {causes[listed[0]]}.'
        for step, following in pairwise(units):
            units[following] = [u for u in units[following] if any(self.plant.feeds(a, u) for a in units[step])]
            if not units[following]:
                yield f'No pipe leads from {listing(units[step])} to step {following} of "{product}". Add one to Pipes.'
        for step, following in reversed(list(pairwise(units))):
            units[step] = [u for u in units[step] if any(self.plant.feeds(u, b) for b in units[following])]
        least, most = self.batch_sizes(product, units)
        if least > most + TOLERANCE:
            yield (
                f'A batch of "{product}" must be at least {quantity(self.plant, least)} and at most {number(most)}. '
                "Change the quantities in Routes, or let a step split."
            )

    def batch_sizes(self, product: str, units: Mapping[int, list[str]]) -> tuple[float, float]:
        """No batch is smaller or larger than this."""
        least, most = 0.0, inf
        for step, listed in units.items():
            sizes = [run_sizes(self.plant, product, step, unit) for unit in listed]
            least = max(least, min(low for low, _ in sizes))
            if not any(self.plant.route[product, step, unit].splits for unit in listed):
                most = min(most, max(high for _, high in sizes))
        if multiple := self.plant.product[product].multiple:
            least = multiple * max(1, ceil(least / multiple - 1e-9))
        return least, most

    def _unfit(self, product: str, step: int, unit: str) -> str | None:
        plant = self.plant
        least, most = run_sizes(plant, product, step, unit)
        if least > most + TOLERANCE:
            return f"the smallest run on {unit} is larger than it holds"
        route = plant.route[product, step, unit]
        if not route.holds and route.duration(least) > self._longest_run(unit, route.may_pause) + TOLERANCE:
            return f"its shortest run takes {duration(route.duration(least))}, and {unit} never works for that long"
        for during in (During.RUN, During.MOUNTED):
            for resource, amount in plant.needs_of(product, step, unit, during).items():
                if amount > plant.largest_capacity[resource]:
                    return f"on {unit} it needs more of {resource} than there is"
        for row in plant.recipe(product):
            if row.step == step and row.ingredient in self.units and not self.supply[row.ingredient]:
                sources = self.units[row.ingredient][plant.steps(row.ingredient)[-1]]
                if not any(plant.feeds(source, unit) for source in sources):
                    return f"no pipe leads from {listing(sources)} to {unit} for {row.ingredient}. Add one to Pipes"
        return None
