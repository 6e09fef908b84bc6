"""The `auto` method: a drafted plan at once, annealing on every core, and the grid model where it can give a proof."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, repeat
from math import ceil

from core.plant import Run, Schedule
from core.solvers.compiled import compiled
from core.solvers.demand import minds_earliness
from core.solvers.driver import Pace, on_all_cores, random_of
from core.solvers.network.bounds import raise_bounds
from core.solvers.network.drafts import POLICIES, drafts
from core.solvers.network.encoding import Encoded, PartialSchedule, encode, retime
from core.solvers.network.finishing import MANY_BATCHES, hand_in
from core.solvers.network.kernel.annealing import INVALID, improve
from core.solvers.network.obstacles import explain
from core.solvers.network.pins import settle_pins
from core.solvers.network.problem import Network
from core.solvers.papers.kopanos_network.grid import Grid, step_for
from core.solvers.papers.kopanos_network.milp import MOST_POINTS, horizon_of, solve_on_grid
from core.solvers.papers.limits import rules_beyond_the_model
from core.solvers.search import Search
from core.solvers.warm_up import SMALLEST_PLANT, is_compiled

_TIMINGS_A_ROUND = 200_000
# In the worth of one usual batch's hours.
_HOT, _WARM, _COLD = 0.3, 0.1, 0.05
_PROVABLE_SLOTS = 1200
_PROOF_TURN, _PROOF_SHARE = 2, 0.3
# Drafting holds the interpreter's lock, which the compiler needs too.
_DRAFTS_WHILE_COMPILING = 3
# A first plan with more batches is sure to be bettered, so it is shown without waiting for round quantities.
_FEW_BATCHES = 30
# Later in a cooling no plan is offered but the last, so that this one is better than all before it, and is rounded.
_QUIET_FROM = 0.8


def solve(search: Search) -> None:
    network = Network(search.plant, search.start_from)
    first = search.start_from and retime(network, search.start_from)
    if first:
        hand_in(search, network, first)
    opening = None if search.best and search.plant.pins else settle_pins(search, network)
    workers = [_Worker(search, network, opening, number) for number in range(search.options.workers)]
    for draft in islice(workers[0].drafts, len(POLICIES)) if search.best is None else ():
        if draft:
            hand_in(search, network, draft, at_once=len(draft.runs) > _FEW_BATCHES)
        first = draft or first
        if search.best or search.finished:
            break
    if search.best is None and opening is not None and search.plant.settings.unplanned_cost is not None:
        hand_in(search, network, Schedule(tuple(opening), unplanned=tuple(search.plant.order)))
    on_all_cores(search, *(partial(worker.run, first) for worker in workers))
    explain(search, network)


def warm_up() -> None:
    anneal(Encoded(Network(replace(SMALLEST_PLANT, routes=(), orders=())), Schedule(), {}, 0, False), 0.0, 0, 0)


def anneal(encoded: Encoded, temperature: float, moves: int, seed: int) -> None:
    params = encoded.arrays.params[0]
    worth = params["hour_worth"] * params["usual_hours"]
    compiled(improve)(encoded.instance, encoded.state, encoded.arrays, temperature * worth, moves, seed)


class _Worker:
    """One core's search. The first also finds the bounds, and tries the grid model."""

    def __init__(self, search: Search, network: Network, opening: Sequence[Run] | None, number: int) -> None:
        self.search, self.network, self.number, self.random = search, network, number, random_of(search, number)
        self.drafts = iter(()) if opening is None else drafts(search, network, opening, self.random)

    def run(self, nearest: Schedule | None) -> None:
        """Cool in turn from the best plan and from a new draft. `nearest` has sound stocks, but may not be valid."""
        search, network = self.search, self.network
        if self.number == 0:
            raise_bounds(search, network)
        if self.number == 0 and search.options.iterations is None and not is_compiled("network"):
            for draft in filter(None, islice(self.drafts, _DRAFTS_WHILE_COMPILING)):
                hand_in(search, network, draft)
        size = len((nearest or search.start_from or Schedule()).runs) + 10
        pace = Pace(search, 12 * size)  # rounding a plan takes far longer than checking it
        for turn, rounds in enumerate(_cycles(pace, size)):
            if self.number == 0 and (search.best is None or turn == _PROOF_TURN):
                self._try_the_grid(turn, has_start=nearest is not None)
            if search.finished:
                return
            start = search.best.schedule if search.best and (turn or not nearest) else nearest
            if start is None or (turn > 0 and (turn + self.number) % 2 == 0 and size < MANY_BATCHES):
                start = next(self.drafts, None) or start
            if start:
                nearest = self._cool(pace, start, rounds, _HOT) or nearest
            elif turn > len(POLICIES) and search.options.iterations is None:
                search.stop.wait(0.1)
        if search.best and not pace.finished:
            self._cool(pace, search.best.schedule, ceil(pace.rounds_left), _WARM)

    def _cool(self, pace: Pace, start: Schedule, rounds: int, hot: float) -> Schedule | None:
        """Gives the best plan met or, if none is valid, the one with the least fault."""
        search, size = self.search, len(start.runs) + 10
        encoded = encode(self.network, start, hold=minds_earliness(search.plant))
        if encoded is None:
            return None
        params, scale = encoded.arrays.params[0], min(1.0, 100 / size) ** 1.5
        for temperature, progress in pace.cooling(rounds, scale * hot, scale * _COLD):
            anneal(encoded, temperature, ceil(_TIMINGS_A_ROUND / size), self.random.getrandbits(31))
            if progress < _QUIET_FROM and params["best_rank"] < INVALID and pace.wants(params["best_rank"]):
                with pace.offering():
                    self._offer(encoded, at_once=size > MANY_BATCHES)
        return self._offer(encoded)

    def _offer(self, encoded: Encoded, at_once: bool = False) -> Schedule | None:
        best = PartialSchedule(encoded, encoded.arrays.best).schedule()
        if best:
            hand_in(self.search, self.network, best, at_once=at_once)
        return best

    def _try_the_grid(self, turn: int, has_start: bool) -> None:
        """For a proof if the model is small, and whatever its size if nothing else has found a plan."""
        search, network = self.search, self.network
        if search.finished or any(rules_beyond_the_model(search.plant)):
            return
        horizon = horizon_of(search, network) * (1 if search.best else 1.5 ** min(turn, 12))
        grid = Grid(network, step_for(network, horizon, MOST_POINTS // 2), horizon)
        is_needed = search.best is None and (not has_start or turn > _PROOF_TURN)
        if is_needed or len(grid.points) * len(network.modes) <= _PROVABLE_SLOTS:
            solve_on_grid(search, grid, _PROOF_SHARE * search.seconds_left)


def _cycles(pace: Pace, size: int) -> Iterator[int]:
    """A small plan settles early, and then gains more from new drafts; above all if those choose its orders."""
    most = 4 + size**2 / (10 if pace.search.plant.settings.unplanned_cost is None else 100)
    for rounds in pace.cycles(4 + size**2 // 1000):
        parts = ceil(rounds / most)
        yield from repeat(rounds // parts, parts)
