"""Chains: batches that must run hand in hand, because what passes between them cannot be stored."""

from collections.abc import Sequence
from itertools import combinations
from random import Random

from core.plant import TOLERANCE
from core.solvers.network.works import Option, Works

Chain = tuple[Option, ...]
Span = tuple[Option, float, float]
"""An option with a start and an end."""

_DRAWS = 12


def draw_chains(works: Works, random: Random, branching: float) -> list[Chain]:
    """Chains through every option. `branching` is the chance that one batch feeds, or is fed by, one more."""
    place = {option: index for index, option in enumerate(works.options)}
    drawn = (_grow(works, option, random, branching) for option in works.options for _ in range(_DRAWS))
    chains = dict.fromkeys(tuple(sorted(chain, key=place.__getitem__)) for chain in drawn)
    return [chain for chain in chains if lay_out(works, chain, [works.usual_size(option) for option in chain])]


def _grow(works: Works, first: Option, random: Random, branching: float) -> list[Option]:
    chain, joined = [first], set()
    for option in chain:  # which grows meanwhile
        for name in (*option.inputs, *option.outputs):
            if name not in works.fleeting or name in joined:
                continue
            joined.add(name)
            for side in (works.givers[name], works.takers[name]):
                while not any(member in side for member in chain) or random.random() < branching:
                    busy = {member.unit for member in chain if member in side}
                    if not (free := [other for other in side if other.unit not in busy]):
                        break
                    chain.append(random.choice(free))
    return chain


def lay_out(works: Works, chain: Chain, sizes: Sequence[float]) -> list[Span] | None:
    """Each member's start and end relative to the others; None if they cannot all meet."""
    hours = {option: option.route.duration(size) for option, size in zip(chain, sizes, strict=True)}
    starts, waiting = {chain[0]: 0.0}, [chain[0]]
    handovers: dict[str, float] = {}
    while waiting:
        option = waiting.pop()
        for name, after in _links(works, option, hours[option]):
            moment = handovers.setdefault(name, starts[option] + after)
            if abs(moment - starts[option] - after) > TOLERANCE / 10:
                return None
            for other in chain:
                for link, later in _links(works, other, hours[other]):
                    if link == name and other not in starts:
                        starts[other] = moment - later
                        waiting.append(other)
    spans = [(option, starts[option], starts[option] + hours[option]) for option in chain]
    return None if clashes(works, spans) else spans


def _links(works: Works, option: Option, hours: float) -> list[tuple[str, float]]:
    """The fleeting materials of a batch, each with how long after its start it is handed over."""
    moments = (*((name, 0.0) for name in option.inputs), *((name, hours) for name in option.outputs))
    return [(name, after) for name, after in moments if name in works.fleeting]


def clashes(works: Works, spans: Sequence[Span]) -> bool:
    """Whether two of the batches are too close on one unit."""
    for (first, _, end), (second, start, _) in combinations(sorted(spans, key=lambda span: span[1]), 2):
        if first.unit == second.unit:
            changeover = works.plant.changeover(first.unit, first.task, second.task)
            if changeover.forbidden or start < end + changeover.time - TOLERANCE / 10:
                return True
    return False
