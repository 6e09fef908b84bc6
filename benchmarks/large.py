"""Plants of ten times the size, and plants with stops, crews and pins switched on, each beside the usual one."""

from collections.abc import Callable
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.plans import print_row
from benchmarks.trial import run_trial
from core.plant import Row, Tables
from core.plant.calendar import WEEK
from core.plant.words import number
from core.sheets import read_plant, write_tables

_SECONDS = 15
_COPIED_NAMES = ("unit", "product", "family", "from", "to", "order")


def measure(cases: Path) -> None:
    """Each plant is read from a workbook. The second solve stops at its first plan, for the memory up to there."""
    print_row(["Plant", "First plan", "Memory by then", f"Objective at {_SECONDS} s", "Bound", "Ends", "Memory"])
    print_row(["---"] * 7)
    with TemporaryDirectory() as scratch:
        workbook, out, flags = (
            Path(scratch) / "plant.xlsx",
            Path(scratch) / "plan.json",
            ["--time-limit", str(_SECONDS)],
        )
        for case, variants in _VARIANTS.items():
            tables, _ = read_plant(cases / case)
            for title, vary in {"": lambda tables: tables, **variants}.items():
                write_tables(vary(tables), workbook)
                whole, first = run_trial(workbook, out, flags), run_trial(workbook, out, flags, stop_at=inf)
                figures = (
                    number(whole.objective, 1),
                    number(whole.bound, 1),
                    f"{whole.seconds:.1f} s",
                    f"{whole.megabytes:.0f} MB",
                )
                print_row([title or case, f"{whole.seconds_to():.1f} s", f"{first.megabytes:.0f} MB", *figures])


def _ten_times_the_orders(tables: Tables) -> Tables:
    return {
        **tables,
        "orders": [{**row, "order": f"{row['order']}.{copy}"} for copy in range(10) for row in tables["orders"]],
    }


def _with_stops(tables: Tables) -> Tables:
    return {**tables, "downtime": [{"start": 22.0, "end": 24.0, "repeat": "daily"}]}


def _with_crews(tables: Tables) -> Tables:
    needs: list[Row] = [
        {"resource": "Operators", "product": row["product"], "amount": 1.0} for row in tables["products"]
    ]
    return {**tables, "resources": [{"resource": "Operators", "capacity": 12.0}], "needs": needs}


def _with_pins(tables: Tables) -> Tables:
    """Every twentieth order starts at a set time."""
    orders = enumerate(tables["orders"][::20])
    return {**tables, "pins": [{"order": row["order"], "unit": "M01", "start": 9.0 * count} for count, row in orders]}


def _ten_breweries(tables: Tables) -> Tables:
    """As one plant, each copy with its own lines, products and demand."""

    def copied(row: Row, copy: int) -> Row:
        named = {column: f"{cell}.{copy}" if column in _COPIED_NAMES else cell for column, cell in row.items()}
        if isinstance(quantity := row.get("quantity"), float):
            named["quantity"] = float(round(quantity * (0.95 + copy / 100)))
        return named

    own = (name for name in tables if name not in ("settings", "periods"))
    return {**tables, **{name: [copied(row, copy) for copy in range(10) for row in tables[name]] for name in own}}


def _a_quarter(tables: Tables) -> Tables:
    """The week's orders in each of 13 weeks, with weekends. Products come back, so campaigns are free."""
    orders = [
        {**row, "order": f"{row['order']} week {week}", "due": float(week * WEEK)}
        for week in range(1, 14)
        for row in tables["orders"]
    ]
    weekend: Row = {"start": 118.0, "end": float(WEEK), "repeat": "weekly", "cleans": True}
    settings = [row for row in tables["settings"] if row["setting"] != "campaign"]
    return {
        **tables,
        "settings": settings,
        "orders": orders,
        "downtime": [{"unit": stage, **weekend} for stage in ("Process", "Packing")],
    }


_VARIANTS: dict[str, dict[str, Callable[[Tables], Tables]]] = {
    "pharma-600-makespan": {
        "… with a daily stop of 2 h": _with_stops,
        "… with 12 operators for 17 units": _with_crews,
        "… with 30 pins": _with_pins,
        "… with 6,000 orders": _ten_times_the_orders,
    },
    "brewery": {"… with 1,620 products": _ten_breweries},
    "ice-cream-41": {"… for 13 weeks": _a_quarter},
}
