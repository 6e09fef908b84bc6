"""The search on each core: annealing, fix and optimise, and on the first core the relaxation."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from math import inf
from threading import Thread
from typing import TYPE_CHECKING, Any

from core.solvers.driver import FIRST_CYCLE, Pace, on_all_cores, random_of
from core.solvers.highs import Outcome
from core.solvers.lines.bounding import Bounder
from core.solvers.lines.incumbent import Candidate, Incumbent, judged
from core.solvers.lines.model.blocks import Neighbourhood, whole
from core.solvers.lines.model.lots import ANY_NODES
from core.solvers.lines.model.plan_model import PlanModel
from core.solvers.lines.neighbourhoods import Neighbourhoods

if TYPE_CHECKING:
    from core.solvers.lines.annealer import Annealer

# A plant with no more choices than this has its model solved whole.
_SMALL = 120
# Beside threads that build models, loading the kernels takes ten times as long, so it is worth a short wait.
_LOADING_SECONDS = 1.5
_STEP_SECONDS, _WHOLE_SECONDS, _STEP_NODES = 0.6, 2.0, 50
# Shares of the objective: a gain that is worth having, and how far from the best a plan is still near it.
_GAIN, _NEAR = 2e-4, 0.02
_IDLE_TURNS = 12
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


def improve(incumbent: Incumbent, *, bounds: bool) -> None:
    search, neighbourhoods = incumbent.search, Neighbourhoods(incumbent.layout)
    numbers = range(search.options.workers if search.options.iterations is None else 1)
    workers = [_Worker(incumbent, neighbourhoods, number, bounds and not number) for number in numbers]
    if not workers[0].solves_whole():
        on_all_cores(search, *(worker.run for worker in workers))


class _Worker:
    def __init__(self, incumbent: Incumbent, neighbourhoods: Neighbourhoods, number: int, bounds: bool) -> None:
        self._incumbent, self._search, self._layout = incumbent, incumbent.search, incumbent.layout
        self._neighbourhoods, self._bounder = neighbourhoods, Bounder(incumbent) if bounds else None
        self._pace, self._random = Pace(self._search), random_of(self._search, number)
        self._repeats = self._search.options.iterations is not None
        self._step_seconds, self._bound_seconds = _STEP_SECONDS, _WHOLE_SECONDS
        self._annealer: Future[Annealer] = Future()
        self._cycles, self._annealing_comes_near = self._pace.cycles(), True

    def solves_whole(self) -> bool:
        """A small plant is done once another block of any group in any slot is no gain, and the bound cannot rise."""
        incumbent, seconds = self._incumbent, min(_WHOLE_SECONDS, self._search.seconds_left / 4)
        for twice in (False, True, True, True) if whole(self._layout).size(self._layout) <= _SMALL else ():
            before = incumbent.plan
            outcome = self._decide(before, whole(self._layout, twice=twice), seconds)[0]
            self._bound()
            if not outcome.optimal:
                break
            if twice and (not self._bounder or self._bounder.is_exhausted) and not incumbent.plan.beats(before):
                return True
        return self._search.finished

    def run(self) -> None:
        """The ways of searching share the time by weight, and a turn that gains counts for a quarter of its time.

        If no plan can exist, the search goes on only while the shortage falls.
        """
        search, incumbent = self._search, self._incumbent
        if self._layout.weights.cost:
            fulfil_in_background(self._annealer, self._load)
            wait([self._annealer], None if self._repeats else min(_LOADING_SECONDS, search.seconds_left))
        if not self._repeats:
            self._bound()
        spent, idle = {self._anneal_all: 0.0, self._bound: 0.0, self._step: 0.0, self._anneal_some: 0.5}, 0
        while not self._pace.finished and idle < _IDLE_TURNS:
            weights, before, bound, began = self._weights(), incumbent.plan, search.bound, search.seconds
            (way := min(filter(weights.get, spent), key=spent.__getitem__))()
            after, seconds = incumbent.plan, 1.0 if self._repeats else search.seconds - began
            is_nearer = (after.faults, after.shortage) < (before.faults, before.shortage)
            gained = after.value < before.value * (1 - _GAIN) or search.bound - bound > (after.value - bound) / 10
            spent[way] += seconds / weights[way] / (4 if gained or is_nearer else 1)
            idle = idle + 1 if incumbent.is_impossible and not is_nearer else 0
            self._pace.rounds_spent += self._repeats
        if self._repeats:
            self._bound()

    def _weights(self) -> dict[Callable[[], None], float]:
        weights: dict[Callable[[], None], float] = {}
        if self._annealer.done() and self._pace.rounds_left >= FIRST_CYCLE:
            weight = 1.0 if self._annealing_comes_near else 0.3
            weights = {self._anneal_all: weight, self._anneal_some: weight / 3}
        has_time = not self._repeats and self._bound_seconds < 2 * self._search.seconds_left
        if self._bounder and not self._bounder.is_exhausted and has_time:
            weights[self._bound] = 0.25 * self._search.options.workers if self._search.best else 2.0
        return weights | {self._step: 1.0}

    def _load(self) -> "Annealer":
        from core.solvers.lines.annealer import Annealer, warm_up

        warm_up()
        return Annealer(self._layout, tuple(self._layout.groups))

    def _anneal_all(self) -> None:
        """Many lots are annealed for longer each time, as long as that gives plans near the best."""
        annealer = self._annealer.result()
        self._annealing_comes_near = self._is_near(self._anneal(annealer, next(self._cycles, FIRST_CYCLE)))
        if not (annealer.has_many_lots and self._annealing_comes_near):
            self._cycles = self._pace.cycles()

    def _anneal_some(self) -> None:
        """A few lines that can take over each other's work, while the others keep theirs."""
        units = self._neighbourhoods.team(self._random)
        annealer = self._annealer.result().of_lines(units, self._incumbent.plan)
        self._anneal(annealer, max(FIRST_CYCLE, annealer.lots // 10))

    def _anneal(self, annealer: "Annealer", rounds: int) -> Candidate:
        """A model gives the plan its best quantities, times and trips; if the annealing misses much, its lots too."""
        self._incumbent.offer(plan := annealer.plan(self._pace, rounds, self._incumbent.plan, self._random))
        settled = self._decide(plan, Neighbourhood(annealer.units, range(0)), 2 * _STEP_SECONDS)[1]
        is_inexact = not plan.review.valid or settled.value < plan.value * (1 - 5 * _GAIN) or self._layout.plant.needs
        if is_inexact and self._is_near(settled):
            self._decide(
                settled,
                Neighbourhood(annealer.units, self._layout.horizon.numbers, adds_blocks=False),
                2 * _STEP_SECONDS,
            )
        return plan

    def _is_near(self, plan: Candidate) -> bool:
        return not self._incumbent.plan.review.valid or plan.value <= self._incumbent.plan.value * (1 + _NEAR)

    def _step(self) -> None:
        """Decide one neighbourhood afresh. While that gains nothing, steps get longer, and so neighbourhoods larger."""
        search, before = self._search, self._incumbent.plan
        began, seconds = search.seconds, min(self._step_seconds, max(_STEP_SECONDS, search.seconds_left / 4))
        growth, neighbourhood = self._neighbourhoods.next(before, self._random)
        outcome, after = self._decide(before, neighbourhood, seconds)
        quick = self._repeats or search.seconds - began < seconds / 2
        self._neighbourhoods.learn(growth, easy=outcome.optimal and quick, solved=outcome.optimal or outcome.infeasible)
        self._step_seconds = max(_STEP_SECONDS, seconds * (0.7 if after.beats(before) else 1.08))

    def _bound(self) -> None:
        """Each time for longer, since branching cannot go on where it stopped."""
        if self._bounder:
            self._bounder.tighten(min(self._bound_seconds, self._search.seconds_left / 3))
        self._bound_seconds *= 2

    def _decide(self, plan: Candidate, neighbourhood: Neighbourhood, seconds: float) -> tuple[Outcome, Candidate]:
        """Offer the best plan in a neighbourhood. Under a limit on rounds it is cut short by nodes, which repeat."""
        best, model = self._incumbent.plan, PlanModel(self._layout, plan, neighbourhood)
        outcome = model.solve(
            self._search,
            inf if self._repeats else seconds,
            start=model.hints,
            random_seed=self._random.randrange(2**31),
            mip_max_nodes=_STEP_NODES if self._repeats else ANY_NODES,
            **_QUICK,
        )
        if outcome.values and not plan.beats(found := judged(self._layout, model.schedule(outcome.values))):
            self._incumbent.offer_change(best, plan := found, neighbourhood.units)
        return outcome, plan


def fulfil_in_background(future: Future["Annealer"], work: Callable[[], "Annealer"]) -> None:
    """On a daemon, since an executor's thread would keep the process alive after a solve that ends sooner."""

    def fulfil() -> None:
        try:
            future.set_result(work())
        except Exception as error:  # whoever asks for the result gets it
            future.set_exception(error)

    Thread(target=fulfil, daemon=True).start()
