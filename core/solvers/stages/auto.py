"""The default method: on each core, ever longer cycles of search, from whole orders down to single steps."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from random import Random

from core.plant import Objective, Plant
from core.plant.records import Order, Product, Route, Unit
from core.plant.settings import Settings
from core.solvers.search import Search
from core.solvers.solution import Options
from core.solvers.stages.drafts import Draft, draft_of_orders, draft_of_schedule
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.improver import Found, Improver, Style
from core.solvers.stages.opening import open_search
from core.solvers.stages.pace import Pace
from core.solvers.stages.tasks import tasks_of
from core.solvers.warm_up import is_warm

_ORDERS = Style(hot=0.3, cold=0.05, reach=30, finish_weight=0.4)
_STEPS = Style(hot=0.08, cold=0.015, reach=5, finish_weight=0.7, order_share=0.6)
_TABU = Style(hot=0.02, cold=0.02, reach=30, work_weight=1.0, tenure=1.2)
_FIRST_CYCLE = 16
_GROWTH = 4
# Where whole orders give a plan this much worse than steps do, as in a job shop, they are not worth more time.
_HOPELESS = 1.25
# Plants with no more tasks than this get a try at a proof, for at most this share of the time left.
_PROVABLE_TASKS = 25
_PROOF_SHARE = 0.5
_TIDY_SECONDS = 1.0


def solve(search: Search) -> None:
    if opened := open_search(search):
        _on_all_cores(search, *opened, blocks_only=False)
    _tidy(search)


def solve_in_blocks(search: Search) -> None:
    """The first plan groups the orders into blocks; each cycle then sequences the blocks, then the orders."""
    if opened := open_search(search):
        _on_all_cores(search, *opened, blocks_only=True)


def warm_up() -> None:
    plant = Plant(
        Settings(start=datetime(2000, 1, 1)),
        (Unit(name="Mixer"),),
        (Product(name="Paint"),),
        (Route(product="Paint", unit="Mixer", time=1),),
        (Order(name="1", product="Paint", quantity=1),),
    )
    encoding = Encoding(plant, tasks_of(plant))
    Improver(encoding, Pace(Search(plant, Options())), Random(0)).time(draft_of_orders(encoding, [0]))


def _tidy(search: Search) -> None:
    """Any plan with nobody late has the least lateness, so spend a moment on finding a short one among them."""
    plant, best, settings = search.plant, search.best, search.plant.settings
    if settings.objective != Objective.LATENESS or settings.earliness_cost or best is None or best.score.late_orders:
        return
    if search.start_from is None and is_warm(plant.type):
        punctual = replace(plant, settings=replace(settings, objective=Objective.MAKESPAN, due_dates="hard"))
        options = search.options.within(
            min(_TIDY_SECONDS, search.seconds_left) if search.options.iterations is None else search.seconds_left
        )
        solve(tidying := Search(punctual, options, None, best.schedule, search.stop))
        if tidying.best:
            search.offer(tidying.best.schedule)


def _on_all_cores(search: Search, encoding: Encoding, draft: Draft, blocks_only: bool) -> None:
    workers = [_Worker(search, encoding, number, blocks_only) for number in range(search.options.workers)]
    if search.options.iterations is None:
        search.in_parallel(*(partial(worker.run, draft) for worker in workers))
    else:
        for worker in workers:  # threads would race for which of two equal plans is kept
            worker.run(draft)


class _Worker:
    def __init__(self, search: Search, encoding: Encoding, number: int, blocks_only: bool) -> None:
        self.search, self.encoding, self.blocks_only = search, encoding, blocks_only
        self.pace = Pace(search)
        self.improver = Improver(encoding, self.pace, Random(f"{search.options.seed} {number}"))
        self.minds_bound = number == search.options.workers - 1
        settings, tasks = search.plant.settings, encoding.tasks
        orders = sum(task.is_first for task in tasks)
        per_family = orders / len({search.plant.family(task.product) for task in tasks})
        campaigns = min(0.7, 0.15 * (per_family - 1)) if search.plant.changeovers or settings.min_campaign else 0.0
        self.order_style = replace(_ORDERS, campaign_share=campaigns, reach=max(_ORDERS.reach, min(orders // 6, 100)))
        self.has_steps = len(set(encoding.shop.tasks["chain_end"][: len(tasks)])) > orders
        untied = encoding.shop.terms["untied"][0] and not settings.min_campaign
        self.has_critical_path = untied and settings.objective == Objective.MAKESPAN
        self.orders_help = True

    def run(self, draft: Draft) -> None:
        small = len(self.encoding.tasks) <= _PROVABLE_TASKS
        if self.minds_bound and small:
            self._raise_bound()
            self._prove(min(1.0, _PROOF_SHARE * self.search.seconds_left))
        if self.search.finished:
            return
        best = by_order = self.improver.time(draft)
        if not draft.whole_orders:
            by_order = self.improver.time(draft_of_schedule(self.encoding, best.schedule, whole_orders=True))
            best = min(best, self._refine(best, _FIRST_CYCLE // 2))
        rounds = _FIRST_CYCLE
        while not self.pace.finished:
            if self.orders_help:
                by_order = self._sequence_orders(by_order, rounds // 2 if self.has_steps else rounds * 4 // 5)
            if not self.blocks_only:
                start = by_order if self.orders_help else best
                best = min(best, by_order, self._refine(start, rounds // 2 if self.has_steps else rounds // 5))
                far_worse = self.has_critical_path and by_order.objective > _HOPELESS * best.objective
                self.orders_help = not far_worse and (not by_order.fault or bool(best.fault))
            self._retime(best)
            if self.minds_bound and rounds == _FIRST_CYCLE:
                self._prove(_PROOF_SHARE * self.search.seconds_left) if small else self._raise_bound()
            left = self.pace.rounds_left
            rounds = _GROWTH * rounds if left > 3 * _GROWTH * rounds else max(5, int(0.93 * left))
            if left < rounds * 1.1 and left < self.pace.rounds_spent / 4:
                self.orders_help = self.blocks_only

    def _sequence_orders(self, start: Found, rounds: int) -> Found:
        draft = start.draft
        if self.blocks_only:
            draft = self.improver.improve(draft, replace(self.order_style, campaign_share=1.0), rounds).draft
            return self.improver.improve(draft, replace(self.order_style, hot=0.1), rounds)
        return self.improver.improve(draft, self.order_style, rounds)

    def _refine(self, start: Found, rounds: int) -> Found:
        """Move single steps: anywhere by annealing, then on the critical path by tabu search."""
        draft = draft_of_schedule(self.encoding, start.schedule, whole_orders=False)
        draft.choices["aim"], draft.choices["after_cleaning"] = (
            start.draft.choices["aim"],
            start.draft.choices["after_cleaning"],
        )
        tabu_rounds = 0 if not self.has_critical_path else rounds // 3 if self.orders_help else rounds * 9 // 10
        found = self.improver.improve(draft, _STEPS, rounds - tabu_rounds)
        for _ in range(3 if tabu_rounds else 0):
            found = min(self.improver.improve(found.draft, _TABU, max(1, tabu_rounds // 3)), found)
        return found

    # These three load PuLP and HiGHS, which the first plans should not wait for.

    def _raise_bound(self) -> None:
        from core.solvers.stages.load_bound import raise_load_bound

        raise_load_bound(self.search, self.encoding.tasks)

    def _prove(self, seconds: float) -> None:
        from core.solvers.stages.milp import solve_whole

        if not self.blocks_only:
            solve_whole(self.search, self.encoding.tasks, seconds)

    def _retime(self, found: Found) -> None:
        if self.encoding.shop.terms["per_early"][0] and not found.fault and not self.search.finished:
            from core.solvers.stages.insertion import retime

            retime(self.search, self.encoding.tasks, found.schedule)
