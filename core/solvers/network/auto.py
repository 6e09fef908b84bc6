"""The `auto` method: a drafted plan at once, annealing on every core, and the grid model where it can give a proof."""

from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from math import inf
from random import Random
from threading import Event

from core.plant import Run, Schedule
from core.solvers.network.annealer import Annealer
from core.solvers.network.bounds import raise_bounds
from core.solvers.network.drafts import POLICIES, drafts
from core.solvers.network.encoding import Encoding
from core.solvers.network.finishing import hand_in, retime
from core.solvers.network.grid import Grid, step_for
from core.solvers.network.milp import MOST_POINTS, horizon_of, solve_on_grid
from core.solvers.network.obstacles import explain
from core.solvers.network.pins import settle_pins
from core.solvers.network.works import Works
from core.solvers.papers.limits import rules_beyond_the_model
from core.solvers.search import Search

_FIRST_MOVES_PER_BATCH = 300
_MOST_DOUBLINGS = 5
_BATCH_TIMINGS_PER_SLICE = 400_000
_HOT, _COLD = 0.3, 0.03
_PROVABLE_SLOTS = 1200
_PROOF_TURN, _PROOF_SHARE = 3, 0.3
# Drafting holds the interpreter's lock, which the compiler needs too.
_DRAFTS_WHILE_COMPILING = 3
# A first plan with more batches is sure to be bettered, so it is shown without waiting for round quantities.
_FEW_BATCHES = 30


def solve(search: Search) -> None:
    effort = _Effort(search)
    effort.begin()
    if search.options.iterations is not None or search.options.workers < 2:
        raise_bounds(search, effort.works)
        effort.improve(0, proves=True)
    else:
        helpers = (partial(effort.improve, worker) for worker in range(1, search.options.workers))
        search.in_parallel(effort.bound_and_improve, *helpers)
    explain(search, effort.works, effort.nearest)


class _Effort:
    """What the workers of one solve share."""

    def __init__(self, search: Search) -> None:
        self.search, self.works = search, Works(search.plant)
        self.nearest: list[Run] | None = None
        """A plan with sound stocks to go on from, though it may break other rules."""
        self._fixed: list[Run] | None = None
        self._annealing = Event()

    def begin(self) -> None:
        search, works = self.search, self.works
        if search.start_from is not None:
            self.nearest = retime(works, search.start_from.runs)
            if self.nearest is not None:
                hand_in(search, works, self.nearest)
        if search.best is None or not search.plant.pins:
            self._fixed = settle_pins(search, works)
        for draft in islice(self._drafts(Random(search.options.seed)), len(POLICIES)):
            if search.best is not None or search.finished:
                break
            if draft is not None:
                self.nearest = draft
                if len(draft) > _FEW_BATCHES:
                    search.offer(Schedule(tuple(draft)))
                else:
                    hand_in(search, works, draft)

    def bound_and_improve(self) -> None:
        search = self.search
        raise_bounds(search, self.works)
        if not self._annealing.is_set():  # the kernels are being compiled, or there is no plan for them yet
            for draft in islice(self._drafts(Random(search.options.seed + 1)), _DRAFTS_WHILE_COMPILING):
                if self._annealing.is_set() or search.finished:
                    break
                if draft is not None:
                    hand_in(search, self.works, draft)
        self.improve(0, proves=True)

    def improve(self, worker: int, *, proves: bool = False) -> None:
        """Rounds of annealing, each twice as long as the last, in turn from the best plan and from a new draft."""
        search = self.search
        random = Random(f"{search.options.seed} {worker}")
        fresh = self._drafts(random)
        for turn in islice(count(), search.options.iterations):
            if proves and not search.finished and (search.best is None or turn == _PROOF_TURN):
                self._try_the_grid(turn)
            if search.finished:
                return
            best = list(search.best.schedule.runs) if search.best else self.nearest
            starts_anew = best is None or (turn > 0 and (turn + worker) % 2 == 0 and len(best) < 300)
            runs = (next(fresh, None) if starts_anew else None) or best
            if runs is not None:
                moves = _FIRST_MOVES_PER_BATCH * (len(runs) + 10) * 2 ** min(turn, _MOST_DOUBLINGS)
                self._anneal(runs, moves, random)
            elif turn > len(POLICIES):
                self._annealing.wait(0.1)

    def _drafts(self, random: Random) -> Iterator[list[Run] | None]:
        return iter(()) if self._fixed is None else drafts(self.search, self.works, self._fixed, random)

    def _anneal(self, runs: list[Run], moves: int, random: Random) -> None:
        """Cool over so many moves, or over the time that is left."""
        search, encoding = self.search, Encoding(self.works, runs)
        plan = encoding.encode(runs, hold=bool(search.plant.settings.earliness_cost))
        if plan is None:
            return
        annealer, size = Annealer(encoding, plan), len(runs) + 10
        annealer.walk(1, 0.0, 0)
        self._annealing.set()
        began, done, progress = search.seconds, 0, 0.0
        seconds = max(0.1, search.seconds_left - 0.4 - size / 800) if search.options.iterations is None else inf
        next_report, stride = began + 1 + size / 300, max(1, min(moves // 30, _BATCH_TIMINGS_PER_SLICE // size))
        while progress < 1 and not search.finished:
            annealer.walk(
                stride, min(1.0, 100 / size) ** 1.5 * _HOT * (_COLD / _HOT) ** progress, random.getrandbits(31)
            )
            done += stride
            progress = max(done / moves, (search.seconds - began) / seconds)
            is_due = search.best is None or (search.options.iterations is None and search.seconds > next_report)
            if annealer.objective < search.objective - 1e-6 and (is_due or progress >= 1):
                hand_in(search, self.works, encoding.decode(annealer.best))
                next_report = search.seconds + 2 + size / 150
        if search.best is None and annealer.best.count[0]:
            self.nearest = encoding.decode(annealer.best)
            hand_in(search, self.works, self.nearest)  # the checker allows more leeway than the kernels

    def _try_the_grid(self, turn: int) -> None:
        """For a proof if the model is small, and whatever its size if nothing else has found a plan."""
        search, works = self.search, self.works
        if any(rules_beyond_the_model(search.plant)):
            return
        horizon = horizon_of(search, works) * (1 if search.best else 1.5 ** min(turn, 12))
        grid = Grid(works, step_for(works, horizon, MOST_POINTS // 2), horizon)
        is_needed = search.best is None and (self.nearest is None or turn > _PROOF_TURN)
        if is_needed or len(grid.points) * len(works.options) <= _PROVABLE_SLOTS:
            solve_on_grid(search, grid, _PROOF_SHARE * search.seconds_left)
