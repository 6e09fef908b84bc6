"""Fix and optimise: the model is solved for one part of the best plan after another."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from math import inf
from random import Random
from time import monotonic
from typing import Any

from core.plant import Schedule
from core.solvers.highs import Outcome
from core.solvers.lines.blocks import Scope
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.lots import ANY_NODES
from core.solvers.lines.plan_model import PlanModel
from core.solvers.lines.plans import Plan, judged
from core.solvers.lines.scopes import Scopes

_STEP_SECONDS = 0.6
_PATIENCE = 1.08
_STEP_NODES = 50
# A step is to find a better plan soon, not to prove that there is none.
_QUICK: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_pool_soft_limit": 1,
    "mip_lp_age_limit": 2,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Improver:
    """One worker's search. With a limit on iterations, models are cut short by nodes, since seconds do not repeat."""

    def __init__(self, best: Incumbent, scopes: Scopes, worker: int, share: float) -> None:
        """`share` is the part of the time left that the plant can count on."""
        self._search, self._layout, self._best = best.search, best.layout, best
        self._scopes, self._share = scopes, share
        self._repeatable = self._search.options.iterations is not None
        self._step_seconds = _STEP_SECONDS
        self.random = Random(f"{self._search.options.seed} {worker}")
        self.gained = 0.0
        """What this worker has taken off the best plan's objective."""

    def step(self) -> None:
        """Decide one scope afresh. While that gains nothing, the steps get longer, and so their scopes larger."""
        plan, began, gained = self._best.plan, monotonic(), self.gained
        seconds = min(self._step_seconds, max(_STEP_SECONDS, self._search.seconds_left * self._share / 4))
        growth, scope = self._scopes.next(plan, self.random)
        outcome = self.decide(plan, scope, seconds)
        quick = self._repeatable or monotonic() - began < seconds / 2
        self._scopes.learn(growth, easy=outcome.optimal and quick, solved=outcome.optimal or outcome.infeasible)
        self._step_seconds = max(_STEP_SECONDS, seconds * (0.7 if self.gained > gained else _PATIENCE))

    def offer(self, plan: Plan) -> None:
        with self._crediting():
            self._best.offer(plan)

    def decide(self, plan: Plan, scope: Scope, seconds: float) -> Outcome:
        outcome, changed = self._solve(plan, scope, seconds)
        with self._crediting():
            self._best.offer_change(plan, changed)
        return outcome

    def start_afresh(self, scope: Scope, seconds: float) -> None:
        """Plan all units with no look at what they do in the best plan."""
        plan = self._solve(judged(self._layout, Schedule()), scope, seconds)[1]
        self._best.offer(plan)
        for part in self._best.parts:
            self._best.offer_part(plan, part)

    def settle(self, plan: Plan, units: Collection[str], periods: range) -> Plan:
        """Give a sketched plan its best quantities, times and trips, and in these periods its best lots and order."""
        for part in self._best.parts:
            if (own := tuple(unit for unit in part.units if unit in units)) and not self._search.finished:
                settled = self._solve(plan, Scope(own, periods, only=()), _STEP_SECONDS * max(0.5, 2 * self._share))[1]
                plan = min(settled, plan, key=lambda each: each.merit)
                with self._crediting():
                    self._best.offer(plan)
                    self._best.offer_part(plan, part)
        return plan

    @contextmanager
    def _crediting(self) -> Iterator[None]:
        before = self._best.plan
        yield
        if self._best.plan.beats(before):
            self.gained += before.merit.value - self._best.plan.merit.value if before.valid else before.merit.value + 1

    def _solve(self, plan: Plan, scope: Scope, seconds: float) -> tuple[Outcome, Plan]:
        model = PlanModel(self._layout, plan, scope)
        outcome = model.solve(
            self._search,
            inf if self._repeatable else seconds,
            start=model.hints,
            random_seed=self.random.randrange(2**31),
            mip_max_nodes=_STEP_NODES if self._repeatable else ANY_NODES,
            **_QUICK,
        )
        return outcome, judged(self._layout, model.schedule(outcome.values)) if outcome.values else plan
