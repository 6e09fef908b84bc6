"""How large the runs and the batches of a process plant can be, given capacities, shifts, cleaning and pipes."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from math import ceil, floor

from core.plant import TOLERANCE, Plant
from core.plant.makeable import longest_run, run_sizes
from core.plant.records import Route
from core.solvers.problem.model import Sizes, quantity_within

MOST_PARTS = 60
"""No step is split into more runs."""
_LARGEST = 1e15


def limited_route(plant: Plant, product: str, step: int, unit: str) -> Route | None:
    """The route with all that limits a run's size in its least and largest quantity; None if no run fits."""
    route, (least, most) = plant.route[product, step, unit], run_sizes(plant, product, step, unit)
    if not route.holds:
        # Batches are sized for a week like all that follow the last dated stop, if the unit works in those.
        hours = (longest_run(plant, unit, route.may_pause, at) for at in (plant.calendar(unit).settled, plant.now))
        most = min(most, quantity_within(route, next(filter(None, hours), 0.0) + TOLERANCE * (not route.rate)))
    return replace(route, min_quantity=least, max_quantity=min(most, _LARGEST)) if 0 < most >= least else None


def sizes_by_last_unit(plant: Plant, steps: Mapping[int, Mapping[str, Route]]) -> dict[str, Sizes]:
    """The sizes of the batches that can end on each unit of the last step."""
    reached: dict[str, Sizes] | None = None
    for routes in steps.values():
        own = {unit: _step_sizes(route) for unit, route in routes.items()}
        if reached is not None:
            fed = {unit: union(reached[source] for source in reached if plant.feeds(source, unit)) for unit in own}
            own = {unit: intersection(sizes, fed[unit]) for unit, sizes in own.items()}
        reached = own
    return reached or {}


def feeding(plant: Plant, by_last_unit: Mapping[str, Sizes], takers: Collection[str]) -> Sizes:
    """The sizes of the batches that have a pipe to one of these units."""
    return union(sizes for unit, sizes in by_last_unit.items() if any(plant.feeds(unit, taker) for taker in takers))


def union(all_sizes: Iterable[Sizes]) -> Sizes:
    merged: list[tuple[float, float]] = []
    for least, most in sorted(span for sizes in all_sizes for span in sizes):
        if merged and least <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(most, merged[-1][1])
        else:
            merged.append((least, most))
    return tuple(merged)


def in_multiples(sizes: Sizes, multiple: float | None) -> Sizes:
    if not multiple:
        return sizes
    spans = ((max(1, ceil(least / multiple - 1e-9)), floor(most / multiple + 1e-9)) for least, most in sizes)
    return tuple((least * multiple, most * multiple) for least, most in spans if least <= most)


def up_to(sizes: Sizes, most: float) -> Sizes:
    """Those that are no larger or, if there are none, the smallest."""
    return intersection(sizes, ((0.0, most),)) or tuple((least, least) for least, _ in sizes[:1] if least) or sizes


def nearest(sizes: Sizes, quantity: float) -> float:
    """The smallest that is enough for a quantity, or else the largest."""
    return next((max(quantity, least) for least, most in sizes if quantity <= most + TOLERANCE), sizes[-1][1])


def _step_sizes(route: Route) -> Sizes:
    parts = range(1, MOST_PARTS + 1 if route.splits else 2)
    return union([((count * route.min_quantity, min(count * route.max_quantity, _LARGEST)),) for count in parts])


def intersection(one: Sizes, other: Sizes) -> Sizes:
    spans = ((max(a, c), min(b, d)) for a, b in one for c, d in other)
    return tuple((least, most) for least, most in spans if least <= most and most > 0)
