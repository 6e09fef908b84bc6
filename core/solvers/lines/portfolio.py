"""How `auto` shares its time among annealing, fix and optimise, and the relaxation."""

from functools import partial
from random import Random
from threading import Event
from typing import TYPE_CHECKING

from core.plant import Objective
from core.solvers.lines.blocks import whole
from core.solvers.lines.bounding import Bounder
from core.solvers.lines.first_plan import least_cost
from core.solvers.lines.improvement import Improver
from core.solvers.lines.layout import Layout
from core.solvers.lines.plans import Incumbent
from core.solvers.lines.scopes import size_of
from core.solvers.search import Search

if TYPE_CHECKING:
    from core.solvers.lines.annealing.annealer import Annealer

# Sizes are numbers of choices. A small plant's model is solved whole; a large one's relaxation would not get far.
_SMALL = 120
_SIZE_PER_SECOND = 5000
_FIRST_MOVES_PER_LOT = 1000
_LEAST_MOVES = 700_000
_GROWTH = 1.15
_BOUND_SHARE = 0.2
_STEPS_PER_ANNEALING = 10
# Steps that gain nothing get a third as much time as the annealing. The rest are seconds.
_ANNEALING_PER_STEP = 3
_MOST_CREDIT = 6.0
_HEAD_START = 1.0
_STEPS_TO_LEAST_SHORTAGE = 12


class Portfolio:
    def __init__(self, search: Search, layout: Layout, best: Incumbent) -> None:
        self.search, self.layout, self.best = search, layout, best
        self._size = size_of(layout, whole(layout))
        self._bounder = Bounder(search, layout)
        self._done = Event()
        self._anneals = search.plant.settings.objective == Objective.COST
        self._annealer: Annealer | None = None
        self._bound_at = search.seconds + 0.25 * min(search.seconds_left, 40)
        self._bound_seconds = _BOUND_SHARE * min(search.seconds_left, 40)

    @property
    def finished(self) -> bool:
        return self.search.finished or self._done.is_set()

    def run(self) -> None:
        options = self.search.options
        if self._size <= _SMALL:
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
                self._anneal(improver, random, number // _STEPS_PER_ANNEALING)
            else:
                improver.step()
        if not self.finished and not self._bounder.exhausted:
            self._bound(improver, self._bound_seconds)

    def _work(self, worker: int) -> None:
        """Ever longer annealings, with steps of fix and optimise between them for as long as those pay."""
        search, improver = self.search, self._improver(worker)
        random, leads = Random(f"{search.options.seed} {worker}"), worker == search.options.workers - 1
        if leads and not self.best.plan.valid:
            self._seek_valid(improver)
        turn, credit = 0, -_HEAD_START
        while not self.finished:
            began = search.seconds
            if self._anneals and (leads or self._annealer) and credit <= 0:
                self._anneal(improver, random, turn)
                turn, credit = turn + 1, min(credit + search.seconds - began, _MOST_CREDIT)
            elif not improver.step() and turn:
                credit -= _ANNEALING_PER_STEP * (search.seconds - began)
            if leads:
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

    def _anneal(self, improver: Improver, random: Random, turn: int) -> None:
        search, plan = self.search, self.best.plan
        if self._annealer is None:
            # Loading numba takes about a second, and its first compilation several.
            from core.solvers.lines.annealing.annealer import Annealer

            self._annealer = Annealer(self.layout)
        moves = int(max(_LEAST_MOVES, _FIRST_MOVES_PER_LOT * self._annealer.lots) * _GROWTH ** min(turn, 50))
        seconds = search.options.time_limit if search.options.iterations else max(0.1, 0.6 * search.seconds_left)
        run_cost = (plan.review.score.cost - least_cost(self.layout, search.plant.product)) / max(
            1, len(plan.timeline.runs)
        )
        improver.settle(self._annealer.plan(search, random, moves, seconds, run_cost))

    def _bound_if_due(self, improver: Improver) -> None:
        """Seldom, and each time for longer, since a relaxation cannot go on from where the last one stopped."""
        search = self.search
        worthwhile = self._size <= _SIZE_PER_SECOND * self._bound_seconds and not self._bounder.exhausted
        if worthwhile and search.seconds >= self._bound_at and not self.finished:
            self._bound(improver, self._bound_seconds)
            self._bound_seconds *= 3
            self._bound_at = search.seconds + 2 * self._bound_seconds

    def _bound(self, improver: Improver, seconds: float) -> None:
        for scope in self._bounder.work(seconds):
            improver.start_afresh(scope, seconds / 3)

    def _improver(self, worker: int) -> Improver:
        return Improver(self.search, self.layout, self.best, worker)
