"""Small random changes to a strategy."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from random import Random
from typing import Any, TypeVar

from core.plant import Plant
from core.solvers.campaigns.dispatch import Trial
from core.solvers.campaigns.pins import PinnedBatch
from core.solvers.campaigns.recipes import Member, Recipe, batches_for, is_dedicated, lineup_size
from core.solvers.campaigns.strategy import Strategy, pool_of
from core.solvers.demand import minds_earliness

T = TypeVar("T")
Move = Callable[[Strategy, Recipe], Strategy]
_NEIGHBOURS = 5


class Moves:
    def __init__(self, plant: Plant, chance: Random) -> None:
        self.plant, self.chance = plant, chance
        dedicated = is_dedicated(plant)
        weights: dict[Move, float] = {
            self._toggle_unit: 6 if dedicated else 3,
            self._trade_unit: 8 if dedicated else 1,
            self._retire_unit: 0 if dedicated else 1,
            self._limit_batches: 1,
            self._move_lot: 0 if dedicated and not plant.needs else 3,
            self._change_lot: 2 if minds_earliness(plant) or not dedicated else 0.5,
            self._change_teaming: 0 if dedicated else 2,
            self._twist_batch: 0 if dedicated else 4,
            self._reorder_pins: 1 if plant.pins else 0,
            self._twist_pins: 2 if plant.pins else 0,
        }
        self._moves, self._weights = list(weights), list(weights.values())
        self._batches: dict[Recipe, int] = {}

    def varied(self, trial: Trial) -> Strategy:
        """One change or a few, often to the product that finishes last."""
        strategy, chance = trial.strategy, self.chance
        if trial.unkept and chance.random() < 0.6:
            return self._make_way(strategy, chance.choice(trial.unkept))
        self._batches = {recipe: sum(batch.recipe is recipe for batch in trial.batches) for recipe in strategy.habits}
        last = max(trial.batches, key=lambda batch: batch.starts[-1], default=None)
        recipe = last.recipe if last and chance.random() < 0.4 else chance.choice(list(strategy.habits))
        for move in chance.choices(self._moves, self._weights, k=chance.choice((1, 1, 1, 2, 2, 3, 4))):
            strategy = move(strategy, recipe)
            if chance.random() < 0.3:
                recipe = chance.choice(list(strategy.habits))
        return strategy

    def _toggle_unit(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        member, own = self.chance.choice(recipe.members), _members(strategy, recipe)
        if member not in own:
            return self._granted(strategy, recipe, member)
        pool = pool_of(recipe, own - {member})
        return strategy.with_pools({recipe: pool}) if all(pool) else strategy

    def _trade_unit(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        """Take a unit in place of another of the same step, and hand that one to whoever loses by it."""
        step = self.chance.randrange(len(recipe.steps))
        team = strategy.habits[recipe].pool[step]
        outside = [member for member in recipe.steps[step] if member not in team]
        if not outside or not team:
            return strategy
        taken, given = self.chance.choice(outside), self.chance.choice(team)
        if given in recipe.pinned_members:
            return strategy
        losers = [other for other in strategy.habits if any(m.unit == taken.unit for m in _members(strategy, other))]
        strategy = self._granted(strategy, recipe, taken)
        strategy = strategy.with_pools({recipe: pool_of(recipe, _members(strategy, recipe) - {given})})
        for other in losers if is_dedicated(self.plant) else ():
            if heirs := [member for member in other.members if member.unit == given.unit]:
                strategy = self._granted(strategy, other, self.chance.choice(heirs))
        return strategy

    def _retire_unit(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        """Take a unit from all products, or give it back to all."""
        member = self.chance.choice(recipe.members)
        retires, pools = member in _members(strategy, recipe), {}
        for other in strategy.habits:
            own, roles = _members(strategy, other), {role for role in other.members if role.unit == member.unit}
            pools[other] = pool_of(other, own - roles if retires else own | roles)
        return strategy.with_pools({other: pool for other, pool in pools.items() if all(pool)})

    def _granted(self, strategy: Strategy, recipe: Recipe, member: Member) -> Strategy:
        pools = {recipe: pool_of(recipe, _members(strategy, recipe) | {member})}
        for other in strategy.habits if is_dedicated(self.plant) else ():
            if other is not recipe:
                pools[other] = pool_of(other, (m for m in _members(strategy, other) if m.unit != member.unit))
        return strategy.with_pools(pools)

    def _limit_batches(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        """Equal batches, as many as before or a few more or fewer; or batches as large as they come."""
        pool = strategy.habits[recipe].pool
        if not all(pool) or not recipe.demand or self.chance.random() < 0.3:
            return _with_habit(strategy, recipe, limit=inf)
        fewest = max(1, batches_for(recipe.demand, lineup_size(pool)))
        batches = max(fewest, self._batches[recipe] + self.chance.choice((-2, -1, 0, 0, 1, 2)))
        return _with_habit(strategy, recipe, limit=recipe.demand / batches * self.chance.choice((1.001, 1.001, 1.1)))

    def _change_teaming(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        if self.chance.random() < 0.2:
            return _with_habit(strategy, recipe, bottleneck=self.chance.randrange(len(recipe.steps)))
        if self.chance.random() < 0.6:
            return _with_habit(strategy, recipe, thrift=self.chance.choice((0.0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.9)))
        return _with_habit(strategy, recipe, width=self.chance.choice((1, 1, 2, 3, len(self.plant.units))))

    def _twist_batch(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        """The first and last batches of a campaign matter most: in between, the bottleneck is simply kept busy."""
        twists = dict(strategy.habits[recipe].twists)
        if twists and self.chance.random() < 0.3:
            del twists[self.chance.choice(list(twists))]
        else:
            twists[int(self.chance.betavariate(0.5, 0.3) * self._batches[recipe])] = self.chance.getrandbits(30)
        return _with_habit(strategy, recipe, twists=twists)

    def _move_lot(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        return replace(strategy, lots=self._shifted(strategy.lots, self._lot_of(strategy, recipe)))

    def _change_lot(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        lots, index = list(strategy.lots), self._lot_of(strategy, recipe)
        lot = lots[index]
        changed = [replace(lot, cut=not lot.cut), replace(lot, alongside=not lot.alongside)]
        if minds_earliness(self.plant):
            leads = (0.0, inf, round(self.chance.expovariate(1) * sum(recipe.shortest), 1))
            changed += (replace(lot, lead=lead) for lead in leads)
        lots[index] = self.chance.choice(changed)
        return replace(strategy, lots=tuple(lots))

    def _reorder_pins(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        own = [index for index, batch in enumerate(strategy.pinned) if batch.recipe is recipe]
        return replace(strategy, pinned=self._shifted(strategy.pinned, self.chance.choice(own))) if own else strategy

    def _twist_pins(self, strategy: Strategy, recipe: Recipe) -> Strategy:
        own = [batch for batch in strategy.pinned if batch.recipe is recipe]
        return self._twisted(strategy, self.chance.choice(own)) if own else strategy

    def _make_way(self, strategy: Strategy, unkept: PinnedBatch) -> Strategy:
        """Let a batch whose pins were not kept choose sooner or otherwise, or let one near it choose otherwise."""
        roll, pinned = self.chance.random(), list(strategy.pinned)
        if roll < 0.25 and unkept in pinned:
            index = pinned.index(unkept)
            pinned.insert(self.chance.randint(0, index), pinned.pop(index))
            return replace(strategy, pinned=tuple(pinned))
        nearest = sorted(pinned, key=lambda batch: abs(batch.begins - unkept.begins) if batch.begins < inf else inf)
        return self._twisted(strategy, unkept if roll < 0.6 else self.chance.choice(nearest[:_NEIGHBOURS]))

    def _twisted(self, strategy: Strategy, batch: PinnedBatch) -> Strategy:
        twisted = replace(batch, twist=self.chance.getrandbits(30) if self.chance.random() < 0.85 else None)
        return replace(strategy, pinned=tuple(twisted if other is batch else other for other in strategy.pinned))

    def _lot_of(self, strategy: Strategy, recipe: Recipe) -> int:
        return self.chance.choice([index for index, lot in enumerate(strategy.lots) if lot.recipe is recipe])

    def _shifted(self, items: tuple[T, ...], index: int) -> tuple[T, ...]:
        rest = [*items[:index], *items[index + 1 :]]
        near = max(0, index + self.chance.choice((-2, -1, 1, 2)))
        rest.insert(near if self.chance.random() < 0.5 else self.chance.randint(0, len(rest)), items[index])
        return tuple(rest)


def _members(strategy: Strategy, recipe: Recipe) -> set[Member]:
    return {member for team in strategy.habits[recipe].pool for member in team}


def _with_habit(strategy: Strategy, recipe: Recipe, **changes: Any) -> Strategy:
    return replace(strategy, habits={**strategy.habits, recipe: replace(strategy.habits[recipe], **changes)})
