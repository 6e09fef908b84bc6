"""The choices from which a plan is dispatched. The genetic algorithm and the local search vary these."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from math import ceil, inf
from statistics import fmean

from core.plant import Plant
from core.solvers.campaigns.pins import PinnedBatch, pinned_batches
from core.solvers.campaigns.recipes import (
    SLIVER,
    Lineup,
    Member,
    Recipe,
    Team,
    is_dedicated,
    least_batch,
    lineup_size,
    team_size,
)
from core.solvers.demand import minds_due_dates, minds_earliness


@dataclass(frozen=True, slots=True)
class Habit:
    """How one product is made."""

    pool: Lineup
    """The units of each step: with dedicated units its teams, with shared ones those from which teams are picked."""
    bottleneck: int = 0
    """With shared units, the step, counted from 0, whose team is picked first and sets the batch size."""
    limit: float = inf
    """No batch is larger."""
    width: int = 1
    """With shared units, how many team up at the bottleneck."""
    thrift: float = 0.0
    """With shared units, the share of a batch that is given up to save a unit at another step."""
    twists: Mapping[int, int] = field(default_factory=dict)
    """With shared units, the batches whose teams are picked by chance, each with its seed."""


@dataclass(frozen=True, slots=True)
class Lot:
    """A product is made until its total output has reached `total`."""

    recipe: Recipe
    total: float
    due: float = inf
    alongside: bool = False
    """Its batches take turns with those of the lot before."""
    cut: bool = False
    """Its last batch makes nothing for later lots."""
    lead: float = inf
    """Its last batch is held back so as to end no more than this before it is due."""


@dataclass(frozen=True, slots=True)
class Strategy:
    habits: Mapping[Recipe, Habit]
    lots: tuple[Lot, ...]
    pinned: tuple[PinnedBatch, ...]
    """In the order in which they choose their places."""

    def with_pools(self, pools: Mapping[Recipe, Lineup]) -> "Strategy":
        habits = {recipe: replace(habit, pool=pools.get(recipe, habit.pool)) for recipe, habit in self.habits.items()}
        return replace(self, habits=habits)


def first_strategies(plant: Plant, recipes: list[Recipe]) -> list[Strategy]:
    """Rules of thumb: whole campaigns in an order that suits the changeovers, and order by order as they are due."""
    pools = _dedicated_pools(recipes) if is_dedicated(plant) else {recipe: recipe.steps for recipe in recipes}
    habits = {recipe: Habit(pools[recipe], step) for recipe, step in _bottlenecks(recipes).items()}
    ordered = _in_sequence(plant, recipes)
    by_product = [lot for recipe in ordered for lot in _lots(plant, recipe)]
    by_due = sorted(by_product, key=lambda lot: lot.due)
    sequences = [by_due, by_product, [replace(lot, alongside=True) for lot in by_product]]
    if minds_earliness(plant):
        sequences.append([replace(lot, cut=True, lead=0.0) for lot in by_due])
    pinned = tuple(pinned_batches(recipes))
    strategies = [Strategy(habits, lots, pinned) for lots in dict.fromkeys(map(tuple, sequences))]
    if not is_dedicated(plant):
        if plant.needs or plant.settings.objective.counts_cost:
            strategies += (strategies[0].with_pools(_best_units(recipes, share)) for share in (0.7, 0.5, 0.3))
        strategies.append(strategies[0].with_pools(_dedicated_pools(recipes)))
    return strategies


def pool_of(recipe: Recipe, members: Iterable[Member]) -> Lineup:
    """These units and the pinned ones, step by step."""
    chosen = recipe.pinned_members.union(members)
    return tuple(tuple(member for member in step if member in chosen) for step in recipe.steps)


def _bottlenecks(recipes: list[Recipe]) -> dict[Recipe, int]:
    """Each product's step on the busiest units, if all products spread their work evenly."""
    hours: defaultdict[str, float] = defaultdict(float)
    for recipe in recipes:
        for step in recipe.steps:
            for member in step:
                hours[member.unit] += recipe.demand / sum(other.throughput for other in step)
    loads = {recipe: [fmean(hours[member.unit] for member in step) for step in recipe.steps] for recipe in recipes}
    return {recipe: steps.index(max(steps)) for recipe, steps in loads.items()}


