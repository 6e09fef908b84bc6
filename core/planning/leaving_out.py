"""Planning the rest when some orders cannot be made: by a price for leaving one out that no other order reaches."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from math import ceil, log10

from core.plant import InputError, Plant, PlantType, Tables, build_plant, inspect_tables
from core.plant.calendar import WEEK
from core.plant.columns import SUPPLYING_TYPES
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes, unmakeable_orders
from core.plant.records import Changeover, Route
from core.plant.schema import plant_type_of, setting_of, with_setting
from core.plant.words import listing

_PRICE = "unplanned_cost"


def orders_in_the_way(tables: Tables, plant: Plant | None = None) -> dict[str, str]:
    """The orders that keep the plant from having a plan, each with its cause; none if the tables have other errors.

    `plant` is the one built from the tables, if that is at hand.
    """
    if plant_type_of(tables) not in SUPPLYING_TYPES or setting_of(tables, _PRICE) is not None:
        return {}
    plant = plant or _lenient(tables)
    return unmakeable_orders(plant) if plant else {}


def plan_the_rest(tables: Tables) -> Tables:
    """The tables with a price for leaving an order out. Those that have one, or have other errors, stay as they are."""
    if plant_type_of(tables) not in SUPPLYING_TYPES:
        advice = "" if plant_type_of(tables) == PlantType.LINES else f' For this one, fill in the setting "{_PRICE}".'
        raise InputError.because(f"Only {listing(sorted(SUPPLYING_TYPES))} plants plan the rest in one step.{advice}")
    plant = _lenient(tables) if setting_of(tables, _PRICE) is None else None
    return with_setting(tables, _PRICE, prohibitive_price(plant)) if plant else tables


def prohibitive_price(plant: Plant) -> float:
    """A round price above what making any one order could cost, in the worst place of a poor plan."""
    settings, efforts = plant.settings, _efforts(plant)
    stretch = max((_stretch(plant, unit) for unit in plant.unit), default=1.0)
    moments = (
        plant.now,
        *(order.release for order in plant.orders),
        *(-(order.due or 0.0) for order in plant.orders),
        *(row.arrives for row in plant.deliveries),
        *(max(unit.available_from, plant.calendar(unit.name).settled) for unit in plant.units),
    )
    horizon = max(moments) + WEEK + stretch * sum(hours for hours, _ in efforts)
    late = [plant.late_costs(order) for order in plant.orders]
    an_hour_more = 1 + settings.cost_per_hour + settings.changeover_hour_cost + sum(hourly for hourly, _ in late)
    dearest = max(
        (
            cost + once + (hourly + settings.earliness_cost) * horizon + an_hour_more * stretch * hours
            for (hours, cost), (hourly, once) in zip(efforts, late, strict=True)
        ),
        default=0.0,
    )
    latest_due = max((order.due or 0.0 for order in plant.orders), default=0.0)
    return 10.0 ** ceil(log10(max(dearest + horizon + settings.earliness_cost * latest_due, 1000.0)))


def plant_despite_orders(tables: Tables) -> Plant:
    """Like `build_plant`, but an order that cannot be made is no error."""
    try:
        return build_plant(tables)
    except InputError:
        if plant_type_of(tables) not in SUPPLYING_TYPES or (plant := _lenient(tables)) is None:
            raise
        return replace(plant, settings=replace(plant.settings, unplanned_cost=None))


def _lenient(tables: Tables) -> Plant | None:
    return inspect_tables(with_setting(tables, _PRICE, 0.0)).plant


def _efforts(plant: Plant) -> list[tuple[float, float]]:
    """The hours and the cost of making each order alone, on its slowest and dearest units."""
    changing = sum(_worst(row.time for row in rows) for rows in _by_attribute(plant))
    changing = max(changing, _worst(unit.cleaning_time or 0.0 for unit in plant.units))
    changing_cost = sum(_worst(row.cost for row in rows) for rows in _by_attribute(plant))

    def runs_of(route: Route, unit: str, quantity: float) -> tuple[int, float]:
        least, most = run_sizes(plant, route.product, route.step, unit)
        count = max(1, ceil(quantity / most)) if plant.type == PlantType.PROCESS else 1
        return count, max(quantity / count, min(least, route.min_quantity))

    @cache
    def effort(product: str, quantity: float) -> tuple[float, float]:
        parts = [effort(row.ingredient, quantity * row.amount) for row in plant.recipe(product)]
        for step in plant.steps(product):
            ways = [(route, *runs_of(route, unit, quantity)) for unit, route in plant.options(product, step).items()]
            hours = _worst(count * (route.duration(size) + route.min_wait + changing) for route, count, size in ways)
            parts.append((hours, _worst(count * (route.cost(size) + 2 * changing_cost) for route, count, size in ways)))
        return sum(hours for hours, _ in parts), sum(cost for _, cost in parts)

    return [effort(order.product, order.quantity) for order in plant.orders]


def _by_attribute(plant: Plant) -> Iterable[list[Changeover]]:
    return grouped(plant.changeovers, lambda row: row.attribute).values()


def _worst(figures: Iterable[float]) -> float:
    return max(figures, default=0.0)


def _stretch(plant: Plant, unit: str) -> float:
    """The clock hours that one working hour takes in a usual week."""
    calendar = plant.calendar(unit)
    return WEEK / (calendar.working_hours(calendar.settled, calendar.settled + WEEK) or WEEK)
