"""From placed batches to a schedule that reads well: numbered batches, round quantities, no needless waiting."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from math import ceil, floor

from core.plant import Plant, Schedule
from core.plant.grouping import grouped
from core.solvers.campaigns.board import Board
from core.solvers.campaigns.bookings import Changeovers
from core.solvers.campaigns.recipes import SLIVER, Batch, least_batch, lineup_size
from core.solvers.search import Search, obstacles


def offer_finished(search: Search, batches: Sequence[Batch], objective: float) -> None:
    """Offer the neatest form of the batches that the checker finds valid and no worse than `objective`."""
    for form in _forms(search.plant, batches):
        review = search.offer(schedule_of(search.plant, form))
        if review.valid and review.score.objective <= objective + 1e-5:
            return
    if search.best is None:
        search.explain_failure(obstacles(review))


def _forms(plant: Plant, batches: Sequence[Batch]) -> Iterator[Sequence[Batch]]:
    """In whole quantities, in hundredths, and as they are. Crews may have no one free for a step that is put off."""
    by_product = grouped(sorted(batches, key=lambda batch: batch.starts[-1]), lambda batch: batch.recipe).values()
    for decimals in (0, 2):
        rounded = [batch for own in by_product for batch in _roundest(own, decimals)]
        yield rounded if plant.needs else [_just_in_time(batch) for batch in rounded]
    yield batches


def schedule_of(plant: Plant, batches: Sequence[Batch]) -> Schedule:
    runs = []
    for own in grouped(sorted(batches, key=lambda batch: batch.starts), lambda batch: batch.recipe).values():
        taken = {batch.name for batch in own}
        numbers = (name for name in map(str, count(1)) if name not in taken)
        runs += [run for batch in own for run in batch.runs(plant, batch.name or next(numbers))]
    if any(unit.minds_cleaning for unit in plant.units):
        cleaned = _cleanings(plant, batches)
        runs = [replace(run, cleaning=(run.unit, run.start) in cleaned) for run in runs]
    return Schedule(tuple(runs))


def _cleanings(plant: Plant, batches: Sequence[Batch]) -> set[tuple[str, float]]:
    """The unit and the start of each run that a cleaning comes before."""
    board = Board(plant, {unit: Changeovers(plant, unit) for unit in plant.unit})
    for batch in batches:
        board.book(batch, list(batch.starts), in_order=False)
    return {(unit, round(track.holds[n].start, 6)) for unit, track in board.tracks.items() for n in track.cleanings()}


def _roundest(batches: list[Batch], fewest_decimals: int) -> list[Batch]:
    """One product's batches with as few decimals as still meet its demand; the last ones make up the difference."""
    recipe = batches[0].recipe
    pinned = {pin.batch for pin in recipe.pins if pin.quantity}
    for scale in (10**decimals for decimals in range(fewest_decimals, 4)):
        free = [batch for batch in batches if batch.name not in pinned]
        left = recipe.demand - sum(batch.quantity for batch in batches if batch.name in pinned)
        room = {batch: floor(lineup_size(batch.lineup) * scale + SLIVER) / scale for batch in free}
        sizes = {batch: min(room[batch], ceil(batch.quantity * scale - SLIVER) / scale) for batch in free}
        missing = left - sum(sizes.values())
        for batch in reversed(free):
            least = max(least_batch(batch.lineup), min(sizes[batch], batch.quantity) / 2)
            change = max(min(missing, room[batch] - sizes[batch]), least - sizes[batch])
            sizes[batch] += change
            missing -= change
        takes_longer = recipe.has_rates and any(size > batch.quantity + 1e-5 for batch, size in sizes.items())
        if missing <= SLIVER and all(sizes.values()) and not takes_longer:
            return [replace(batch, quantity=sizes.get(batch, batch.quantity)) for batch in batches]
    return batches


def _just_in_time(batch: Batch) -> Batch:
    """Each step put off until it ends as the next begins, so that the batch does not stand in a unit for hours."""
    starts = list(batch.starts)
    pinned = {pin.step for pin in batch.recipe.pins if pin.batch == batch.name and pin.start is not None}
    for step in reversed(range(len(starts) - 1)):
        team = batch.lineup[step]
        if team[0].route.step not in pinned and not any(member.route.may_pause for member in team):
            hours = max(member.route.duration(batch.quantity) for member in team)
            starts[step] = max(starts[step], starts[step + 1] - hours)
    return replace(batch, starts=tuple(starts))
