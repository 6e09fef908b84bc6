"""One core's search: ever longer cycles, each from whole orders down to single steps."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from core.plant import Objective
from core.solvers.search import Search
from core.solvers.stages.drafts import Draft, draft_of_schedule
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.improver import Found, Improver
from core.solvers.stages.pace import Pace
from core.solvers.stages.styles import order_style, step_style, tabu_style

_FIRST_CYCLE = 16
_GROWTH = 4
# The last cycle leaves this share of the time for polishing the best plan of all the workers.
_POLISH_SHARE = 0.1
# Where whole orders give a plan this much worse than steps do, as in a job shop, they are not worth more time.
_HOPELESS = 1.25
# Plants with no more tasks than this get a try at a proof, for at most this share of the time left.
PROVABLE_TASKS = 25
_PROOF_SHARE = 0.5


class Worker:
    def __init__(self, search: Search, encoding: Encoding, number: int, blocks_only: bool) -> None:
        self.search, self.encoding, self.blocks_only = search, encoding, blocks_only
        self.pace = Pace(search)
        self.improver = Improver(encoding, self.pace, Random(f"{search.options.seed} {number}"))
        self.minds_bound = number == search.options.workers - 1
        self.may_prove = self.minds_bound and not blocks_only and len(encoding.tasks) <= PROVABLE_TASKS
        settings, untied = search.plant.settings, encoding.shop.terms["untied"][0]
        self.has_critical_path = untied and not settings.min_campaign and settings.objective == Objective.MAKESPAN
        chains = len(set(encoding.shop.tasks["chain_end"][: len(encoding.tasks)]))
        self.order_share = 0.5 if chains > len(search.plant.orders) else 0.85
        """Of a cycle's rounds, those spent on whole orders."""

    def run(self, draft: Draft) -> None:
        if self.may_prove:
            self._raise_bound()
            self._prove(min(1.0, _PROOF_SHARE * self.search.seconds_left))
        if self.search.finished:
            return
        best = by_order = self.improver.time(draft)
        if not draft.whole_orders:
            by_order = self.improver.time(draft_of_schedule(self.encoding, best.schedule, whole_orders=True))
            best = min(best, self._refine(best, _FIRST_CYCLE // 2))
        for cycle, rounds in enumerate(self._cycles()):
            if order_rounds := int(rounds * self.order_share):
                by_order = self._sequence_orders(by_order, order_rounds)
            best = min(best, by_order, self._refine(by_order if order_rounds else best, rounds - order_rounds))
            far_worse = self.has_critical_path and by_order.objective > _HOPELESS * best.objective
            if far_worse or (by_order.fault and not best.fault):
                self.order_share = 0.0
            self._retime(best)
            if cycle == 0 and self.may_prove:
                self._prove(_PROOF_SHARE * self.search.seconds_left)
            elif cycle == 0 and self.minds_bound:
                self._raise_bound()
        while not self.pace.finished and not self.blocks_only:
            if self.search.best and self.search.objective < best.objective:
                best = min(best, self.improver.time(draft_of_schedule(self.encoding, self.search.best.schedule, False)))
            best = min(best, self._refine(best, int(self.pace.rounds_left)))

    def _cycles(self) -> Iterator[int]:
        """The rounds of each cycle: short ones for good plans soon, and then one that takes what time there is."""
        rounds = _FIRST_CYCLE
        while not self.pace.finished and self.pace.rounds_left > (1 + _GROWTH / 2) * rounds:
            yield rounds
            rounds *= _GROWTH
        if not self.pace.finished:
            yield max(2, round((1 - _POLISH_SHARE) * self.pace.rounds_left))

    def _sequence_orders(self, start: Found, rounds: int) -> Found:
        style = order_style(self.encoding)
        if not self.blocks_only:
            return self.improver.improve(start.draft, style, rounds)
        blocks = self.improver.improve(start.draft, replace(style, campaign_share=1.0), rounds)
        return self.improver.improve(blocks.draft, replace(style, hot=2 * style.cold), rounds)

    def _refine(self, start: Found, rounds: int) -> Found:
        """Move single steps: anywhere by annealing, then on the critical path by tabu search."""
        if self.blocks_only:
            return start
        draft = draft_of_schedule(self.encoding, start.schedule, whole_orders=False)
        for waiting in ("aim", "after_cleaning"):
            draft.choices[waiting] = start.draft.choices[waiting]
        tabu_share = 0.35 if self.order_share and self.encoding.has_choices else 0.9
        tabu_rounds = int(rounds * tabu_share) if self.has_critical_path else 0
        found = self.improver.improve(draft, step_style(self.encoding), rounds - tabu_rounds)
        for _ in range(3 if tabu_rounds else 0):
            found = min(self.improver.improve(found.draft, tabu_style(self.encoding), max(1, tabu_rounds // 3)), found)
        return found

    # These three load PuLP and HiGHS, which the first plans should not wait for.

    def _raise_bound(self) -> None:
        from core.solvers.stages.load_bound import raise_load_bound

        raise_load_bound(self.search, self.encoding.tasks)

    def _prove(self, seconds: float) -> None:
        from core.solvers.stages.milp import solve_whole

        solve_whole(self.search, self.encoding.tasks, seconds)

    def _retime(self, found: Found) -> None:
        if self.encoding.shop.terms["per_early"][0] and not found.fault and not self.search.finished:
            from core.solvers.stages.insertion import retime

            retime(self.search, self.encoding.tasks, found.schedule)
