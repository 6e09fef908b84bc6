"""The books of a `lines` plan: what is made, carried, bought in and in stock, and what it costs, period by period."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Plant, Run, Schedule, Shipment
from core.plant.grouping import grouped
from core.plant.records import Order, Product, Truck
from core.rules.lines.horizon import BaseUse, Horizon, Site
from core.rules.timeline import Timeline

SUM_TOLERANCE = 10 * TOLERANCE
"""Stocks and loads add up many quantities, each of which may have been rounded."""
COST_KINDS = (
    "Changeovers",
    "Set-ups",
    "Running",
    "Plant hours",
    "Lines in use",
    "Bases",
    "Crews",
    "Stock",
    "Backlog",
    "Bought in",
    "Transport",
)


class Trip(NamedTuple):
    """A shipment whose truck, period and products the plant knows."""

    shipment: Shipment
    truck: Truck
    period: int
    load: float


class Ledger(Timeline):
    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        super().__init__(plant, schedule)
        self.horizon = Horizon(plant)

    def campaign_of(self, run: Run) -> Hashable:
        return self.plant.family(run.product), self.horizon.period_of(run)

    def costs(self) -> dict[str, float]:
        return {kind: sum(amounts) for kind, amounts in self.period_costs.items()}

    @cached_property
    def period_costs(self) -> Mapping[str, list[float]]:
        """The cost of each kind in each period."""
        costs = {kind: [0.0] * len(self.horizon.periods) for kind in COST_KINDS}
        for kind, period, amount in (*self._production_costs(), *self._supply_costs()):
            costs[kind][period] += amount
        return costs

    @cached_property
    def trips(self) -> list[Trip]:
        horizon = self.horizon
        return [
            Trip(shipment, truck, horizon.number[shipment.period], sum(shipment.loads.values()))
            for shipment in self.schedule.shipments
            if (truck := horizon.truck.get((shipment.truck, shipment.destination)))
            and shipment.period in horizon.number
            and shipment.loads.keys() <= self.plant.product.keys()
        ]

    @cached_property
    def bought(self) -> Mapping[str, float]:
        """How much of each order is bought in."""
        parts = grouped(self.schedule.outsourced, lambda part: part.order)
        return {name: sum(part.quantity for part in found) for name, found in parts.items() if name in self.plant.order}

    def owed(self, order: Order) -> float:
        """The part of an order that the plant itself supplies."""
        return order.quantity - self.bought.get(order.name, 0.0)

    @cached_property
    def base_runs(self) -> Mapping[BaseUse, list[Run]]:
        """The runs that pack each base, by base, site and period."""
        found = defaultdict(list)
        for run in self.runs:
            if use := self.horizon.base_use(run.unit, run.product, self.horizon.period_of(run)):
                found[use].append(run)
        return dict(found)

    def peak(self, resource: str, period: int) -> float:
        """The most of a resource that is in use at once in a period."""
        span = self.horizon.periods[period]
        return max((used for _, _, used in self.busy(resource, span.start, span.end)), default=0.0)

    def busy(self, resource: str, start: float, end: float) -> Iterator[tuple[float, float, float]]:
        """(from, until, how many) of a resource's use within a span. An overlap within the tolerance is none."""
        for (since, used), (until, _) in pairwise(self.usage(resource)):
            if used > TOLERANCE and min(until, end) - max(since, start) > TOLERANCE:
                yield max(since, start), min(until, end), used

    @cached_property
    def stock(self) -> Mapping[tuple[Site, str], list[float]]:
        """The stock of each product at each site at the end of each period; a backlog is below zero."""
        changes = {key: list(amounts) for key, amounts in self._inflow.items()}
        for order in self.plant.orders:
            if order.destination is None:
                changes[self.horizon.home, order.product][self.horizon.due_period(order)] -= self.owed(order)
        return {key: list(accumulate(amounts)) for key, amounts in changes.items()}

    def stored(self, site: Site, period: int, products: Iterable[str]) -> float:
        """The room that these products take. A backlog frees none, and an unlimited stock is not counted."""
        return sum(level for name in products if 0 < (level := self.stock[site, name][period]) < inf)

    def shortfall(self, site: Site, product: Product, period: int) -> float:
        """How far a stock lies below zero or, at the first site, below the safety or closing stock."""
        least = self.horizon.least(product, period) if site == self.horizon.home else 0.0
        return max(0.0, least - self.stock[site, product.name][period])

    @cached_property
    def undelivered(self) -> Mapping[tuple[str, str, int], float]:
        """What is ordered less what arrives, by destination, product and period, where the two differ."""
        owed: dict[tuple[str, str, int], float] = defaultdict(float)
        for order in self.plant.orders:
            if order.destination is not None:
                owed[order.destination, order.product, self.horizon.due_period(order)] += self.owed(order)
        for trip in self.trips:
            for product, load in trip.shipment.loads.items():
                owed[trip.truck.destination, product, trip.period + trip.truck.transit_periods] -= load
        return {key: amount for key, amount in owed.items() if abs(amount) > SUM_TOLERANCE}

    @cached_property
    def served_in(self) -> Mapping[str, int]:
        """The period that serves each order in full, earliest due first; one past the last if none does."""
        horizon, never, served = self.horizon, len(self.horizon.periods), {}
        for product, orders in horizon.orders_of.items():
            supply, wanted = list(accumulate(self._inflow[horizon.home, product])), 0.0
            for order in orders:
                due = horizon.due_period(order)
                if order.destination is not None:
                    served[order.name] = (
                        never if self.undelivered.get((order.destination, product, due), 0) > 0 else due
                    )
                    continue
                wanted += self.owed(order)
                served[order.name] = next((n for n in range(due, never) if supply[n] >= wanted - SUM_TOLERANCE), never)
        return served

    @cached_property
    def completions(self) -> Mapping[str, float]:
        """An order is complete at the end of the period that serves it, or at its due date if that is in time."""
        horizon, done = self.horizon, {}
        for order in self.plant.orders:
            if (period := self.served_in[order.name]) in horizon.numbers:
                done[order.name] = horizon.periods[period].end
                if order.due is not None and period == horizon.due_period(order):
                    done[order.name] = min(done[order.name], order.due)
        return done

    @cached_property
    def hours_late(self) -> Mapping[str, float]:
        """Unlike `completions`, this has the orders that are never served: leaving them out would reward it."""
        dated = (order for order in self.plant.orders if order.due is not None)
        return {order.name: self.horizon.hours_late(order, self.served_in[order.name]) for order in dated}

    @cached_property
    def _inflow(self) -> Mapping[tuple[Site, str], list[float]]:
        """What enters each stock in each period, less what trucks take away."""
        plant, horizon = self.plant, self.horizon
        inflow = {(site, name): [0.0] * len(horizon.periods) for site in horizon.sites for name in plant.product}
        for product in plant.products:
            inflow[horizon.home, product.name][0] = product.opening_stock
        for run in self.runs:
            if (released := horizon.period_of(run) + plant.product[run.product].hold_periods) in horizon.numbers:
                inflow[plant.unit[run.unit].site, run.product][released] += run.quantity
        for trip in self.trips:
            for name, load in trip.shipment.loads.items():
                inflow[horizon.site_of(trip.truck), name][trip.period] -= load
        return inflow

    def _production_costs(self) -> Iterator[tuple[str, int, float]]:
        plant, horizon = self.plant, self.horizon
        for gap in self.transitions:
            yield "Changeovers", horizon.period_of(gap.after), gap.changeover.cost
        for run, route in self.routed:
            period = horizon.period_of(run)
            hours = route.duration_near(self.length(run, route), run.quantity) - route.setup_time
            hourly = hours * horizon.hourly_cost(run.unit, route, period)
            yield "Set-ups", period, route.setup_cost
            yield "Running", period, run.quantity * route.cost_per_quantity + hourly
        for unit, period in dict.fromkeys((run.unit, horizon.period_of(run)) for run in self.runs):
            yield "Lines in use", period, horizon.period_cost(unit, period)
        for base, site, period in self.base_runs:
            yield "Bases", period, horizon.base_in(base, site, period).cost
        for resource in plant.resource_names:
            for period in horizon.numbers:
                if price := horizon.peak_cost(resource, period):
                    yield "Crews", period, price * self.peak(resource, period)
        paid_until = 0.0
        for period in horizon.numbers:
            until = self.makespan if period == horizon.numbers[-1] else min(self.makespan, horizon.periods[period].end)
            yield "Plant hours", period, (until - paid_until) * plant.settings.cost_per_hour
            paid_until = until

    def _supply_costs(self) -> Iterator[tuple[str, int, float]]:
        plant, horizon = self.plant, self.horizon
        for (site, name), levels in self.stock.items():
            for period, level in enumerate(levels):
                product = horizon.product_in(name, site, period)
                if 0 < level < inf:
                    yield "Stock", period, level * product.holding_cost
                if product.backlog_cost and site == horizon.home:
                    yield "Backlog", period, self.shortfall(site, product, period) * product.backlog_cost
        for name, amount in self.bought.items():
            order = plant.order[name]
            yield "Bought in", horizon.due_period(order), amount * horizon.outsource_cost(order)
        for trip in self.trips:
            yield "Transport", trip.period, trip.truck.trip_cost + trip.load * trip.truck.cost_per_quantity
