"""One thread's simulated annealing: cooling a draft, and offering what it finds."""

from dataclasses import dataclass
from random import Random

import numpy as np

from core.plant import Schedule
from core.solvers.compiled import compiled
from core.solvers.search import obstacles
from core.solvers.stages.drafts import Draft, lay_out, new_desk, schedule_of
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.first_plan import THRIFT
from core.solvers.stages.kernel.annealing import anneal
from core.solvers.stages.kernel.layout import NEVER
from core.solvers.stages.pace import Pace


@dataclass(frozen=True, slots=True, kw_only=True)
class Cooling:
    """Temperatures are in typical tasks' hours; the rest are the kernel's dial."""

    hot: float
    cold: float
    reach: int
    work_weight: float = 0.3
    finish_weight: float = 1.0
    order_share: float = 0.5
    campaign_share: float = 0.0


@dataclass(frozen=True, slots=True)
class Found:
    """A draft as the kernel timed it. Less is better: first the fault, then the objective."""

    fault: float
    objective: float
    draft: Draft
    schedule: Schedule

    def __lt__(self, other: "Found") -> bool:
        return (self.fault, self.objective) < (other.fault, other.objective)


class Annealer:
    def __init__(self, encoding: Encoding, pace: Pace, random: Random) -> None:
        self._encoding, self._pace, self._random = encoding, pace, random
        self._desk, self._memory = new_desk(encoding)
        self._spare_desk, self._spare_memory = new_desk(encoding)
        self._moves = max(20, 1_000_000 // len(encoding.tasks))

    def time(self, draft: Draft) -> Found:
        desk = self._spare_desk
        lay_out(desk, draft)
        desk.dial["thrift"] = THRIFT
        fault = compiled(anneal)(self._encoding.shop, desk, self._spare_memory, 0, 0)
        return Found(
            fault, float(desk.dial["value"][0]), draft, schedule_of(self._encoding, desk.runs.view(np.recarray))
        )

    def cool(self, draft: Draft, cooling: Cooling, rounds: int) -> Found:
        """The best valid plan on the way or, failing that, the last."""
        dial, worth = self._desk.dial, self._encoding.hour_worth
        scale = worth * self._encoding.typical_hours
        lay_out(self._desk, draft)
        per_unit = worth / len(self._encoding.shop.units)
        dial["work_weight"], dial["finish_weight"] = cooling.work_weight * per_unit, cooling.finish_weight * per_unit
        dial["reach"], dial["order_share"], dial["campaign_share"] = (
            cooling.reach,
            cooling.order_share,
            cooling.campaign_share,
        )
        dial["thrift"], dial["penalty"], dial["best"] = THRIFT, 3 * worth, NEVER
        for progress in self._pace.rounds(rounds):
            dial["temperature"] = scale * cooling.hot * (cooling.cold / cooling.hot) ** progress
            fault = compiled(anneal)(
                self._encoding.shop, self._desk, self._memory, self._moves, self._random.getrandbits(31)
            )
            # The penalty settles where the search is valid most of the time.
            dial["penalty"] = np.clip(dial["penalty"] * (1.2 if fault else 0.95), 0.3 * worth, 1e4 * worth)
            if self._pace.wants(float(dial["best"][0])):
                self._pace.offer(self._best(draft).schedule)
        found = self._best(draft)
        if not (review := self._pace.offer(found.schedule)).valid:
            self._pace.search.explain_failure(obstacles(review))
        return found

    def _best(self, like: Draft) -> Found:
        plan = self._memory.best if self._desk.dial["best"][0] < NEVER else self._desk.plan
        return self.time(Draft(plan.items[: len(like.items)].copy(), plan.choices.copy(), like.whole_orders))
