"""Serving the orders from given runs by rule of thumb, and sharing a truck's loads among its trips."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import ceil, inf

from core.plant import Outsourced, Run, Schedule, Shipment
from core.plant.grouping import grouped
from core.plant.records import Order, Truck
from core.rules.lines.horizon import Horizon, Site
from core.solvers.tolerances import DUST


def by_price(trucks: Sequence[Truck]) -> list[Truck]:
    """The trucks that can go at all, the cheapest at full load first."""
    going = (truck for truck in trucks if truck.count)
    return sorted(going, key=lambda truck: truck.trip_cost / truck.max_load + truck.cost_per_quantity)


def shipments(truck: Truck, period: str, trips: int, loads: Mapping[str, float]) -> Iterator[Shipment]:
    """Each trip is as full as the least loads of the later ones allow."""
    waiting = {product: load for product, load in loads.items() if load > DUST}
    for later in reversed(range(trips)):
        room = min(truck.max_load, sum(waiting.values()) - later * truck.min_load) if later else inf
        aboard = {}
        for product, load in waiting.items():
            if (taken := min(load, room)) > DUST:
                aboard[product] = taken
                waiting[product] -= taken
                room -= taken
        if aboard:
            yield Shipment(truck=truck.name, destination=truck.destination, period=period, loads=aboard)


def served(horizon: Horizon, runs: Sequence[Run]) -> Schedule:
    """The runs, with trips for what they make in time; the rest is bought in where that is allowed."""
    return _Dispatch(horizon).schedule(runs)


class _Dispatch:
    def __init__(self, horizon: Horizon) -> None:
        self.horizon, self.plant = horizon, horizon.plant
        self.stock: dict[tuple[Site, str], float] = defaultdict(float)
        self.stock.update({(horizon.home, product.name): product.opening_stock for product in self.plant.products})
        self.unserved = {order.name: order.quantity for order in self.plant.orders}
        self.due = grouped(self.plant.orders, lambda order: (order.destination, horizon.due_period(order)))

    def schedule(self, runs: Sequence[Run]) -> Schedule:
        plant, horizon = self.plant, self.horizon
        released = grouped(runs, lambda run: horizon.period_of(run) + plant.product[run.product].hold_periods)
        trips: list[Shipment] = []
        for period in horizon.numbers:
            for run in released.get(period, ()):
                self.stock[plant.unit[run.unit].site, run.product] += run.quantity
            for order in self.due.get((None, period), ()):
                self._collect(order, period)
            trips += self._send(period)
        bought = (
            Outsourced(name, amount)
            for name, amount in self.unserved.items()
            if amount > DUST and plant.product[plant.order[name].product].outsource_cost is not None
        )
        return Schedule(tuple(runs), tuple(trips), tuple(bought))

    def _collect(self, order: Order, period: int) -> None:
        product, home = self.plant.product[order.product], self.horizon.home
        price = inf if product.outsource_cost is None else product.outsource_cost
        waits = price == inf or (product.backlog_cost is not None and product.backlog_cost < price)
        self._take(
            order, home, order.quantity if waits else min(order.quantity, self._spare(home, product.name, period))
        )

    def _send(self, period: int) -> Iterator[Shipment]:
        sent: Counter[str] = Counter()
        for truck in by_price(self.plant.trucks):
            parts = self._ready_for(truck, period)
            total = sum(parts.values())
            trips = min(truck.count - sent[truck.name], ceil(total / truck.max_load - 1e-9))
            trips -= total < trips * truck.min_load
            room, loads = trips * truck.max_load, defaultdict[str, float](float)
            for order, amount in parts.items():
                taken = min(amount, room)
                self._take(order, self.horizon.site_of(truck), taken)
                loads[order.product] += taken
                room -= taken
            sent[truck.name] += trips
            yield from shipments(truck, self.horizon.periods[period].name, trips, loads)

    def _ready_for(self, truck: Truck, period: int) -> dict[Order, float]:
        """How much of each order the truck could take."""
        site, parts = self.horizon.site_of(truck), {}
        orders = self.due.get((truck.destination, period + truck.transit_periods), ())
        for product, alike in grouped(orders, lambda order: order.product).items():
            on_credit = site == self.horizon.home and self.plant.product[product].backlog_cost is not None
            spare = inf if on_credit else self._spare(site, product, period)
            for order in alike:
                parts[order] = min(self.unserved[order.name], spare)
                spare -= parts[order]
        return parts

    def _spare(self, site: Site, product: str, period: int) -> float:
        least = self.horizon.least(self.plant.product[product], period) if site == self.horizon.home else 0.0
        return max(0.0, self.stock[site, product] - least)

    def _take(self, order: Order, site: Site, amount: float) -> None:
        self.stock[site, order.product] -= amount
        self.unserved[order.name] -= amount
