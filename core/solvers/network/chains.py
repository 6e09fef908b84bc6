"""Chains: batches that must run hand in hand, because what passes between them cannot be stored."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from random import Random

from core.plant import Run
from core.solvers.network.problem import Mode, Network
from core.solvers.tolerances import SLACK

Chain = tuple[Mode, ...]
Series = tuple[Run, ...]
"""A batch for each member of a chain, at times that are relative to each other."""

_DRAWS = 12


def draw_chains(network: Network, random: Random, branching: float) -> list[Chain]:
    """Chains through every mode. `branching` is the chance that one batch feeds, or is fed by, one more."""
    place = {mode: index for index, mode in enumerate(network.modes)}
    drawn = (_grow(network, mode, random, branching) for mode in network.modes for _ in range(_DRAWS))
    chains = dict.fromkeys(tuple(sorted(chain, key=place.__getitem__)) for chain in drawn)
    usual = {m: Run(product=m.task, unit=m.unit, start=0, end=0, quantity=network.usual_size(m)) for m in network.modes}
    return [chain for chain in chains if lay_out(network, [usual[mode] for mode in chain])]


def _grow(network: Network, first: Mode, random: Random, branching: float) -> list[Mode]:
    chain, joined = [first], set()
    for mode in chain:  # which grows meanwhile
        for name in (*mode.inputs, *mode.outputs):
            if name not in network.fleeting or name in joined:
                continue
            joined.add(name)
            for side in (network.givers[name], network.takers[name]):
                while not any(member in side for member in chain) or random.random() < branching:
                    busy = {member.unit for member in chain if member in side}
                    if not (free := [other for other in side if other.unit not in busy]):
                        break
                    chain.append(random.choice(free))
    return chain


def lay_out(network: Network, runs: Sequence[Run]) -> Series | None:
    """The runs of a chain at the times at which they meet; None if they cannot all meet."""
    at_zero = [replace(run, start=0.0, end=network.mode_of(run).route.duration(run.quantity)) for run in runs]
    moving = ((index, after, name) for index, run in enumerate(at_zero) for after, name, _ in network.movements([run]))
    links = [link for link in moving if link[2] in network.fleeting]
    starts, handovers = {0: 0.0}, dict[str, float]()
    for index, after, name in links * (len(runs) + 1):  # each pass reaches at least one more member
        if index in starts or name in handovers:
            start = starts.setdefault(index, handovers.get(name, 0.0) - after)
            if abs(handovers.setdefault(name, start + after) - start - after) > SLACK:
                return None
    series = tuple(shifted(run, starts[index]) for index, run in enumerate(at_zero))
    return None if clashes(network, series) else series


def shifted(run: Run, hours: float) -> Run:
    return replace(run, start=run.start + hours, end=run.end + hours)


def clashes(network: Network, runs: Sequence[Run]) -> bool:
    """Whether two of the batches are too close on one unit."""
    for first, second in combinations(sorted(runs, key=lambda run: run.start), 2):
        if first.unit == second.unit:
            changeover = network.plant.changeover(first.unit, first.product, second.product)
            if changeover.forbidden or second.start < first.end + changeover.time - SLACK:
                return True
    return False
