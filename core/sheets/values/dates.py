"""Dates in text, and the serial numbers under which spreadsheets keep them."""

import re
from datetime import date, datetime, time, timedelta

from core.sheets.values.durations import read_clock

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)

MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan january januar janv janvier ene enero",
            "feb february februar févr février febrero",
            "mar march mär märz mrz mars marzo mrt",
            "apr april avr avril abr abril",
            "may mai mayo mei",
            "jun june juni juin junio",
            "jul july juli juil juillet julio",
            "aug august août ago agosto",
            "sep sept september septembre septiembre",
            "oct october okt oktober octobre octubre",
            "nov november novembre noviembre",
            "dec december dez dezember déc décembre dic diciembre",
        ),
        1,
    )
    for name in names.split()
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = r"(?:(?:t|,? (?:at )?)(?P<time>\d.*?)(?: ?(?:z|utc|[+-]\d\d:?\d\d))?)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[^\W\d_]+)"
_EITHER_WAY = re.compile(rf"(?P<day>\d\d?)(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?{_YEAR}{_TIME}")
_ONE_WAY = [
    re.compile(pattern + _TIME)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[^\W\d_]+)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20|21)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}[-/. ]{{0,2}}{_MONTH}[-/., ]{{0,3}}{_YEAR}",
        rf"{_MONTH}[-/. ]{{1,2}}{_DAY}[-/., ]{{1,2}}{_YEAR}",
    )
]
_POINTED_CLOCK = re.compile(r"^(\d\d?)[.h](\d\d)$")
_UNTIL = re.compile(r"\s+(?:-|to|until|bis|au|al|a)\s+|\s*[–—]\s*|(?<=[./]\d{4})-")
_LONGEST = 60


def read_date(text: str, day_first: bool) -> date | None:
    """A date, or a datetime where the text gives a time. A time zone is dropped: plans keep the clock as written."""
    text = _plain(text)
    if found := _EITHER_WAY.fullmatch(text):
        day, month = (found["day"], found["month"]) if day_first else (found["month"], found["day"])
        return _assemble(found["year"], month, day, found["time"])
    for pattern in _ONE_WAY:
        if found := pattern.fullmatch(text):
            return _assemble(found["year"], found["month"], found["day"], found["time"])
    return None


def is_date(cell: object) -> bool:
    """Whether a cell is a date, or text that is one with either the day or the month first."""
    return isinstance(cell, date) or (isinstance(cell, str) and any(read_date(cell, first) for first in (True, False)))


def split_range(cell: object) -> list[str]:
    """The first and the last date of `24.12.2027 - 26.12.2027`; nothing for any other cell."""
    parts = _UNTIL.split(cell) if isinstance(cell, str) and len(cell) <= 2 * _LONGEST else []
    return parts if len(parts) == 2 and all(map(is_date, parts)) else []


def possible_orders(text: str) -> tuple[bool, ...]:
    """The values of `day_first` that a text allows: both for `3/4/27`, and none where it makes no difference."""
    found = _EITHER_WAY.fullmatch(_plain(text))
    if not found or int(found["day"]) == int(found["month"]):
        return ()
    return tuple(day_first for day_first in (True, False) if read_date(text, day_first))


def from_serial(serial: float, epoch: datetime) -> datetime:
    """To the second, as a serial number's last digits are noise."""
    return epoch + timedelta(seconds=round(serial * 86400))


def as_datetime(moment: date) -> datetime:
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())


def show_date(moment: date) -> str:
    if not isinstance(moment, datetime):
        return moment.isoformat()
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def _plain(text: str) -> str:
    text = " ".join(text.casefold().split())
    return _WEEKDAY.sub("", text) if len(text) <= _LONGEST else ""


def _assemble(year: str, month: str, day: str, clock: str | None) -> date | None:
    try:
        number = int(month) if month.isdecimal() else MONTHS.get(month, 0)
        found = date(int(year) + 2000 * (len(year) == 2), number, int(day))
        if clock is None:
            return found
        hours = read_clock(_POINTED_CLOCK.sub(r"\1:\2", clock.removesuffix(" uhr")))
        if hours is None or hours > 24:
            return None
        return as_datetime(found) + timedelta(seconds=round(hours * 3600))
    except (ValueError, OverflowError):
        return None
