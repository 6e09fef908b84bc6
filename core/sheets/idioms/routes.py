"""Routings as ERP systems keep them: times per piece, steps from 0, and steps that only book something."""

from core.plant import TABLES, PlantType, Tables
from core.plant.grouping import grouped
from core.plant.schema import fold, plant_type_of, spell
from core.plant.words import listing
from core.sheets.findings import Findings
from core.sheets.layouts.outline import Extract, Record
from core.sheets.mapping import BASE_QUANTITY, PER_PIECE
from core.sheets.sheet import Raw, text_of

_BOOKING_CELLS = frozenset({"product", "step", "unit", "min_wait", "may_pause"})


def count_steps_from_one(extracts: list[Extract], findings: Findings) -> None:
    """Step 0 becomes step 1 in every table of the file, and the others move up if 1 is taken."""
    steps = [(e, s) for e in extracts for s in e.series if s.field in ("step", "from_step")]
    places = {
        _step(raw): (extract, index)
        for extract, series in steps
        if extract.outline.table.name == "routes"
        for index, raw in reversed(series.raws.items())
    }
    if 0 not in places:
        return
    for _, series in steps:
        for index, raw in series.raws.items():
            if (step := _step(raw)) is not None and (step == 0 or 1 in places):
                series.raws[index] = step + 1.0
    extract, index = places[0]
    others = "each step's number is raised by one" if 1 in places else "step 0 is read as step 1"
    findings.warn(extract.origins[index].place("step"), f"Steps count from 1 here, so {others}.")


def _step(raw: Raw) -> int | None:
    text = text_of(raw).removesuffix(".0")
    return int(text) if text.isdecimal() and len(text) < 10 else None


def with_rates(records: list[Record], findings: Findings) -> list[Record]:
    """A time for each piece, or for a base quantity, is a rate."""
    for row, origin in records:
        base = row.pop(BASE_QUANTITY, None)
        field = "time" if base is not None and PER_PIECE not in row else PER_PIECE
        hours, amount = row.pop(field, None), 1.0 if base is None else base
        if hours is None or origin.place(field) in findings.explained:
            continue
        if not isinstance(hours, float) or hours < 0:
            findings.refuse(origin.place(field), f'"{spell(hours)}" is not a length of time.')
        elif not isinstance(amount, float) or amount <= 0:
            findings.refuse(origin.place(BASE_QUANTITY), f'"{spell(amount)}" is not a quantity above 0.')
        elif not hours:
            row.setdefault("time", 0.0)
        elif "rate" not in row:
            row["rate"] = float(f"{amount / hours:.12g}")
        elif not isinstance(rate := row["rate"], float) or abs(rate * hours / amount - 1) > 0.01:
            findings.refuse(origin.place(field), "This time does not agree with the row's rate. Clear one of them.")
    return records


def without_bookings(records: list[Record], tables: Tables, findings: Findings) -> list[Record]:
    """A step whose time is 0 on every unit is no run. A wait after it is one after the step before."""
    if plant_type_of(tables) == PlantType.TANKS or not any(row.get("time") == 0 for row, _ in records):
        return records
    dropped: list[Record] = []
    for rows in grouped(records, lambda record: fold(record[0].get("product"))).values():
        steps = grouped(rows, lambda record: record[0].get("step", 1.0))
        if not all(isinstance(step, float) for step in steps) or all(map(_is_booking, rows)):
            continue
        before: list[Record] = []
        for step in sorted(steps, key=lambda step: float(str(step))):
            waits = {row.get("min_wait", 0.0) for row, _ in steps[step]}
            if all(map(_is_booking, steps[step])) and len(waits) == 1 and _hand_back(waits.pop(), before):
                dropped += steps[step]
            else:
                before = steps[step]
    if dropped:
        names = listing(
            dict.fromkeys(f"{spell(row.get('step', 1.0))} of {spell(row.get('product'))}" for row, _ in dropped)
        )
        findings.warn(dropped[0][1].place("time"), f"Steps that take no time are not planned: step {names}.")
    gone = {id(row) for row, _ in dropped}
    return [record for record in records if id(record[0]) not in gone]


def _is_booking(record: Record) -> bool:
    row, columns = record[0], TABLES["routes"].columns
    return row.get("time") == 0 and all(row[name] == columns[name].default for name in row.keys() - _BOOKING_CELLS)


def _hand_back(wait: object, before: list[Record]) -> bool:
    """Whether the step before could take the wait over. One with a longest wait of its own cannot."""
    if not wait:
        return True
    earlier = [row.get("min_wait", 0.0) for row, _ in before if "max_wait" not in row]
    hours = [cell for cell in earlier if isinstance(cell, float)]
    if not isinstance(wait, float) or not before or len(hours) < len(before):
        return False
    for (row, _), own in zip(before, hours, strict=True):
        row["min_wait"] = own + wait
    return True
