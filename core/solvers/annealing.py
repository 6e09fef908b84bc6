"""The loop of simulated annealing, which every compiled search runs with moves of its own."""

from collections.abc import Callable
from math import log
from random import random
from typing import TypeVar

P = TypeVar("P")
S = TypeVar("S")
M = TypeVar("M")


def anneal(
    propose: Callable[[P, S, M], bool],
    worsening: Callable[[P, S, M, float], float],
    keep: Callable[[P, S, M], None],
    undo: Callable[[P, S, M], None],
    problem: P,
    state: S,
    memory: M,
    temperature: float,
    moves: int,
) -> None:
    """Try so many moves, and keep each that makes the plan better or, by the luck of the draw, not much worse.

    `propose` changes the state, or gives False if it found nothing to do. `worsening` says by how much the value has
    risen. It is told beforehand how much is allowed, so that it can give up early, with infinity.
    """
    for _ in range(moves):
        if propose(problem, state, memory):
            allowed = -temperature * log(1 - random())
            if worsening(problem, state, memory, allowed) <= allowed:
                keep(problem, state, memory)
            else:
                undo(problem, state, memory)


def below(count: int) -> int:
    """A random whole number from 0 on."""
    return int(random() * count)
