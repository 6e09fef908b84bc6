"""The work of a problem that chooses its batches. It holds however the orders are cut, and whatever else is made."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from math import ceil, inf

from core.plant import TOLERANCE
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes, supply_of
from core.plant.records import Order, Route
from core.solvers.bounds.work import SHORTFALL, Mode, Work, Workload, least_of
from core.solvers.problem.model import Problem
from core.solvers.problem.pins import splits


class Demand:
    def __init__(self, problem: Problem) -> None:
        self._plant, self._products = problem.plant, list(problem.recipes)
        self.orders = [want.order for want in problem.pooled] if problem.as_plan else problem.demands
        self._supply, self._starts = supply_of(problem.plant), cache(self._earliest_starts)
        self._has_teams, in_turn = bool(problem.teams), problem.pooled if problem.weights.left_out == inf else ()
        self._ahead = {want.order.name: want.total - want.order.quantity for want in in_turn}
        """Of an order's product, what goes to other orders first."""
        self._under_way = grouped(problem.plant.under_way.values(), lambda row: row.product)

    def workload(self) -> Workload:
        plant, works, each = self._plant, list(self.works(self.orders, whole=True)), self._costs_each()
        steps_of = grouped(works, lambda work: work.product)
        by_order, soonest, last_end = [], {order.name: 0.0 for order in self.orders}, 0.0
        for order in self.orders:
            *starts, ready = self._starts(order.product, order.release if order.release > 0 else -inf)
            for work, start in zip(steps_of.get(order.product, ()), starts, strict=True):
                paces = [0.0 if work.holds else mode.pace for mode in work.modes.values()]
                if (rest := order.quantity - self._past(work.product, work.step)) > SHORTFALL:
                    by_order.append(work._replace(quantity=rest, hours=(rest - SHORTFALL) * min(paces), order=order))
                    rest += self._ahead.get(order.name, 0.0) - SHORTFALL
                    end = start + (min(paces) and rest / sum(1 / pace for pace in paces))
                    soonest[order.name] = min(max(soonest[order.name], ready, end + work.tail), MAX_HOURS)
                    end = max(end, ready - work.tail) if work is steps_of[order.product][-1] else end
                    last_end = max(last_end, min(end + work.closing, MAX_HOURS))
        pins = grouped((pin for pin in plant.pins if pin.start is not None), lambda pin: (pin.product, pin.step))
        for work in works:
            for pin in () if work.holds else pins.get((work.product, work.step), ()):
                last_end = max(last_end, (pin.start or 0.0) + self._shortest(work.product, work.step) + work.closing)
        costs = {order.name: order.quantity * each[order.product] for order in self.orders}
        return Workload(works, by_order, soonest, costs, last_end)

    def works(self, orders: Sequence[Order], whole: bool = False) -> Iterator[Work]:
        """For some orders, down through the recipes. In the `whole` plan, a batch under way goes on, wanted or not."""
        wanted = dict.fromkeys(self._products, 0.0)
        for order in orders:
            wanted[order.product] += order.quantity
        for product in self._products:
            for step in self._plant.steps(product):
                quantity = max(wanted[product] - self._past(product, step), whole * self._before(product, step))
                yield self._work(product, step, quantity if quantity > SHORTFALL else 0.0)
                for row in self._plant.recipe(product):
                    wanted[row.ingredient] += quantity * row.amount * (row.step == step)

    def _before(self, product: str, step: int) -> float:
        """How much is under way, and has the step still to do."""
        return sum(row.quantity for row in self._under_way.get(product, ()) if (row.step or 0) < step)

    def _past(self, product: str, step: int) -> float:
        """How much there will be that does not need the step."""
        return self._supply[product] - self._before(product, step)

    def _work(self, product: str, step: int, quantity: float) -> Work:
        plant, steps = self._plant, self._plant.steps(product)
        at, holds, most = steps.index(step), plant.holds(product, step), self._batch_sizes(product, step)[1]
        modes = {unit: self._mode(route, unit, most) for unit, route in plant.options(product, step).items()}
        least, largest = least_of(modes), max(mode.largest_run for mode in modes.values())
        runs = max(1, ceil((quantity * (1 - 1e-6) - SHORTFALL) / (largest or inf))) if quantity else 0
        head = min(MAX_HOURS, *self._starts(product, -inf)[max(0, at - holds) : at + 1])
        tail, closing = self._tails(product, steps[at + holds :]) if steps[at + holds :] else (0.0, 0.0)
        hours = runs * least.hours + quantity * least.hours_each
        return Work(product, step, modes, runs, quantity, hours, head, tail, closing, holds=holds)

    def _mode(self, route: Route, unit: str, largest_batch: float) -> Mode:
        """A vessel is also held while it is filled, while the batch ages, and while it is emptied."""
        plant, steps = self._plant, self._plant.steps(route.product)
        at, hours, each = steps.index(route.step), route.work(0) if route.holds else route.duration(0), route.hours_each
        fills = steps[:at][-1:] if route.fill_time == inf and not self._before(route.product, route.step) else ()
        empties = steps[at + 1 : at + 2] if route.next_after is None else ()
        for step in (*fills, *empties) if route.holds else ():
            others = plant.options(route.product, step).values()
            hours += min(other.duration(0) * (not other.splits) for other in others)
            each += min(other.hours_each * (not other.splits) for other in others)
        hours += route.min_wait if route.holds and empties else 0.0
        return Mode(hours, route.cost(0), each, route.cost_each, min(largest_batch, plant.largest_run(route, unit)))

    def _batch_sizes(self, product: str, step: int) -> tuple[float, float]:
        """Of the batches that do the step. One that is under way need not fit the steps that it has behind it."""
        least, most, plant = 0.0, inf, self._plant
        for other in plant.steps(product):
            if other >= step or not self._before(product, step):
                sizes = [run_sizes(plant, product, other, unit) for unit in plant.options(product, other)]
                most = min(most, inf if self._splits(product, other) else max(high for _, high in sizes))
                least = max(least, min(low for low, _ in sizes))
        return min(least, most, 1e15), most

    def _splits(self, product: str, step: int) -> bool:
        """A team does no better than if each of its units ran only the part of the batch that it holds."""
        return self._has_teams or splits(self._plant, product, step)

    def _shortest(self, product: str, step: int, unit: str | None = None) -> float:
        options, least = self._plant.options(product, step), self._batch_sizes(product, step)[0]
        routes, in_parts = [options[unit]] if unit else options.values(), self._splits(product, step)
        return min(it.duration(it.least_quantity if in_parts else least) - it.setup_time * it.holds for it in routes)

    def _tails(self, product: str, steps: Sequence[int]) -> tuple[float, float]:
        """From the end of the first of a batch's last steps: until the batch is ready, and until the plan ends."""
        routes = self._plant.options(product, steps[0])
        wait = min(route.min_wait for route in routes.values())
        cleaning = min(self._plant.unit[unit].final_cleaning for unit in routes)
        if len(steps) == 1:
            return wait, cleaning
        gap = min((wait + self._shortest(product, steps[1]), *_overlaps(routes.values())))
        tail, closing = self._tails(product, steps[1:])
        return gap + tail, max(cleaning, gap + closing)

    def _earliest_starts(self, product: str, release: float) -> list[float]:
        """When each step of a first, smallest batch can start with the plant to itself; then, when it is ready."""
        plant, starts = self._plant, list[float]()
        now = min((plant.now, *(pin.start for pin in plant.pins if pin.product == product and pin.start is not None)))
        ready = start = max(release, now)
        for step in plant.steps(product):
            routes, inputs = plant.options(product, step), plant.recipe(product)
            if self._before(product, step):  # a vessel's work on a batch under way may have begun at any time
                start = -MAX_HOURS if plant.holds(product, step) else now
            start = max((start, *(self._arrival(row.ingredient) for row in inputs if row.step == step)))
            start, end = map(min, zip(*(self._run(route, unit, start) for unit, route in routes.items()), strict=True))
            starts.append(start)
            ready = end + min(route.min_wait for route in routes.values())
            start = min((ready, *(start + lag for lag in _overlaps(routes.values()))))
        return [*starts, ready]

    def _run(self, route: Route, unit: str, ready: float) -> tuple[float, float]:
        calendar, hours = self._plant.calendar(unit), self._shortest(route.product, route.step, unit)
        if route.holds or ready == inf:
            return ready, ready + hours
        fits = max(0.0, hours - TOLERANCE)
        start = calendar.earliest_start(max(ready, self._plant.unit[unit].available_from), fits, route.may_pause)
        return start, start if start == inf else calendar.run_end(start, fits, route.may_pause) + hours - fits

    def _arrival(self, ingredient: str) -> float:
        plant = self._plant
        if plant.product[ingredient].opening_stock or ingredient in self._under_way:
            return -inf
        made = self._starts(ingredient, -inf)[-1] if plant.steps(ingredient) else inf
        return min((made, *(row.arrives for row in plant.deliveries if row.product == ingredient)))

    def _costs_each(self) -> dict[str, float]:
        """The least cost of one more unit of each product. Where there is any stock, that may be nothing."""
        plant, each = self._plant, dict[str, float]()
        for product in reversed(self._products):
            steps = (plant.options(product, step).values() for step in plant.steps(product))
            own = sum(min(route.cost_each for route in routes) for routes in steps)
            inputs = sum(row.amount * each[row.ingredient] for row in plant.recipe(product))
            each[product] = 0.0 if self._supply[product] else own + inputs
        return each


def _overlaps(routes: Iterable[Route]) -> Iterator[float]:
    return (route.next_after for route in routes if route.next_after is not None)
