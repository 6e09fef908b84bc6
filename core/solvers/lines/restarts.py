"""Annealing again and again: which lines, for how long, and what becomes of their plan."""

from collections.abc import Collection
from math import inf
from typing import TYPE_CHECKING

from core.solvers.lines.floor import floors
from core.solvers.lines.improvement import Improver
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.plans import Plan, salvaged
from core.solvers.lines.scopes import Scopes

if TYPE_CHECKING:
    from core.solvers.lines.annealing.annealer import Annealer

_MOVES_PER_LOT = 1000
# Few lots get more moves each, up to so many in all.
_SMALL_MOVES_PER_LOT, _SMALL_MOVES = 2500, 400_000
# Few lots are best served by many short, cool annealings, and many lots by long, hot ones.
_MANY_LOTS = 800
_GROWTH, _SMALL_GROWTH, _SMALL_HEAT = 1.4, 1.1, 0.55
_MOST_GROWTHS = 30
# A plan that is within this share of the best is worth a model of its lots.
_NEAR = 0.02
# If a model of its quantities and times changes a plan's cost by this share, the sketch misses something.
_INEXACT = 1e-3


class Restarts:
    """Workers share one."""

    def __init__(self, best: Incumbent, scopes: Scopes, share: float) -> None:
        """`share` is the part of the time left that the plant can count on."""
        self._search, self._layout, self._best = best.search, best.layout, best
        self._scopes, self._share = scopes, share
        self._unavoidable = sum(floor.supplying for floor in floors(self._layout.horizon).values())
        self._whole: Annealer | None = None
        self._turns = 0

    def anneal_all(self, improver: Improver) -> None:
        """Each time for longer."""
        from core.solvers.lines.annealing.annealer import Annealer

        self._whole = self._whole or Annealer(self._layout, self._layout.groups)
        self._turns += 1
        growth = _GROWTH if self._whole.lots > _MANY_LOTS else _SMALL_GROWTH
        self._anneal(self._whole, self._layout.groups, improver, growth ** min(self._turns - 1, _MOST_GROWTHS))

    def anneal_some(self, improver: Improver) -> None:
        """A few lines that can take over each other's work, while the others keep theirs."""
        from core.solvers.lines.annealing.annealer import Annealer

        units = self._scopes.team(improver.random, improver.random.choice((1, 2, 2, 3)))
        others = (run for run in self._best.plan.timeline.runs if run.unit not in units)
        self._anneal(Annealer(self._layout, units, others), units, improver, 1.5)

    def _anneal(self, annealer: "Annealer", units: Collection[str], improver: Improver, growth: float) -> None:
        before, sketched = self._best.plan, self._annealed(annealer, improver.random.randrange(2**31), growth)
        improver.offer(sketched)
        plan = improver.settle(sketched, units, range(0))
        inexact = not sketched.valid or plan.merit.value < sketched.merit.value * (1 - _INEXACT)
        is_near = not before.valid or plan.merit.value <= self._best.plan.merit.value * (1 + _NEAR)
        others_wait = self._turns == 1 and self._share < 1
        if is_near and (inexact or self._layout.plant.needs) and not others_wait:
            improver.settle(plan, units, self._layout.horizon.numbers)

    def _annealed(self, annealer: "Annealer", seed: int, growth: float) -> Plan:
        """One annealing, refitted for as long as that pays. The first ones leave most of the time to the models."""
        from core.solvers.lines.annealing.annealer import Effort

        search = self._search
        moves = max(_MOVES_PER_LOT * annealer.lots, min(_SMALL_MOVES_PER_LOT * annealer.lots, _SMALL_MOVES))
        patience = self._share * (0.7 if self._turns > 2 else 1 / 3)
        seconds = max(0.1, search.seconds_left * patience) if search.options.iterations is None else inf
        heat = 1.0 if annealer.lots > _MANY_LOTS else _SMALL_HEAT
        attempts = annealer.attempts(search, Effort(moves * growth, seconds, heat * self._run_cost()), seed)
        plan = salvaged(self._layout, next(attempts))
        for runs in attempts:
            if not (refitted := salvaged(self._layout, runs)).beats(plan):
                break
            plan = refitted
        return plan

    def _run_cost(self) -> float:
        """What a run of a good plan costs and could save. Most of what a first plan pays for lacking will go."""
        best = self._best.plan
        costs = best.review.score.costs
        chosen = sum(amount for kind, amount in costs.items() if kind not in ("Running", "Backlog", "Bought in"))
        avoidable = abs(best.review.score.cost - self._unavoidable)
        return max(chosen, avoidable / 20) / (len(best.timeline.runs) or len(self._search.plant.orders) or 1)
