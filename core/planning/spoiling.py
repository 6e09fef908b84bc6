"""The batches under way that cannot be finished within their limits any more, as after a breakdown."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from math import inf

from core.planning.links import Job, holding_contents, job_of
from core.plant import Plant, Run
from core.rules import Review, Violation
from core.rules.batches import title_of

_LIMITS = frozenset({"Wait", "Hold time", "Shelf life", "Cleaning"})


@dataclass(frozen=True, slots=True)
class Danger:
    """To what is under way, as far as the published plan shows it once it is pushed into today's plant."""

    pushed: Review
    under_way: Collection[Job | None]
    """The orders and batches with a run under way, even if a stop has put that off."""

    @property
    def exists(self) -> bool:
        broken = (found for found in self.pushed.violations if found.rule != "Due date")
        return not self._begun(self.pushed).isdisjoint(job_of(run) for found in broken for run in found.runs)

    def spoilt(self, nearest: Review | None) -> dict[Job, str]:
        """What has begun and is over a limit in the plan that came nearest, each with a sentence that scraps it."""
        review, before = nearest or self.pushed, self.pushed.timeline
        # What a vessel holds at the start may have another name in each plan.
        held = {run.unit: job_of(run) for run in holding_contents(before)}
        names = {job_of(run): held.get(run.unit) for run in holding_contents(review.timeline)}
        found: dict[Job, str] = {}
        for run, violation in self._over_their_limits(review):
            if job := names.get(job_of(run), job_of(run)):
                title = run.order or title_of(run.product, job[-1])
                why = f"no plan was found that finishes it within its limits. {violation}."
                found.setdefault(job, f"{title} is scrapped and made again, since {why}")
        return found

    def _over_their_limits(self, review: Review) -> Iterator[tuple[Run, Violation]]:
        begun = self._begun(review)
        for violation in (found for found in review.violations if found.rule != "Due date"):
            runs = [run for run in violation.runs if job_of(run) in begun]
            if violation.rule not in _LIMITS:
                runs = [run for run in runs if _is_pinned_for_its_wait(review.plant, run)]
            yield from ((run, violation) for run in runs[-1:])

    def _begun(self, review: Review) -> set[Job | None]:
        plant, timeline = review.plant, review.timeline
        waiting = (run for run in timeline.runs if run.batch in plant.under_way or _is_pinned_for_its_wait(plant, run))
        return {*self.under_way, *map(job_of, waiting), *map(job_of, holding_contents(timeline))} - {None}


def _is_pinned_for_its_wait(plant: Plant, run: Run) -> bool:
    """In a stages plant, the next step of an order that may wait only so long."""
    order = plant.order.get(run.order or "")
    done = [step for step in plant.steps(run.product) if step < run.step]
    if order is None or run.step != order.from_step or not done:
        return False
    is_pinned = any((pin.order, pin.step) == (run.order, run.step) and pin.start is not None for pin in plant.pins)
    return is_pinned and any(plant.longest_wait(route) < inf for route in plant.options(run.product, done[-1]).values())
