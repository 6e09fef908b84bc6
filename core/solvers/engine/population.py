"""Several plans that cool side by side, of which the worst is now and then replaced by the best.

One plan settles early on a broad pattern, such as the sequence of the families, and cannot leave it once it is cool.
Choosing among several finds the good patterns far more often. This is known as population annealing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from operator import attrgetter

from core.solvers.engine.kernel.layout import Array, SearchState

_GENERATIONS = 40


@dataclass(frozen=True, slots=True)
class _Member:
    items: Array
    choices: Array
    cursor: int
    value_sum: float
    """Over this generation; a plan's value at any one moment is mostly noise."""


class Population:
    """Copies of the state's plan, which take turns on the state for a number of rounds in all."""

    def __init__(self, state: SearchState, size: int, rounds: int) -> None:
        self._state = state
        self._members = [_Member(state.plan.items.copy(), state.plan.choices.copy(), 0, 0.0)] * size
        self._generation = size * max(1, rounds // size // _GENERATIONS)
        self._turns = 0

    @contextmanager
    def turn(self) -> Iterator[None]:
        plan, params, number = self._state.plan, self._state.params[0], self._turns % len(self._members)
        member = self._members[number]
        plan.items[:], plan.choices[:] = member.items, member.choices
        params["cursor"], params["value_sum"] = member.cursor, member.value_sum
        yield
        self._members[number] = _Member(plan.items.copy(), plan.choices.copy(), params["cursor"], params["value_sum"])
        self._turns += 1
        if self._turns % self._generation == 0:
            ranked = sorted(self._members, key=attrgetter("value_sum"))
            self._members = [replace(member, value_sum=0.0) for member in (ranked[0], *ranked[:-1])]
