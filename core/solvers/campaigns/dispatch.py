"""From a strategy to batches on the board, and what they score."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import floor, inf, log10

from core.plant import TOLERANCE, Objective
from core.plant.grouping import grouped
from core.rules.checker import lateness_of
from core.solvers.campaigns.board import Board
from core.solvers.campaigns.pins import PinnedBatch
from core.solvers.campaigns.recipes import Batch, Lineup, Recipe, is_dedicated, least_batch, lineup_size
from core.solvers.campaigns.strategy import Lot, Strategy
from core.solvers.campaigns.teams import TeamPicker
from core.solvers.demand import Want, minds_due_dates

_CRUMB = TOLERANCE / 10
_NO_PLACE = 1e4
"""A batch with no place weighs as much as this many hours of a broken rule."""
_Place = tuple[str, float]
"""A unit and a start."""
_Owner = tuple[Batch, int]
"""A batch and a step, counted from 0."""


@dataclass(frozen=True, slots=True)
class Trial:
    strategy: Strategy
    batches: Sequence[Batch]
    faults: float
    """How far the batches are from a valid plan; 0 if they are one."""
    objective: float
    effort: float
    """The objective with a little of how late all units finish, which shows progress where the objective is flat."""
    reasons: Sequence[str]
    unkept: Sequence[PinnedBatch]
    """The pinned batches that found no place."""

    @property
    def rank(self) -> tuple[float, float]:
        return self.faults, self.effort


class Dispatch:
    """One pass: pinned batches first, then those of a script if there is one, then lot by lot what is missing."""

    def __init__(self, board: Board, strategy: Strategy) -> None:
        self.board, self.plant, self.strategy = board, board.plant, strategy
        self._made = dict.fromkeys(strategy.habits, 0.0)
        self._count: Counter[Recipe] = Counter()
        self._pickers: dict[Recipe, TeamPicker] = {}
        self._waiting = grouped((batch for batch in strategy.pinned if batch.begins == inf), lambda batch: batch.recipe)
        self._faults: dict[str, float] = {}
        self._unkept: list[PinnedBatch] = []

    def batches(self, script: Iterable[Batch] = ()) -> Iterator[None]:
        """Place the batches, pausing after each so that the caller may stop."""
        if bare := [recipe for recipe, habit in self.strategy.habits.items() if not all(habit.pool)]:
            self._faults = {f"No unit is left for a step of {recipe.product}.": inf for recipe in bare}
            return
        timed = [batch for batch in self.strategy.pinned if batch.begins < inf]
        for pinned in timed:
            self.board.reserve(pinned)
        for pinned in timed:
            self.board.release(pinned)
            self._place_pinned(pinned)
            yield
        if not is_dedicated(self.plant):
            # Other products will come between these and the rest of their own.
            ahead = [batch for batch in self.board.batches if batch.starts[0] >= self.plant.now]
            yield from self._lengthen_campaigns(ahead)
        for batch in script:
            if (wanted := batch.recipe.demand - self._made[batch.recipe]) > _CRUMB and not self._waiting:
                quantity = max(min(batch.quantity, wanted, lineup_size(batch.lineup)), least_batch(batch.lineup))
                if quantity <= lineup_size(batch.lineup) + _CRUMB:
                    self._record(self.board.add(Batch(batch.recipe, batch.lineup, quantity)))
                yield
        for lots in _taking_turns(self.strategy.lots):
            first = len(self.board.batches)
            yield from self._place_lots(lots)
            yield from self._lengthen_campaigns(self.board.batches[first:])
        yield from self._lengthen_campaigns(self.board.batches)

    def trial(self) -> Trial:
        plant, settings, board = self.plant, self.plant.settings, self.board
        ends = [track.holds[-1].end + track.unit.final_cleaning for track in board.tracks.values() if track.holds]
        makespan = max(ends, default=0.0)
        lateness = self._lateness() if minds_due_dates(self.plant) else 0.0
        for unit, track in board.tracks.items() if settings.min_campaign else ():
            for short in track.short_campaigns():
                self._faults[f"{short.holds[-1].product} on {unit} stays under the minimum campaign."] = short.lacks
        for unit, track in board.tracks.items():
            if missed := track.missed_cleanings():
                self._faults[f"No plan was found in which {unit} is cleaned whenever that is due."] = missed
        objective = (
            makespan if settings.objective == Objective.MAKESPAN else lateness * settings.objective.counts_lateness
        )
        if settings.objective.counts_cost:
            objective += makespan * settings.cost_per_hour + sum(
                track.changeover_cost() for track in board.tracks.values()
            )
            objective += sum(
                m.route.cost(batch.quantity) for batch in board.batches for team in batch.lineup for m in team
            )
        spread = sum((end / makespan) ** 4 for end in ends) / len(plant.units) if makespan > 0 else 0.0
        effort = (
            objective + 0.05 * makespan * spread
            if settings.objective == Objective.MAKESPAN
            else objective + 1e-3 * makespan
        )
        faults = sum(self._faults.values())
        return Trial(self.strategy, board.batches, faults, objective, effort, list(self._faults), self._unkept)

    def _place_lots(self, lots: list[Lot]) -> Iterator[None]:
        """The lot that is least far along has the next turn."""
        for lot in lots:
            for pinned in self._waiting.pop(lot.recipe, ()):
                self._place_pinned(pinned)
        began = {lot: self._made[lot.recipe] for lot in lots}
        while lots := [lot for lot in lots if self._made[lot.recipe] < lot.total - _CRUMB]:
            lot = min(lots, key=lambda lot: (self._made[lot.recipe] - began[lot]) / (lot.total - began[lot]))
            if not self._record(self._place_next(lot)):
                missing = 1 - self._made[lot.recipe] / lot.recipe.demand
                reason = (
                    f"No place was found for all of {lot.recipe.product}. "
                    "See its batch limits, working hours, crews and banned sequences."
                )
                self._faults[reason] = _NO_PLACE * (1 + missing)
                lots.remove(lot)
            yield

    def _place_next(self, lot: Lot) -> Batch | None:
        recipe, habit = lot.recipe, self.strategy.habits[lot.recipe]
        wanted = (lot.total if lot.cut else recipe.demand) - self._made[recipe]
        lineup = (
            habit.pool if is_dedicated(self.plant) else self._picker(recipe).next_lineup(wanted, self._count[recipe])
        )
        if lineup is None or (quantity := self._quantity(recipe, lineup, wanted)) is None:
            return None
        not_before = 0.0
        if max(lot.lead, lot.due) < inf and self._made[recipe] + quantity >= lot.total - _CRUMB:
            not_before = lot.due - lot.lead - sum(max(m.route.duration(quantity) for m in team) for team in lineup)
        return self.board.add(Batch(recipe, lineup, quantity), max(not_before, 0.0))

    def _place_pinned(self, pinned: PinnedBatch) -> None:
        recipe = pinned.recipe
        wanted = recipe.demand - self._made[recipe]
        wanted = wanted if wanted > _CRUMB else min(member.most for member in recipe.members)
        lineup = (
            self.strategy.habits[recipe].pool
            if is_dedicated(self.plant)
            else self._picker(recipe).pinned_lineup(pinned, wanted)
        )
        quantity = lineup and (pinned.quantity or self._quantity(recipe, lineup, wanted))
        placed = None
        if lineup and quantity and least_batch(lineup) - TOLERANCE <= quantity <= lineup_size(lineup) + TOLERANCE:
            batch = Batch(recipe, lineup, quantity, pinned.name)
            placed = self.board.add_pinned(batch, pinned) if pinned.begins < inf else self.board.add(batch)
        if not self._record(placed):
            name = f"batch {pinned.name}" if pinned.name else "a batch"
            self._faults[f"The pins on {name} of {recipe.product} could not be kept."] = _NO_PLACE
            self._unkept.append(pinned)

    def _quantity(self, recipe: Recipe, lineup: Lineup, wanted: float) -> float | None:
        size, least = lineup_size(lineup), least_batch(lineup)
        if size < least - _CRUMB:
            return None
        size = min(size, self.strategy.habits[recipe].limit)
        if recipe.has_rates and size < wanted:
            # Where time hangs on quantity, a batch cannot be rounded once it has been placed.
            scale = 10 ** max(0, 3 - floor(log10(size)))
            size = floor(size * scale + 1e-6) / scale
        if 0 < wanted - size < least <= wanted / 2:
            size = wanted - least
        return max(least, min(size, wanted))

    def _lengthen_campaigns(self, batches: Sequence[Batch]) -> Iterator[None]:
        """Repeat these batches while their campaigns are too short, even if that makes more than was ordered."""
        if not self.plant.settings.min_campaign:
            return
        owners = {place: owner for batch in batches for place, owner in _places(batch)}
        for unit in dict.fromkeys(unit for unit, _ in owners):
            while (again := self._lengthen_one(unit, owners)) and self._record(again):
                owners.update(_places(again))
                yield

    def _lengthen_one(self, unit: str, owners: dict[_Place, _Owner]) -> Batch | None:
        """Add to the unit's first short campaign that has room. The owners of those that have none are forgotten."""
        for short in self.board.tracks[unit].short_campaigns():
            own = [owners.pop(place) for hold in short.holds if (place := (unit, hold.start)) in owners]
            if own and (again := self.board.repeat(*own[-1], short)):
                return again
        return None

    def _lateness(self) -> float:
        settings, total = self.plant.settings, 0.0
        for want, done in completions((batch, batch.end(self.plant)) for batch in self.board.batches):
            if want.due < inf:
                late = done - want.due
                total += lateness_of(self.plant, want.order.name, late)
                if settings.due_dates == "hard" and late > _CRUMB:
                    self._faults[f"No plan was found that has {want.order.name} ready by its hard due date."] = late
        return total

    def _record(self, batch: Batch | None) -> bool:
        if batch:
            self._made[batch.recipe] += batch.quantity
            self._count[batch.recipe] += 1
        return batch is not None

    def _picker(self, recipe: Recipe) -> TeamPicker:
        if recipe not in self._pickers:
            self._pickers[recipe] = TeamPicker(self.board, recipe, self.strategy.habits[recipe])
        return self._pickers[recipe]


def completions(ends: Iterable[tuple[Batch, float]]) -> Iterator[tuple[Want, float]]:
    """When each order that they cover is complete, from batches and their ends."""
    for recipe, own in grouped(ends, lambda entry: entry[0].recipe).items():
        made, served = 0.0, 0
        for end, quantity in sorted((end, batch.quantity) for batch, end in own):
            made += quantity
            while served < len(recipe.wants) and made >= recipe.wants[served].total - _CRUMB:
                yield recipe.wants[served], end
                served += 1


def _places(batch: Batch) -> Iterator[tuple[_Place, _Owner]]:
    for step, (team, start) in enumerate(zip(batch.lineup, batch.starts, strict=True)):
        yield from (((member.unit, start), (batch, step)) for member in team)


def _taking_turns(lots: Iterable[Lot]) -> list[list[Lot]]:
    groups: list[list[Lot]] = []
    for lot in lots:
        if lot.alongside and groups:
            groups[-1].append(lot)
        else:
            groups.append([lot])
    return groups
