"""The periods and sites of a `lines` plant, and what belongs to which."""

from bisect import bisect_left
from math import inf

from core.plant import TOLERANCE, Plant, Run
from core.plant.grouping import grouped
from core.plant.records import Base, Figure, Order, Product, Route, Truck

Site = str | None
"""None in a plant whose units name no site."""
BaseUse = tuple[str, Site, int]
"""A base in a site and period."""


class Horizon:
    """Periods are numbered from 0, in order of time."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.periods = sorted(plant.periods, key=lambda period: period.start)
        self.numbers = range(len(self.periods))
        self.number = {period.name: number for number, period in enumerate(self.periods)}
        self.sites: list[Site] = list(dict.fromkeys(unit.site for unit in plant.units))
        self.home = self.sites[0]
        """The first site, where orders are collected and the opening, safety and closing stocks lie."""
        self.base = {base.name: base for base in plant.bases}
        self.truck = {(truck.name, truck.destination): truck for truck in plant.trucks}
        by_due = sorted(plant.orders, key=lambda order: order.deadline)
        self.orders_of = grouped(by_due, lambda order: order.product)
        """Each product's orders, earliest due first."""
        self._ends = [period.end for period in self.periods]

    def period_of(self, run: Run) -> int:
        """The period that a run lies in. One that lies in none counts where it ends."""
        return self._ending(run.end - TOLERANCE)

    def due_period(self, order: Order) -> int:
        return self._ending(order.deadline)

    def site_of(self, truck: Truck) -> Site:
        return truck.site or self.home

    def product_in(self, name: str, site: Site, period: int) -> Product:
        """A product with the costs and limits that it has there and then."""
        return self.plant.varied.product(self.plant.product[name], site, self.periods[period])

    def base_in(self, name: str, site: Site, period: int) -> Base:
        return self.plant.varied.base(self.base[name], site, self.periods[period])

    def base_use(self, unit: str, product: str, period: int) -> BaseUse | None:
        base = self.plant.product[product].base
        return (base, self.plant.unit[unit].site, period) if base else None

    def ready(self, unit: str, product: str, period: int) -> float:
        """When a product's base is ready for a line in a period."""
        use = self.base_use(unit, product, period)
        return self.periods[period].start + (self.base_in(*use).ready_after if use else 0.0)

    def hourly_cost(self, unit: str, route: Route, period: int) -> float:
        plant = self.plant
        return plant.varied.hourly_cost(route, plant.product[route.product], plant.unit[unit], self.periods[period])

    def period_cost(self, name: str, period: int) -> float:
        unit = self.plant.unit[name]
        names = unit.name, unit.stage
        return self.plant.varied.figure(Figure.PERIOD_COST, unit.period_cost, names, unit.site, self.periods[period])

    def peak_cost(self, resource: str, period: int) -> float:
        usual = max(row.peak_cost or 0.0 for row in self.plant.resources if row.name == resource)
        return self.plant.varied.figure(Figure.PEAK_COST, usual, (resource,), None, self.periods[period])

    def outsource_cost(self, order: Order) -> float:
        return self.product_in(order.product, self.home, self.due_period(order)).outsource_cost or 0.0

    def room(self, site: Site, period: int) -> float:
        """The most that a site may have in stock of all products together."""
        usual = self.plant.settings.warehouse_capacity
        return self.plant.varied.figure(Figure.WAREHOUSE_CAPACITY, usual, (), site, self.periods[period])

    def most(self, product: Product, site: Site, period: int) -> float:
        """The most that a site may have in stock of a product. A stock that is unlimited has no limit."""
        if product.opening_stock == inf:
            return inf
        most = self.product_in(product.name, site, period).max_stock
        if period == self.numbers[-1] and self.plant.settings.closing_rule == "exact":
            return min(most, self.least(product, period) if site == self.home else 0.0)
        return most

    def least(self, product: Product, period: int) -> float:
        """The stock below which a product is short at the first site."""
        return max(product.safety_stock, product.closing_stock if period == self.numbers[-1] else 0.0)

    def hours_late(self, order: Order, served_in: int) -> float:
        """How late an order is if a period serves it. One past the last stands for never, and is as long."""
        if order.due is None or served_in <= self.due_period(order):
            return 0.0
        last = self.periods[-1]
        if served_in in self.numbers:
            return self.periods[served_in].end - order.due
        return max(last.end - order.due, 0.0) + last.end - last.start

    def _ending(self, moment: float) -> int:
        return min(bisect_left(self._ends, moment), self.numbers[-1])
