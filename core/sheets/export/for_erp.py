"""The plan as CSV for another program: one row per run, or one per order."""

import csv
from collections.abc import Iterator
from io import StringIO
from math import isfinite
from pathlib import Path

from core.files import write_file
from core.plant import TOLERANCE, Kind, Plant, Run
from core.plant.grouping import dustless, grouped
from core.reports import Listing, Report
from core.reports.floor import FloorSheet, floor_columns
from core.reports.floor.columns import NOTE, QUANTITY, SIGNED, WHOLE_RUN, Value
from core.sheets.values.dates import show_date

_joined = "; ".join


def write_listing(listing: Listing, plant: Plant, path: Path) -> None:
    """The same in every locale. The byte order mark makes Excel read it as UTF-8."""
    writer = csv.writer(text := StringIO())
    writer.writerow(title for title, _ in listing.columns)
    for row in listing.rows:
        writer.writerow(_text(plant, kind, cell) for (_, kind), cell in zip(listing.columns, row, strict=True))
    write_file(path, text.getvalue().encode("utf-8-sig"))


def per_run(report: Report) -> Listing:
    """Its columns follow from the plant alone, so that they stay the same from plan to plan."""
    sheet = FloorSheet(report)
    about = [it for it in floor_columns(report.plant) if it.title not in (QUANTITY, WHOLE_RUN, NOTE, SIGNED)]
    changeovers = {gap.after: (start, end, gap.changeover.cleans) for gap, start, end in report.changeovers()}
    columns = [
        ("Unit", Kind.NAME),
        ("Start", Kind.MOMENT),
        ("End", Kind.MOMENT),
        ("Quantity", Kind.QUANTITY),
        ("Changeover start", Kind.MOMENT),
        ("Changeover end", Kind.MOMENT),
        ("Cleaning", Kind.FLAG),
        *((column.title, column.kind) for column in about),
    ]

    def row(run: Run) -> Iterator[Value]:
        begins, ends, cleans = changeovers.get(run, (None, None, False))
        yield from (run.unit, run.start, run.end, run.quantity, begins, ends, "yes" if cleans else "no")
        yield from (sheet.cell(column, run, _joined) for column in about)

    runs = sorted(report.review.schedule.runs, key=lambda run: run.start)
    return Listing("Runs", columns, [list(row(run)) for run in runs])


def per_order(report: Report) -> Listing:
    """The report's list of orders, with the state of each, when work on it starts, and in which batches."""
    served = FloorSheet(report).served
    runs = grouped(((order.name, run) for run, orders in served.items() for order in orders), lambda pair: pair[0])
    orders, timeline, left_out = report.orders(), report.timeline, set(report.review.schedule.unplanned)

    def more(name: str) -> list[Value]:
        own = sorted((run for _, run in runs.get(name, ())), key=lambda run: run.start)
        states = {
            "left out": name in left_out,
            "short": name not in timeline.completions,
            "late": timeline.hours_late.get(name, 0.0) > TOLERANCE,
        }
        state = next((state for state, holds in states.items() if holds), "on time")
        return [state, own[0].start if own else None, _joined(dict.fromkeys(run.batch for run in own if run.batch))]

    columns = [*orders.columns, ("Plan status", Kind.TEXT), ("First start", Kind.MOMENT), ("Batches", Kind.TEXT)]
    return Listing("Orders", columns, [[*row, *more(str(row[0]))] for row in orders.rows])


def _text(plant: Plant, kind: Kind, cell: Value) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if not isfinite(cell):
        return ""
    if kind in (Kind.MOMENT, Kind.DUE):
        return show_date(plant.due_date(cell) if kind == Kind.DUE else plant.minute_of(cell))
    return f"{dustless(cell):f}".rstrip("0").removesuffix(".")
