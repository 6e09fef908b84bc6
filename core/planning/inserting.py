"""Putting one more order into a plan without a solver: into its gaps, or ahead of other runs. It answers at once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from math import ceil, floor, inf

from core.planning.changing_over import without_needless_cleanings
from core.planning.excerpts import check_excerpt
from core.planning.naming import unused_batch_names
from core.planning.pushing import push_aside, push_into_shape
from core.planning.timing import placed
from core.plant import TOLERANCE, Plant, Run, Schedule, Supply
from core.plant.makeable import Makeable, run_sizes
from core.plant.records import Order
from core.rules import Review
from core.rules.process.batches import BatchTimeline

_MOST_NEW_RUNS = 200
_PLACES_TRIED = 8
_IN_TURN = 1e-9
"""Hours between starts that are one moment but for their order."""


def in_gaps(plant: Plant, review: Review, order: Order, has_time: Callable[[], object]) -> Iterator[Schedule]:
    """Plans of a stages or process plant with the order besides, in which no other run has moved. Unchecked."""
    plan = review.schedule
    if isinstance(review.timeline, BatchTimeline):
        yield _from_surplus(review.timeline, order)
        new = _Batches(plant, plan).for_order(order)
    else:
        new = _runs_of(plant, order)
    if new is not None:
        yield _on_best_units(plant, replace(plan, supplies=plan.supplies + new.supplies), new.runs, has_time)


def ahead_of_others(plant: Plant, review: Review, found: Schedule) -> Iterator[Schedule]:
    """`found` has the runs of `review` and more. These go ever earlier, and push the others. Unchecked."""
    places = {(run.unit, round(run.start, 2)) for run in review.schedule.runs}
    new = [run for run in found.runs if (run.unit, round(run.start, 2)) not in places]
    old = [run for run in found.runs if (run.unit, round(run.start, 2)) in places]
    if not new:
        return
    pinned = {(run.unit, round(run.start, 2)) for run in review.timeline.pinned_in_time}
    fixed = {n for n, run in enumerate(old) if (run.unit, round(run.start, 2)) in pinned}
    added, latest = range(len(old), len(old) + len(new)), max(run.start for run in new)
    for turn in _from_the_middle(_PLACES_TRIED):
        since = plant.now + (latest - plant.now) * (turn / _PLACES_TRIED) ** 2
        stay = [run for n, run in enumerate(old) if n in fixed or run.start < since]
        early = push_into_shape(plant, [*stay, *_from_now(plant, new)], range(len(stay)), found, plant.now)
        early = early[len(stay) :]
        runs = push_aside(plant, [*old, *early], {*fixed, *added}, added, (), found)
        yield replace(found, runs=tuple(without_needless_cleanings(plant, runs, [*old, *new])))


def _from_the_middle(count: int) -> list[int]:
    """0 up to `count`, so that any first few of them are spread out."""
    return sorted(range(count), key=lambda n: (-(n & -n) if n else -count, n))


def _from_now(plant: Plant, runs: Sequence[Run]) -> list[Run]:
    """The runs all at now, but still in their order."""
    turn = {run: n for n, run in enumerate(sorted(runs, key=lambda run: run.start))}
    bare = {run: replace(run, changeover=None, cleaning=False) for run in runs}
    return [placed(plant, bare[run], plant.now + turn[run] * _IN_TURN) for run in runs]


def _on_best_units(plant: Plant, plan: Schedule, new: Sequence[Run], has_time: Callable[[], object]) -> Schedule:
    """Each new run in turn goes to the unit with which the last of them ends first."""
    old, waiting = plan.runs, _from_now(plant, new)

    def tried(runs: list[Run]) -> tuple[tuple[int, float, float], list[Run], list[Run]]:
        pushed = push_into_shape(plant, [*old, *runs], range(len(old)), plan, plant.now)
        ends = [run.end for run in pushed[len(old) :]]
        return (len(check_excerpt(plant, runs, {"Pipe"}, plan.supplies)[1]), max(ends), sum(ends)), runs, pushed

    best = tried(waiting)
    for n, run in enumerate(waiting):
        for unit in _units_for(plant, run):
            if unit != run.unit and has_time():
                other = [*best[1][:n], placed(plant, run, run.start, unit), *best[1][n + 1 :]]
                if len(check_excerpt(plant, other, {"Pipe"}, plan.supplies)[1]) <= best[0][0]:
                    best = min(best, tried(other), key=lambda trial: trial[0])
    return replace(plan, runs=tuple(best[2]))


def _units_for(plant: Plant, run: Run) -> list[str]:
    sizes = {unit: run_sizes(plant, run.product, run.step, unit) for unit in plant.options(run.product, run.step)}
    return [unit for unit, (least, most) in sizes.items() if least - TOLERANCE <= run.quantity <= most + TOLERANCE]


def _runs_of(plant: Plant, order: Order) -> Schedule | None:
    runs = []
    for step in plant.steps_of(order):
        run = Run(product=order.product, unit="", start=step, end=step, quantity=order.quantity, step=step)
        if not (units := _units_for(plant, run)):
            return None
        runs.append(replace(run, unit=units[0], order=order.name))
    return Schedule(tuple(runs)) if runs else None


def _from_surplus(timeline: BatchTimeline, order: Order) -> Schedule:
    supplies, wanted = list(timeline.schedule.supplies), order.quantity
    for batch in sorted(timeline.batches.values(), key=lambda batch: batch.ready):
        if batch.product == order.product and (spare := min(wanted, timeline.surplus(batch))) > TOLERANCE:
            supplies.append(Supply(batch=batch.name, quantity=spare, order=order.name))
            wanted -= spare
    return replace(timeline.schedule, supplies=tuple(supplies))


class _Batches:
    """Batches for one order and for all that goes into it. Their runs' starts give only their order."""

    def __init__(self, plant: Plant, plan: Schedule) -> None:
        self._plant, self._makeable = plant, Makeable(plant)
        self._names, self._turns = unused_batch_names(plant, plan.runs, "N"), count()
        self._runs: list[Run] = []
        self._supplies: list[Supply] = []
        self._used: dict[str, int] = dict.fromkeys(plant.unit, 0)

    def for_order(self, order: Order) -> Schedule | None:
        if order.product not in self._makeable.units or not self._make(order.product, order.quantity, order=order.name):
            return None
        return Schedule(tuple(self._runs), supplies=tuple(self._supplies))

    def _make(self, product: str, wanted: float, order: str | None = None, to_batch: str | None = None) -> bool:
        plant, units = self._plant, self._makeable.units[product]
        least, most = self._makeable.batch_sizes(product, units)
        made = [row for row in plant.recipe(product) if row.ingredient in self._makeable.units]
        # A batch that draws on one batch of each ingredient ties up one vessel at a time.
        most = max(least, min([most, *(self._largest(row.ingredient) / row.amount for row in made)]))
        if piece := plant.product[product].multiple:
            most = max(least, piece * floor(min(most, wanted + piece) / piece + 1e-9))
        for left in range(max(1, ceil(wanted / most - 1e-9)), 0, -1):
            size = max(least, piece * ceil(wanted / left / piece - 1e-9) if piece else wanted / left)
            name = next(self._names)
            if not all(self._make(row.ingredient, size * row.amount, to_batch=name) for row in made):
                return False
            if len(self._runs) > _MOST_NEW_RUNS or not self._add_runs(name, product, size, units):
                return False
            self._supplies.append(Supply(batch=name, quantity=min(size, wanted), order=order, to_batch=to_batch))
            wanted -= min(size, wanted)
        return True

    def _largest(self, product: str) -> float:
        return self._makeable.batch_sizes(product, self._makeable.units[product])[1]

    def _add_runs(self, batch: str, product: str, size: float, units: Mapping[int, list[str]]) -> bool:
        """On the units that the new batches have used least, in as few runs as each step allows."""
        for step, listed in units.items():
            ways = [
                (parts, self._used[unit], unit) for unit in listed if (parts := self._parts(product, step, unit, size))
            ]
            if not ways:
                return False
            parts, _, unit = min(ways)
            self._used[unit] += 1
            for turn in (next(self._turns) for _ in range(parts)):
                run = Run(product=product, unit=unit, start=turn, end=turn, quantity=size / parts, step=step)
                self._runs.append(replace(run, batch=batch))
        return True

    def _parts(self, product: str, step: int, unit: str, size: float) -> int:
        """In how many runs the unit can do the step; 0 if it cannot."""
        least, most = run_sizes(self._plant, product, step, unit)
        parts = max(1, ceil(size / most - 1e-9)) if most < inf and self._plant.route[product, step, unit].splits else 1
        return parts if least - TOLERANCE <= size / parts <= most + TOLERANCE and parts <= _MOST_NEW_RUNS else 0
