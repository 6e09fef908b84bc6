"""How `auto` shares its time among annealing, fix and optimise, and the relaxation."""

from concurrent.futures import Future, wait
from functools import partial
from random import Random
from threading import Event
from typing import TYPE_CHECKING

from core.plant import Objective
from core.solvers.background import fulfil, fulfil_in_background
from core.solvers.lines.blocks import whole
from core.solvers.lines.bounding import Bounder
from core.solvers.lines.improvement import Improver
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.layout import Layout
from core.solvers.lines.scopes import size_of
from core.solvers.search import Search

if TYPE_CHECKING:
    from core.solvers.lines.restarts import Restarts

# A plant with no more choices than this has its model solved whole.
_SMALL = 120

_LOADING_SECONDS = 1.5
_ESTIMATE_SECONDS = 1.5

# Each second of annealing, after a head start, buys steps of fix and optimise at these prices for a second.
_HEAD_START = 1.5
_GAINING_STEP_PRICE = 0.5
_IDLE_STEP_PRICE = 3.0

# Bounding that closes less of the gap than this has to wait longer for its next turn.
_WORTHWHILE_SHARE = 0.1

_STEPS_PER_ANNEALING = 10
_STEPS_TO_LEAST_SHORTAGE = 12


class Portfolio:
    def __init__(self, search: Search, layout: Layout, best: Incumbent) -> None:
        self.search, self.layout, self.best = search, layout, best
        self._bounder = Bounder(search, layout)
        self._done = Event()
        self._anneals = search.plant.settings.objective == Objective.COST
        self._restarts: Future[Restarts] = Future()
        self._bound_at = search.seconds + min(5.0, search.seconds_left * 2 / 3)
        self._bound_seconds = min(4.0, search.seconds_left / 4)

    @property
    def finished(self) -> bool:
        return self.search.finished or self._done.is_set()

    def run(self) -> None:
        options = self.search.options
        if size_of(self.layout, whole(self.layout)) <= _SMALL:
            self._solve_whole(self._improver(0))
        if options.iterations is not None:
            self._in_rounds(options.iterations)
        elif not self.finished:
            self.search.in_parallel(*(partial(self._work, worker) for worker in range(options.workers)))
        self.best.conclude(impossible=self._bounder.impossible)

    def _solve_whole(self, improver: Improver) -> None:
        """The search ends once another block of any group in any slot is no gain, and the bound can rise no more."""
        seconds = min(2.0, self.search.seconds_left / 4)
        for twice in (False, True, True, True):
            plan = self.best.plan
            outcome = improver.decide(plan, whole(self.layout, twice=twice), seconds)
            if not self._bounder.exhausted and not self.finished:
                self._bound(improver, seconds)
            if self.finished or not outcome.optimal:
                return
            if twice and self._bounder.exhausted and not self.best.plan.beats(plan):
                self._done.set()

    def _in_rounds(self, rounds: int) -> None:
        """On one core and with no look at the clock, so that the same seed gives the same plan."""
        improver, random = self._improver(0), Random(self.search.options.seed)
        for number in range(rounds):
            if self.finished:
                return
            if self._anneals and number % _STEPS_PER_ANNEALING == _STEPS_PER_ANNEALING // 2:
                if not self._restarts.done():
                    fulfil(self._restarts, self._load_restarts)
                self._restarts.result().take_round(improver, random)
            else:
                improver.step()
        if not self.finished and not self._bounder.exhausted:
            self._bound(improver, self._bound_seconds)

    def _work(self, worker: int) -> None:
        """Annealings, with steps of fix and optimise between them for as long as those pay. One worker also bounds."""
        search, improver = self.search, self._improver(worker)
        random, bounds = Random(f"{search.options.seed} {worker}"), worker == search.options.workers - 1
        if worker == 0 and self._anneals:
            fulfil_in_background(self._restarts, self._load_restarts)
        if bounds and not self.best.plan.valid:
            self._seek_valid(improver)
        if self._anneals and self.best.plan.valid:  # beside threads that build models, loading takes ten times as long
            wait([self._restarts], min(_LOADING_SECONDS, search.seconds_left))
        credit, estimated = -_HEAD_START, False
        while not self.finished:
            began, restarts = search.seconds, self._restarts.result() if self._restarts.done() else None
            if restarts and (credit <= 0 or restarts.parts_untried):
                restarts.take_turn(improver, random)
                credit += search.seconds - began
            else:
                price = _GAINING_STEP_PRICE if improver.step() else _IDLE_STEP_PRICE
                credit -= price * (search.seconds - began) if restarts else 0.0
            if bounds and not (restarts and restarts.parts_untried):
                if not estimated:
                    self._bounder.estimate(min(_ESTIMATE_SECONDS, self._bound_seconds))
                    estimated = True
                self._bound_if_due(improver)

    def _seek_valid(self, improver: Improver) -> None:
        """If no plan can exist, the search goes on only while the shortage falls."""
        for _ in range(3):
            if not self.best.plan.valid:
                improver.step()
        if not self.best.plan.valid and not self._bounder.exhausted:
            self._bound(improver, self._bound_seconds / 2)
        idle = 0
        while self._bounder.impossible and not self.finished:
            shortage = self.best.plan.merit[:2]
            improver.step()
            idle = idle + 1 if self.best.plan.merit[:2] == shortage else 0
            if idle == _STEPS_TO_LEAST_SHORTAGE:
                self._done.set()

    def _load_restarts(self) -> "Restarts":
        """numba takes a second to load, and several to compile. A solve that ends sooner does not wait for that."""
        from core.solvers.lines.annealing.annealer import warm_up
        from core.solvers.lines.restarts import Restarts

        warm_up()
        return Restarts(self.search, self.layout, self.best)

    def _bound_if_due(self, improver: Improver) -> None:
        """Seldom, and each time for longer, since branching cannot go on where it stopped."""
        search = self.search
        if search.seconds >= self._bound_at and not self._bounder.exhausted and not self.finished:
            before = search.bound
            self._bound(improver, self._bound_seconds)
            paid = search.bound - before > _WORTHWHILE_SHARE * (search.objective - before)
            self._bound_at = search.seconds + self._bound_seconds * (0.75 if paid else 3.0)
            self._bound_seconds *= 2

    def _bound(self, improver: Improver, seconds: float) -> None:
        for scope in self._bounder.tighten(seconds):
            improver.start_afresh(scope, seconds / 3)

    def _improver(self, worker: int) -> Improver:
        return Improver(self.search, self.layout, self.best, worker)
