"""Fix and optimise: the model is solved for one part of the best plan after another."""

from collections.abc import Callable, Collection
from dataclasses import replace
from math import inf
from random import Random
from time import monotonic
from typing import Any

from core.solvers.highs import Outcome, Values
from core.solvers.lines.blocks import Scope
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.layout import Layout
from core.solvers.lines.lots import ANY_NODES
from core.solvers.lines.parts import Part
from core.solvers.lines.plan_model import PlanModel
from core.solvers.lines.plans import Plan, judged
from core.solvers.lines.scopes import Scopes
from core.solvers.search import Search

_STEP_SECONDS = 0.6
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

    def __init__(self, search: Search, layout: Layout, best: Incumbent, worker: int) -> None:
        self._search, self._layout, self._best = search, layout, best
        self._random = Random(f"{search.options.seed} {worker}")
        self._scopes = Scopes(layout, self._random)
        self._repeatable = search.options.iterations is not None

    def step(self) -> bool:
        """Decide one scope afresh. True if the plan is better for it."""
        plan, began = self._best.plan, monotonic()
        outcome = self.decide(plan, self._scopes.next(plan), _STEP_SECONDS)
        quick = self._repeatable or monotonic() - began < _STEP_SECONDS / 2
        self._scopes.learn(easy=outcome.optimal and quick, solved=outcome.optimal or outcome.infeasible)
        return self._best.plan.beats(plan)

    def decide(self, plan: Plan, scope: Scope, seconds: float) -> Outcome:
        outcome, changed = self._solve(plan, scope, seconds)
        self._best.offer_change(plan, changed)
        return outcome

    def decide_part(self, part: Part, seconds: float) -> Outcome:
        """Decide all that a part's lines do, and offer each plan as it is found."""

        def offer(plan: Plan) -> None:
            self._best.offer(plan)
            self._best.offer_part(plan, part)

        outcome, plan = self._solve(self._best.plan, Scope(part.units, self._layout.horizon.numbers), seconds, offer)
        offer(plan)
        return outcome

    def start_afresh(self, scope: Scope, seconds: float) -> None:
        """Plan the scope's units with no look at what they do in the best plan."""
        schedule = self._best.plan.review.schedule
        others = replace(schedule, runs=tuple(run for run in schedule.runs if run.unit not in scope.units))
        plan = self._solve(judged(self._layout, others), scope, seconds)[1]
        self._best.offer(plan)
        for part in self._best.parts:
            if part.units[0] in scope.units:
                self._best.offer_part(plan, part)

    def settle(self, plan: Plan, units: Collection[str], periods: range) -> Plan:
        """Give a sketched plan its best quantities, times and trips, and in these periods its best lots and order."""
        for part in self._best.parts:
            if part.units[0] in units and not self._search.finished:
                settled = self._solve(plan, Scope(part.units, periods, only=()), 2 * _STEP_SECONDS)[1]
                plan = min(settled, plan, key=lambda each: each.merit)
                self._best.offer_part(plan, part)
        self._best.offer(plan)
        return plan

    def _solve(
        self, plan: Plan, scope: Scope, seconds: float, on_plan: Callable[[Plan], None] | None = None
    ) -> tuple[Outcome, Plan]:
        model = PlanModel(self._layout, plan, scope)

        def plan_of(values: Values) -> Plan:
            return judged(self._layout, model.schedule(values))

        outcome = model.solve(
            self._search,
            inf if self._repeatable else seconds,
            start=model.hints,
            on_solution=(lambda values: on_plan(plan_of(values))) if on_plan else None,
            random_seed=self._random.randrange(2**31),
            mip_max_nodes=_STEP_NODES if self._repeatable else ANY_NODES,
            **_QUICK,
        )
        return outcome, plan_of(outcome.values) if outcome.values else plan
