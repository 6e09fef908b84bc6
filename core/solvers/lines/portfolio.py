"""How `auto` shares one plant's time among annealing, fix and optimise, and the relaxation."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Lock

from core.plant import Objective
from core.solvers.background import fulfil, fulfil_in_background
from core.solvers.lines.blocks import whole
from core.solvers.lines.bounding import Bounder
from core.solvers.lines.improvement import Improver
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.restarts import Restarts
from core.solvers.lines.scopes import Scopes, size_of
from core.solvers.lines.turns import Turns

# A plant with no more choices than this has its model solved whole.
_SMALL = 120

_LOADING_SECONDS = 1.5
_ESTIMATE_SECONDS = 1.5

# A way of searching that gains this share of the objective doubles its weight. One that does not, loses half of it in
# a tenth of the plant's time.
_GAIN = 2e-4
_HALF_LIFE = 0.1
_MOST_WEIGHT = 4.0

# Bounding that closes less of the gap than this has to wait longer for its next turn.
_WORTHWHILE_SHARE = 0.1

_STEPS_PER_ANNEALING = 10
_STEPS_TO_LEAST_SHORTAGE = 12

Way = Callable[[Improver], None]


class Kernels:
    """numba takes a second to load, and several to compile. A solve that ends sooner does not wait for that."""

    def __init__(self) -> None:
        self._loaded: Future[None] = Future()
        self._asked = Lock()

    def load(self) -> None:
        if self._asked.acquire(blocking=False):
            fulfil(self._loaded, _warm_up)
        self._loaded.result()

    def ready(self, patience: float) -> bool:
        """Beside threads that build models, loading takes ten times as long, so it is worth a short wait."""
        if self._asked.acquire(blocking=False):
            fulfil_in_background(self._loaded, _warm_up)
        return bool(wait([self._loaded], patience).done) and self._loaded.result() is None


def _warm_up() -> None:
    from core.solvers.lines.annealing.annealer import warm_up

    warm_up()


class Portfolio:
    """Workers share one."""

    def __init__(self, best: Incumbent, kernels: Kernels, share: float, *, bounds: bool) -> None:
        """`share` is the plant's part of all that is being solved. Without `bounds`, only a lack of plans is proved."""
        self.search, self._layout, self._best = best.search, best.layout, best
        search = self.search
        self._kernels, self._bounds = kernels, bounds
        self._share = min(1.0, max(share, 1e-3) * search.options.workers)
        self._seconds = search.seconds_left * self._share
        self._anneals = search.plant.settings.objective == Objective.COST
        self._scopes = Scopes(self._layout)
        self._improvers: dict[int, Improver] = {}
        self._restarts = Restarts(best, self._scopes, self._share)
        # By weight, and the least that it falls to.
        ways: dict[Way, tuple[float, float]] = {
            self._restarts.anneal_all: (2.0, 1.0),
            Improver.step: (1.0, 0.75),
            self._restarts.anneal_some: (0.5, 0.25),
        }
        self._weights, self._least = ({way: weights[n] for way, weights in ways.items()} for n in (0, 1))
        self._turns: Turns[Way] = Turns({Improver.step: 0.02, self._restarts.anneal_some: 0.1 * self._seconds})
        self._bounder = Bounder(search, self._layout)
        self._bounding, self._opening = Lock(), Lock()
        self._opened = self._done = False
        self._loaded_by = 0.0
        self._bound_at = search.seconds + min(5.0, search.seconds_left * 2 / 3)
        self._bound_seconds = min(4.0, self._seconds / 4)

    @property
    def finished(self) -> bool:
        return self.search.finished or self._done

    @property
    def impossible(self) -> bool:
        return self._bounder.impossible

    def take_rounds(self, rounds: int) -> None:
        """On one core and with no look at the clock, so that the same seed gives the same plan."""
        improver = self._improver(0)
        self._solve_if_small(improver)
        for number in range(rounds):
            if self.finished:
                return
            if self._anneals and number % _STEPS_PER_ANNEALING == _STEPS_PER_ANNEALING // 2:
                self._kernels.load()
                self._restarts.anneal_all(improver)
            else:
                improver.step()
        if not self.finished and not self._bounder.exhausted:
            self._bound(improver, self._bound_seconds)

    def take_turn(self, worker: int) -> None:
        improver = self._improver(worker)
        with self._opening:
            is_first, self._opened = not self._opened, True
            if is_first:
                self._solve_if_small(improver)
                self._loaded_by = self.search.seconds + _LOADING_SECONDS
        if is_first and not self._best.plan.valid:
            with self._bounding:
                self._seek_valid(improver)
        elif not self.finished:
            self._improve(improver)
            if self._bounds and self._bounding.acquire(blocking=False):
                self._bound_if_due(improver)
                self._bounding.release()

    def _improve(self, improver: Improver) -> None:
        """Each way of searching gets time by what it has lately gained."""
        search, before = self.search, self._best.plan
        patience = max(0.0, min(self._loaded_by - search.seconds, search.seconds_left)) if before.valid else 0.0
        if not (self._anneals and self._kernels.ready(patience)):
            improver.step()
            return
        began, gained = search.seconds, improver.gained
        with self._turns.turn(self._weights) as way:
            way(improver)
        paid = improver.gained - gained > _GAIN * before.merit.value
        factor = 2.0 if paid else 0.5 ** ((search.seconds - began) / (_HALF_LIFE * self._seconds + 0.01))
        self._weights[way] = min(max(self._weights[way] * factor, self._least[way]), _MOST_WEIGHT)

    def _solve_if_small(self, improver: Improver) -> None:
        """The search ends once another block of any group in any slot is no gain, and the bound can rise no more."""
        if size_of(self._layout, whole(self._layout)) > _SMALL:
            return
        seconds = min(2.0, self._seconds / 4)
        for twice in (False, True, True, True):
            plan = self._best.plan
            outcome = improver.decide(plan, whole(self._layout, twice=twice), seconds)
            if not self._bounder.exhausted and not self.finished:
                self._bound(improver, seconds)
            if self.finished or not outcome.optimal:
                return
            if twice and self._bounder.exhausted and not self._best.plan.beats(plan):
                self._done = True

    def _seek_valid(self, improver: Improver) -> None:
        """If no plan can exist, the search goes on only while the shortage falls."""
        for _ in range(3):
            if not self._best.plan.valid:
                improver.step()
        if not self._best.plan.valid and not self._bounder.exhausted:
            self._bound(improver, self._bound_seconds / 2)
        idle = 0
        while self._bounder.impossible and not self.finished:
            shortage = self._best.plan.merit[:2]
            improver.step()
            idle = idle + 1 if self._best.plan.merit[:2] == shortage else 0
            self._done = idle == _STEPS_TO_LEAST_SHORTAGE

    def _bound_if_due(self, improver: Improver) -> None:
        """Seldom, and each time for longer, since branching cannot go on where it stopped."""
        search = self.search
        self._bounder.estimate(min(_ESTIMATE_SECONDS, self._bound_seconds))
        if search.seconds >= self._bound_at and not self._bounder.exhausted and not self.finished:
            before = search.bound
            self._bound(improver, self._bound_seconds)
            paid = search.bound - before > _WORTHWHILE_SHARE * (search.objective - before)
            self._bound_at = search.seconds + self._bound_seconds * (0.75 if paid else 3.0) / self._share
            self._bound_seconds *= 2

    def _bound(self, improver: Improver, seconds: float) -> None:
        if scope := self._bounder.tighten(seconds):
            improver.start_afresh(scope, seconds / 3)

    def _improver(self, worker: int) -> Improver:
        if worker not in self._improvers:
            self._improvers[worker] = Improver(self._best, self._scopes, worker, self._share)
        return self._improvers[worker]
