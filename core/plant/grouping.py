"""Grouping, sums, and levels over time."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import inf
from typing import TypeVar

from core.plant.tolerance import TOLERANCE

T = TypeVar("T")
K = TypeVar("K")


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def dustless(amount: float) -> float:
    """Without the dust that sums of decimals leave, and well within the tolerance."""
    return round(amount, 4) + 0.0


def levels(changes: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """From (when, change) to (when, level from then on). Changes within the tolerance happen at once."""
    level, found = 0.0, []
    for (when, change), (later, _) in pairwise([*sorted(changes), (inf, 0.0)]):
        level += change
        if later > when + TOLERANCE:
            found.append((when, level))
    return found


def level_at(steps: Sequence[tuple[float, float]], when: float) -> float | None:
    """The level at a moment, from what `levels` gives; None before the first step."""
    index = bisect_right(steps, when, key=lambda step: step[0])
    return steps[index - 1][1] if index else None
