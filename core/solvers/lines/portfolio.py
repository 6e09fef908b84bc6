"""How `auto` shares its time among annealing, fix and optimise, and the relaxation."""

from functools import partial
from random import Random
from threading import Event
from typing import TYPE_CHECKING

from core.plant import Objective, Schedule
from core.solvers.lines.blocks import whole
from core.solvers.lines.bounding import raise_bound
from core.solvers.lines.first_plan import least_cost
from core.solvers.lines.improvement import Improver
from core.solvers.lines.layout import Layout
from core.solvers.lines.plans import Incumbent, judged, salvaged
from core.solvers.lines.scopes import size_of
from core.solvers.search import Search

if TYPE_CHECKING:
    from core.solvers.lines.annealing.annealer import Annealer

# Sizes are numbers of choices. A small plant's model is solved whole; a large one's relaxation would not get far.
_SMALL = 120
_LARGE_PER_SECOND = 400
_FIRST_MOVES_PER_LOT = 1000
_LEAST_MOVES = 500_000
_BOUND_SHARE = 0.2
_STEPS_PER_ANNEALING = 10
_STEPS_TO_LEAST_SHORTAGE = 12


class Portfolio:
    def __init__(self, search: Search, layout: Layout, best: Incumbent) -> None:
        self.search, self.layout, self.best = search, layout, best
        self._size = size_of(layout, whole(layout))
        self._impossible = self._bound_exhausted = False
        self._done = Event()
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
        self.best.conclude(impossible=self._impossible)

    def _solve_whole(self, improver: Improver) -> None:
        """The search ends once another block of any group in any slot is no gain, and the bound can rise no more."""
        seconds = min(2.0, self.search.seconds_left / 4)
        for twice in (False, True, True, True):
            plan = self.best.plan
            outcome = improver.decide(plan, whole(self.layout, twice=twice), seconds)
            if not self._bound_exhausted and not self.finished:
                self._bound(improver, seconds)
            if self.finished or not outcome.optimal:
                return
            if twice and self._bound_exhausted and not self.best.plan.beats(plan):
                self._done.set()

    def _in_rounds(self, rounds: int) -> None:
        """On one core and with no look at the clock, so that the same seed gives the same plan."""
        improver, random = self._improver(0), Random(self.search.options.seed)
        for number in range(rounds):
            if self.finished:
                return
            if number % _STEPS_PER_ANNEALING == _STEPS_PER_ANNEALING // 2:
                self._anneal(improver, random, number // _STEPS_PER_ANNEALING)
            else:
                improver.step()
        if not self.finished and not self._bound_exhausted:
            self._bound(improver, self._bound_seconds)

    def _work(self, worker: int) -> None:
        """Ever longer annealings, each followed by a while of fix and optimise. The last worker loads the annealing."""
        search, improver = self.search, self._improver(worker)
        random, loads = Random(f"{search.options.seed} {worker}"), worker == search.options.workers - 1
        if loads and not self.best.plan.valid:
            self._seek_valid(improver)
        turn = 0
        while not self.finished:
            began = search.seconds
            if loads or self._annealer:
                self._anneal(improver, random, turn)
                turn += 1
            if loads:
                self._bound_if_due(improver)
            until = search.seconds + min((search.seconds - began) / 4, 2.0)
            while not self.finished and (improver.step() or search.seconds < until):
                if turn == 0 or search.seconds > until + 2:
                    break

    def _seek_valid(self, improver: Improver) -> None:
        """If no plan can exist, the search goes on only while the shortage falls."""
        for _ in range(3):
            if not self.best.plan.valid:
                improver.step()
        if not self.best.plan.valid and not self._bound_exhausted:
            self._bound(improver, self._bound_seconds / 2)
        idle = 0
        while self._impossible and not self.finished:
            shortage = self.best.plan.merit[:2]
            improver.step()
            idle = idle + 1 if self.best.plan.merit[:2] == shortage else 0
            if idle == _STEPS_TO_LEAST_SHORTAGE:
                self._done.set()

    def _anneal(self, improver: Improver, random: Random, turn: int) -> None:
        search, plan = self.search, self.best.plan
        if search.plant.settings.objective != Objective.COST:
            return
        if self._annealer is None:
            # Loading numba takes about a second, and its first compilation several.
            from core.solvers.lines.annealing.annealer import Annealer

            self._annealer = Annealer(self.layout)
        moves = int(max(_LEAST_MOVES, _FIRST_MOVES_PER_LOT * self._annealer.lots) * 1.5 ** min(turn, 30))
        seconds = search.options.time_limit if search.options.iterations else max(0.1, 0.6 * search.seconds_left)
        run_cost = (plan.review.score.cost - least_cost(self.layout)) / max(1, len(plan.timeline.runs))
        runs = self._annealer.runs(search, random, moves, seconds, run_cost)
        improver.settle(salvaged(self.layout, runs))

    def _bound_if_due(self, improver: Improver) -> None:
        """Seldom, and each time for longer, since a relaxation cannot go on from where the last one stopped."""
        search = self.search
        worthwhile = self._size <= _LARGE_PER_SECOND * 4 * self._bound_seconds and not self._bound_exhausted
        if worthwhile and search.seconds >= self._bound_at and not self.finished:
            self._bound(improver, self._bound_seconds)
            self._bound_seconds *= 3
            self._bound_at = search.seconds + 2 * self._bound_seconds

    def _bound(self, improver: Improver, seconds: float) -> None:
        bounding = raise_bound(self.search, self.layout, seconds)
        self._bound_exhausted, self._impossible = bounding.exhausted, bounding.impossible
        if bounding.promising is not None and not self.finished:
            improver.decide(judged(self.layout, Schedule()), whole(self.layout, only=bounding.promising), seconds / 3)

    def _improver(self, worker: int) -> Improver:
        return Improver(self.search, self.layout, self.best, worker)
