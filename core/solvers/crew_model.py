"""The constraints of a crew, for models in continuous time."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

from pulp import lpSum

from core.solvers.crews import Spell
from core.solvers.highs import Expression, Model, Variable


class Use(NamedTuple):
    start: Expression
    end: Expression
    need: float


def share_crew(model: Model, spells: Iterable[Spell], runs: Iterable[Use], horizon: float, span: float) -> None:
    """People pass from run to run, and only to one that starts after the other ends (Artigues's resource flow).

    A spell with fewer people present is a fixed run that takes the rest. No two moments lie more than `span` apart.
    """
    within = [spell for spell in spells if spell.start < horizon]
    most = max(spell.present for spell in within)
    absences = (Use(spell.start, min(spell.end, horizon), most - spell.present) for spell in within)
    uses = [use for use in (*runs, *absences) if use.need > 0]
    if sum(use.need for use in uses) <= most:
        return
    handed_in: dict[int, list[Variable]] = defaultdict(list)
    handed_on: dict[int, list[Variable]] = defaultdict(list)
    for (giver, first), (taker, second) in permutations(enumerate(uses), 2):
        follows, people = model.binary(), model.continuous()
        model.require(second.start >= first.end - span * (1 - follows))
        model.require(people <= min(first.need, second.need) * follows)
        handed_on[giver].append(people)
        handed_in[taker].append(people)
    fresh = [model.continuous() for _ in uses]
    model.require(lpSum(fresh) <= most)
    for index, use in enumerate(uses):
        model.require(fresh[index] + lpSum(handed_in[index]) == use.need)
        model.require(lpSum(handed_on[index]) <= use.need)
