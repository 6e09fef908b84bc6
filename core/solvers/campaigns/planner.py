"""What every method starts from and hands its ideas to: it dispatches them, and offers the best to the search."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from math import inf
from threading import Lock

from core.plant import TOLERANCE, Schedule
from core.plant.grouping import grouped
from core.rules import check
from core.solvers.campaigns.board import Board
from core.solvers.campaigns.bookings import Changeovers
from core.solvers.campaigns.bounds import Bounds
from core.solvers.campaigns.dispatch import Dispatch, Trial
from core.solvers.campaigns.finishing import offer_finished, schedule_of
from core.solvers.campaigns.recipes import Batch, Lineup, Recipe, is_dedicated, is_under_way, recipes_of
from core.solvers.campaigns.shortcuts import Shortcuts
from core.solvers.campaigns.strategy import Strategy, first_strategies, pool_of
from core.solvers.search import Search


class Planner:
    def __init__(self, search: Search) -> None:
        self.search, self.plant = search, search.plant
        self.recipes = recipes_of(self.plant)
        self.changeovers = {unit.name: Changeovers(self.plant, unit.name) for unit in self.plant.units}
        self.openers: list[Trial] = []
        """The rules of thumb and the plan on screen, dispatched."""
        self.best: Trial | None = None
        self._offered = inf
        self._explained: Trial | None = None
        self._next_offer = 0.0
        self._lock = Lock()

    def begin(self) -> bool:
        """Offer first plans and a bound. Returns whether there is anything left to search for."""
        search = self.search
        if not self.recipes:
            search.offer(Schedule())
            return False
        if reasons := list(self._unmakeable()):
            search.prove_infeasible(reasons)
            return False
        strategies = first_strategies(self.plant, self.recipes)
        trials = [self.attempt(strategies[0])]
        self.flush()
        bounds = Bounds(self.plant, self.recipes)
        if search.best is None and (reasons := list(bounds.impossibilities())):
            search.prove_infeasible(reasons)
            return False
        search.raise_bound(bounds.objective())
        trials += map(self.attempt, strategies[1:])
        self.openers = [trial for trial in trials if trial]
        if self.best and search.start_from and (trial := self.follow(list(self._batches_of(search.start_from)))):
            self.openers.append(trial)
        self.flush()
        return not search.finished

    @cached_property
    def shortcuts(self) -> dict[str, Shortcuts]:
        return {unit.name: Shortcuts(self.plant, unit.name) for unit in self.plant.units}

    @cached_property
    def is_under_way(self) -> bool:
        """Whether runs began before now. The exact methods start from an empty plant, so they then prove nothing."""
        return any(is_under_way(self.plant, pin) for pin in self.plant.pins)

    def rule_out_all(self) -> None:
        """Record an exact method's proof that no plan exists."""
        reasons = [*(self.best.reasons if self.best else ()), "No choice of teams and sequence keeps all the rules."]
        if is_dedicated(self.plant):
            reasons.append('Each unit may serve only one product. To lift that, set "sharing" to shared.')
        self.search.prove_infeasible(reasons)

    def rounds(self) -> Iterator[int]:
        """Counts until the search is finished or has had its iterations."""
        for number in count():
            if self.search.finished or number == self.search.options.iterations:
                break
            yield number
        self.flush()

    def attempt(self, strategy: Strategy, script: Iterable[Batch] = ()) -> Trial | None:
        """Dispatch a strategy and keep it if it is the best. None if the search ends meanwhile."""
        dispatch = Dispatch(Board(self.plant, self.changeovers), strategy)
        for number, _ in enumerate(dispatch.batches(script)):
            if number % 32 == 0 and self.search.finished:
                return None
        trial = dispatch.trial()
        with self._lock:
            if self.best is None or (trial.faults, trial.objective) < (self.best.faults, self.best.objective - 1e-9):
                self.best = trial
        if self.search.seconds >= self._next_offer or trial.objective <= self.search.bound + TOLERANCE:
            self.flush()
        return trial

    def follow(self, batches: Sequence[Batch]) -> Trial | None:
        """Dispatch batches that a model or an earlier plan has chosen, in their order, under all the plant's rules."""
        if self.best is None:
            return None
        batches = sorted(batches, key=lambda batch: batch.starts)
        strategy = self.best.strategy
        if is_dedicated(self.plant):
            pools = {
                batch.recipe: pool_of(batch.recipe, (m for team in batch.lineup for m in team)) for batch in batches
            }
            if not _are_apart(strategy.with_pools(pools)):
                return None
            strategy = strategy.with_pools(pools)
            self.attempt(strategy)
            batches = [Batch(batch.recipe, pools[batch.recipe], batch.quantity) for batch in batches]
        return self.attempt(strategy, batches)

    def adopt(self, batches: Sequence[Batch]) -> None:
        """Offer batches at the times that a model gave them, and again as the board places them."""
        review = check(self.plant, schedule_of(self.plant, batches))
        if review.valid:
            offer_finished(self.search, batches, review.score.objective)
        self.follow(batches)
        self.flush()

    def adopt_teams(self, lineups: dict[Recipe, Lineup]) -> None:
        if self.best:
            self.attempt(self.best.strategy.with_pools(lineups))
            self.flush()

    def flush(self) -> None:
        """Offer the best trial. Checking a large plan takes long, so in between, better ones wait their turn."""
        with self._lock:
            best, search = self.best, self.search
            if best and best.faults and best is not self._explained and not search.finished:
                self._explained = best
                search.explain_failure(best.reasons)
            elif best and not best.faults and best.objective < self._offered:
                began, self._offered = search.seconds, best.objective
                offer_finished(search, best.batches, best.objective)
                self._next_offer = search.seconds + 5 * (search.seconds - began)

    def _unmakeable(self) -> Iterator[str]:
        for recipe in self.recipes:
            for step, members in zip(self.plant.steps(recipe.product), recipe.steps, strict=True):
                if not members:
                    yield (
                        f"No unit is left for step {step} of {recipe.product}: each is pinned to another product, "
                        "or last made one that it may not follow."
                    )
            if not recipe.largest_team:
                yield f"A run of {recipe.product} needs more of a crew than is ever present. See Needs and Resources."

    def _batches_of(self, schedule: Schedule) -> Iterator[Batch]:
        """The schedule's batches that have no pin and can still be made as they are."""
        recipes = {recipe.product: recipe for recipe in self.recipes}
        for (product, name), runs in grouped(schedule.runs, lambda run: (run.product, run.batch)).items():
            if (recipe := recipes.get(product)) and all(pin.batch != name for pin in recipe.pins):
                places = {(run.step, run.unit) for run in runs}
                lineup = tuple(tuple(m for m in step if (m.route.step, m.unit) in places) for step in recipe.steps)
                if all(lineup) and runs[0].quantity > 0:
                    yield Batch(recipe, lineup, runs[0].quantity, starts=(min(run.start for run in runs),))


def _are_apart(strategy: Strategy) -> bool:
    """Whether no unit is in the pools of two products."""
    uses = {(m.unit, recipe) for recipe, habit in strategy.habits.items() for team in habit.pool for m in team}
    return len(uses) == len({unit for unit, _ in uses})
