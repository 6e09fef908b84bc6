"""Which products are worth making next to each other, so that the search can try that first."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from statistics import median

from core.solvers.problem.model import Problem

_MOST_COMPARED = 80
# Two families are of one clan if the changeover between them takes at most this share of the usual time.
_QUICK = 0.55


def roots_of(problem: Problem) -> dict[str, str]:
    """For each product, what its main made ingredient comes from in the end; without one, a product of its family."""
    roots: dict[str, str] = {}
    first_of_family: dict[str, str] = {}
    for product, recipe in reversed(list(problem.recipes.items())):
        made, family = recipe.main_input, problem.plant.family(product)
        roots[product] = roots[made.product] if made else first_of_family.setdefault(family, product)
    return roots


def clans_of(problem: Problem, roots: Mapping[str, str]) -> dict[str, str]:
    """For each product, one root of all those that quick changeovers join to its own."""
    made = [root for root in dict.fromkeys(roots.values()) if problem.recipes[root].steps]
    pairs = combinations(made, 2) if len(made) <= _MOST_COMPARED else ()
    hours = {pair: found for pair in pairs if (found := _hours_between(problem, *pair)) is not None}
    clan, limit = {root: root for root in roots.values()}, _QUICK * median(hours.values() or [0.0])
    for (one, other), found in hours.items():
        if found < limit and (old := clan[other]) != (new := clan[one]):
            clan = {root: new if own == old else own for root, own in clan.items()}
    return {product: clan[root] for product, root in roots.items()}


def in_sequence(problem: Problem, units: Mapping[str, Sequence[str]], hour_worth: float) -> list[str]:
    """Products, given with a unit for each step, each put where it adds least to the changeovers of those before it."""
    plant = problem.plant

    def effort(before: str | None, after: str | None) -> float:
        if after is None:
            return 0.0
        total = 0.0
        for unit in units[after]:
            if last := before or plant.unit[unit].last_product:
                row, is_banned = plant.changeover(unit, last, after), not plant.may_follow(unit, last, after)
                total += row.time * hour_worth + problem.weights.cost * row.cost + 1e9 * is_banned
        return total

    path: list[str | None] = [None, None]
    for product in units:
        added = [effort(a, product) + effort(product, b) - effort(a, b) for a, b in pairwise(path)]
        path.insert(len(added) - added[::-1].index(min(added)), product)
    return [product for product in path if product]


def numbered(names: Mapping[str, str]) -> dict[str, int]:
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names.values()))}
    return {key: numbers[name] for key, name in names.items()}


def _hours_between(problem: Problem, one: str, other: str) -> float | None:
    """The mean changeover, there and back, on the units that both can use; None if there are none."""
    units = [{unit for routes in problem.recipes[name].steps.values() for unit in routes} for name in (one, other)]
    changeover, shared = problem.plant.changeover, sorted(units[0] & units[1])
    hours = [changeover(unit, one, other).time + changeover(unit, other, one).time for unit in shared]
    return sum(hours) / len(hours) if hours else None
