"""What any workbook that is written must keep to: Excel's rules for text and sheet names, and the formats of dates."""

import re
from collections.abc import Iterable

DATE_FORMAT = "yyyy-mm-dd"
MOMENT_FORMAT = "yyyy-mm-dd hh:mm"
TEXT_FORMAT = "@"
"""For the cells of names. In any other, Excel turns a typed 00123 into 123."""

# XML cannot hold these characters, so workbooks spell them _x0007_; text that looks like that has its _ escaped.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_NOT_IN_SHEET_NAMES = re.compile(r"[\\/*?:\[\]\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_SHEET_NAME = 31


def safe_text(text: str) -> str:
    """Text with its control characters escaped in the way that Excel reads back."""
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def sheet_name(wish: str, taken: Iterable[str] = ()) -> str:
    """The nearest name that Excel accepts and that no other sheet has."""
    used = {name.casefold() for name in taken} | {"history"}  # Excel keeps that name for itself
    stem = _cut(" ".join(_NOT_IN_SHEET_NAMES.sub(" ", wish).split()), _LONGEST_SHEET_NAME).strip("' ") or "Sheet"
    name, count = stem, 1
    while name.casefold() in used:
        count += 1
        ending = f" ({count})"
        name = _cut(stem, _LONGEST_SHEET_NAME - len(ending)) + ending
    return name


def _cut(text: str, most: int) -> str:
    """Excel counts UTF-16 units, of which an emoji or a rare Chinese character takes two."""
    return text.encode("utf-16-le")[: 2 * most].decode("utf-16-le", "ignore")
