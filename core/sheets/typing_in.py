"""A cell as a planner types it and as it is shown, for the editors, the clipboard and the import."""

import re
from dataclasses import dataclass
from datetime import date
from math import inf
from unicodedata import normalize

from core.plant import Cell, Column, Kind
from core.plant.schema import choice_among, fold, spell
from core.sheets.values.dates import read_date, show_date
from core.sheets.values.durations import read_duration
from core.sheets.values.numbers import read_number, show_number

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "non", "faux"), False),
}
_UNLIMITED = frozenset({"unlimited", "no limit", "inf", "infinite", "infinity", "∞"})
DASHES = frozenset({"-", "--", "–", "—"})
"""How people and accounting formats write that there is nothing."""
_INVISIBLE = re.compile(r"[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:eur|usd|gbp|chf)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Style:
    """How to take what could be taken in two ways: `1,234` and `3/4/27`."""

    decimal: str = "."
    day_first: bool = True


def parse_cell(column: Column, text: str, style: Style) -> Cell:
    """What the text means in this column. Text that cannot be read stays text, for the inspection to mark."""
    text = text.strip()
    if not text:
        return None
    if column.kind == Kind.TEXT:
        return text
    if column.kind == Kind.NAME:
        return spell(text if text.isascii() else normalize("NFC", _INVISIBLE.sub("", text))) or None
    if text in DASHES:
        return None
    cell = _meaning(column, text, style)
    return text if cell is None else cell


def show_cell(column: Column, cell: Cell, style: Style) -> str:
    """Text that `parse_cell` reads back. Dates are shown year first, which no one can take in two ways."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, date):
        return show_date(cell)
    if cell == inf:
        return "unlimited"
    if column.kind in (Kind.DURATION, Kind.MOMENT) and 0 < cell < 1e6 and round(cell, 6) != cell:
        minutes = round(cell * 60)
        if abs(cell * 60 - minutes) < 1e-9:  # 0:20 in place of 0.333333333333333
            return f"{minutes // 60}:{minutes % 60:02}"
    return show_number(cell, "." if column.kind == Kind.NAME else style.decimal)


def read_flag(text: str) -> bool | None:
    return _FLAGS.get(fold(text))


def _meaning(column: Column, text: str, style: Style) -> Cell:
    match column.kind:
        case Kind.CHOICE:
            return _choice(column, text)
        case Kind.FLAG:
            return read_flag(text)
        case Kind.DATE:
            return read_date(text, style.day_first)
        case Kind.MOMENT if moment := read_date(text, style.day_first):
            return moment
    if (number := read_number(text, style.decimal)) is not None:
        return number
    if column.unlimited and fold(text) in _UNLIMITED:
        return inf
    if column.kind in (Kind.DURATION, Kind.MOMENT):
        return read_duration(text, style.decimal)
    if column.kind == Kind.MONEY:
        return read_number(_CURRENCY.sub("", text), style.decimal)
    if column.kind == Kind.NUMBER and text.endswith("%"):
        percent = read_number(text[:-1], style.decimal)
        return None if percent is None else percent / 100
    return None


def _choice(column: Column, text: str) -> str | None:
    """Weekdays may be cut to three letters."""
    short = (choice for choice in column.choices if choice.endswith("day") and fold(choice[:3]) == fold(text))
    choice = choice_among(column.choices, text) or next(short, None)
    return choice and str(choice)
