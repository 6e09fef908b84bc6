"""The plan for a what-if: the effect of that change alone, not that of searching afresh."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from threading import Event

from core.planning.attempts import Attempts, Solver
from core.planning.closing_gaps import close_gaps
from core.planning.inserting import ahead_of_others, in_gaps
from core.planning.steadiness import mended_plan, solve_steadily
from core.plant import TOLERANCE, InputError, Plant, Schedule
from core.plant.columns import GENERAL_TYPES
from core.rules import Review, Score, check
from core.rules.process.batches import BatchTimeline
from core.solvers import Options, Solution, Status


def suppose(
    base: Review,
    plant: Plant,
    solver: Solver,
    options: Options,
    *,
    steadiness: float = 1.0,
    on_progress: Callable[[Solution], None] | None = None,
    stop: Event | None = None,
) -> Solution:
    """A plan for `plant`, which is that of `base` with a change, as steady as `replan` makes one.

    A change that hurts is repaired, and the search gains nothing by bettering what was late before. One that helps
    pulls runs earlier. One that touches no run leaves the plan as it is, if `steadiness` is 1.
    """
    attempts, best = Attempts(solver, options, stop), Solution()

    def offer(schedule: Schedule | None) -> None:
        nonlocal best
        review = check(plant, schedule) if schedule else None
        if review and review.valid and (best.score is None or _merit(review.score) < _merit(best.score)):
            best = Solution(Status.FEASIBLE, schedule, review.score)
            if on_progress:
                on_progress(best)

    if (as_it_is := check(plant, base.schedule)).valid:
        start, searched = _eased(base, as_it_is), plant
        offer(start)
        if steadiness >= 1 and not plant.periods:
            return best
    else:
        start, searched = base.schedule, _no_better_off(base, plant)
        offer(mended_plan(plant, start))
        if steadiness >= 1 and best.score and _is_unharmed(base, best.score):
            return best
        for schedule in _with_new_order(base, plant, attempts):
            offer(schedule)
    found = solve_steadily(searched, start, steadiness, attempts, lambda solution: offer(solution.schedule))[0]
    offer(found.schedule)
    return found if best.schedule is None else best


def _merit(score: Score) -> tuple[float, float]:
    return round(score.objective, 3), round(score.lateness, 3)


def _is_unharmed(base: Review, pushed: Score) -> bool:
    """Whether pushing runs along has absorbed the change, so that no search need move others."""
    counts_lateness = base.plant.settings.objective.counts_lateness
    is_as_good = counts_lateness or pushed.objective <= base.score.objective + TOLERANCE
    return is_as_good and pushed.lateness <= base.score.lateness + TOLERANCE and "Left out" not in pushed.parts


def _eased(base: Review, as_it_is: Review) -> Schedule:
    """The plan pulled earlier from where the change gives room, if that gains more than it would without the change."""
    before, plant, end = base.plant, as_it_is.plant, base.score.makespan
    units = before.unit.keys() & plant.unit.keys()
    stops = (set(before.calendar(unit).closed(end)) - set(plant.calendar(unit).closed(end)) for unit in units)
    since = min((start for gone in stops for start, _ in gone), default=None)
    with suppress(InputError):
        eased, anyway = close_gaps(as_it_is, since).review, close_gaps(base, since).review
        gain, gain_anyway = (
            as_it_is.score.objective - eased.score.objective,
            base.score.objective - anyway.score.objective,
        )
        if eased.valid and gain > max(gain_anyway, 0.0) + TOLERANCE:
            return eased.schedule
    return as_it_is.schedule


def _no_better_off(base: Review, plant: Plant) -> Plant:
    """The plant in which no order begins sooner than it did, and one that was late is due when it was complete."""
    done, begun = base.timeline.completions, _beginnings(base)
    orders = (
        replace(
            order,
            due=None if order.due is None else max(order.due, done.get(order.name, order.due)),
            release=max(order.release, begun.get(order.name, 0.0)),
        )
        for order in plant.orders
    )
    return plant if plant.periods or not base.valid else replace(plant, orders=tuple(orders))


def _beginnings(review: Review) -> dict[str | None, float]:
    """When the first run of each order starts, or the first batch that supplies it."""
    timeline = review.timeline
    if isinstance(timeline, BatchTimeline):
        supplied = timeline.to_order.items()
        return {name: min(timeline.batches[part.batch].steps[0].start for part in parts) for name, parts in supplied}
    return {run.order: run.start for run in reversed(timeline.runs)}


def _with_new_order(base: Review, plant: Plant, attempts: Attempts) -> Iterator[Schedule]:
    """A rush order may push the runs that are kept, as it would on the floor."""
    new = [order for order in plant.orders if order.name not in base.plant.order]
    if len(new) != 1 or plant.type not in GENERAL_TYPES:
        return
    enough = attempts.seconds_left / 2
    fitted = [
        it for it in in_gaps(plant, base, new[0], lambda: attempts.seconds_left > enough) if check(plant, it).valid
    ]
    yield from fitted
    for schedule in ahead_of_others(plant, base, fitted[-1]) if fitted else ():
        yield schedule
        if attempts.seconds_left <= enough:
            return
