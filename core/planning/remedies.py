"""The kinds of rule that can leave a plant without a plan, and how each is lifted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import Any

from core.planning.editor import Editor
from core.planning.timing import whole_minute
from core.plant import TOLERANCE, Objective, Plant, PlantType, Tables, build_plant
from core.plant.records import NO_CLEANING_LIMITS, Figure, Pipe, Product
from core.plant.schema import with_setting
from core.plant.words import counted, due_date, listing, quantity
from core.rules import Review
from core.rules.process.batches import BatchTimeline

Lift = Callable[[Tables], Tables]
Mending = Callable[[Tables, Review], tuple[str, Tables]]


@dataclass(frozen=True, slots=True)
class Remedy:
    rules: tuple[str, ...]
    """The rules that a plan may break once it is lifted."""
    applies: Callable[[Plant], object]
    lifts: tuple[Lift, ...]
    advice: str | Mending
    """A sentence, or a way to change no more than a plan needs that was found with the rule lifted."""

    def lift(self, tables: Tables) -> Tables:
        for lift in self.lifts:
            tables = lift(tables)
        return tables

    def mend(self, tables: Tables, real: Review) -> tuple[str, Tables]:
        return (self.advice, self.lift(tables)) if isinstance(self.advice, str) else self.advice(tables, real)


def _setting(name: str, value: str | None = None) -> Lift:
    return lambda tables: with_setting(tables, name, value)


def _emptied(table: str) -> Lift:
    return lambda tables: {**tables, table: []}


def _revised(table: str, revised: Callable[[Plant, Any], list[Any]]) -> Lift:
    def lift(tables: Tables) -> Tables:
        editor = Editor(tables, plant := build_plant(tables))
        editor.revise(table, lambda record: revised(plant, record))
        return editor.tables

    return lift


def _cells(table: str, **values: Any) -> Lift:
    return _revised(table, lambda _, record: [replace(record, **values)])


def _unvaried(what: Figure) -> Lift:
    return _revised("variations", lambda _, row: [] if row.what == what else [row])


def _varies(plant: Plant, what: Figure) -> bool:
    return any(row.what == what for row in plant.variations)


def _dear_backlog(tables: Tables) -> Tables:
    """So dear that a plan falls short only where it must."""
    editor = Editor(tables, plant := build_plant(tables))
    dear = 1000 * max(1.0, *(route.cost(1) for route in plant.routes), *(row.holding_cost for row in plant.products))
    editor.revise("products", lambda row: [replace(row, backlog_cost=dear) if row.backlog_cost is None else row])
    return editor.tables


def _later_dates(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor, timeline = Editor(tables, plant := build_plant(tables)), real.timeline
    dates = {name: whole_minute(timeline.completions[name]) for name in timeline.late_orders}
    editor.revise("orders", lambda order: [replace(order, due=dates.get(order.name, order.due))])
    moves = listing(f"{name} to {due_date(plant, due)}" for name, due in dates.items())
    return f"Move the due date of {moves}.", editor.tables


def _fewer_pins(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor = Editor(tables, build_plant(tables))
    broken = [pin for pin, run in real.timeline.pinned if run is None]
    editor.keep("pins", lambda pin: pin not in broken)
    names = listing(f"{pin.order or pin.product} step {pin.step}" for pin in broken)
    return f"Free {counted(len(broken), 'pin')}: {names}.", editor.tables


def _pauses(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor = Editor(tables, build_plant(tables))
    runs = [run for found in real.violations if found.rule == "Downtime" for run in found.runs]
    paused = {(run.product, run.step) for run in runs}
    editor.revise("routes", lambda row: [replace(row, may_pause=True) if (row.product, row.step) in paused else row])
    return f"Let {listing(dict.fromkeys(run.product for run in runs))} pause over breaks.", editor.tables


def _rarer_cleanings(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor = Editor(tables, build_plant(tables))
    units = dict.fromkeys(run.unit for found in real.violations if found.rule == "Cleaning" for run in found.runs)
    editor.revise("units", lambda it: [replace(it, **NO_CLEANING_LIMITS) if it.name in units else it])
    return f"Let {listing(units)} run longer between cleanings.", editor.tables


def _more_pipes(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor = Editor(tables, plant := build_plant(tables))
    handovers = real.timeline.handovers if isinstance(real.timeline, BatchTimeline) else ()
    ways = dict.fromkeys((a, b) for source, taker, _ in handovers for a in source.routes for b in taker.routes)
    missing = [Pipe(source=source, target=target) for source, target in ways if not plant.feeds(source, target)]
    editor.add("pipes", missing)
    return f"Lay a pipe from {listing(f'{pipe.source} to {pipe.target}' for pipe in missing)}.", editor.tables


def _more_stock(tables: Tables, real: Review) -> tuple[str, Tables]:
    editor, timeline = Editor(tables, plant := build_plant(tables)), real.timeline
    stocks = {name: timeline.stock(name) for name in plant.product} if isinstance(timeline, BatchTimeline) else {}
    lowest = {name: min((level for _, level in levels), default=0.0) for name, levels in stocks.items()}
    short = {name: ceil(-level - TOLERANCE) for name, level in lowest.items() if level < -TOLERANCE}
    editor.revise("products", lambda row: [replace(row, opening_stock=row.opening_stock + short.get(row.name, 0))])
    amounts = listing(f"{quantity(plant, amount)} more of {name}" for name, amount in short.items())
    return f"Have {amounts} in stock.", editor.tables


REMEDIES = (
    Remedy(("Pin",), lambda plant: plant.pins, (_emptied("pins"),), _fewer_pins),
    Remedy(
        ("Due date",),
        lambda plant: plant.settings.due_dates == "hard",
        (_setting("due_dates"), _setting("objective", Objective.LATENESS), _setting("earliness_cost")),
        _later_dates,
    ),
    Remedy(
        ("Shortage",),
        lambda plant: plant.periods and any(product.backlog_cost is None for product in plant.products),
        (_dear_backlog,),
        "Allow a backlog: give the products a backlog cost.",
    ),
    Remedy(("Crew",), lambda plant: plant.needs, (_emptied("needs"),), "Bring in as many people as the runs need."),
    Remedy(
        ("Run length",),
        lambda plant: plant.shifts or any(not stop.cleans for stop in plant.downtime),
        (_cells("routes", may_pause=True),),
        _pauses,
    ),
    Remedy(
        ("Downtime",),
        lambda plant: plant.shifts or plant.downtime,
        # A regular cleaning stays: it may be what lets the ranks start again.
        (_emptied("shifts"), _revised("downtime", lambda _, stop: [stop] if stop.cleans and stop.repeat else [])),
        "Work through the stops and between the shifts.",
    ),
    Remedy(
        ("Sequence",),
        lambda plant: any(row.forbidden for row in plant.changeovers) or any(row.rank for row in plant.products),
        (_cells("changeovers", forbidden=False), _cells("products", rank=None)),
        "Allow these sequences, or add a cleaning between the products.",
    ),
    Remedy(
        ("Wait", "Shelf life", "Hold time", "One run at a time"),
        lambda plant: (
            plant.settings.storage != "unlimited" or any(min(it.max_wait, it.max_hold) < inf for it in plant.routes)
        ),
        (_setting("storage"), _cells("routes", max_wait=inf, max_hold=inf)),
        "Allow longer waits between steps.",
    ),
    Remedy(
        ("Cleaning",),
        lambda plant: any(unit.has_cleaning_limits for unit in plant.units),
        (_cells("units", **NO_CLEANING_LIMITS),),
        _rarer_cleanings,
    ),
    Remedy(("Pipe",), lambda plant: plant.pipes, (_emptied("pipes"),), _more_pipes),
    Remedy(
        ("Material",),
        lambda plant: plant.ingredients,
        (_revised("products", lambda plant, row: [replace(row, opening_stock=inf) if _bought(plant, row) else row]),),
        _more_stock,
    ),
    Remedy(
        ("Minimum campaign",),
        lambda plant: plant.settings.min_campaign,
        (_setting("min_campaign"),),
        "Allow shorter campaigns.",
    ),
    Remedy(
        ("Warehouse",),
        lambda plant: plant.settings.warehouse_capacity < inf or _varies(plant, Figure.WAREHOUSE_CAPACITY),
        (_unvaried(Figure.WAREHOUSE_CAPACITY), _setting("warehouse_capacity")),
        "Find more room in the warehouse.",
    ),
    Remedy(
        ("Storage",),
        lambda plant: any(product.max_stock < inf for product in plant.products) or _varies(plant, Figure.MAX_STOCK),
        (_cells("products", max_stock=inf), _unvaried(Figure.MAX_STOCK)),
        "Find more room for stock.",
    ),
    Remedy(
        ("Storage",),
        lambda plant: plant.settings.closing_rule == "exact",
        (_setting("closing_rule"),),
        "Allow more than the closing stock to be left.",
    ),
    Remedy(
        ("Material",),
        lambda plant: plant.type == PlantType.NETWORK,
        (_revised("products", lambda plant, row: [replace(row, opening_stock=inf) if _raw(plant, row.name) else row]),),
        "Buy in the raw materials that fall short.",
    ),
    Remedy(
        ("Single campaign", "Unbroken campaign"),
        lambda plant: plant.settings.campaign != "free",
        (_setting("campaign"),),
        "Let the packers break their campaigns.",
    ),
    Remedy(
        ("Base minimum",),
        lambda plant: any(base.min_quantity for base in plant.bases) or _varies(plant, Figure.BASE_MIN_QUANTITY),
        (_cells("bases", min_quantity=0.0), _unvaried(Figure.BASE_MIN_QUANTITY)),
        "Allow smaller amounts of a base.",
    ),
    Remedy(
        ("Base maximum",),
        lambda plant: any(row.max_quantity < inf for row in plant.bases) or _varies(plant, Figure.BASE_MAX_QUANTITY),
        (_cells("bases", max_quantity=inf), _unvaried(Figure.BASE_MAX_QUANTITY)),
        "Allow larger amounts of a base.",
    ),
    Remedy(
        ("Truck load", "Fleet"),
        lambda plant: plant.trucks,
        (_revised("trucks", lambda _, truck: [replace(truck, min_load=0.0, count=2 * truck.count + 1)]),),
        "Hire more trucks, or let them leave less full.",
    ),
    Remedy(
        ("Dedicated units",),
        lambda plant: plant.type == PlantType.CAMPAIGNS and plant.settings.sharing == "dedicated",
        (_setting("sharing", "shared"),),
        "Let products share units.",
    ),
)
"""The likeliest first."""


def _bought(plant: Plant, product: Product) -> bool:
    return not plant.steps(product.name) and product.name not in plant.ordered


def _raw(plant: Plant, material: str) -> bool:
    made = any(flow.product == material and flow.role == "out" for flow in plant.flows)
    return not made and all(order.product != material for order in plant.orders)
