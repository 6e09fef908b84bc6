"""A valid plant, and the look-ups that the checker and the solvers share."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from functools import cached_property
from math import inf

from core.plant import records
from core.plant.calendar import Calendar
from core.plant.columns import PlantType
from core.plant.grouping import grouped
from core.plant.records import Changeover, Order, Product, Route, Unit
from core.plant.settings import Settings

NO_CHANGEOVER = Changeover(before="*", after="*")
_MOST_KNOWN_CHANGEOVERS = 100_000


@dataclass(frozen=True)
class Plant:
    """One field per table, with times in hours from `settings.start`. Make one with `build_plant`."""

    settings: Settings
    units: tuple[Unit, ...] = ()
    products: tuple[Product, ...] = ()
    routes: tuple[Route, ...] = ()
    orders: tuple[Order, ...] = ()
    changeovers: tuple[Changeover, ...] = ()
    downtime: tuple[records.Downtime, ...] = ()
    shifts: tuple[records.Shift, ...] = ()
    resources: tuple[records.Resource, ...] = ()
    needs: tuple[records.Need, ...] = ()
    periods: tuple[records.Period, ...] = ()
    bases: tuple[records.Base, ...] = ()
    trucks: tuple[records.Truck, ...] = ()
    contents: tuple[records.Content, ...] = ()
    flows: tuple[records.Flow, ...] = ()
    pins: tuple[records.Pin, ...] = ()
    actuals: tuple[records.Actual, ...] = ()
    closed: tuple[records.Closed, ...] = ()

    def __getstate__(self) -> dict[str, object]:
        """Without the look-ups, which another thread may be filling while the plant is sent to the solver."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def type(self) -> PlantType:
        return self.settings.plant_type

    @cached_property
    def unit(self) -> Mapping[str, Unit]:
        return {unit.name: unit for unit in self.units}

    @cached_property
    def product(self) -> Mapping[str, Product]:
        return {product.name: product for product in self.products}

    @cached_property
    def order(self) -> Mapping[str, Order]:
        return {order.name: order for order in self.orders}

    @cached_property
    def ordered(self) -> Mapping[str, float]:
        """How much the orders ask for in all, of each product that has any."""
        by_product = grouped(self.orders, lambda order: order.product)
        return {product: sum(order.quantity for order in orders) for product, orders in by_product.items()}

    def units_named(self, name: str | None) -> list[str]:
        """The units that a unit's name, a stage's name or a blank stands for."""
        return [unit.name for unit in self.units if name in (None, unit.name, unit.stage)]

    def family(self, product: str) -> str:
        """A product without a family, and a task, is a family of its own."""
        known = self.product.get(product)
        return known.family if known and known.family else product

    def steps(self, product: str) -> tuple[int, ...]:
        return tuple(self._options.get(product, ()))

    def steps_of(self, order: Order) -> tuple[int, ...]:
        """The steps that an order of a `stages` plant has still to do."""
        steps = self.steps(order.product)
        return steps[bisect_left(steps, order.from_step) :]

    def options(self, product: str, step: int = 1) -> Mapping[str, Route]:
        """The route of a step on each unit that can do it. A unit's own row holds before its stage's."""
        return self._options.get(product, {}).get(step, {})

    @cached_property
    def route(self) -> Mapping[tuple[str, int, str], Route]:
        """By product, step and unit."""
        steps = ((product, step, routes) for product, own in self._options.items() for step, routes in own.items())
        return {(product, step, unit): route for product, step, routes in steps for unit, route in routes.items()}

    def changeover(self, unit: str, before: str, after: str) -> Changeover:
        """The most specific row: unit before stage before blank, then product before family before `*`."""
        key = (unit, before, after)
        if (row := self._known_changeovers.get(key)) is None:
            row = self._most_specific_changeover(unit, before, after)
            if len(self._known_changeovers) < _MOST_KNOWN_CHANGEOVERS:
                self._known_changeovers[key] = row
        return row

    def _most_specific_changeover(self, unit: str, before: str, after: str) -> Changeover:
        first, second = self.family(before), self.family(after)
        star = ("*",) if first != second else ()
        for place in (unit, self.unit[unit].stage, None):
            if rows := self._changeovers.get(place):
                for source in (before, first, *star):
                    for target in (after, second, *star):
                        if row := rows.get((source, target)):
                            return row
        return NO_CHANGEOVER

    def in_rank(self, before: str, after: str) -> bool:
        first, second = self._ranks.get(before), self._ranks.get(after)
        return first is None or second is None or first <= second

    def may_follow(self, unit: str, before: str, after: str) -> bool:
        """Whether neither a ban nor rank keeps `after` from following `before` on a unit that is not cleaned."""
        return not self.changeover(unit, before, after).forbidden and self.in_rank(before, after)

    def calendar(self, unit: str) -> Calendar:
        return self._calendars[unit]

    @property
    def now(self) -> float:
        """Where the frozen time ends. Nothing is planned before the start."""
        return max(0.0, self.settings.now)

    def opens(self, unit: str) -> float:
        """The earliest start on a unit of a run whose time is not pinned."""
        return max(self.now, self.unit[unit].available_from)

    @cached_property
    def resource_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(row.name for row in self.resources))

    def need(self, resource: str, product: str) -> float:
        """How much of a resource a run takes. The product's own row holds before its family's."""
        return self._needs.get((resource, product), self._needs.get((resource, self.family(product)), 0.0))

    def capacity(self, resource: str) -> list[tuple[float, float]]:
        """A resource's capacity as (from when, how many), beginning at hour 0."""
        rows = [row for row in reversed(self.resources) if row.name == resource]
        changes = sorted({0.0, *(moment for row in rows for moment in (row.start, row.end) if 0 < moment < inf)})
        return [(at, next((row.capacity for row in rows if row.start <= at < row.end), 0.0)) for at in changes]

    def date_of(self, hours: float) -> datetime:
        return self.settings.start + timedelta(seconds=round(hours * 3600))

    def hours_of(self, moment: datetime) -> float:
        return (moment - self.settings.start) / timedelta(hours=1)

    @cached_property
    def _options(self) -> dict[str, dict[int, dict[str, Route]]]:
        members = {name: self.units_named(name) for name in {route.unit for route in self.routes}}
        options: dict[str, dict[int, dict[str, Route]]] = {}
        for route in sorted(self.routes, key=lambda route: (route.step, route.unit in self.unit)):
            on_unit = options.setdefault(route.product, {}).setdefault(route.step, {})
            on_unit.update(dict.fromkeys(members[route.unit], route))
        return options

    @cached_property
    def _changeovers(self) -> dict[str | None, dict[tuple[str, str], Changeover]]:
        by_place: dict[str | None, dict[tuple[str, str], Changeover]] = {}
        for row in self.changeovers:
            by_place.setdefault(row.unit, {})[row.before, row.after] = row
        return by_place

    @cached_property
    def _known_changeovers(self) -> dict[tuple[str, str, str], Changeover]:
        return {}

    @cached_property
    def _ranks(self) -> dict[str, float | None]:
        return {product.name: product.rank for product in self.products}

    @cached_property
    def _calendars(self) -> dict[str, Calendar]:
        return {
            unit.name: Calendar(
                [row for row in self.downtime if row.unit in (None, unit.name, unit.stage)],
                [row for row in self.shifts if row.unit in (None, unit.name, unit.stage)],
                self.settings.start,
            )
            for unit in self.units
        }

    @cached_property
    def _needs(self) -> dict[tuple[str, str], float]:
        return {(need.resource, need.product): need.amount for need in self.needs}
