"""Numbers and dates as the user's locale writes them, and text that is safe in a tooltip or a menu."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from html import escape
from math import isinf

from PySide6.QtCore import QDate, QDateTime, QLocale, QTime, QTimeZone

from core.plant import Kind, Plant, Run, words
from core.plant.words import Notation
from core.reports import Figure


def number(value: float, decimals: int = 2, *, trim: bool = True) -> str:
    if isinf(value):
        return "unlimited"
    locale = QLocale()
    locale.setNumberOptions(QLocale.NumberOption.DefaultNumberOptions)  # thousands are grouped in the C locale too
    text = locale.toString(round(value, decimals) + 0.0, "f", decimals)
    return text.rstrip(locale.zeroDigit()).removesuffix(locale.decimalPoint()) if decimals and trim else text


def and_more(count: int) -> str:
    """The last line of a list that is cut short."""
    return f"… and {number(count)} more"


def runs_named(runs: Sequence[Run]) -> str:
    return runs[0].name if len(runs) == 1 else words.counted(len(runs), "run")


def figure_text(figure: Figure) -> str:
    decimals = 0 if abs(figure.value) >= 10_000 else 1 if figure.measure == "%" else 2
    return f"{number(figure.value, decimals)} {figure.measure}".strip()


def day_first() -> bool:
    pattern = QLocale().dateFormat(QLocale.FormatType.ShortFormat)
    return pattern.find("d") < pattern.find("M") or pattern.startswith("y")


def day_and_month_pattern() -> str:
    """As in the locale's long dates: "4 Jan", "4. Jan." or "Jan 4"."""
    long = re.sub("'.*?'|dddd?", "", QLocale().dateFormat(QLocale.FormatType.LongFormat))
    return "MMM d" if long.find("M") < long.find("d") else "d. MMM" if "d." in long else "d MMM"


def day_pattern() -> str:
    return f"ddd {day_and_month_pattern()}"


def long_date(when: date) -> str:
    return QLocale().toString(QDate(when.year, when.month, when.day), QLocale.FormatType.LongFormat)


def dated(when: datetime, pattern: str) -> str:
    """The plant's clock has no summer time, hence UTC."""
    day, time = QDate(when.year, when.month, when.day), QTime(when.hour, when.minute)
    return QLocale().toString(QDateTime(day, time, QTimeZone.utc()), pattern)


def date_pattern() -> str:
    return re.sub("y+", "yyyy", QLocale().dateFormat(QLocale.FormatType.ShortFormat))


def short_date(when: date) -> str:
    """With the time, if it has one."""
    pattern = date_pattern()
    if isinstance(when, datetime):
        return dated(when, f"{pattern} HH:mm")
    return dated(datetime(when.year, when.month, when.day), pattern)


def moment(plant: Plant, hours: float) -> str:
    return _day_and_time(plant.minute_of(hours))


def notation() -> Notation:
    """For the sentences that the core writes."""
    return Notation(QLocale().decimalPoint(), QLocale().groupSeparator(), _day_and_time, _day)


def _day(when: date) -> str:
    return dated(datetime(when.year, when.month, when.day), day_pattern())


def _day_and_time(when: datetime) -> str:
    return dated(when, f"{day_pattern()} HH:mm")


def result_text(plant: Plant, kind: Kind, cell: str | float | None) -> str:
    """A cell of a listing."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if kind == Kind.DATE:
        return _day(plant.date_of(cell))
    if kind == Kind.DUE and not isinf(cell):
        return _day_and_time(when) if isinstance(when := plant.due_date(cell), datetime) else _day(when)
    if kind == Kind.MONEY and not isinf(cell):
        return number(cell, trim=False)
    return moment(plant, cell) if kind == Kind.MOMENT and not isinf(cell) else number(cell)


def tooltip(*paragraphs: str, facts: Iterable[tuple[str, str]] = ()) -> str:
    """Qt reads tooltips as HTML, so every tooltip with a user's text in it goes through here."""
    rows = "".join(
        f"<tr><td>{escape(name)}&nbsp;&nbsp;</td><td><nobr>{escape(text)}</nobr></td></tr>" for name, text in facts
    )
    table = f"<table>{rows}</table>" if rows else ""
    return "<qt>" + table + "".join(f"<p>{escape(text)}</p>" for text in paragraphs) + "</qt>"


def menu_text(text: str) -> str:
    """In menus, buttons and tabs, a lone ampersand would mark a shortcut."""
    return text.replace("&", "&&")
