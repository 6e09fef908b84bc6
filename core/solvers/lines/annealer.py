"""One annealing of some lines, from hot to cold."""

from collections.abc import Iterable
from math import ceil
from random import Random

import numpy as np

from core.plant import TOLERANCE, Run
from core.solvers.compiled import compiled
from core.solvers.driver import Pace
from core.solvers.lines.encoding import Encoding
from core.solvers.lines.incumbent import Candidate, salvaged
from core.solvers.lines.kernel.arrays import empty_state
from core.solvers.lines.kernel.entry import improve
from core.solvers.lines.layout import Layout
from core.solvers.lines.placing import laid_out
from core.solvers.lines.rough_bound import rough_bound
from core.solvers.lines.timing import pinned_runs
from core.solvers.warm_up import SMALLEST_PLANT

_MOVES_A_ROUND = 40_000
# A cooling adapts the penalty weights so often.
_STAGES = 190
# Few lots are best served by many short, cool annealings, and many lots by long, hot ones.
_MANY_LOTS, _COOL = 800, 0.55
# Other temperatures are given as shares of the first.
_COLD = 0.16
_FITTING = np.column_stack([np.geomspace(0.1, 0.02, 15), np.zeros(15), np.geomspace(0.5, 8.0, 15)])
"""The last stages, which leave nothing overfull: each a temperature, a share of overfull time and a least weight."""
_FITTING_MOVES_A_LOT = 12
_MOST_FITTINGS = 5


class Annealer:
    """Plans some lines afresh. Their pinned runs stay, and so do the `others`, which are those of the other lines."""

    def __init__(self, layout: Layout, units: tuple[str, ...], others: Iterable[Run] = ()) -> None:
        self._layout, self.units = layout, units
        self._fixed = [*others, *(run for run in pinned_runs(layout) if run.unit in units)]
        self._encoding = Encoding(layout, units, self._fixed)
        self.instance = self._encoding.instance()
        self.lots = len(self.instance.lots) if self.instance else 0
        self.has_many_lots = self.lots > _MANY_LOTS

    def of_lines(self, units: tuple[str, ...], plan: Candidate) -> "Annealer":
        return Annealer(self._layout, units, (run for run in plan.timeline.runs if run.unit not in units))

    def plan(self, pace: Pace, rounds: int, best: Candidate, random: Random) -> Candidate:
        """Anneal from an empty plan. Where breaks and crews leave less room than the arrays say, fit it into less."""
        if (instance := self.instance) is None:
            return salvaged(self._layout, self._fixed)
        (state, trail), hot, stages = empty_state(instance), self._temperature(best), ceil(_STAGES / rounds)
        for temperature, progress in pace.cooling(rounds, hot, _COLD * hot):
            stage = temperature, 0.55 - 0.45 * progress, 0.05 * 10**progress
            compiled(improve)(
                instance, state, trail, np.array([stage] * stages), _MOVES_A_ROUND // stages, random.getrandbits(31)
            )
        plans: list[Candidate] = []
        for _ in range(_MOST_FITTINGS):
            moves = _FITTING_MOVES_A_LOT * self.lots
            compiled(improve)(instance, state, trail, _FITTING * (hot, 1, 1), moves, random.getrandbits(31))
            runs, left_out = laid_out(self._layout, self._fixed, self._encoding.blocks_of(instance, state))
            plans.append(salvaged(self._layout, runs))
            if len(plans) > 1 and not plans[-1].beats(plans[-2]):
                return plans[-2]
            if not left_out or pace.search.finished:
                break
            instance = self._encoding.narrowed(instance, state, left_out)
        return plans[-1]

    def _temperature(self, best: Candidate) -> float:
        """About what a run of a good plan costs and could save. Most of what a first plan pays for lacking will go."""
        score = best.review.score
        chosen = sum(amount for kind, amount in score.costs.items() if kind not in ("Running", "Backlog", "Bought in"))
        avoidable = abs(score.cost - rough_bound(self._layout.horizon))
        runs = len(best.timeline.runs) or len(self._layout.plant.orders) or 1
        return max(chosen, avoidable / 20, TOLERANCE) / runs * (1.0 if self.has_many_lots else _COOL)


def warm_up() -> None:
    """Compile the annealing, or read it from disk."""
    instance = Annealer(Layout(SMALLEST_PLANT), tuple(SMALLEST_PLANT.unit)).instance
    assert instance is not None
    compiled(improve)(instance, *empty_state(instance), _FITTING, 0, 0)
