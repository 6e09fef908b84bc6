"""From placed batches to a schedule that reads well: numbered batches, round quantities, no needless waiting."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from math import ceil, floor

from core.plant import Plant, Schedule
from core.plant.grouping import grouped
from core.rules import check
from core.solvers.campaigns.recipes import SLIVER, Batch, least_batch, line_size


def finished(plant: Plant, batches: Sequence[Batch]) -> Schedule:
    """Each touch is kept only if the checker finds the plan valid and no worse for it."""
    review = check(plant, _schedule(plant, batches))
    for touches in (_rounded, _just_in_time):
        for touched in touches(batches) if review.valid else ():
            other = check(plant, _schedule(plant, touched))
            if other.valid and other.score.objective <= review.score.objective + 1e-6:
                batches, review = touched, other
                break
    return review.schedule


def _schedule(plant: Plant, batches: Sequence[Batch]) -> Schedule:
    runs = []
    for own in grouped(sorted(batches, key=lambda batch: batch.starts), lambda batch: batch.recipe).values():
        taken = {batch.name for batch in own}
        numbers = (name for name in map(str, count(1)) if name not in taken)
        runs += [run for batch in own for run in batch.runs(plant, batch.name or next(numbers))]
    return Schedule(tuple(runs))


def _rounded(batches: Sequence[Batch]) -> Iterator[list[Batch]]:
    """The same batches in whole quantities, then in tenths, and so on, wherever they still meet the demand."""
    by_product = grouped(sorted(batches, key=lambda batch: batch.starts[-1]), lambda batch: batch.recipe).values()
    for decimals in range(4):
        yield [batch for own in by_product for batch in _roundest(own, decimals)]


def _roundest(batches: list[Batch], fewest_decimals: int) -> list[Batch]:
    recipe = batches[0].recipe
    pinned = {pin.batch for pin in recipe.pins if pin.quantity}
    for scale in (10**decimals for decimals in range(fewest_decimals, 4)):
        free = [batch for batch in batches if batch.name not in pinned]
        left = recipe.demand - sum(batch.quantity for batch in batches if batch.name in pinned)
        room = {batch: floor(line_size(batch.line) * scale + SLIVER) / scale for batch in free}
        sizes = {batch: min(room[batch], ceil(batch.quantity * scale - SLIVER) / scale) for batch in free}
        missing = left - sum(sizes.values())
        for batch in reversed(free):
            least = max(least_batch(batch.line), min(sizes[batch], batch.quantity) / 2)
            change = max(min(missing, room[batch] - sizes[batch]), least - sizes[batch])
            sizes[batch] += change
            missing -= change
        takes_longer = recipe.has_rates and any(size > batch.quantity + 1e-5 for batch, size in sizes.items())
        if missing <= SLIVER and all(sizes.values()) and not takes_longer:
            return [replace(batch, quantity=sizes.get(batch, batch.quantity)) for batch in batches]
    return batches


def _just_in_time(batches: Sequence[Batch]) -> Iterator[list[Batch]]:
    """Each step put off until it ends as the next begins, so that a batch does not stand in a unit for hours."""
    moved = []
    for batch in batches:
        starts = list(batch.starts)
        pinned = {pin.step for pin in batch.recipe.pins if pin.batch == batch.name and pin.start is not None}
        for step in reversed(range(len(starts) - 1)):
            if batch.line[step][0].route.step not in pinned and not any(m.route.may_pause for m in batch.line[step]):
                hours = max(member.route.duration(batch.quantity) for member in batch.line[step])
                starts[step] = max(starts[step], starts[step + 1] - hours)
        moved.append(replace(batch, starts=tuple(starts)))
    yield moved
