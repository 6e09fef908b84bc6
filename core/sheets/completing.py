"""What a sheet gives in pieces or not at all: a date and its time, a period's end, order names, the plan's start."""

from collections import Counter
from datetime import date, datetime, time, timedelta

from core.plant import TABLES, Cell, Kind, PlantType, Tables
from core.plant.cells import MAX_HOURS
from core.plant.guessing import needs_process
from core.plant.names import did_you_mean
from core.plant.schema import fold, setting_of, spell, with_setting
from core.plant.words import listing
from core.sheets.findings import Findings
from core.sheets.layouts.lists import CLOCK
from core.sheets.layouts.outline import Extract, OpenRow, Outline
from core.sheets.mapping import DAY, PERIOD, Layout
from core.sheets.sheet import text_of
from core.sheets.values.dates import as_datetime

_SERIAL_YEARS = 1950
"""Earlier dates are small numbers in cells with a date format."""


def complete_rows(rows: list[OpenRow], extract: Extract, tables: Tables, findings: Findings) -> None:
    outline = extract.outline
    for name in {series.field for series in extract.series if series.field.endswith(CLOCK)}:
        _add_clock(rows, name, extract, findings)
    if DAY in outline.fields:
        _add_day(rows, extract, findings)
    if outline.table.name != "orders":
        return
    if "order" not in outline.fields and rows:
        _name_orders(rows)
        if outline.layout == Layout.LIST:
            message = 'There is no column "order", so each order is named after its product and due date.'
            findings.warn(outline.sheet.place(outline.header_row), message)
    _add_period_ends(rows, extract, tables, findings)


def _add_clock(rows: list[OpenRow], name: str, extract: Extract, findings: Findings) -> None:
    moment = name.removesuffix(CLOCK)
    for row, origin in zip(rows, extract.origins, strict=True):
        if (clock := row.pop(name, None)) is None:
            continue
        day = row.get(moment)
        is_day = isinstance(day, date) and as_datetime(day).time() == time()
        if isinstance(day, date) and is_day and isinstance(clock, float) and 0 <= clock <= 24:
            row[moment] = as_datetime(day) + timedelta(seconds=round(clock * 3600))
        elif not findings.explained & {origin.place(name), origin.place(moment)}:
            findings.refuse(
                origin.place(name), "This must be a time of day, beside a date that has no time of its own."
            )


def _add_day(rows: list[OpenRow], extract: Extract, findings: Findings) -> None:
    """A date with clock times from and to. An end that is not after its start lies on the next day."""
    moments = [name for name, column in extract.outline.table.columns.items() if column.kind == Kind.MOMENT]
    for row, origin in zip(rows, extract.origins, strict=True):
        day = row.pop(DAY, None)
        clocks = {name: cell for name in moments if isinstance(cell := row.get(name), float)}
        if (
            not isinstance(day, date)
            or as_datetime(day).time() != time()
            or not all(0 <= c <= 24 for c in clocks.values())
        ):
            if clocks and origin.place(DAY) not in findings.explained:
                findings.refuse(origin.place(DAY), "This must be a date, beside times of day.")
            continue
        if not any(name in row for name in moments) and extract.outline.table.name == "downtime":
            row["start"] = day
        if "end" in clocks and clocks["end"] <= clocks.get("start", -1):
            clocks["end"] += 24
        row.update({name: as_datetime(day) + timedelta(seconds=round(clock * 3600)) for name, clock in clocks.items()})


def _name_orders(rows: list[OpenRow]) -> None:
    """By product and due date, so that the same order has the same name in tomorrow's file."""
    seen: Counter[str] = Counter()
    for row in filter(None, rows):
        name = " ".join(filter(None, (spell(row.get("product")), text_of(row.get(PERIOD, row.get("due"))))))
        seen[fold(name)] += 1
        row["order"] = f"{name} ({seen[fold(name)]})" if seen[fold(name)] > 1 else name


def _add_period_ends(rows: list[OpenRow], extract: Extract, tables: Tables, findings: Findings) -> None:
    periods = {fold(row.get("period")): row for row in tables.get("periods", ())}
    for row, origin in zip(rows, extract.origins, strict=True):
        if (name := row.pop(PERIOD, None)) is None:
            continue
        if fold(name) in periods:
            end = periods[fold(name)].get("end")
            row["due"] = as_datetime(end) if isinstance(end, date) else end
        else:
            hint = did_you_mean(spell(name), (spell(period.get("period")) for period in periods.values()))
            findings.refuse(origin.place(PERIOD), f'"{name}" is not a period.{hint}')


def warn_of_blank_attribute(outline: Outline, tables: Tables, findings: Findings) -> None:
    """A blank allergen may be meant as none, but no row of a matrix would then call for the wash before it."""
    if outline.attribute is None or outline.layout != Layout.MATRIX:
        return
    made = {fold(row.get("product")) for row in tables.get("routes", ())}
    blank = (spell(row.get("product")) for row in tables.get("products", ()) if not row.get(outline.attribute))
    if names := [name for name in blank if fold(name) in made]:
        message = f'"{outline.attribute}" is blank for {listing(names)}, so this matrix does not apply there.'
        findings.warn(outline.sheet.place(outline.header_row), message)


def with_plant_type(tables: Tables, existing: Tables, chosen: PlantType | None, findings: Findings) -> Tables:
    """Where the file names no type, a plant keeps its own. The default holds until a cell needs a process plant."""
    if setting_of(tables, "plant_type") is not None:
        return tables
    if kept := setting_of(existing, "plant_type") if existing else chosen:
        return with_setting(tables, "plant_type", spell(kept))
    if not needs_process(tables) or needs_process(existing):
        return tables
    findings.warn(None, 'There is no setting "plant_type". Going by its tables, this is a process plant.')
    return with_setting(tables, "plant_type", str(PlantType.PROCESS))


def with_start(tables: Tables, earlier: Cell, findings: Findings) -> Tables:
    """Dates need a start to count from. Where the file has none, the plant keeps its earlier one or is given one."""
    if setting_of(tables, "start") is not None:
        return tables
    if earlier is not None:
        return with_setting(tables, "start", earlier)
    moments = [(t.name, name) for t in TABLES.values() for name, c in t.columns.items() if c.kind == Kind.MOMENT]
    days = {spot: _days(tables, *spot) for spot in (*moments, ("settings", "value"))}
    if not any(days.values()):
        return tables
    today, orders = date.today(), tables.get("orders", ())
    releases = days["orders", "release"]
    begun = [
        *days["orders", "due"],
        *releases,
        *days["actuals", "start"],
        *days["pins", "start"],
        *days["settings", "value"],
    ]
    if days["periods", "start"]:
        start, reason = min(days["periods", "start"]), "when the first period begins"
    elif begun and (min(begun) < today or 0 < len(releases) == len(orders)):
        start, reason = min(begun), "the earliest date of any order or run"
    else:
        start, reason = today, "today"
    findings.warn(
        None, f'There is no setting "start", so the plan starts on {start}, {reason}. Set it if that is wrong.'
    )
    return with_setting(tables, "start", datetime.combine(start, time()))


def _days(tables: Tables, table: str, name: str) -> list[date]:
    """A mistyped year must not become the start: it is left for the inspection to report."""
    days = sorted(as_datetime(c).date() for row in tables.get(table, ()) if isinstance(c := row.get(name), date))
    return [day for day in days if day.year > _SERIAL_YEARS and days[len(days) // 2] - day < timedelta(hours=MAX_HOURS)]
