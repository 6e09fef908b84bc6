"""Lower bounds that hold however the orders are cut into batches, and whatever else is made besides."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, inf

from core.plant import TOLERANCE, Plant
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS
from core.plant.words import due_date, duration, listing
from core.solvers.bounds.parts import least_objective
from core.solvers.demand import wants_of
from core.solvers.search import Search
from core.solvers.tanks.changeovers import Changeovers

# Each date costs a pass over the plant, so of many only some are tried.
_MOST_DATES = 12


def settle_bound(search: Search) -> None:
    """Raise the bound, or prove that hard due dates cannot be met."""
    plant, loads = search.plant, Loads(search.plant)
    settings = plant.settings
    if settings.due_dates == "hard":
        for due, late in loads.lateness_by_date():
            if TOLERANCE < late < inf:
                orders = listing(order.name for order in plant.orders if order.deadline <= due)
                reason = (
                    f"What is due by {due_date(plant, due)} ({orders}) needs at least {duration(late)} more than there "
                    'is. Move a due date, add working hours, or set "due_dates" to soft.'
                )
                search.prove_infeasible([reason])
                return
    search.raise_bound(loads.bound())


@dataclass(frozen=True, slots=True)
class _Work:
    """What is still to do of one step of one product."""

    product: str
    units: frozenset[str]
    hours: float
    head: float
    """It cannot begin before this."""
    tail: float
    """Hours from its end until the product is packed."""
    closing: float
    """The final cleaning that follows that packing."""


class Loads:
    """Bounds from the load of each unit and each group of units (Kopanos, eq. 5.15 and 5.18)."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._past = grouped(
            (pin for pin in plant.pins if pin.start is not None and pin.start < plant.now),
            lambda pin: (pin.product, pin.step),
        )
        self._contents = grouped(plant.contents, lambda content: content.product)
        self._changeovers: dict[str, Changeovers] = {}

    def bound(self) -> float:
        return least_objective(self.plant, makespan=self._makespan, hours_late=self._hours_late, cost=self._costs)

    def lateness_by_date(self) -> Iterator[tuple[float, float]]:
        """For some due dates, by how much the last of the orders due until then is late at least."""
        dates = sorted({order.due for order in self.plant.orders if order.due is not None})
        for due in dates[:: -ceil(len(dates) / _MOST_DATES) or 1][::-1]:
            orders = (order for order in self.plant.orders if order.deadline <= due)
            wanted = grouped(orders, lambda order: order.product)
            done = self._done({name: sum(order.quantity for order in own) for name, own in wanted.items()})
            yield due, done - due if done else 0.0

    @cached_property
    def _to_pack(self) -> dict[str, float]:
        return {name: max(self.plant.ordered.get(name, 0.0), self._in_vessels(name)) for name in self.plant.product}

    def _makespan(self) -> float:
        plant = self.plant
        pinned = (
            (pin.start or 0.0)
            + min(
                route.duration(pin.quantity or 0.0) * (pin.step != HOLD) + plant.unit[unit].final_cleaning
                for unit, route in plant.options(pin.product or "", pin.step).items()
                if pin.unit in (None, unit)
            )
            for pin in plant.pins
            if pin.start is not None
        )
        return max(self._done(self._to_pack, cleaned=True), max(pinned, default=0.0))

    def _hours_late(self) -> float:
        """The larger of two: the orders of one date together; and each packer's orders, the shortest first."""
        plant = self.plant
        dated = sorted((order for order in plant.orders if order.due is not None), key=lambda order: order.deadline)
        alone: dict[str, float] = {}
        for product, wants in wants_of(plant, dated_only=True).items():
            ends = ((self._done({product: want.total}), want.due) for want in wants)
            alone[product] = sum(max(0.0, end - due) for end, due in ends if end)
        total = 0.0
        for packers, orders in grouped(dated, lambda order: tuple(plant.options(order.product, PACK))).items():
            products = {order.product for order in orders}
            together = 0.0
            if len(packers) == 1 and not any((product, PACK) in self._past for product in products):
                rates = {product: plant.options(product, PACK)[packers[0]].rate or inf for product in products}
                end = max(plant.opens(packers[0]), min(self._aged(product) for product in products))
                for order, hours in zip(orders, sorted(o.quantity / rates[o.product] for o in orders), strict=True):
                    end = plant.calendar(packers[0]).after_working(end, hours)
                    together += max(0.0, end - order.deadline)
            total += max(together, sum(alone[product] for product in products))
        return max([total, *(late for _, late in self.lateness_by_date())])

    def _costs(self) -> float:
        plant, total = self.plant, 0.0
        for step in STEPS:
            alone: dict[str, list[str]] = {}
            for product, quantity in self._to_pack.items():
                quantity -= self._in_vessels(product) * (step == FILL)
                if quantity > TOLERANCE and (options := plant.options(product, step)):
                    total += self._batches(product, quantity) * min(route.cost(0) for route in options.values())
                    total += quantity * min(route.cost_each for route in options.values())
                    if len(options) == 1:
                        alone.setdefault(next(iter(options)), []).append(product)
            total += sum(self._on(unit).least_cost(products) for unit, products in alone.items())
        return total

    def _done(self, quantities: Mapping[str, float], cleaned: bool = False) -> float:
        """The earliest time by which these quantities can be packed; 0 if the past may have seen to them."""
        done = 0.0
        for step in STEPS:
            works = [work for item in quantities.items() if (work := self._work(*item, step))]
            for units in {work.units for work in works} | {frozenset().union(*(work.units for work in works))}:
                if own := [work for work in works if work.units <= units]:
                    tail = min(work.tail + cleaned * work.closing for work in own)
                    done = max(done, self._finish(units, own, step) + tail)
        return done

    def _finish(self, units: frozenset[str], works: Sequence[_Work], step: int) -> float:
        plant, hours = self.plant, sum(work.hours for work in works)
        if len(units) == 1 and step != HOLD:
            heads = {work.product: work.head for work in works}
            return self._on(next(iter(units))).earliest_finish(heads, hours)
        head = min(work.head for work in works)
        if step == HOLD:
            return head + hours / len(units)
        opening = [(plant.calendar(unit), max(head, plant.opens(unit))) for unit in units]
        low, high = head, min(calendar.after_working(opens, hours) for calendar, opens in opening)
        while high - low > TOLERANCE / 10 and high < inf:
            middle = (low + high) / 2
            enough = sum(max(0.0, calendar.working_hours(opens, middle)) for calendar, opens in opening) >= hours
            low, high = (low, middle) if enough else (middle, high)
        return low

    def _work(self, product: str, quantity: float, step: int) -> _Work | None:
        """Work that starts after now. A vessel is counted for the batches that are still to be filled."""
        plant, options = self.plant, self.plant.options(product, step)
        past = self._past.get((product, PACK if step == PACK else FILL), ())
        quantity -= sum(pin.quantity or self._largest(product) for pin in past)
        quantity -= self._in_vessels(product) * (step != PACK)
        if quantity <= TOLERANCE or not options:
            return None
        batches, ageing = self._batches(product, quantity), self._ageing(product)
        hours = {each: self._hours(product, each, quantity, batches) for each in (FILL, PACK)}
        hours[HOLD] = hours[FILL] + batches * ageing + hours[PACK]
        head = self._aged(product) if step == PACK else self._first_fill(product)
        tail = ageing + self._shortest(product, PACK) if step == FILL else 0.0
        closing = min(plant.unit[unit].final_cleaning for unit in plant.options(product, PACK))
        return _Work(product, frozenset(options), hours[step], head, tail, closing)

    def _hours(self, product: str, step: int, quantity: float, batches: int) -> float:
        routes = self.plant.options(product, step).values()
        fixed = min((route.duration(0) for route in routes), default=0.0)
        return batches * fixed + quantity / max((route.rate or inf for route in routes), default=inf)

    def _aged(self, product: str) -> float:
        """When packing can begin. The first batch may be as small as the routes allow."""
        if product in self._contents or (product, FILL) in self._past:
            return self.plant.now
        return self._first_fill(product) + self._shortest(product, FILL) + self._ageing(product)

    def _first_fill(self, product: str) -> float:
        plant = self.plant
        line = min((plant.calendar(u).earliest_start(plant.opens(u), 0) for u in plant.options(product)), default=0.0)
        return max(line, min(map(plant.opens, plant.options(product, HOLD))))

    def _shortest(self, product: str, step: int) -> float:
        least = max(min(self._sizes(product, each), default=(0.0, 0.0))[0] for each in STEPS)
        return min((route.duration(least) for route in self.plant.options(product, step).values()), default=0.0)

    def _batches(self, product: str, quantity: float) -> int:
        return ceil((quantity * (1 - 1e-6) - TOLERANCE) / self._largest(product))

    def _largest(self, product: str) -> float:
        return min(max(most for _, most in self._sizes(product, step)) for step in (HOLD, PACK))

    def _sizes(self, product: str, step: int) -> list[tuple[float, float]]:
        return [run_sizes(self.plant, product, step, unit) for unit in self.plant.options(product, step)]

    def _ageing(self, product: str) -> float:
        return min(route.min_wait for route in self.plant.options(product, HOLD).values())

    def _in_vessels(self, product: str) -> float:
        return sum(content.quantity for content in self._contents.get(product, ()))

    def _on(self, unit: str) -> Changeovers:
        if unit not in self._changeovers:
            self._changeovers[unit] = Changeovers(self.plant, unit)
        return self._changeovers[unit]
