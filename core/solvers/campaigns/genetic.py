"""The genetic algorithm of Adonyi and others: rank selection, crossover, mutation, and an elite that survives.

Their genes say which product has each unit. These also hold batch sizes and the order of campaigns, and a gene's
fitness is the plan dispatched from it, so that all of the plant's rules count.
"""

from dataclasses import replace
from random import Random

from core.solvers.campaigns.dispatch import Trial
from core.solvers.campaigns.moves import Moves
from core.solvers.campaigns.planner import Planner
from core.solvers.campaigns.recipes import Member, is_dedicated
from core.solvers.campaigns.strategy import Strategy, pool_of
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.search import Search

POPULATION = 40
CROSSOVER = 0.75


def solve(search: Search) -> None:
    """One round is one child."""
    refuse_other_rules("genetic", search.plant)
    planner = Planner(search)
    if not planner.begin():
        return
    chance = Random(search.options.seed)
    moves = Moves(search.plant, chance)
    parents = sorted(planner.openers, key=lambda trial: trial.rank)
    children: list[Trial] = []
    for _ in planner.rounds():
        mother, father = (parents[int(len(parents) * chance.random() ** 2)] for _ in range(2))
        if chance.random() < CROSSOVER:
            crossed = _crossed(mother.strategy, father.strategy, is_dedicated(search.plant), chance)
            mother = replace(mother, strategy=crossed)
        if child := planner.attempt(moves.varied(mother)):
            children.append(child)
        if len(children) == POPULATION:
            parents, children = _survivors([*parents, *children], chance), []


def _crossed(mother: Strategy, father: Strategy, dedicated: bool, chance: Random) -> Strategy:
    """Each product's habit from either parent, and each unit's use likewise, so that no unit gets two owners."""
    habits = {recipe: chance.choice((mother, father)).habits[recipe] for recipe in mother.habits}
    child = replace(chance.choice((mother, father)), habits=habits)
    if not dedicated:
        return child
    units = dict.fromkeys(member.unit for recipe in habits for member in recipe.members)
    giver = {unit: chance.choice((mother, father)) for unit in units}
    members: list[Member] = [
        member
        for parent in (mother, father)
        for habit in parent.habits.values()
        for team in habit.pool
        for member in team
        if giver[member.unit] is parent
    ]
    pools = {recipe: pool_of(recipe, members) for recipe in habits}
    return child.with_pools(pools) if all(map(all, pools.values())) else mother


def _survivors(trials: list[Trial], chance: Random) -> list[Trial]:
    """The better half of a population by rank, and the rest by lot. Of equals, the youngest stands for all."""
    distinct = sorted({trial.rank: trial for trial in trials}.values(), key=lambda trial: trial.rank)
    elite, rest = distinct[: POPULATION // 2], distinct[POPULATION // 2 :]
    return elite + chance.sample(rest, min(len(rest), POPULATION // 2))
