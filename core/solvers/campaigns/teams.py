"""With shared units, the teams of a product's next batch: the bottleneck leads, and the other steps fit round it."""

from collections.abc import Mapping
from math import inf
from random import Random

from core.solvers.campaigns.board import Board
from core.solvers.campaigns.pins import PinnedBatch
from core.solvers.campaigns.recipes import SLIVER, Lineup, Member, Recipe, Team, lineup_size, team_size
from core.solvers.campaigns.strategy import Habit


class TeamPicker:
    def __init__(self, board: Board, recipe: Recipe, habit: Habit) -> None:
        self.board, self.recipe, self.habit = board, recipe, habit
        pool = habit.pool
        self._least = max(min(member.least for member in step) for step in pool)
        staffed = (sorted(member.most for member in step)[-recipe.largest_team :] for step in pool)
        self._most = min(habit.limit, *map(sum, staffed))

    def next_lineup(self, wanted: float, number: int) -> Lineup | None:
        """Teams for the product's batch `number`, of at most `wanted`; None if a step has no unit left to it."""
        habit, lead_step = self.habit, self.habit.bottleneck
        chance = Random(habit.twists[number]) if number in habit.twists else None
        size = max(min(wanted, self._most), self._least)
        shortest = self.recipe.shortest
        opens = min(self.board.tracks[member.unit].free for member in habit.pool[0]) + sum(shortest[:lead_step])
        ready = self._ready(habit.pool[lead_step], opens, size, chance)
        lead = self._lead(ready, size, chance.randint(1, len(habit.pool[lead_step])) if chance else habit.width)
        if not lead:
            return None
        size = min(size, team_size(lead))
        floor = max(self._least, *(member.least for member in lead))
        starts = max(ready[member] for member in lead)
        ends = starts + max(member.route.duration(size) for member in lead)
        lineup = []
        for step, pool in enumerate(habit.pool):
            at = (
                starts - sum(shortest[step:lead_step])
                if step < lead_step
                else ends + sum(shortest[lead_step + 1 : step])
            )
            enough = max(size * (1 - habit.thrift), floor)
            lineup.append(lead if step == lead_step else self._cover(self._ready(pool, at, size, chance), enough))
        return tuple(lineup) if all(lineup) else None

    def pinned_lineup(self, pinned: PinnedBatch, wanted: float) -> Lineup | None:
        """The pinned units, with others where they are too few. With a twist, some of the others are passed over."""
        chance = None if pinned.twist is None else Random(pinned.twist)
        given = tuple(team for team in pinned.lineup if team)
        size = pinned.quantity or max(self._least, min(wanted, self._most, *map(team_size, given)))
        if not given and not pinned.quantity:
            size = max(self._least, min(size, *(max(member.most for member in step) for step in self.habit.pool)))
        lineup, at = [], 0.0
        for step, (team, pool, start) in enumerate(zip(pinned.lineup, self.habit.pool, pinned.starts, strict=True)):
            if start is not None:
                at = start
            elif later := [(n, pin) for n, pin in enumerate(pinned.starts) if n > step and pin is not None]:
                at = max(at, later[0][1] - sum(self.recipe.shortest[step : later[0][0]]))
            short = size - sum(member.size for member in team)
            if not team or short > 1e-4:
                others = [member for member in pool if member not in team and member.route.allows(size)]
                others = _thinned(others, short, chance) if chance else others
                ready = {member: self.board.ready(member, at, size, pinned=start is not None) for member in others}
                team += self._cover(ready, short)
            lineup.append(team)
            at += max((member.route.duration(size) for member in team), default=0.0)
        return tuple(lineup) if all(lineup) and lineup_size(tuple(lineup)) >= size - 1e-4 else None

    def _ready(self, pool: Team, at: float, size: float, chance: Random | None) -> dict[Member, float]:
        ready = {member: self.board.ready(member, at, min(size, member.most)) for member in pool}
        if chance:
            return {member: when + chance.random() ** 2 * member.route.duration(size) for member, when in ready.items()}
        return ready

    def _lead(self, ready: Mapping[Member, float], size: float, width: int) -> Team:
        """The units that would be done first; more than `width` only to reach the least batch."""

        def done(member: Member) -> tuple[float, float]:
            return ready[member] + member.route.duration(size), -member.most

        team: list[Member] = []
        for member in sorted(ready, key=done)[: self.recipe.largest_team]:
            if ready[member] < inf:
                team.append(member)
                holds = team_size(team)
                if holds >= max(self._least, *(other.least for other in team)) and (
                    len(team) >= width or holds >= size
                ):
                    break
        return tuple(team)

    def _cover(self, ready: Mapping[Member, float], size: float) -> Team:
        """Of the units that are first to hold `size` between them, few that waste little. Failing that, all."""
        done = {member: when + member.route.duration(size) for member, when in ready.items() if when < inf}
        allowed = [member for member in done if member.route.max_quantity >= size - SLIVER] or list(done)
        free: list[Member] = []
        holds = 0.0
        for member in sorted(allowed, key=done.__getitem__):
            if free and holds >= size - SLIVER and done[member] > done[free[-1]] + SLIVER:
                break
            free.append(member)
            holds += member.size
        free.sort(key=lambda member: member.size)
        team: list[Member] = []
        while free and size > SLIVER and len(team) < self.recipe.largest_team:
            team.append(next((member for member in free if member.size >= size - SLIVER), free[-1]))
            free.remove(team[-1])
            size -= team[-1].size
        return tuple(team)


def _thinned(members: list[Member], size: float, chance: Random) -> list[Member]:
    """Some of the units, which still hold `size` between them."""
    kept = list(members)
    for member in chance.sample(members, chance.randint(0, len(members))):
        if len(kept) > 1 and sum(other.size for other in kept) - member.size >= size - SLIVER:
            kept.remove(member)
    return kept
