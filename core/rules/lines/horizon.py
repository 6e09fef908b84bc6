"""The periods and sites of a `lines` plant, and what belongs to which."""

from bisect import bisect_left

from core.plant import TOLERANCE, Plant, Run
from core.plant.grouping import grouped
from core.plant.records import Order, Product, Truck

Site = str | None
"""None in a plant whose units name no site."""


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

    def ready(self, product: str, period: int) -> float:
        """When a product's base is ready in a period."""
        base = self.plant.product[product].base
        return self.periods[period].start + (self.base[base].ready_after if base else 0.0)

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
