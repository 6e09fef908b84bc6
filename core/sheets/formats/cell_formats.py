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
# Ten years, the longest duration. A larger serial number is a date, even if its cell shows only the time.
_MOST_DAYS = 3660


def meaning_of(cell_format: str, epoch: datetime) -> Callable[[float], Raw]:
    code = _DECORATION.sub("", cell_format.casefold()).split(";")[0]
    has_time = "h" in code or "s" in code or "[m" in code
    if has_time or "d" in code or "y" in code or "m" in code:
        return partial(_moment, epoch=epoch, has_time=has_time, has_year="y" in code)
    if re.fullmatch("00+", code):
        return lambda number: Code.padded(number, len(code)) if number.is_integer() else number
    return Percentage if "%" in code else float


def _moment(serial: float, epoch: datetime, has_time: bool, has_year: bool) -> float | date | timedelta:
    if not abs(serial) < (_LAST_SERIAL if serial > 0 else _MOST_DAYS):
        return serial
    if has_time and not has_year and serial < _MOST_DAYS:
        return timedelta(milliseconds=round(serial * 86_400_000))
    moment = from_serial(serial, epoch)
    return moment if has_time or moment.time() != time() else moment.date()
