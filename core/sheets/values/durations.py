"""Lengths of time in text, as hours."""

import re
from datetime import timedelta
from fractions import Fraction

from core.sheets.values.numbers import read_number

SECONDS_IN = {
    word: seconds
    for seconds, words in {
        1: "s sec secs second seconds sek sekunden secondes seg segundos",
        60: "m min mins minute minutes minuten minutos",
        3600: "h hr hrs hour hours std stunde stunden heure heures hora horas",
        86400: "d day days tage jours días",
        604800: "w wk wks week weeks",
    }.items()
    for word in words.split()
}

_CLOCK = re.compile(r"(-)?(?:(\d{1,4}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h(?:rs?)?)?")
_HALF_DAY = re.compile(r"(0?[1-9]|1[0-2])(?::([0-5]\d))?(?::([0-5]\d))? ?([ap])\.?m\.?")
_HOURS_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]\d)")
_PART = re.compile(r"(-?[\d.,][\d.,'’ ]*)([a-z]+)\.? ?")
_ISO = re.compile(r"(-)?P(?=.)(?:(\d{1,6})D)?T?(?:(\d{1,7})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d*)?)S)?")
_LONGEST = 60


def read_clock(text: str) -> float | None:
    """`1:30`, `26:00:00` or `10 pm`."""
    text = " ".join(text.casefold().split())
    if found := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups()[1:])
        return (-1 if found[1] else 1) * (days * 86400 + hours * 3600 + minutes * 60 + seconds) / 3600
    if found := _HALF_DAY.fullmatch(text):
        hours, minutes, seconds = (float(part or 0) for part in found.groups()[:3])
        return ((hours % 12 + 12 * (found[4] == "p")) * 3600 + minutes * 60 + seconds) / 3600
    return None


def read_iso_duration(text: str) -> timedelta | None:
    """`PT1H30M`, as OpenDocument and Strict Open XML write a time cell."""
    if not (found := _ISO.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    return (-1 if found[1] else 1) * timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds, 3))


def read_duration(text: str, decimal: str) -> float | None:
    """A duration that says its own unit: `1:30`, `90 min`, `1 h 30 min` or `1h30`. A bare number is not one."""
    if (iso := read_iso_duration(text)) is not None:
        return iso / timedelta(hours=1)
    text = " ".join(text.casefold().split())
    if len(text) > _LONGEST:
        return None
    if found := _HOURS_MINUTES.fullmatch(text):
        text = f"{found[1]}:{found[2]}"
    if (hours := read_clock(text)) is not None:
        return hours
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or (len(parts) > 1 and "-" in text):
        return None
    seconds = Fraction(0)
    for figures, unit in parts:
        if (amount := read_number(figures, decimal)) is None or unit not in SECONDS_IN:
            return None
        seconds += Fraction(amount) * SECONDS_IN[unit]
    return float(seconds / 3600)
