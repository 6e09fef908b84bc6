"""Harder plants made from a case: ten times its size, or with stops, crews or pins switched on."""

from collections.abc import Callable
from functools import partial

from core.planning.pins import pin
from core.plant import Row, Tables
from core.plant.calendar import WEEK
from core.rules import Review

Variant = Callable[[Tables], Tables]

_COPIED_NAMES = ("unit", "product", "family", "from", "to", "order")


def with_pins(tables: Tables, review: Review) -> Tables:
    """Every twentieth run of a plan keeps its unit and its time, so that plan is still possible."""
    return pin(tables, review, sorted(review.timeline.runs, key=lambda run: run.start)[::20])


def _with_stops(tables: Tables) -> Tables:
    return {**tables, "downtime": [*tables.get("downtime", ()), {"start": 22.0, "end": 24.0, "repeat": "daily"}]}


def _with_crew(size: float, tables: Tables) -> Tables:
    """Each run takes one person."""
    made = dict.fromkeys(row["product"] for row in tables["routes"])
    needs: list[Row] = [{"resource": "Operators", "product": name, "amount": 1.0} for name in made]
    return {**tables, "resources": [{"resource": "Operators", "capacity": size}], "needs": needs}


def _ten_times_the_orders(tables: Tables) -> Tables:
    return {
        **tables,
        "orders": [{**row, "order": f"{row['order']}.{copy}"} for copy in range(10) for row in tables["orders"]],
    }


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


_STOPS = {"a daily stop of 2 h": _with_stops}
VARIANTS: dict[str, dict[str, Variant]] = {
    "pharma-600-makespan": {
        "6,000 orders": _ten_times_the_orders,
        **_STOPS,
        "12 people for 17 units": partial(_with_crew, 12.0),
    },
    "brewery": {"1,620 products": _ten_breweries, **_STOPS, "7 people for 8 lines": partial(_with_crew, 7.0)},
    "ice-cream-41": {"13 weeks": _a_quarter, **_STOPS, "2 people for 3 lines": partial(_with_crew, 2.0)},
    "chemicals-large": {**_STOPS, "5 people for 9 units": partial(_with_crew, 5.0)},
}
