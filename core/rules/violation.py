"""What a rule is, and what breaking one gives."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from core.plant import Run

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Violation:
    """One breach of a rule, with the runs that it concerns."""

    runs: tuple[Run, ...]
    amount: float
    """By how much the rule is broken, in hours or quantity; 1 where it is simply broken."""
    message: str
    rule: str = ""

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True, slots=True)
class Rule(Generic[T]):
    name: str
    find: Callable[[T], Iterable[Violation]]
    help: str

    def restated(self, name: str, help: str) -> "Rule[T]":
        """The same rule in the words of a plant type that has only a part of what it speaks of."""
        return Rule(name, self.find, help)

    def __call__(self, timeline: T) -> Iterator[Violation]:
        return (replace(violation, rule=self.name) for violation in self.find(timeline))


def rule(name: str) -> Callable[[Callable[[T], Iterable[Violation]]], Rule[T]]:
    """Make a function a rule, under the name that a planner would use. Its docstring states the rule."""
    return lambda find: Rule(name, find, " ".join((find.__doc__ or "").split()))
