"""Exports that have a date in their name, so that each day brings a new file."""

import re
from contextlib import suppress
from pathlib import Path

from core.sheets.values.dates import MONTHS

_MONTH = "|".join(MONTHS)
_DATE = "|".join(
    (
        r"\d{4}[-_.]?\d\d[-_.]?\d\d",
        r"\d\d?[-_.]\d\d?[-_.]\d{2,4}",
        r"\d{6}",
        rf"(?:\d\d?[-_. ]?)?(?<![a-z])(?:{_MONTH})(?![a-z])(?:[-_., ]*\d{{1,4}}){{0,2}}",
        r"(?<![a-z])(?:week|wk|w|cw|kw)[-_ ]?\d\d?",
    )
)
_STAMP = re.compile(rf"(?<!\d)(?:{_DATE})(?:[-_ t]*\d\d(?:[-_.h]?\d\d){{1,2}})?(?!\d)")
"""A date, perhaps with a time."""
_COPY = re.compile(r" ?\(\d+\)$")


def latest_like(path: Path) -> Path:
    """The latest of the files in its folder whose names differ from its own only in a date.

    "Plant 1000" and "Plant 2000" are two exports, but "orders (2)" is a later download of "orders".
    """
    with suppress(OSError):
        alike = [other for other in path.parent.iterdir() if _pattern(other) == _pattern(path)]
        return max(alike, key=_recency, default=path)
    return path


def _recency(path: Path) -> tuple[str, float, str]:
    """A date that begins with its year cannot be misread. It counts for more than when the file was last saved."""
    dated = re.search(r"(?<!\d)20\d\d([-_.]?)[01]\d\1[0-3]\d", path.name)
    return re.sub(r"\D", "", dated[0]) if dated else "", path.stat().st_mtime, path.name


def _pattern(path: Path) -> tuple[str, str]:
    suffix = path.suffix.lower() if path.suffix[1:2].isalpha() else ""
    stem = _COPY.sub("", path.name.lower().removesuffix(suffix))
    return _STAMP.sub("*", stem), suffix
