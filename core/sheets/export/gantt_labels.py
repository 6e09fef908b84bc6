"""Fitting a label into a bar of the Gantt sheet: on up to three lines, or else turned on its side."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

COLUMN_PIXELS = 15
LINE_POINTS = 11.5
"""The height of a line of the bars' 8-point text."""
_MOST_LINES = 3
_TALLEST_PIXELS = 100
_PADDING = 4
_NARROW, _WIDE = frozenset(" .,:;!|'()-·/fijlrtI"), frozenset("mwMW%&@")


class Label(NamedTuple):
    text: str
    points: float
    """The row height that it needs."""
    turned: bool = False


def across(text: str, columns: int, most_lines: int = _MOST_LINES) -> Label | None:
    lines = _wrapped(text, columns * COLUMN_PIXELS - _PADDING)
    return Label("\n".join(lines), LINE_POINTS * len(lines)) if 0 < len(lines) <= most_lines else None


def turned(text: str, columns: int) -> Label | None:
    """Each column has room for one line. The row is kept as low as that allows."""
    for height in range(20, _TALLEST_PIXELS + 1, 10):
        if 0 < len(lines := _wrapped(text, height)) <= columns:
            return Label("\n".join(lines), 0.75 * (max(map(_pixels, lines)) + _PADDING), turned=True)
    return None


def best_label(whole: str, shorter: Iterable[str], columns: int) -> Label | None:
    """None is ever cut short, as O23 cut to O2 would mislead."""
    choices = (fit(text, columns) for text in shorter for fit in (across, turned))
    return across(whole, columns) or next(filter(None, choices), None)


def _wrapped(text: str, room: float) -> list[str]:
    """Broken between words; empty if one of them is too long."""
    lines: list[str] = []
    for word in text.split():
        if _pixels(word) > room:
            return []
        if lines and _pixels(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [kept for line in lines if (kept := line.strip("· "))]


@lru_cache(maxsize=4096)
def _pixels(text: str) -> float:
    """A little more than Calibri takes at 8 points, in bold too."""
    return sum(
        3.7 if letter in _NARROW else 10 if letter in _WIDE or letter >= "⺀" else 7 if letter.isupper() else 6
        for letter in text
    )
