"""The default method: rules of thumb for a first plan, then annealing on every core until the bound is met."""

from collections.abc import Sequence
from itertools import count
from random import Random
from time import monotonic, sleep

from core.solvers.papers.limits import CHANGEOVER_HOURS, TOTAL, rules_beyond_the_model
from core.solvers.search import Search
from core.solvers.tanks.encoding import Encoding
from core.solvers.tanks.kernel.records import NEVER, Walk
from core.solvers.tanks.obstacles import explain
from core.solvers.tanks.opening import open_search
from core.solvers.tanks.starts import Rated
from core.solvers.tanks.walker import Walker

_SLICE_SECONDS = 0.08
_MOVES_PER_LOT = 12
_LAST_HEAT = 0.03
_HOTTER_WHILE_BROKEN = 20
_LONGEST_ROUND = 32
"""Rounds grow to this many times the first."""


def solve(search: Search) -> None:
    """The kernel here knows the objective total and the price of changeover hours; the other rules need the engine."""
    if set(rules_beyond_the_model(search.plant)) <= {TOTAL, CHANGEOVER_HOURS}:
        _anneal(search)
    else:
        from core.solvers.tanks.general import solve_on_engine  # the other plants should not wait for it to load

        solve_on_engine(search, _anneal)


def _anneal(search: Search) -> None:
    encoding, first_plans = open_search(search)
    if search.finished or not first_plans:
        return
    seeds = Random(search.options.seed)
    workers = [_Worker(search, encoding, first_plans, Random(seeds.random())) for _ in range(search.options.workers)]
    if search.options.iterations is None:
        search.in_parallel(*(worker.work for worker in workers))
    else:
        for number in range(search.options.iterations):
            for worker in workers:
                worker.round(number)
    if search.best is None:
        explain(search, encoding, min((worker.best for worker in workers), key=lambda rated: rated.merit))


class _Worker:
    """Anneals in rounds. A round either sketches the packing order afresh and then polishes it, or only polishes."""

    def __init__(self, search: Search, encoding: Encoding, first_plans: Sequence[Rated], dice: Random) -> None:
        self.search = search
        self.encoding = encoding
        self.first_plans = first_plans
        self.dice = dice
        self.best = first_plans[0]
        self._next_offer = 0.0

    def work(self) -> None:
        for number in count():
            if self.search.finished:
                break
            self.round(number)

    def round(self, number: int) -> None:
        moves = _MOVES_PER_LOT * (len(self.best.lots) + 10) * min(1 + number, _LONGEST_ROUND)
        start, heat = self.best, 10 ** self.dice.uniform(-2.2, -0.8)
        if number == 0 or self.dice.random() < 0.5:
            if number and self.dice.random() < 0.5:
                start = self.dice.choice(self.first_plans)
            start, heat = self._anneal(start, moves, 2 * heat, sketching=True), 0.02
        self._anneal(start, 3 * moves, heat, sketching=False)

    def _anneal(self, start: Rated, moves: int, heat: float, sketching: bool) -> Rated:
        """Cool from `heat`, which is counted in the hours of a batch, and give the best plan on the way."""
        search, policy = self.search, self.encoding.shop.policy[0]
        if search.finished:
            return start
        heat *= policy.hour_worth * policy.batch_hours
        heat *= 1 if start.is_valid else _HOTTER_WHILE_BROKEN
        dice = self.dice.randrange(1, 2**31 - 1)
        walk = Walk(dice, heat, _LAST_HEAT ** (1 / moves), sketching)
        walker, pace = Walker(self.encoding.shop, self.encoding.arrays, start, walk), 1
        while moves and not search.finished:
            began, now = monotonic(), min(pace, moves)
            was_compiled = walker.advance(now)
            moves, seconds = moves - now, monotonic() - began
            pace = max(1, min(8 * now, int(now * _SLICE_SECONDS / (seconds + 1e-6))))
            # With a limit on iterations, what is offered must not depend on the clock.
            if search.options.iterations is None and monotonic() > self._next_offer:
                self._offer(walker)
            if not was_compiled and search.best:
                sleep(min(3 * seconds, _SLICE_SECONDS))  # the compiler needs the interpreter more
        self._offer(walker)
        best = walker.best()
        self.best = min(self.best, best, key=lambda rated: rated.merit)
        return best

    def _offer(self, walker: Walker) -> None:
        if walker.best_objective < min(self.search.objective - 1e-5, NEVER):
            began, best = monotonic(), walker.best()
            self.search.offer(self.encoding.schedule(best.lots, best.plan, best.slots))
            self._next_offer = monotonic() + 10 * (monotonic() - began)
