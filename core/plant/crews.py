"""How much of each crew, utility and tool there is, and how much a run takes."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from math import inf

from core.plant.calendar import REPEAT_HOURS, WEEK
from core.plant.records import Need, Resource


def capacity_steps(rows: Sequence[Resource], until: float) -> list[tuple[float, float]]:
    """(from when, how many), beginning at hour 0. Rows that repeat are laid out as far as `until`."""
    spans = sorted((start, end, rank) for rank, row in enumerate(rows) for start, end in _turns(row, until))
    changes = sorted({0.0, *(moment for start, end, _ in spans for moment in (start, end) if 0 < moment < inf)})
    steps: list[tuple[float, float]] = []
    begun: list[tuple[int, float]] = []
    coming = 0
    for at in changes:
        while coming < len(spans) and spans[coming][0] <= at:
            heappush(begun, (-spans[coming][2], spans[coming][1]))
            coming += 1
        while begun and begun[0][1] <= at:
            heappop(begun)
        steps.append((at, rows[-begun[0][0]].capacity if begun else 0.0))
    return steps


def largest_capacity(rows: Sequence[Resource]) -> float:
    """The most that one resource's rows ever give. A row that a later one covers throughout does not count."""
    dates = (moment for row in rows for moment in (row.start, row.end) if moment < inf)
    return max(present for _, present in capacity_steps(rows, max(dates, default=0.0) + WEEK))


def _turns(row: Resource, until: float) -> Iterable[tuple[float, float]]:
    every = REPEAT_HOURS.get(row.repeat)
    if every is None:
        return [(row.start, row.end)]
    turns = range(max(0, int(-row.start // every) - 1), max(0, int((until - row.start) // every)) + 2)
    return [(row.start + turn * every, row.end + turn * every) for turn in turns]


def holding_needs(
    rows: Iterable[Need], products: Sequence[str | None], places: Sequence[str | None], step: int
) -> dict[str, Need]:
    """The row that holds for each resource. `products` and `places` are the run's names, the most specific first."""
    matching = [row for row in rows if row.product in products and row.unit in places and row.step in (None, step)]
    matching.sort(key=lambda row: (products.index(row.product), places.index(row.unit), row.step is None), reverse=True)
    return {row.resource: row for row in matching}
