"""Holidays and other stops, given by their days."""

import re
from datetime import date, datetime, time, timedelta

from core.plant import TABLES, Cell
from core.sheets.findings import Findings
from core.sheets.headers import squeezed, table_named
from core.sheets.layouts.outline import Extract, Record, Series
from core.sheets.mapping import Question
from core.sheets.values.dates import as_datetime, split_range

_DAY = timedelta(days=1)
_HOLIDAY = re.compile(
    r"holiday|closed|closure|vacation|christmas|easter|ferien|feiertag|urlaub|féri|congé|festivo", re.I
)
_OPTIONS = ((True, "That day is the last of the stop"), (False, "Work begins again on that day"))


def split_ranges(extract: Extract) -> None:
    """`24.12.2027 - 26.12.2027` in one cell is a start and an end."""
    by_field = {series.field: series for series in extract.series}
    if (starts := by_field.get("start")) is None:
        return
    for index, raw in starts.raws.items():
        if parts := split_range(raw):
            if "end" not in by_field:
                by_field["end"] = Series("end", TABLES["downtime"].columns["end"], starts.key, starts.measure)
                extract.series.append(by_field["end"])
            if index not in by_field["end"].raws:
                starts.raws[index], by_field["end"].raws[index] = parts


def without_gaps(records: list[Record]) -> list[Record]:
    """What ends at 23:59 ends with its day."""
    for row, _ in records:
        if isinstance(end := row.get("end"), datetime) and end.time() >= time(23, 59) and end.date() < date.max:
            row["end"] = as_datetime(end.date()) + _DAY
    return records


def with_whole_days(records: list[Record], extract: Extract, findings: Findings) -> list[Record]:
    """A date alone is that whole day. Whether a stop lasts through the date at its end is asked."""
    outline = extract.outline
    key = next((series.key for series in extract.series if series.field == "end"), "")
    named = table_named(outline.sheet.name)
    # The plant's own sheet says "when the unit can work again" over its column End.
    is_ours = bool(named and named[1] == 0 and squeezed(key) == "end")
    moments = (row.get(name) for row, _ in records for name in ("start", "end"))
    has_no_times = all(_midnight(cell) for cell in moments if isinstance(cell, date))
    spans = []
    for row, origin in records:
        start, end = _midnight(row.get("start")), _midnight(row.get("end"))
        if start and ("end" not in row or end == start):
            row["end"] = start + _DAY
        elif end and (not isinstance(row["end"], datetime) or (has_no_times and not is_ours)):
            spans.append((row, origin, end))
    last_day = outline.choices.column(key).last_day
    if spans and last_day is None:
        last_day = not is_ours or all(_HOLIDAY.search(str(row.get("reason"))) for row, _, _ in spans)
        _, origin, end = spans[0]
        text = f"The stop ends on {end.date()}, with no time. That day is read as {'closed' if last_day else 'worked'}."
        question = Question(outline.sheet.name, key, "last_day", text, _OPTIONS, last_day)
        findings.ask(origin.place("end"), question, "Add a time of day to say when work begins again.")
    for row, _, end in spans if last_day else ():
        row["end"] = end + _DAY
    return records


def _midnight(cell: Cell) -> datetime | None:
    """The start of the day, if the cell is a date with no other time than 00:00."""
    if isinstance(cell, date) and cell.year < date.max.year and as_datetime(cell).time() == time():
        return as_datetime(cell)
    return None