def _best_units(recipes: list[Recipe], share: float) -> dict[Recipe, Lineup]:
    """A share of each step's units: those that make the most of money and of a crew's time."""

    def best(step: Team) -> list[Member]:
        ranked = sorted(step, key=lambda member: (member.route.cost(member.most) / member.most, -member.throughput))
        return ranked[: ceil(share * len(step))]

    return {recipe: pool_of(recipe, (member for step in recipe.steps for member in best(step))) for recipe in recipes}


def _lots(plant: Plant, recipe: Recipe) -> list[Lot]:
    if not minds_due_dates(plant) or not recipe.wants:
        return [Lot(recipe, recipe.demand)]
    totals = {want.due: want.total for want in recipe.wants}
    return [Lot(recipe, total, due) for due, total in totals.items()]


def _in_sequence(plant: Plant, recipes: list[Recipe]) -> list[Recipe]:
    """Next comes the product that bans the fewest of the rest, and then the one quickest to change over to."""
    last = {unit.name: unit.last_product for unit in plant.units}
    left, ordered = list(recipes), []

    def burden(recipe: Recipe) -> tuple[int, float]:
        units, product = {member.unit for member in recipe.members}, recipe.product
        others = (other.product for other in left if other is not recipe)
        bans = sum(not plant.may_follow(unit, product, other) for other in others for unit in units)
        return bans, sum(plant.changeover(unit, before, product).time for unit in units if (before := last[unit]))

    while left:
        ordered.append(min(left, key=burden))
        left.remove(ordered[-1])
        last.update({member.unit: ordered[-1].product for member in ordered[-1].members})
    return ordered


def _dedicated_pools(recipes: list[Recipe]) -> dict[Recipe, Lineup]:
    """A unit for every step, and then each spare one to the product that would finish last."""
    taken = _one_unit_each(recipes)
    pools = {recipe: pool_of(recipe, taken.values()) for recipe in recipes}
    for recipe in recipes:
        own = {member.unit for team in pools[recipe] for member in team}
        doubling = (member for member in recipe.members if member.unit in own)
        stand_ins = pool_of(recipe, doubling)
        pools[recipe] = tuple(team or spare[:1] for team, spare in zip(pools[recipe], stand_ins, strict=True))
    used = {member.unit for pool in pools.values() for team in pool for member in team}
    growing = [recipe for recipe in recipes if all(pools[recipe])]
    while growing:
        recipe = max(growing, key=lambda recipe: _hours(recipe, pools[recipe]))
        pool = pools[recipe]
        step = min(range(len(pool)), key=lambda step: team_size(pool[step]))
        spare = [member for member in recipe.steps[step] if member.unit not in used]
        if (
            spare
            and len(pool[step]) < recipe.largest_team
            and lineup_size(pool) < max(recipe.demand, least_batch(pool))
        ):
            member = max(spare, key=lambda member: member.throughput)
            used.add(member.unit)
            pools[recipe] = pool_of(recipe, (member, *(other for team in pool for other in team)))
        else:
            growing.remove(recipe)
    return pools


def _hours(recipe: Recipe, pool: Lineup) -> float:
    size = lineup_size(pool)
    if size < max(least_batch(pool), recipe.largest_pin) - SLIVER:
        return inf
    return recipe.demand / size * max(member.route.duration(size) for team in pool for member in team)


def _one_unit_each(recipes: list[Recipe]) -> dict[str, Member]:
    """A largest matching of steps to units, by augmenting paths."""
    kept = {member for recipe in recipes for member in recipe.pinned_members}
    taken: dict[str, Member] = {}
    step_of = {member: step for recipe in recipes for step in recipe.steps for member in step}

    def seat(step: Team, tried: set[str]) -> bool:
        for member in sorted(step, key=lambda member: (member.unit in taken, member.shortest, -member.most)):
            if member.unit not in tried:
                tried.add(member.unit)
                if member.unit not in taken or seat(step_of[taken[member.unit]], tried):
                    taken[member.unit] = member
                    return True
        return False

    # Step by step across the products, so that each has a unit of its own before any has two.
    for steps in zip_longest(*(recipe.steps for recipe in recipes)):
        for step in steps:
            if step and kept.isdisjoint(step):
                seat(step, {member.unit for member in kept})
    return taken
