"""Weekdays in text: one, a list or a range, in English, German, French or Spanish."""

import re
from collections.abc import Iterable
from unicodedata import combining, normalize

from core.plant.records import WEEKDAYS

_LANGUAGES = [
    [day.casefold() for day in WEEKDAYS],
    ["montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"],
    ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
    ["lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo"],
]
_GROUPS = {
    word: days
    for words, days in (
        ("weekday, weekdays, workdays, working days, wochentags, en semaine, jours ouvres, laborables", range(5)),
        ("weekend, weekends, week-end, wochenende, fin de semana", range(5, 7)),
        ("daily, every day, all, all days, all week, taglich, tous les jours, todos los dias, diario", range(7)),
    )
    for word in words.split(", ")
}
_OPENING = re.compile(r"^(?:from|von|du|de) ")
_AND = re.compile(r"\s*[,;/&+]\s*|\s+(?:and|und|et|y)\s+")
_UNTIL = re.compile(r"\s*(?:[-–—]|\.\.+)\s*|\s+(?:to|through|thru|till|until|bis|au|a|al)\s+")


def without_accents(text: str) -> str:
    return text if text.isascii() else "".join(sign for sign in normalize("NFKD", text) if not combining(sign))


def read_weekdays(texts: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """The days that each text names, for those that can be read in one way only.

    `Do` is Thursday in German and Sunday in Spanish, so the texts are read in the language that most of them are in.
    """
    distinct = set(texts)
    readings = [{text: days for text in distinct if (days := _days(text, names))} for names in _LANGUAGES]
    most = max(map(len, readings))
    likely = [reading for reading in readings if len(reading) == most]
    found = {}
    for text in distinct:
        meanings = {r[text] for r in likely if text in r} or {r[text] for r in readings if text in r}
        if len(meanings) == 1:
            found[text] = tuple(WEEKDAYS[day] for day in meanings.pop())
    return found


def _days(text: str, names: list[str]) -> tuple[int, ...]:
    days: list[int] = []
    for part in _AND.split(_OPENING.sub("", " ".join(without_accents(text).casefold().split()))):
        if part in _GROUPS:
            days += _GROUPS[part]
            continue
        ends = _UNTIL.split(part)
        numbers = [_day(word, names) for word in (ends if len(ends) > 1 else part.split())]
        known = [number for number in numbers if number is not None]
        if not known or len(known) < len(numbers):
            return ()
        if len(ends) == 2:  # Sun-Thu runs on over the week's end
            known = [(known[0] + n) % 7 for n in range((known[1] - known[0]) % 7 + 1)]
        days += known
    return tuple(dict.fromkeys(days))


def _day(word: str, names: list[str]) -> int | None:
    word = word.strip(". ")
    fitting = [number for number, name in enumerate(names) if name.startswith(word) or word == f"{name}s"]
    return fitting[0] if len(fitting) == 1 and word else None
