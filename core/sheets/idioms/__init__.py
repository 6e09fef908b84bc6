"""Ways of writing that planners and their systems have, and what each means in the plant's tables.

They are settled on import alone, so the tables of a stored project never change their meaning.
"""

from core.plant import Tables
from core.sheets.findings import Findings
from core.sheets.idioms import codes, offsets, order_lines, routes, shifts, stops
from core.sheets.layouts.outline import Extract, Known, Record


def respell(extracts: list[Extract], known: Known, findings: Findings) -> None:
    """Rewrite the cells that would be misread one by one, because their meaning depends on the others."""
    offsets.settle(extracts, findings)
    routes.count_steps_from_one(extracts, findings)
    for extract in extracts:
        codes.undress(extract, known)
        shifts.spell_clocks(extract, findings)
        if extract.outline.table.name == "shifts":
            shifts.name_days(extract, findings)
        elif extract.outline.table.name == "downtime":
            stops.split_ranges(extract)


def as_meant(records: list[Record], extract: Extract, tables: Tables, findings: Findings) -> list[Record]:
    """A sheet's rows, once their cells are read, as its table has them. `tables` are the plant's so far."""
    match extract.outline.table.name:
        case "shifts":
            return shifts.day_by_day(shifts.without_gaps(records))
        case "downtime":
            return stops.without_gaps(stops.with_whole_days(records, extract, findings))
        case "resources" | "periods":
            return stops.without_gaps(records)
        case "routes":
            return routes.without_bookings(routes.with_rates(records, findings), tables, findings)
        case "orders":
            return order_lines.named_apart(records, tables, findings)
        case "actuals" | "pins":
            return order_lines.with_lines_named(records, tables)
    return records
