"""A valid plant, and the look-ups that the checker and the solvers share."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from math import inf

from core.plant import records
from core.plant.calendar import Calendar
from core.plant.changeovers import Changeovers
from core.plant.columns import PlantType
from core.plant.crews import capacity_steps, holding_needs, largest_capacity
from core.plant.grouping import grouped
from core.plant.records import Changeover, Content, During, Ingredient, Need, Order, Product, Route, Unit
from core.plant.settings import Settings
from core.plant.variations import Variations

FILL, HOLD, PACK = STEPS = (1, 2, 3)
"""The steps of a tanks plant."""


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
    priorities: tuple[records.Priority, ...] = ()
    ingredients: tuple[Ingredient, ...] = ()
    deliveries: tuple[records.Delivery, ...] = ()
    pipes: tuple[records.Pipe, ...] = ()
    variations: tuple[records.Variation, ...] = ()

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

    def late_costs(self, order: Order) -> tuple[float, float]:
        """What the order costs for each hour that it is late, and for being late at all."""
        row = self._priorities.get(order.priority)
        per_hour = self.settings.tardiness_cost if row is None or row.late_cost is None else row.late_cost
        return per_hour, row.late_order_cost if row else 0.0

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

    def longest_wait(self, route: Route) -> float:
        """How long a batch may wait after a run along this route."""
        return 0.0 if self.settings.storage == "zero_wait" else route.max_wait

    def largest_run(self, route: Route, unit: str) -> float:
        """What the route and the unit's capacity allow."""
        return min(route.max_quantity, (self.unit[unit].capacity or inf) / route.size_factor)

    def changeover(self, unit: str, before: str, after: str, cleaned: bool = False) -> Changeover:
        """What it takes to go from one product to the next; with `cleaned`, across downtime that cleans."""
        return self.changeover_table.between(self.unit[unit], before, after, cleaned)

    @cached_property
    def changeover_table(self) -> Changeovers:
        return Changeovers(self.changeovers, self.product, self.settings.changeover_rule)

    @cached_property
    def varied(self) -> Variations:
        """The costs and limits of a lines plant in each period and site."""
        return Variations(self.variations)

    def in_rank(self, before: str, after: str) -> bool:
        first, second = self._ranks.get(before), self._ranks.get(after)
        return first is None or second is None or first <= second

    def may_follow(self, unit: str, before: str, after: str) -> bool:
        """Whether neither a ban nor rank keeps `after` from following `before` on a unit that is not cleaned."""
        return not self.changeover(unit, before, after).forbidden and self.in_rank(before, after)

    def calendar(self, unit: str) -> Calendar:
        return self._calendars[unit]

    def vessel_calendar(self, unit: str) -> Calendar:
        """When a vessel of a process plant can hold a batch: always, but for downtime that names it or its stage."""
        return self._vessel_calendars[unit]

    @property
    def now(self) -> float:
        """Where the frozen time ends. Nothing is planned before the start."""
        return max(0.0, self.settings.now)

    def opens(self, unit: str) -> float:
        """The earliest start on a unit of a run whose time is not pinned."""
        return max(self.now, self.unit[unit].available_from)

    def changes_from(self, unit: str, product: str) -> float:
        """The earliest start of a unit's next changeover: now, unless it is reported as begun, or is frozen."""
        if (unit, product) in self._frozen_changeovers:
            return -inf
        last = self._last_reports.get(unit)
        return min(last.start, self.now) if last and not last.is_run and last.product == product else self.now

    @cached_property
    def resource_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(row.name for row in self.resources))

    def need(self, resource: str, product: str) -> float:
        """How much of a resource a run takes, in a plant whose needs name no step or unit."""
        return self.needs_of(product, 1, None).get(resource, 0.0)

    def needs_of(self, product: str, step: int, unit: str | None, during: During = During.RUN) -> Mapping[str, float]:
        """How much a run takes of each resource that it takes any of."""
        key = (product, step, unit, during)
        if (found := self._known_needs.get(key)) is None:
            rows = self.need_rows(product, step, unit, during).values()
            found = self._known_needs[key] = {row.resource: row.amount for row in rows if row.amount}
        return found

    def need_rows(self, product: str, step: int, unit: str | None, during: During) -> Mapping[str, Need]:
        """By resource: product before family before blank, then unit before stage before blank, then step."""
        names = list(dict.fromkeys((product, self.family(product), None)))
        rows = (row for name in names for row in self._needs.get((name, during), ()))
        return holding_needs(rows, names, (unit, self.unit[unit].stage, None) if unit else (None,), step)

    def capacity(self, resource: str, until: float = 0.0) -> list[tuple[float, float]]:
        """A resource's capacity as (from when, how many), beginning at hour 0; if it repeats, as far as `until`."""
        return capacity_steps([row for row in self.resources if row.name == resource], until)

    @cached_property
    def largest_capacity(self) -> Mapping[str, float]:
        """By resource."""
        return {name: largest_capacity(rows) for name, rows in grouped(self.resources, lambda row: row.name).items()}

    def holds(self, product: str, step: int) -> bool:
        """Whether this step is a vessel."""
        return (product, step) in self._vessel_steps

    def recipe(self, product: str) -> list[Ingredient]:
        """The product's ingredients, each with its step filled in."""
        return self._recipes.get(product, [])

    def feeds(self, unit: str, other: str) -> bool:
        return unit not in self._pipes or other in self._pipes[unit]

    @cached_property
    def under_way(self) -> Mapping[str, Content]:
        """The contents of a process plant by the name of their batch, each with its step filled in."""

        def step_of(row: Content) -> int | None:
            return next((n for n in self.steps(row.product) if row.unit in self.options(row.product, n)), None)

        return {row.batch or f"In {row.unit}": replace(row, step=row.step or step_of(row)) for row in self.contents}

    def date_of(self, hours: float) -> datetime:
        return self.settings.start + timedelta(seconds=round(hours * 3600))

    def minute_of(self, hours: float) -> datetime:
        """The nearest, as every list and sentence shows it."""
        return self.settings.start + timedelta(minutes=round(hours * 60))

    def due_date(self, hours: float) -> date:
        """As a planner types it: what is due by midnight is due on the day that ends then, with no time."""
        moment = self.minute_of(hours)
        return moment.date() - timedelta(days=1) if moment.time() == time() else moment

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
    def _vessel_steps(self) -> set[tuple[str, int]]:
        is_tanks = self.type == PlantType.TANKS
        return {key[:2] for key, route in self.route.items() if route.holds or (is_tanks and route.step == HOLD)}

    @cached_property
    def _frozen_changeovers(self) -> set[tuple[str | None, str | None]]:
        pins = (pin for pin in self.pins if pin.changed_over and (pin.start or 0.0) >= self.now)
        return {(pin.unit, self.order[pin.order].product if pin.order else pin.product) for pin in pins}

    @cached_property
    def _last_reports(self) -> dict[str, records.Actual]:
        """Replanning counts a changeover into its unit, unless the run before it is still in the plan."""
        return {row.unit: row for row in sorted(self.actuals, key=lambda row: row.start) if not row.counted}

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
    def _vessel_calendars(self) -> dict[str, Calendar]:
        named = [row for row in self.downtime if row.unit]
        return {
            unit.name: Calendar([row for row in named if row.unit in (unit.name, unit.stage)], (), self.settings.start)
            for unit in self.units
        }

    @cached_property
    def _needs(self) -> dict[tuple[str | None, During], list[Need]]:
        return grouped(self.needs, lambda need: (need.product, need.during))

    @cached_property
    def _known_needs(self) -> dict[tuple[str, int, str | None, During], Mapping[str, float]]:
        return {}

    @cached_property
    def _priorities(self) -> dict[str | None, records.Priority]:
        return {row.name: row for row in self.priorities}

    @cached_property
    def _recipes(self) -> dict[str, list[Ingredient]]:
        rows = (replace(row, step=row.step or next(iter(self.steps(row.product)), 1)) for row in self.ingredients)
        return grouped(rows, lambda row: row.product)

    @cached_property
    def _pipes(self) -> dict[str, set[str]]:
        return {
            unit: {row.target for row in rows} for unit, rows in grouped(self.pipes, lambda row: row.source).items()
        }
