"""Numbers in text, with either decimal mark and any grouping of thousands."""

import re
from math import isfinite

_SIGNED = re.compile(r"\((?P<owed>.+)\)|(?P<trailing>.+?) ?-|(?P<sign>[-+−–]?) ?(?P<plain>.+)")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '’])\d{{3}}(?:(?P=mark)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    whole = rf"(?P<whole>\d*|{grouped}|{lakhs})"
    return re.compile(rf"{whole}(?:[{decimal}](?P<part>\d*))?(?P<power>[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_FIGURES = re.compile(r"[\d.,][\d.,'’ ]*\d|\d", re.ASCII)
_LONGEST = 60


def read_number(text: str, decimal: str) -> float | None:
    """The number that the text is under this decimal mark. `(5)` and `5-` are negative, as in ledgers."""
    signed = _SIGNED.fullmatch(" ".join(text.split())) if len(text.strip()) <= _LONGEST else None
    found = signed and _PATTERNS[decimal].fullmatch(signed["owed"] or signed["trailing"] or signed["plain"])
    if not signed or not found or not (found["whole"] or found["part"]):
        return None
    whole = "".join(filter(str.isdigit, found["whole"]))
    number = float(f"0{whole}.{found['part'] or ''}{found['power'] or ''}")
    if not isfinite(number):
        return None
    return number if signed["sign"] in ("", "+") else -number


def possible_marks(text: str) -> str:
    """The decimal marks that the figures in a text allow: both for `1,234`, and none where it makes no difference."""
    if ("." not in text and "," not in text) or ":" in text:
        return ""
    figures = next((found for found in _FIGURES.findall(" ".join(text.split())) if "." in found or "," in found), "")
    return "".join(mark for mark in ".," if read_number(figures, mark) is not None)


def show_number(number: float, decimal: str) -> str:
    return f"{number + 0.0:.15g}".replace(".", decimal)
