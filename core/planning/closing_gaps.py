"""Closing the gap that a cancellation leaves, by pulling runs earlier."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from core.planning.changing_over import without_needless_cleanings
from core.planning.comparing import newly_broken
from core.planning.pushing import pull_together, push_into_shape
from core.planning.trimming import cut_to_need, surplus_runs, without_cancelled, without_surplus
from core.plant import TOLERANCE, InputError, Run
from core.rules import Review, check

_MOST_TRIES = 6
_MARGIN = 24.0
"""Hours by which each further try ends the pulling sooner."""


@dataclass(frozen=True, slots=True)
class Closing:
    """A plan after its gaps are closed."""

    review: Review
    pulled: int
    """How many runs are earlier."""
    removed: tuple[Run, ...]
    """The runs that no order needs any more."""
    shrunk: int = 0
    """How many are smaller, since their batch has less to supply."""


def close_gaps(review: Review, since: float | None = None) -> Closing:
    """Take out what is cancelled, and pull the runs from `since` on as early as their order on each unit allows.

    `since` is by default where the first run is taken out or made smaller, or else now. Pinned times stay, and a
    run gets later only if its changeover has become longer. Raises InputError if that would break a rule.
    """
    plant = review.plant
    lean = check(plant, without_cancelled(plant, review.schedule))
    lean = check(plant, without_surplus(lean, set(surplus_runs(lean))))
    kept = set(lean.schedule.runs)
    removed = tuple(run for run in review.schedule.runs if run not in kept)
    smaller = cut_to_need(lean, review.schedule)
    if shrunk := tuple(run for run in smaller.runs if run not in kept):
        with suppress(InputError):
            return Closing(*_pulled(lean, check(plant, smaller), since, (*removed, *shrunk)), removed, len(shrunk))
    return Closing(*_pulled(lean, lean, since, removed), removed)


def _pulled(before: Review, lean: Review, since: float | None, changed: Sequence[Run]) -> tuple[Review, int]:
    """`lean` pulled together, and how many runs are earlier. Raises InputError if it breaks more than `before`."""
    plant = lean.plant
    since = max(plant.now, min((run.start for run in changed), default=0.0) if since is None else since)
    runs, pinned = lean.timeline.runs, lean.timeline.pinned_in_time
    fixed = {n for n, run in enumerate(runs) if run in pinned or run.start < since - TOLERANCE}
    if changed and not lean.valid:  # the runs that are now neighbours may need a longer changeover
        runs = push_into_shape(plant, runs, fixed, lean.schedule)
    found = lean
    for turn in range(_MOST_TRIES):
        if (pulled := pull_together(plant, runs, fixed, since, lean.schedule)) is None:
            break
        pulled = without_needless_cleanings(plant, pulled, runs)
        found = check(plant, replace(lean.schedule, runs=(*pulled, *lean.timeline.unrouted)))
        at_fault = {run for violation in found.violations for run in violation.runs}
        at_fault -= {run for violation in before.violations for run in violation.runs}
        # A run that has taken a crew early, or that breaks a rule where it has come to, had better stay.
        stay = {n for n, run in enumerate(pulled) if run.start > runs[n].start + TOLERANCE or run in at_fault} - fixed
        if not (stay or at_fault):
            break
        if turn >= _MOST_TRIES // 2:  # they keep getting in each other's way, so only what comes before them is pulled
            first = min((runs[n].start for n, run in enumerate(pulled) if n in stay or run in at_fault), default=since)
            stay |= {n for n, run in enumerate(runs) if run.end > first - _MARGIN * (turn - _MOST_TRIES // 2)}
        fixed |= stay
    if newly_broken(before, found):
        found = check(plant, replace(lean.schedule, runs=(*runs, *lean.timeline.unrouted)))
    if new := newly_broken(before, found):
        raise InputError.because(f"The gap cannot be closed in this sequence. {new}. Solve or replan instead.")
    earlier = sum(new.start < old.start - TOLERANCE for new, old in zip(found.schedule.runs, runs, strict=False))
    return found, 0 if found is lean else earlier
