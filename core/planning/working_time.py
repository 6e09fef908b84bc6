"""A unit's weekly shifts and holidays, as a calendar editor reads and writes them.

A place is a unit, a stage, or None for every unit. Writing to one leaves the other units' hours as they were.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from core.planning.editor import Editor
from core.planning.naming import units_of
from core.plant import Plant, Tables, build_plant
from core.plant.records import WEEKDAYS, Downtime, Shift


class WeeklyShift(NamedTuple):
    """A shift that comes back every week."""

    weekday: int
    """Monday is 0."""
    start: float
    """The clock time in hours."""
    end: float
    """On the next day unless after the start."""


def weekly_shifts(plant: Plant, place: str | None) -> list[WeeklyShift]:
    """The shifts that all units of the place work. Without any, a unit works round the clock."""
    by_unit = (
        {_weekly(shift) for shift in plant.shifts if shift.day and name in plant.units_named(shift.unit)}
        for name in units_of(plant, place)
    )
    return sorted(set.intersection(*by_unit))


def with_weekly_shifts(tables: Tables, place: str | None, shifts: Iterable[WeeklyShift]) -> Tables:
    """The tables in which the units of a place work these shifts every week, and other units as before."""
    plant = build_plant(tables)
    units, wanted = units_of(plant, place), set(shifts)
    staying = wanted.intersection(weekly_shifts(plant, place))

    def revised(shift: Shift) -> Iterable[Shift]:
        untouched = not shift.day or _weekly(shift) in staying or set(plant.units_named(shift.unit)).isdisjoint(units)
        return [shift] if untouched else for_other_units(plant, shift, units)

    editor = Editor(tables, plant)
    editor.revise("shifts", revised)
    added = sorted(wanted - staying)
    editor.add("shifts", (Shift(unit=place, day=WEEKDAYS[day], start=start, end=end) for day, start, end in added))
    return editor.tables


def holidays(plant: Plant, place: str | None) -> dict[date, str]:
    """The days that all units of the place have off, with the reason: stops from midnight to midnight."""
    by_unit = [
        {
            day: stop.reason or ""
            for stop in plant.downtime
            if name in plant.units_named(stop.unit)
            for day in _days_of(plant, stop)
        }
        for name in units_of(plant, place)
    ]
    return {day: reason for day, reason in sorted(by_unit[0].items()) if all(day in days for days in by_unit)}


def with_holidays(tables: Tables, place: str | None, days: Mapping[date, str]) -> Tables:
    """The place has these holidays in place of those that `holidays` gives."""
    plant = build_plant(tables)
    units, had = units_of(plant, place), holidays(plant, place)
    gone = {day for day, reason in had.items() if days.get(day) != reason}

    def on(day: date, stop: Downtime) -> Downtime:
        start = plant.hours_of(datetime.combine(day, time()))
        return replace(stop, start=start, end=start + 24)

    def revised(stop: Downtime) -> list[Downtime]:
        covered = [name for name in plant.units_named(stop.unit) if name in units]
        if not covered or gone.isdisjoint(_days_of(plant, stop)):
            return [stop]
        left = [on(day, stop) for day in _days_of(plant, stop) if day not in gone]
        others = list(for_other_units(plant, stop, units))
        return others + ([replace(day, unit=name) for name in covered for day in left] if others else left)

    editor = Editor(tables, plant)
    editor.revise("downtime", revised)
    added = sorted(day for day in days if day in gone or day not in had)
    editor.add("downtime", (on(day, Downtime(unit=place, start=0, end=0, reason=days[day] or None)) for day in added))
    return editor.tables


def for_other_units(plant: Plant, record: Any, units: Collection[str]) -> Iterator[Any]:
    """A row of Shifts or Downtime once for each unit that it covers, except these."""
    return (replace(record, unit=name) for name in plant.units_named(record.unit) if name not in units)


def _weekly(shift: Shift) -> WeeklyShift:
    return WeeklyShift(WEEKDAYS.index(shift.day or ""), shift.start, shift.end)


def _days_of(plant: Plant, stop: Downtime) -> list[date]:
    start, end = plant.date_of(stop.start), plant.date_of(stop.end)
    if stop.repeat or start.time() != time() or end.time() != time():
        return []
    return [start.date() + timedelta(days=n) for n in range((end - start).days)]
