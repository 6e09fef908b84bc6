"""Grouping, and levels over time."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from math import inf
from typing import TypeVar

from core.plant.calendar import TOLERANCE

T = TypeVar("T")
K = TypeVar("K")


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def levels(changes: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """From (when, change) to (when, level from then on). Changes within the tolerance happen at once."""
    level, found = 0.0, []
    for (when, change), (later, _) in pairwise([*sorted(changes), (inf, 0.0)]):
        level += change
        if later > when + TOLERANCE:
            found.append((when, level))
    return found
