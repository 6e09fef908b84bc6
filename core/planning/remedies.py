"""The kinds of rule that can leave a plant without a plan, how each is lifted, and the least change that mends it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import Any

from core.planning.rows import Editor
from core.plant import TOLERANCE, Objective, Plant, Tables, build_plant
from core.plant.records import Pin
from core.plant.schema import with_setting
from core.plant.words import counted, listing, moment
from core.rules import Review


@dataclass(frozen=True, slots=True)
class Remedy:
    rules: tuple[str, ...]
    """The rules that a plan may break once it is lifted."""
    advice: str
    lift: Callable[[Tables], Tables]
    narrow: Callable[[Tables, Review], tuple[str, Tables]] | None = None
    """Just enough of a change for a plan that was found with the rule lifted."""

    def mend(self, tables: Tables, real: Review) -> tuple[str, Tables]:
        return self.narrow(tables, real) if self.narrow else (self.advice, self.lift(tables))


def remedies_for(plant: Plant) -> Iterator[Remedy]:
    """Those that could change something in this plant, the likeliest first."""
    settings, routes, products = plant.settings, plant.routes, plant.products
    dates = _all(
        _setting("due_dates", "soft"), _setting("objective", Objective.LATENESS), _setting("earliness_cost", None)
    )
    waits = _all(_setting("storage", None), _cells("routes", max_wait=inf))
    sequence = _all(_cells("changeovers", forbidden=False), _cells("products", rank=None))
    remedies = [
        (plant.pins, Remedy(("Pin",), "", _emptied("pins"), _fewer_pins)),
        (settings.due_dates == "hard", Remedy(("Due date",), "", dates, _later_dates)),
        (
            plant.periods and any(product.backlog_cost is None for product in products),
            Remedy(("Shortage",), "Allow a backlog: give the products a backlog cost.", _backlog),
        ),
        (plant.needs, Remedy(("Crew",), "Bring in more people, or lower what the runs need.", _emptied("needs"))),
        (
            plant.downtime or plant.shifts,
            Remedy(("Downtime",), "Work through the stops, or let the runs pause over them.", _no_stops),
        ),
        (
            any(row.forbidden for row in plant.changeovers) or any(product.rank is not None for product in products),
            Remedy(("Sequence",), "Allow these sequences, or add a cleaning between the products.", sequence),
        ),
        (
            settings.storage != "unlimited" or any(route.max_wait < inf for route in routes),
            Remedy(("Wait", "Shelf life", "One run at a time"), "Allow longer waits between steps.", waits),
        ),
        (
            settings.min_campaign,
            Remedy(("Minimum campaign",), "Allow shorter campaigns.", _setting("min_campaign", None)),
        ),
        (
            settings.warehouse_capacity < inf,
            Remedy(("Warehouse",), "Find more room in the warehouse.", _setting("warehouse_capacity", None)),
        ),
        (
            any(product.max_stock < inf for product in products),
            Remedy(("Storage",), "Find more room for stock.", _cells("products", max_stock=inf)),
        ),
        (
            settings.campaign != "free",
            Remedy(
                ("Single campaign", "Unbroken campaign"),
                "Let packers break their campaigns.",
                _setting("campaign", None),
            ),
        ),
        (
            any(base.min_quantity for base in plant.bases),
            Remedy(("Base minimum",), "Allow smaller amounts of a base.", _cells("bases", min_quantity=0.0)),
        ),
        (
            plant.trucks,
            Remedy(
                ("Truck load", "Fleet"),
                "Hire more trucks, or let them leave less full.",
                _cells("trucks", min_load=0.0, count=len(plant.orders) + sum(truck.count for truck in plant.trucks)),
            ),
        ),
        (
            plant.type == "campaigns" and settings.sharing == "dedicated",
            Remedy(("Dedicated units",), "Let products share units.", _setting("sharing", "shared")),
        ),
    ]
    return (remedy for applies, remedy in remedies if applies)


def _all(*lifts: Callable[[Tables], Tables]) -> Callable[[Tables], Tables]:
    def lift(tables: Tables) -> Tables:
        for one in lifts:
            tables = one(tables)
        return tables

    return lift


def _setting(name: str, value: str | None) -> Callable[[Tables], Tables]:
    return lambda tables: with_setting(tables, name, value)


def _emptied(table: str) -> Callable[[Tables], Tables]:
    return lambda tables: {**tables, table: []}


def _cells(table: str, **values: Any) -> Callable[[Tables], Tables]:
    def lift(tables: Tables) -> Tables:
        editor = Editor(tables, build_plant(tables))
        editor.revise(table, lambda record: [replace(record, **values)])
        return editor.tables

    return lift


def _no_stops(tables: Tables) -> Tables:
    """A cleaning stays: it may be what lets ranks start again."""
    editor = Editor({**tables, "shifts": []}, build_plant(tables))
    editor.keep("downtime", lambda stop: stop.cleans and stop.repeat)
    return editor.tables


def _backlog(tables: Tables) -> Tables:
    """So dear that a plan falls short only where it must."""
    editor = Editor(tables, plant := build_plant(tables))
    dear = 1000 * max(1.0, *(route.cost(1) for route in plant.routes), *(row.holding_cost for row in plant.products))
    editor.revise("products", lambda row: [replace(row, backlog_cost=dear) if row.backlog_cost is None else row])
    return editor.tables


def _later_dates(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor, timeline = Editor(tables, plant := build_plant(tables)), real.timeline
    late = (name for name, hours in timeline.hours_late.items() if hours > TOLERANCE)
    dates = {name: ceil(timeline.completions[name] * 60 - 1e-6) / 60 for name in late}
    editor.revise("orders", lambda order: [replace(order, due=dates.get(order.name, order.due))])
    return (
        f"Move the due date of {listing(f'{name} to {moment(plant, due)}' for name, due in dates.items())}.",
        editor.tables,
    )


def _fewer_pins(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor = Editor(tables, build_plant(tables))
    broken: list[Pin] = [pin for pin, run in real.timeline.pinned if run is None]
    editor.keep("pins", lambda pin: pin not in broken)
    names = listing(
        f"{pin.order} step {pin.step}" if pin.order else f"{pin.product} on {pin.unit or 'any unit'}" for pin in broken
    )
    return f"Free {counted(len(broken), 'pin')}: {names}.", editor.tables
