"""The plan for a what-if: the effect of that change alone, not that of searching afresh."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from math import inf
from threading import Event

from core.cutoff import Cutoff
from core.planning.attempts import Attempts, Solver
from core.planning.closing_gaps import close_gaps
from core.planning.inserting import ahead_of_others, in_gaps
from core.planning.steadiness import mended_plan, solve_steadily
from core.plant import TOLERANCE, InputError, Plant, Schedule
from core.plant.columns import SUPPLYING_TYPES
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

    A change that hurts is repaired, and a plan that looks better than `base` is passed over: it owes that to the
    search. A change that helps pulls runs earlier. One that touches no run moves none, if `steadiness` is 1.
    """
    stop, outcome = stop or Event(), _Outcome(plant, on_progress)
    attempts = Attempts(solver, options, stop)
    is_untouched = (as_it_is := check(plant, base.schedule)).valid
    start = _eased(base, as_it_is) if is_untouched else base.schedule
    outcome.offer(start if is_untouched else mended_plan(plant, start))
    pushed = outcome.best.score
    if steadiness >= 1 and pushed and not plant.periods and (is_untouched or _is_unharmed(base, pushed)):
        return outcome.best
    if is_untouched or not base.valid or (pushed and _is_better(pushed, base.score)):
        outcome.search(plant, start, steadiness, attempts)
        return outcome.answer
    for schedule in _with_new_order(base, plant, attempts):
        outcome.offer(schedule)
    outcome.floor, outcome.overshot = base.score, Cutoff(stop)
    first = Attempts(solver, options.within(attempts.seconds_left), outcome.overshot)
    outcome.search(_no_better_off(base, plant, {}), start, steadiness, first)
    if outcome.overshot.is_set() and attempts.seconds_left:
        outcome.search(_no_better_off(base, plant, _beginnings(base)), start, steadiness, attempts)
    return outcome.answer


class _Outcome:
    """The best plan so far for the plant as it really is."""

    def __init__(self, plant: Plant, on_progress: Callable[[Solution], None] | None) -> None:
        self._plant, self._on_progress = plant, on_progress
        self.best = self._otherwise = Solution()
        self.floor: Score | None = None
        """A plan that is better than this sets `overshot`, and is the answer only if there is no other."""
        self.overshot = Cutoff(Event())

    @property
    def answer(self) -> Solution:
        return self.best if self.best.score else self._otherwise

    def search(self, searched: Plant, start: Schedule, steadiness: float, attempts: Attempts) -> None:
        found = solve_steadily(searched, start, steadiness, attempts, lambda it: self.offer(it.schedule))[0]
        self.offer(found.schedule or found.nearest)
        if found.schedule is None and self._otherwise.schedule is None:
            self._otherwise = found

    def offer(self, schedule: Schedule | None) -> None:
        if schedule is None or not (review := check(self._plant, schedule)).valid:
            return
        solution = Solution(Status.FEASIBLE, schedule, review.score)
        if self.floor and _is_better(review.score, self.floor):
            self._otherwise, self.overshot.at = solution, -inf
        elif self.best.score is None or _merit(review.score) < _merit(self.best.score):
            self.best = solution
            if self._on_progress:
                self._on_progress(solution)


def _merit(score: Score) -> tuple[float, float]:
    return round(score.objective, 3), round(score.lateness, 3)


def _is_better(score: Score, than: Score) -> bool:
    return score.objective < than.objective - TOLERANCE or score.lateness < than.lateness - TOLERANCE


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


def _no_better_off(base: Review, plant: Plant, begun: Mapping[str | None, float]) -> Plant:
    """The plant in which an order that was late is due when it was complete, and none begins before `begun`."""
    done = base.timeline.completions
    orders = (
        replace(
            order,
            due=None if order.due is None else max(order.due, done.get(order.name, order.due)),
            release=max(order.release, begun.get(order.name, 0.0)),
        )
        for order in plant.orders
    )
    return plant if plant.periods else replace(plant, orders=tuple(orders))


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
    if len(new) != 1 or plant.type not in SUPPLYING_TYPES:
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
