"""The words on a bar: as many as fit, on as many lines as it has room for."""

import re
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from core.plant import Run
from gui import formats

_BREAK = "  "
"""Where a caption that is too long for one line is broken first."""
_LEAST_LETTERS = 3


def captions_of(run: Run) -> tuple[str, ...]:
    """The first that fits is written."""
    name = run.order or run.product
    full = f"{name}{_BREAK}{run.product if run.order else formats.number(run.quantity)}"
    # Names that end in a number differ only there, so cutting them short would say nothing.
    serial = re.search(r"\d+$", name)
    return (full, name, serial[0]) if serial else (full, name)


def write(
    painter: QPainter,
    font: QFont,
    rect: QRectF,
    captions: tuple[str, ...],
    cut_short: bool = True,
    backing: QColor | None = None,
) -> None:
    left, middle = max(rect.left(), 0) + 2, rect.center().y()
    for text, baseline in fitted(captions, int(rect.right() - left), int(rect.height()), font):
        if backing:
            line = QFontMetricsF(font).boundingRect(text).translated(left, middle + baseline)
            painter.fillRect(line.adjusted(-1, 0, 2, 0), backing)
        if cut_short or not text.endswith("…"):
            painter.drawText(QPointF(left, middle + baseline), text)


@lru_cache(maxsize=20_000)
def fitted(captions: tuple[str, ...], width: int, height: int, font: QFont) -> tuple[tuple[str, float], ...]:
    """The lines to write, each with how far below the middle its baseline lies."""
    metrics = QFontMetricsF(font)
    most = max(int((height - 4) // metrics.height()), 1)
    for caption in captions:
        lines = _wrapped(caption, width, metrics)
        if len(lines) <= most and all(metrics.horizontalAdvance(line) <= width for line in lines):
            break
    else:
        lines = [] if caption.isdecimal() else _cut_short(lines, most, width, metrics)
    first = (metrics.capHeight() - (len(lines) - 1) * metrics.height()) / 2
    return tuple((line, first + at * metrics.height()) for at, line in enumerate(lines))


def _wrapped(caption: str, width: int, metrics: QFontMetricsF) -> list[str]:
    if metrics.horizontalAdvance(caption) <= width:
        return [caption]
    lines: list[str] = []
    for part in caption.split(_BREAK):
        for at, word in enumerate(part.split()):
            if at and metrics.horizontalAdvance(longer := f"{lines[-1]} {word}") <= width:
                lines[-1] = longer
            else:
                lines.append(word)
    return lines


def _cut_short(lines: list[str], most: int, width: int, metrics: QFontMetricsF) -> list[str]:
    """Nothing, if too few letters would be left to say anything."""
    kept = [*lines[: most - 1], " ".join(lines[most - 1 :])]
    short = [metrics.elidedText(line, Qt.TextElideMode.ElideRight, width) for line in kept if line]
    return short if len(short[0].rstrip("…")) >= _LEAST_LETTERS else []
