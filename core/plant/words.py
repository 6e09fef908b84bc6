"""Numbers, durations and moments as they read in a sentence for a planner."""

from collections.abc import Iterable
from math import inf

from core.plant.plant import Plant


def number(value: float, decimals: int = 3) -> str:
    """1199.9999997 reads as 1,200."""
    if value == inf:
        return "unlimited"
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def duration(hours: float) -> str:
    seconds = round(abs(hours) * 3600)
    if 0 < seconds < 60:
        return f"{seconds} s"
    whole, minutes = divmod(round(seconds / 60), 60)
    if not whole:
        return f"{minutes} min"
    return f"{whole:,} h {minutes} min" if minutes else f"{whole:,} h"


def moment(plant: Plant, hours: float) -> str:
    when = plant.date_of(round(hours * 60) / 60)
    return f"{when:%a} {when.day} {when:%b %H:%M}"


def quantity(plant: Plant, value: float) -> str:
    return f"{number(value)} {plant.settings.quantity_unit}".strip()


def money(plant: Plant, value: float) -> str:
    return f"{number(value, 2)} {plant.settings.currency}".strip()


def counted(count: int, noun: str) -> str:
    """For nouns whose plural adds an s."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(names: Iterable[str], most: int = 6) -> str:
    """ "A, B and C", cut short where there are many."""
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))
