"""One thread's use of the compiled search: improving a draft in one style, and offering what it finds."""

from dataclasses import dataclass
from random import Random

import numpy as np

from core.plant import Schedule
from core.solvers.compiled import compiled
from core.solvers.search import obstacles
from core.solvers.stages.drafts import Draft, lay_out, new_desk, schedule_of
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.kernel.entry import improve
from core.solvers.stages.kernel.layout import NEVER
from core.solvers.stages.pace import Pace
from core.solvers.stages.population import Population
from core.solvers.stages.styles import Style, set_dial

# Tasks timed in one round: a few hundredths of a second, after which the thread looks up.
_ROUND = 1_000_000
_LARGEST_POPULATION = 10


@dataclass(frozen=True, slots=True)
class Found:
    """A draft as the kernel timed it. Less is better: first the fault, then the objective."""

    fault: float
    objective: float
    draft: Draft
    schedule: Schedule

    def __lt__(self, other: "Found") -> bool:
        return (self.fault, self.objective) < (other.fault, other.objective)


class Improver:
    def __init__(self, encoding: Encoding, pace: Pace, random: Random) -> None:
        self._encoding, self._pace, self._random = encoding, pace, random
        self._desk, self._memory, self._graph = new_desk(encoding)
        self._timing_desk = new_desk(encoding)

    def time(self, draft: Draft) -> Found:
        encoding, desk = self._encoding, self._timing_desk[0]
        lay_out(encoding, desk, draft)
        fault = compiled(improve)(encoding.shop, *self._timing_desk, 0, 0)
        return Found(fault, float(desk.dial["value"][0]), draft, schedule_of(encoding, desk.runs))

    def improve(self, draft: Draft, style: Style, rounds: int) -> Found:
        """The best valid plan on the way or, failing that, the last."""
        encoding, dial, worth = self._encoding, self._desk.dial, self._encoding.hour_worth
        lay_out(encoding, self._desk, draft)
        set_dial(encoding, dial, style)
        moves = max(10, _ROUND // len(encoding.tasks) // (4 if style.tenure else 1))
        size = int(rounds * moves / (style.moves_to_settle * len(encoding.plant.orders) ** 2))
        population = Population(self._desk, min(max(1, size), _LARGEST_POPULATION), rounds)
        for progress in self._pace.rounds(rounds):
            dial["temperature"] = worth * encoding.typical_hours * style.hot * (style.cold / style.hot) ** progress
            with population.turn():
                fault = compiled(improve)(
                    encoding.shop, self._desk, self._memory, self._graph, moves, self._random.getrandbits(31)
                )
            # The penalty settles where the search is valid most of the time.
            dial["penalty"] = np.clip(dial["penalty"] * (1.3 if fault else 0.95), 0.3 * worth, 1e4 * worth)
            if self._pace.wants(float(dial["best"][0])):
                with self._pace.offering():
                    self._pace.search.offer(self._best(draft).schedule)
        found, search = self._best(draft), self._pace.search
        if search.best is None or (not found.fault and found.objective < search.objective):
            review = search.offer(found.schedule)
            if search.best is None:
                search.explain_failure(obstacles(review))
        return found

    def _best(self, like: Draft) -> Found:
        plan = self._memory.best if self._desk.dial["best"][0] < NEVER else self._desk.plan
        return self.time(Draft(plan.items[: len(like.items)].copy(), plan.choices.copy(), like.whole_orders))
