"""Simulated annealing over strategies, reheated from the best plan again and again."""

from collections.abc import Iterable
from itertools import islice, takewhile
from random import Random

from core.solvers.campaigns.moves import Moves
from core.solvers.campaigns.planner import Planner

_FIRST_CYCLE = 100
_HEAT = 0.01
"""At the start of a cycle, a plan worse by this share is taken about one time in three."""


def find_any_plan(planner: Planner) -> None:
    """Where the rules of thumb broke a rule, a short search for a plan from which an exact method can start."""
    search = planner.search
    rounds = takewhile(lambda _: search.best is None, islice(planner.rounds(), 3 * _FIRST_CYCLE))
    anneal(planner, rounds, Random(search.options.seed))


def anneal(planner: Planner, rounds: Iterable[int], chance: Random) -> None:
    moves = Moves(planner.plant, chance)
    current = leader = planner.best
    cycle = left = _FIRST_CYCLE
    for _ in rounds:
        if current is None or planner.best is None:
            return
        trial = planner.attempt(moves.varied(current))
        if trial is None:
            continue
        heat = _HEAT * (left / cycle) ** 2 * chance.expovariate(1)
        if trial.rank <= (current.faults, current.effort * (1 + heat)) or trial.faults < current.faults * (1 + heat):
            current = trial
        left -= 1
        if not left:
            cycle = left = round(cycle * 1.3)
            # A cycle that found nothing is now and then followed by a fresh start.
            stuck = planner.best is leader and chance.random() < 0.4
            current, leader = chance.choice(planner.openers) if stuck else planner.best, planner.best
        elif planner.best is not leader and planner.best.rank < current.rank:
            current = leader = planner.best
