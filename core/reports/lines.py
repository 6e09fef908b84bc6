"""What a `lines` plant adds to the report: stock and backlog, the plan and its cost by period, trips and buying in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf

from core.plant import TOLERANCE, Kind, Run, words
from core.plant.grouping import dustless, grouped
from core.plant.records import Order, Product
from core.reports.report import Report
from core.reports.shapes import Listing, Profile, Steps
from core.rules.lines import LinesTimeline
from core.rules.lines.horizon import Site


class LinesReport(Report[LinesTimeline]):
    def profiles(self) -> Iterator[Profile]:
        """A backlog is a stock below zero. Each period shows the stock that is counted at its end."""
        products = [product for product in self.plant.products if product.opening_stock < inf]
        for site in self.timeline.horizon.sites:
            if any(product.family for product in products):
                for family, members in grouped(products, lambda product: self.plant.family(product.name)).items():
                    yield self._stock_profile("Stock by family", family, site, members)
            for product in products:
                yield self._stock_profile("Stock by product", product.name, site, [product])
            yield from self._warehouse_profile(site)
        yield from super().profiles()

    def listings(self) -> Iterator[Listing]:
        yield from super().listings()
        yield self._costs_by_period()
        yield self._production()
        yield self._stock()
        if self.timeline.trips:
            yield self._trips()
        if self.timeline.bought:
            yield self._bought_in()

    def is_late(self, run: Run) -> bool:
        """Whether the run's output goes to an order that was due in an earlier period."""
        product = self.plant.product.get(run.product)
        released = self.timeline.horizon.period_of(run) + (product.hold_periods if product else 0)
        return (run.product, released) in self._catching_up

    def details(self, run: Run) -> list[tuple[str, str]]:
        horizon = self.timeline.horizon
        period = horizon.period_of(run)
        details = [*super().details(run), ("Period", horizon.periods[period].name)]
        product = self.plant.product.get(run.product)
        if product and product.base and run.unit in self.plant.unit:
            ready = words.moment(self.plant, horizon.ready(run.unit, product.name, period))
            details.append(("Base", f"{product.base}, ready {ready}"))
        route = self.plant.route.get((run.product, run.step, run.unit))
        if route and route.rate and route.min_rate:
            hours = route.duration_near(self.timeline.length(run, route), run.quantity) - route.duration(0)
            if hours > run.quantity / route.rate + TOLERANCE:
                details.append(("Slowed to", f"{words.quantity(self.plant, run.quantity / hours)} an hour"))
        return details

    def _warehouse_profile(self, site: Site) -> Iterator[Profile]:
        horizon = self.timeline.horizon
        stored = [self.timeline.stored(site, n, self.plant.product) for n in horizon.numbers]
        rooms = [horizon.room(site, n) for n in horizon.numbers]
        if limits := [room for room in rooms if room < inf]:
            # No line can be drawn at infinity: a period without a limit gets one that its stock stays under.
            limit = self._steps([room if room < inf else max(*stored, *limits) for room in rooms])
            measure = self.plant.settings.quantity_unit
            yield Profile("Warehouse", site or "All stock", measure, self._steps(stored), limit, "Capacity")

    def _stock_profile(self, group: str, name: str, site: Site, products: Sequence[Product]) -> Profile:
        horizon = self.timeline.horizon
        levels = [sum(self.timeline.stock[site, product.name][n] for product in products) for n in horizon.numbers]
        least = [sum(horizon.least(product, n) for product in products) for n in horizon.numbers]
        limit = self._steps(least) if site == horizon.home and any(least) else ()
        name = f"{name} at {site}" if len(horizon.sites) > 1 else name
        measure = self.plant.settings.quantity_unit
        return Profile(group, name, measure, self._steps(levels), limit, "Safety stock" if limit else "")

    def _steps(self, levels: Sequence[float]) -> Steps:
        periods = self.timeline.horizon.periods
        return [(period.start, dustless(level)) for period, level in zip(periods, levels, strict=True)]

    def _costs_by_period(self) -> Listing:
        costs = {kind: amounts for kind, amounts in self.timeline.period_costs.items() if any(map(dustless, amounts))}
        rows: list[list[str | float]] = [
            [period.name, *(dustless(amounts[n]) for amounts in costs.values())]
            for n, period in enumerate(self.timeline.horizon.periods)
        ]
        columns = [("Period", Kind.NAME), *((kind, Kind.MONEY) for kind in costs)]
        return Listing("Costs by period", columns, rows, "stacked" if costs else None)

    def _production(self) -> Listing:
        horizon = self.timeline.horizon
        made: dict[tuple[str, int], float] = defaultdict(float)
        for run in self.timeline.runs:
            made[run.product, horizon.period_of(run)] += run.quantity
        rows: list[list[str | float | None]] = []
        for product in self.plant.products:
            amounts = [made[product.name, n] for n in horizon.numbers]
            rows.append([product.name, product.family, *(dustless(each) or None for each in (*amounts, sum(amounts)))])
        columns = [("Product", Kind.NAME), ("Family", Kind.NAME), *self._period_columns(), ("Total", Kind.QUANTITY)]
        return Listing("Production by period", columns, rows)

    def _stock(self) -> Listing:
        several = len(self.timeline.horizon.sites) > 1
        rows: list[list[str | float | None]] = [
            [name, *([site] if several else []), *map(dustless, levels)]
            for (site, name), levels in self.timeline.stock.items()
            if inf not in levels
        ]
        columns = [("Product", Kind.NAME), *([("Site", Kind.NAME)] if several else []), *self._period_columns()]
        return Listing("Stock by period", columns, rows)

    def _period_columns(self) -> list[tuple[str, Kind]]:
        return [(period.name, Kind.QUANTITY) for period in self.timeline.horizon.periods]

    def _trips(self) -> Listing:
        horizon = self.timeline.horizon
        rows: list[list[str | float | None]] = []
        for number, trip in enumerate(sorted(self.timeline.trips, key=lambda trip: trip.period), 1):
            truck, arrival = trip.truck, trip.period + trip.truck.transit_periods
            arrives = horizon.periods[arrival].name if arrival in horizon.numbers else None
            journey = (number, truck.name, horizon.site_of(truck), truck.destination, trip.shipment.period, arrives)
            rows += (
                [*journey, name, dustless(load), dustless(trip.load)] for name, load in trip.shipment.loads.items()
            )
        names = ("Truck", "From", "To", "Leaves in period", "Arrives in period", "Product")
        amounts = [("Quantity", Kind.QUANTITY), ("Whole load", Kind.QUANTITY)]
        return Listing("Trips", [("Trip", Kind.WHOLE), *((name, Kind.NAME) for name in names), *amounts], rows)

    def _bought_in(self) -> Listing:
        columns = [("Order", Kind.NAME), ("Product", Kind.NAME), ("Period", Kind.NAME)]
        amounts = [("Ordered", Kind.QUANTITY), ("Bought in", Kind.QUANTITY), ("Cost", Kind.MONEY)]
        orders = (self.plant.order[name] for name in self.timeline.bought)
        return Listing("Bought in", [*columns, *amounts], [self._bought_row(order) for order in orders])

    def _bought_row(self, order: Order) -> list[str | float]:
        horizon, amount = self.timeline.horizon, self.timeline.bought[order.name]
        cost = amount * horizon.outsource_cost(order)
        period = horizon.periods[horizon.due_period(order)].name
        return [order.name, order.product, period, order.quantity, dustless(amount), dustless(cost)]

    @cached_property
    def _catching_up(self) -> set[tuple[str, int]]:
        """(product, period) where an order is still owed from an earlier period."""
        horizon, served_in = self.timeline.horizon, self.timeline.served_in
        return {
            (order.product, period)
            for order in self.plant.orders
            for period in range(horizon.due_period(order) + 1, served_in[order.name] + 1)
        }


REPORT = LinesReport
