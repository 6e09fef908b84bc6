"""The sheets that hold the schedule itself. They have nothing that is worked out, as all of them is read back."""

from collections.abc import Iterator
from typing import Any

from core.plant import Kind, Plant, PlantType, Run, Schedule
from core.plant.records import During
from core.reports import Listing

RUNS, LOADS, OUTSOURCED, SUPPLIES, LEFT_OUT = "Runs", "Loads", "Outsourced", "Supplies", "Left out"
CLEANING = "Cleaning before"
CHANGEOVER = ("Changeover start", "Changeover end")
GIVES = "Gives "
"""Begins the header of a flexible output."""
EXACT = {title: f"Exact {title.lower()}" for title in ("Start", "End", *CHANGEOVER)}
"""Hidden columns, in hours: a date cell holds only whole seconds."""
LOAD_COLUMNS = (
    ("Trip", Kind.WHOLE),
    ("Truck", Kind.NAME),
    ("Destination", Kind.NAME),
    ("Period", Kind.NAME),
    ("Product", Kind.NAME),
    ("Quantity", Kind.QUANTITY),
)
OUTSOURCED_COLUMNS = (("Order", Kind.NAME), ("Quantity", Kind.QUANTITY))
SUPPLY_COLUMNS = (("Batch", Kind.NAME), ("To batch", Kind.NAME), ("To order", Kind.NAME), ("Quantity", Kind.QUANTITY))


def schedule_listings(plant: Plant, schedule: Schedule) -> Iterator[Listing]:
    yield _runs(plant, schedule)
    if plant.trucks or schedule.shipments:
        loads: list[tuple[Any, ...]] = [
            (number, trip.truck, trip.destination, trip.period, *load)
            for number, trip in enumerate(schedule.shipments, 1)
            for load in trip.loads.items() or [(None, None)]
        ]
        yield Listing(LOADS, LOAD_COLUMNS, loads)
    if may_outsource(plant) or schedule.outsourced:
        yield Listing(OUTSOURCED, OUTSOURCED_COLUMNS, [(part.order, part.quantity) for part in schedule.outsourced])
    if plant.type == PlantType.PROCESS or schedule.supplies:
        supplies = [(part.batch, part.to_batch, part.order, part.quantity) for part in schedule.supplies]
        yield Listing(SUPPLIES, SUPPLY_COLUMNS, supplies)
    if may_leave_out(plant) or schedule.unplanned:
        yield Listing(LEFT_OUT, [("Order", Kind.NAME)], [(order,) for order in schedule.unplanned])


def may_leave_out(plant: Plant) -> bool:
    return plant.settings.unplanned_cost is not None


def may_outsource(plant: Plant) -> bool:
    return any(product.outsource_cost is not None for product in plant.products)


def _naming_columns(plant: Plant, schedule: Schedule) -> list[tuple[str, Kind]]:
    """The columns that tell this plan's runs apart."""
    runs = schedule.runs
    used = {
        ("Order", Kind.NAME): any(run.order is not None for run in runs),
        ("Task" if plant.flows else "Product", Kind.NAME): True,
        ("Batch", Kind.NAME): any(run.batch is not None for run in runs),
        ("Step", Kind.WHOLE): any(item.step != 1 for item in (*runs, *plant.routes)),  # type: ignore[attr-defined]
    }
    return [column for column, is_used in used.items() if is_used]


def _naming_cells(run: Run, columns: list[tuple[str, Kind]]) -> list[str | float | None]:
    cells = {"Order": run.order, "Product": run.product, "Task": run.product, "Batch": run.batch}
    return [cells.get(title, run.step) for title, _ in columns]


def _runs(plant: Plant, schedule: Schedule) -> Listing:
    naming = _naming_columns(plant, schedule)
    flexible = (flow.product for flow in plant.flows if flow.max_share is not None)
    outputs = list(dict.fromkeys([*flexible, *(name for run in schedule.runs for name in run.outputs)]))
    cleans = any(unit.cleaning_time is not None for unit in plant.units) or any(run.cleaning for run in schedule.runs)
    timed = any(need.during != During.RUN for need in plant.needs) or any(run.changeover for run in schedule.runs)
    changeover = CHANGEOVER if timed else ()
    columns = [
        *naming,
        ("Unit", Kind.NAME),
        ("Start", Kind.MOMENT),
        ("End", Kind.MOMENT),
        ("Quantity", Kind.QUANTITY),
        *((GIVES + name, Kind.QUANTITY) for name in outputs),
        *([(CLEANING, Kind.FLAG)] if cleans else []),
        *((title, Kind.MOMENT) for title in changeover),
        *((EXACT[title], Kind.NUMBER) for title in ("Start", "End", *changeover)),
    ]
    rows = []
    for run in sorted(schedule.runs, key=lambda run: run.start):
        span, amounts = (run.start, run.end), (run.quantity, *map(run.outputs.get, outputs))
        cleaning = ["yes" if run.cleaning else None] if cleans else []
        change = (run.changeover or (None, None)) if timed else ()
        rows.append([*_naming_cells(run, naming), run.unit, *span, *amounts, *cleaning, *change, *span, *change])
    return Listing(RUNS, columns, rows)
