"""One cell of a table, checked against its column and turned into the value that a record holds."""

from datetime import date, datetime, time, timedelta
from math import inf, isnan
from typing import Any

from core.plant.columns import Column, Kind
from core.plant.names import NameBook, did_you_mean
from core.plant.schema import Cell, Row, choice_among, spell

MAX_HOURS = 10 * 8760
"""No duration, and no moment's distance from the start, is longer."""
MAX_NUMBER = 1e12


class CellError(ValueError):
    """A cell does not hold what its column needs. The message is for the planner."""


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_empty(row: Row) -> bool:
    """Such a row gives no record."""
    return all(map(is_blank, row.values()))


def value_of(column: Column, cell: Cell, names: NameBook, start: datetime | None) -> Any:
    """The value of a cell that is not blank. Moments become hours from `start`."""
    match column.kind:
        case Kind.NAME:
            if (name := names.resolve(column, cell)) is None:
                raise CellError(names.complaint(column, cell))
            return name
        case Kind.TEXT:
            return cell if isinstance(cell, str) else spell(cell)
        case Kind.CHOICE:
            return _choice(column, cell)
        case Kind.FLAG if isinstance(cell, bool):
            return cell
        case Kind.DATE if isinstance(cell, date):
            return _date_and_time(column, cell)
        case Kind.MOMENT if isinstance(cell, date):
            return _hours_from(start, _date_and_time(column, cell))
    is_number = isinstance(cell, int | float) and not isinstance(cell, bool) and not isnan(cell)
    if not is_number or column.kind in (Kind.FLAG, Kind.DATE):
        raise CellError(f'"{spell(cell)}" is not {column.kind.value}.')
    return _number(column, float(cell))  # type: ignore[arg-type]


def _choice(column: Column, cell: Cell) -> str:
    if (choice := choice_among(column.choices, cell)) is None:
        hint = did_you_mean(spell(cell), column.choices)
        raise CellError(f'"{spell(cell)}" is not one of {", ".join(column.choices)}.{hint}')
    return choice


def _date_and_time(column: Column, cell: date) -> datetime:
    if not 1900 <= cell.year <= 2200:
        raise CellError(f"The year {cell.year} is out of range. Check the date.")
    if isinstance(cell, datetime):
        return cell.replace(tzinfo=None)
    return datetime.combine(cell, time()) + timedelta(days=column.end_of_day)


def _hours_from(start: datetime | None, moment: datetime) -> float:
    if start is None:
        raise CellError('A date needs the setting "start", the date on which the plan begins. Add it to Settings.')
    hours = (moment - start) / timedelta(hours=1)
    if abs(hours) > MAX_HOURS:
        raise CellError(f"{moment:%Y-%m-%d} lies more than ten years from the plan's start, {start:%Y-%m-%d}.")
    return hours


def _number(column: Column, number: float) -> float | int:
    if number == inf and column.unlimited:
        return number
    if column.kind in (Kind.DURATION, Kind.MOMENT) and abs(number) > MAX_HOURS:
        raise CellError(f"{number:g} hours is more than ten years, the longest horizon.")
    if abs(number) > MAX_NUMBER:
        raise CellError(f"{number:g} is too large; the limit is {MAX_NUMBER:g}.")
    if number < 0 and column.kind != Kind.MOMENT:
        raise CellError(f"{number:g} is negative; it must be {'above 0' if column.positive else '0 or more'}.")
    if number == 0 and column.positive:
        raise CellError("It must be above 0.")
    if column.kind != Kind.WHOLE:
        return number
    if not number.is_integer():
        raise CellError(f"{number:g} is not a whole number.")
    return int(number)
