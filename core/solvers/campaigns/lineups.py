"""Every way of teaming up for a batch in which no unit is there for nothing."""

from collections.abc import Iterator
from itertools import combinations, islice, product
from math import comb

from core.solvers.campaigns.recipes import SLIVER, Lineup, Recipe, Team, least_batch, team_size

MOST_LINEUPS = 5000


def lean_lineups(recipe: Recipe, dedicated: bool) -> tuple[list[Lineup], bool]:
    """The lineups, largest first, and whether they are all that there are."""
    by_step = [list(islice(_teams(recipe, step, dedicated), MOST_LINEUPS)) for step in recipe.steps]
    enough = max(recipe.demand, least_batch(recipe.steps))
    sizes = sorted({min(team_size(team), enough) for teams in by_step for team in teams}, reverse=True)
    kept = recipe.pinned_members if dedicated else frozenset()
    spans = [[(team, _size_without_one(team, kept), team_size(team)) for team in teams] for teams in by_step]

    def lineups() -> Iterator[Lineup]:
        for size in sizes:
            lean = ([team for team, less, holds in teams if less < size - SLIVER <= holds] for teams in spans)
            for lineup in product(*lean):
                if min(enough, *map(team_size, lineup)) == size and least_batch(lineup) <= size + SLIVER:
                    yield lineup

    found = list(islice(lineups(), MOST_LINEUPS))
    teams = (sum(comb(len(step), n) for n in range(1, recipe.largest_team + 1)) for step in recipe.steps)
    return found, max(len(found), *teams) < MOST_LINEUPS


def _teams(recipe: Recipe, step: Team, dedicated: bool) -> Iterator[Team]:
    required = recipe.pinned_members.intersection(step) if dedicated else frozenset()
    free = [member for member in step if member not in required]
    for more in range(min(len(step), recipe.largest_team) - len(required) + 1):
        for others in combinations(free, more):
            if team := tuple(member for member in step if member in required or member in others):
                yield team


def _size_without_one(team: Team, kept: frozenset[object]) -> float:
    return max(
        (team_size(other for other in team if other is not member) for member in team if member not in kept),
        default=0.0,
    )
