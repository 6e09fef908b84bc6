"""The default method: rules of thumb, then local search beside whichever exact methods suit the plant's size."""

from collections.abc import Iterator
from itertools import islice, takewhile
from random import Random

from core.solvers.campaigns.annealing import anneal
from core.solvers.campaigns.planner import Planner
from core.solvers.campaigns.recipes import is_dedicated
from core.solvers.campaigns.sgraph import BranchAndBound
from core.solvers.papers.limits import rules_beyond_the_model
from core.solvers.search import Search

_OPENING_ROUNDS = 150
_OPENING_SECONDS = 0.7
_SMALL = 12
"""Up to this many batches, branch and bound has a fair chance."""
_MOST_NODES = 3000
_MOST_PAIRS = 2500


def solve(search: Search) -> None:
    """One round is one strategy tried. With a limit on rounds the methods take turns, so that time plays no part."""
    planner = Planner(search)
    if not planner.begin():
        return
    chance = Random(search.options.seed)
    repeatable = search.options.iterations is not None

    def until(seconds: float) -> Iterator[int]:
        return takewhile(lambda _: repeatable or search.seconds < seconds, planner.rounds())

    anneal(planner, islice(until(search.seconds + _OPENING_SECONDS), _OPENING_ROUNDS), chance)
    planner.flush()
    if any(rules_beyond_the_model(search.plant)):
        anneal(planner, planner.rounds(), chance)
        return
    if planner.best and len(planner.best.batches) <= _SMALL and not search.finished:
        nodes = islice(BranchAndBound(planner).nodes(), _MOST_NODES)
        for _ in zip(until(search.seconds + search.seconds_left / 10), nodes, strict=False):
            pass
    if not search.finished:
        _search_and_prove(planner, chance)
    planner.flush()


def _search_and_prove(planner: Planner, chance: Random) -> None:
    # PuLP and HiGHS take a while to load, and the first plan should not wait for them.
    from core.solvers.campaigns.milp import choose_teams, plan_batches

    search = planner.search

    def prove(share: float) -> None:
        ends = search.seconds + share * search.seconds_left
        if is_dedicated(planner.plant):
            choose_teams(planner, share * search.seconds_left)
        plan_batches(planner, _MOST_PAIRS, max(0.0, ends - search.seconds))

    def improve() -> None:
        anneal(planner, planner.rounds(), chance)

    if search.options.iterations is None and search.options.workers > 1:
        search.in_parallel(lambda: prove(1), improve)
    else:
        prove(1 / 3 if search.options.iterations is None else 1)
        improve()
