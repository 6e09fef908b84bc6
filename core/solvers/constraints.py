"""What the models in continuous time state alike: that runs share a crew, and that campaigns are long enough."""

from collections.abc import Callable, Iterable, Mapping
from itertools import permutations
from typing import NamedTuple, TypeVar

from pulp import lpSum

from core.solvers.crews import Spell
from core.solvers.highs import Expression, Model, is_fixed

T = TypeVar("T")


class Use(NamedTuple):
    start: Expression
    end: Expression
    need: float


def share_crew(model: Model, spells: Iterable[Spell], runs: Iterable[Use], horizon: float, span: float) -> None:
    """A spell with fewer people present is a fixed run that takes the rest. No two moments are over `span` apart."""
    within = [spell for spell in spells if spell.start < horizon]
    most = max(spell.present for spell in within)
    absences = (Use(spell.start, min(spell.end, horizon), most - spell.present) for spell in within)
    uses = [use for use in (*runs, *absences) if use.need > 0]
    if sum(use.need for use in uses) <= most:
        return

    def follows(first: int, second: int) -> Expression:
        chosen = model.binary()
        model.require(uses[second].start >= uses[first].end - span * (1 - chosen))
        return chosen

    hand_on(model, {index: (use.need, 1) for index, use in enumerate(uses)}, most, follows)


def hand_on(
    model: Model, runs: Mapping[T, tuple[float, Expression]], present: Expression, follows: Callable[[T, T], Expression]
) -> None:
    """Each run gets its people fresh, or from runs that it follows (Artigues's resource flow).

    `runs` says of each how many it needs, and whether it takes place.
    """
    fresh = {run: model.continuous() for run in runs}
    taken, given = {run: lpSum([fresh[run]]) for run in runs}, {run: lpSum([]) for run in runs}
    for first, second in permutations(runs, 2):
        if not is_fixed(ended := follows(first, second)) or ended:
            people = model.continuous(0, most := min(runs[first][0], runs[second][0]))
            model.require(is_fixed(ended) or people <= most * ended)
            given[first] += people
            taken[second] += people
    model.require(lpSum(fresh.values()) <= present)
    for run, (need, running) in runs.items():
        model.require(taken[run] == need * running)
        model.require(given[run] <= need * running)


def long_enough(
    model: Model, least: float, runs: Mapping[T, tuple[Expression, Expression]], arcs: Mapping[tuple[T, T], Expression]
) -> None:
    """Running hours are handed on along a campaign, and its last run must have gathered enough.

    `runs` says of each how many hours it has, and whether it takes place; `arcs`, whether a run of the same family
    directly follows another.
    """
    gathered = {run: lpSum([hours, -least * running]) for run, (hours, running) in runs.items()}
    for (first, second), follows in arcs.items():
        handed_on = model.continuous(0, least)
        model.require(handed_on <= least * follows)
        gathered[first] += least * follows - handed_on
        gathered[second] += handed_on
    for hours in gathered.values():
        model.require(hours >= 0)
