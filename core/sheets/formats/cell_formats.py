"""What a number in an Excel workbook stands for, which only its cell format tells."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import partial

from core.sheets.sheet import Code, Percentage, Raw
from core.sheets.values.dates import from_serial

BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "d/m/y"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 46, 47), "h:mm"),
    22: "d/m/y h:mm",
}
"""The formats that a workbook gives by number alone, as far as they change a number's meaning."""

_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')
_LAST_SERIAL = 2_900_000
# Ten years, the longest duration. A smaller serial number with a time is a duration, and a larger one a date.
_MOST_DAYS = 3660


def meaning_of(cell_format: str, epoch: datetime) -> Callable[[float], Raw]:
    code = _DECORATION.sub("", cell_format.casefold()).split(";")[0]
    has_time = "h" in code or "s" in code or "[m" in code
    if has_time or "d" in code or "y" in code or "m" in code:
        return partial(_moment, epoch=epoch, has_time=has_time)
    if re.fullmatch("00+", code):
        return lambda number: Code.padded(number, len(code)) if number.is_integer() else number
    return Percentage if "%" in code else float


def _moment(serial: float, epoch: datetime, has_time: bool) -> float | date | timedelta:
    if not abs(serial) < (_LAST_SERIAL if serial > 0 else _MOST_DAYS):
        return serial
    if has_time and serial < _MOST_DAYS:
        return timedelta(milliseconds=round(serial * 86_400_000))
    moment = from_serial(serial, epoch)
    return moment if has_time or moment.time() != time() else moment.date()
