"""Shifts as they are pinned to the wall: `Mon-Fri`, `14.30` and `23:59`."""

import re

from core.plant.records import WEEKDAYS
from core.sheets.findings import Findings
from core.sheets.layouts.outline import Extract, Record
from core.sheets.mapping import DAY, Question
from core.sheets.sheet import Raw, text_of
from core.sheets.values.measures import hours_in
from core.sheets.values.weekdays import read_weekdays

_POINTED = re.compile(r"(\d\d?)[.,](\d\d?)(?: ?uhr)?", re.IGNORECASE)
_MILITARY = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_NUMBERED = re.compile(r"[0-7](?: ?[-–,;/] ?[0-7])*")
_SUFFIX = re.compile(r" ?uhr$", re.IGNORECASE)
_OPTIONS = ((True, "Hours and minutes"), (False, "Decimal hours"))


def spell_clocks(extract: Extract, findings: Findings) -> None:
    """Write `14.30` and `1430` as 14:30. The start and the end are written alike, so one answer serves both."""
    clocks = [series for series in extract.series if series.field in ("start", "end")]
    is_clock_usual = extract.outline.table.name == "shifts" or DAY in extract.outline.fields
    if not is_clock_usual and not any(series.raws for series in extract.series if series.field == "repeat"):
        return
    for series in clocks if is_clock_usual else ():
        for index, raw in series.raws.items():
            if found := _MILITARY.fullmatch(text_of(raw)):
                series.raws[index] = f"{found[1]}:{found[2]}"
            elif isinstance(raw, str):
                series.raws[index] = _SUFFIX.sub("", raw) or raw
    pointed = [
        (series, index, found)
        for series in clocks
        for index, raw in series.raws.items()
        if (found := _POINTED.fullmatch(text_of(raw))) and int(found[2]) and not hours_in(series.measure)
    ]
    if not pointed:
        return
    answers = (extract.outline.choices.column(series.key).clock_with_point for series in clocks)
    is_clock = next((answer for answer in answers if answer is not None), None)
    if is_clock is None:
        cells = [raw for series in clocks for raw in series.raws.values()]
        is_clock, is_sure = _judged([found[2] for _, _, found in pointed], cells)
        if not is_clock_usual and not (is_clock and is_sure):  # these are hours from the start, unless plainly not
            return
        if not (is_sure and is_clock_usual):
            series, index, found = pointed[0]
            hours = float(f"0.{found[2]}")
            readings = {True: f"{found[1]}:{found[2]:0<2}", False: f"{found[1]}:{round(hours * 60):02}"}
            text = f'"{found[0]}" could be {readings[True]} or, in decimal hours, {readings[False]}.'
            text += "" if is_clock is None else f" It is read as {readings[is_clock]}."
            question = Question(extract.outline.sheet.name, series.key, "clock_with_point", text, _OPTIONS, is_clock)
            findings.ask(extract.origins[index].place(series.field), question, "Write it with a colon.")
    for series, index, found in pointed if is_clock else ():
        series.raws[index] = f"{found[1]}:{found[2]:0<2}"


def _judged(fractions: list[str], cells: list[Raw]) -> tuple[bool | None, bool]:
    """Whether what follows the point is minutes, and whether that is sure. Shifts change on a round minute."""
    hundredths = [int(f"{fraction:0<2}") for fraction in fractions]
    if max(hundredths) >= 60:
        return False, True
    is_round_as_clock = all(part % 5 == 0 for part in hundredths)
    is_round_as_decimal = all(part % 25 == 0 for part in hundredths)
    is_padded = any(isinstance(cell, str) and re.match(r"0\d[.,]\d\d", cell) for cell in cells)
    has_two_digits = all(len(fraction) == 2 for fraction in fractions)
    if is_round_as_decimal:
        return (None, False) if is_padded else (False, "50" not in fractions)
    if is_round_as_clock or is_padded or set(hundredths) == {59}:
        return True, has_two_digits
    return None, False


def name_days(extract: Extract, findings: Findings) -> None:
    """Odoo counts weekdays from Monday as 0, SAP from Monday as 1, and Excel from Sunday as 1."""
    for series in (series for series in extract.series if series.field == "day"):
        texts = {index: text for index, raw in series.raws.items() if _NUMBERED.fullmatch(text := text_of(raw))}
        if not texts:
            continue
        monday = extract.outline.choices.column(series.key).monday
        if monday is None:
            monday = 0 if series.key == "dayofweek" or any("0" in text for text in texts.values()) else 1
            text = f"The days are numbers. Monday is taken to be {monday}."
            options = tuple((number, f"Monday is {number}") for number in range(3))
            question = Question(extract.outline.sheet.name, series.key, "monday", text, options, monday)
            findings.ask(extract.origins[next(iter(texts))].place("day"), question, "Write their names if not.")
        for index, text in texts.items():
            series.raws[index] = "".join(
                WEEKDAYS[(int(sign) - monday) % 7] if sign.isdecimal() else sign for sign in text
            )


def without_gaps(records: list[Record]) -> list[Record]:
    """An end names the last second or minute that is worked, where the day or another shift begins right after."""
    starts = {round(start * 60) for row, _ in records if isinstance(start := row.get("start"), float) and start < 24}
    for row, _ in records:
        if isinstance(end := row.get("end"), float) and 0 < end < 24:
            minute, second = divmod(round(end * 3600), 60)
            is_last_minute = not second and minute % 5 == 4 and minute + 1 in (*starts, 24 * 60)
            if second == 59 or is_last_minute:
                row["end"] = (minute + 1) / 60
    return records


def day_by_day(records: list[Record]) -> list[Record]:
    """One row for each of the days that a row names, in its cell or by a mark under each weekday."""
    meanings = read_weekdays(day for row, _ in records if isinstance(day := row.get("day"), str))
    found: list[Record] = []
    for row, origin in records:
        marks = {day: row.pop(day) for day in WEEKDAYS if isinstance(row.get(day), bool)}
        days = [*meanings.get(str(row.get("day")), ()), *(day for day, is_worked in marks.items() if is_worked)]
        if days and "date" not in row:
            found += (({**row, "day": day}, origin) for day in dict.fromkeys(days))
        elif not marks or "date" in row or "day" in row:
            found.append((row, origin))
    return found
