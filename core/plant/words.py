"""Numbers, durations and moments as they read in a sentence for a planner."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from math import inf

from core.plant.columns import Kind
from core.plant.plant import Plant


@dataclass(frozen=True, slots=True)
class Notation:
    """How a reader writes numbers and dates. The sentences around them stay English."""

    decimal: str = "."
    thousands: str = ","
    moment: Callable[[datetime], str] = lambda when: f"{when:%a} {when.day} {when:%b %H:%M}"
    day: Callable[[date], str] = lambda when: f"{when:%a} {when.day} {when:%b}"


_notation = Notation()


def use_notation(notation: Notation) -> None:
    """For the whole process, as a locale is: set it once, at the start."""
    global _notation
    _notation = notation


def number(value: float, decimals: int = 3) -> str:
    """1199.9999997 reads as 1,200."""
    if value == inf:
        return "unlimited"
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals else text
    return _notation.decimal.join(part.replace(",", _notation.thousands) for part in text.split("."))


def duration(hours: float) -> str:
    seconds = round(abs(hours) * 3600)
    if 0 < seconds < 60:
        return f"{seconds} s"
    whole, minutes = divmod(round(seconds / 60), 60)
    if not whole:
        return f"{minutes} min"
    return f"{number(whole)} h {minutes} min" if minutes else f"{number(whole)} h"


def moment(plant: Plant, hours: float) -> str:
    return _notation.moment(plant.minute_of(hours))


def due_date(plant: Plant, hours: float) -> str:
    when = plant.due_date(hours)
    return _notation.moment(when) if isinstance(when, datetime) else _notation.day(when)


def quantity(plant: Plant, value: float) -> str:
    return f"{number(value)} {plant.settings.quantity_unit}".strip()


def cell(plant: Plant, kind: Kind, value: str | float | None, decimals: int = 3) -> str:
    """A record's or a listing's value; empty if it has none."""
    if value is None or isinstance(value, str):
        return value or ""
    if kind == Kind.DATE:
        return _notation.day(plant.minute_of(value))
    if kind == Kind.DUE:
        return due_date(plant, value)
    return moment(plant, value) if kind == Kind.MOMENT else number(value, decimals)


def counted(count: int, noun: str) -> str:
    """For nouns whose plural adds an s."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def listing(names: Iterable[str], most: int = 6) -> str:
    """ "A, B and C", cut short where there are many."""
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))
