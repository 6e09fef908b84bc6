"""The best plan so far, which may still fall short, and how plans compare."""

from dataclasses import dataclass
from itertools import islice
from threading import Lock
from typing import cast

from core.plant import Run, Schedule
from core.rules import Review, check
from core.rules.lines import LinesTimeline, supply
from core.solvers.lines.finishing import tidied
from core.solvers.lines.greedy import greedy_plans
from core.solvers.lines.layout import Layout
from core.solvers.lines.rough_bound import rough_bound
from core.solvers.lines.serving import served
from core.solvers.search import Search

_SHORTAGES = {supply.shortage.name, supply.storage.name, supply.warehouse.name, supply.delivery.name}
_MOST_GREEDY_PLANS = 8
_MOST_GREEDY_SECONDS = 1.0
_MOST_REASONS = 200


@dataclass(frozen=True, slots=True)
class Candidate:
    """A checked plan. Fewer faults are better, then less shortage, then a lower value."""

    review: Review
    faults: int
    shortage: float
    value: float

    @property
    def timeline(self) -> LinesTimeline:
        return cast(LinesTimeline, self.review.timeline)

    def beats(self, other: "Candidate") -> bool:
        value = self.value + 1e-6 + 1e-9 * self.value
        return (self.faults, self.shortage, value) < (other.faults, other.shortage, other.value)


def judged(layout: Layout, schedule: Schedule) -> Candidate:
    review = check(layout.plant, schedule)
    shortages = [found.amount for found in review.violations if found.rule in _SHORTAGES]
    value = review.score.objective + layout.tie_break * review.score.cost
    return Candidate(review, len(review.violations) - len(shortages), round(sum(shortages), 2), value)


def salvaged(layout: Layout, runs: list[Run]) -> Candidate:
    """A plan of these runs, less those that break a rule. Pinned runs stay while dropping others may help."""
    runs = [run for run in runs if (run.unit, run.product) in layout.group_of]
    while True:
        plan = judged(layout, served(layout.horizon, runs))
        faulty = {run for found in plan.review.violations if found.rule not in _SHORTAGES for run in found.runs}
        if not faulty:
            return plan
        dropped = (faulty - plan.timeline.pinned_in_time) or faulty
        runs = [run for run in runs if run not in dropped]


class Incumbent:
    """The best plan as the models gave it. The search is offered a copy with rounded quantities and no idle waits."""

    def __init__(self, search: Search) -> None:
        """It begins as the best of the plan on screen, what can be kept of that, and plans by rule of thumb."""
        self.search, self.layout, self._lock = search, Layout(search.plant), Lock()
        self.is_impossible = False
        """Whether it is proved that no valid plan exists."""
        self.plan = judged(self.layout, search.best.schedule if search.best else Schedule())
        if search.start_from and not search.best:
            self.offer(salvaged(self.layout, list(search.start_from.runs)))
        for runs in islice(greedy_plans(self.layout), _MOST_GREEDY_PLANS):
            better = self.offer(salvaged(self.layout, runs))
            late = search.options.iterations is None and search.seconds > _MOST_GREEDY_SECONDS
            if search.finished or (self.plan.review.valid and (late or not better)):
                break
        self.offer(self.plan)
        search.raise_bound(rough_bound(self.layout.horizon))

    def offer(self, plan: Candidate) -> bool:
        """Keep the plan if it is no worse, since a change of scenery helps the search. True if it is better."""
        with self._lock:
            better = plan.beats(self.plan)
            if not self.plan.beats(plan):
                self.plan = plan
        if plan.review.valid and plan.review.score.objective < self.search.objective - 1e-6:
            self.search.offer(tidied(self.layout, plan.timeline, plan.review.score.objective))
        return better

    def offer_change(self, before: Candidate, after: Candidate, units: tuple[str, ...]) -> None:
        """Offer a change to some lines, also together with what other workers have gained on the others since."""
        latest = self.plan
        self.offer(after)
        if latest.beats(before) and after.beats(before):
            runs = [run for run in after.timeline.runs if run.unit in units]
            self.offer(salvaged(self.layout, runs + [run for run in latest.timeline.runs if run.unit not in units]))

    def conclude(self) -> None:
        """Without a valid plan, say where the closest one falls short."""
        search = self.search
        if search.best or search.offer(self.plan.review.schedule).valid:
            return
        faults = [f"{found.message}." for found in self.plan.review.violations]
        if len(faults) > _MOST_REASONS:
            faults[_MOST_REASONS - 1 :] = [f"There are {len(faults) - _MOST_REASONS + 1:,} more such faults."]
        verdict = "No plan can keep" if self.is_impossible else "No plan was found that keeps"
        reasons = [f"{verdict} all the rules. The closest one falls short as follows.", *faults]
        if self.plan.shortage:
            reasons.append("Add working time, move or cut these orders, or give them a backlog or outsource cost.")
        (search.prove_infeasible if self.is_impossible else search.explain_failure)(reasons)
