"""Plans under way, which may still fall short, and how they compare."""

from dataclasses import dataclass
from typing import NamedTuple, cast

from core.plant import Objective, Run, Schedule
from core.rules import Review, check
from core.rules.lines import LinesTimeline, supply
from core.solvers.lines.layout import Layout
from core.solvers.lines.serving import served

_SHORTAGES = {supply.shortage.name, supply.storage.name, supply.warehouse.name, supply.delivery.name}


class Merit(NamedTuple):
    """Less is better."""

    faults: int
    shortage: float
    value: float


@dataclass(frozen=True, slots=True)
class Plan:
    review: Review
    merit: Merit

    @property
    def valid(self) -> bool:
        return self.review.valid

    @property
    def timeline(self) -> LinesTimeline:
        return cast(LinesTimeline, self.review.timeline)

    def beats(self, other: "Plan") -> bool:
        return self.merit._replace(value=self.merit.value + 1e-6 + 1e-9 * self.merit.value) < other.merit


def cost_weight(layout: Layout) -> float:
    """Under another objective the cost breaks ties, and a whole plan's counts for about a minute."""
    return 0.02 / layout.rough_cost


def judged(layout: Layout, schedule: Schedule) -> Plan:
    review = check(layout.plant, schedule)
    shortages = [found.amount for found in review.violations if found.rule in _SHORTAGES]
    value = review.score.objective
    if layout.plant.settings.objective != Objective.COST:
        value += cost_weight(layout) * review.score.cost
    return Plan(review, Merit(len(review.violations) - len(shortages), round(sum(shortages), 2), value))


def salvaged(layout: Layout, runs: list[Run]) -> Plan:
    """A plan of these runs, less those that break a rule. Pinned runs stay while dropping others may help."""
    while True:
        plan = judged(
            layout, served(layout.horizon, [run for run in runs if (run.unit, run.product) in layout.group_of])
        )
        faulty = {run for found in plan.review.violations if found.rule not in _SHORTAGES for run in found.runs}
        if not faulty:
            return plan
        dropped = (faulty - plan.timeline.pinned_in_time) or faulty
        runs = [run for run in runs if run not in dropped]
