"""Several plans that cool side by side, of which the worst is now and then replaced by the best.

One plan settles early on a broad pattern, such as the sequence of the families, and cannot leave it once it is cool.
Choosing among several finds the good patterns far more often. This is known as population annealing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from operator import attrgetter

from core.solvers.stages.kernel.layout import Array, Desk

_GENERATIONS = 40


@dataclass(frozen=True, slots=True)
class _Member:
    items: Array
    choices: Array
    cursor: int
    value_sum: float
    """Over this generation; a plan's value at any one moment is mostly noise."""


class Population:
    """Copies of the desk's plan, which take turns on the desk for a number of rounds in all."""

    def __init__(self, desk: Desk, size: int, rounds: int) -> None:
        self._desk = desk
        self._members = [_Member(desk.plan.items.copy(), desk.plan.choices.copy(), 0, 0.0)] * size
        self._generation = size * max(1, rounds // size // _GENERATIONS)
        self._turns = 0

    @contextmanager
    def turn(self) -> Iterator[None]:
        plan, dial, number = self._desk.plan, self._desk.dial[0], self._turns % len(self._members)
        member = self._members[number]
        plan.items[:], plan.choices[:] = member.items, member.choices
        dial["cursor"], dial["value_sum"] = member.cursor, member.value_sum
        yield
        self._members[number] = _Member(plan.items.copy(), plan.choices.copy(), dial["cursor"], dial["value_sum"])
        self._turns += 1
        if self._turns % self._generation == 0:
            ranked = sorted(self._members, key=attrgetter("value_sum"))
            self._members = [replace(member, value_sum=0.0) for member in (ranked[0], *ranked[:-1])]
