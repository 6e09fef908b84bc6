"""What goes into a solve and what comes out."""

import os
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto

from core.plant import Schedule
from core.rules import Score


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """How to search, and for how long."""

    time_limit: float = 30.0
    """Seconds."""
    method: str = "auto"
    seed: int = 0
    iterations: int | None = None
    """Rounds of search. With this limit, the same seed and workers give the same plan unless time runs out first."""
    workers: int = field(default_factory=available_cores)

    def within(self, seconds: float) -> "Options":
        return replace(self, time_limit=max(0.0, seconds))


class Status(StrEnum):
    """Whether a plan was found, and whether the answer is proved."""

    OPTIMAL = auto()
    FEASIBLE = auto()
    INFEASIBLE = auto()
    UNKNOWN = auto()


@dataclass(frozen=True, slots=True)
class Solution:
    """The state of a solve. Its schedule, if it has one, has passed the checker."""

    status: Status = Status.UNKNOWN
    schedule: Schedule | None = None
    score: Score | None = None
    bound: float | None = None
    """No valid plan has a lower objective."""
    seconds: float = 0.0
    """When the schedule was found, from the start of the solve."""
    reasons: tuple[str, ...] = ()
    """Without a schedule: sentences that say why."""
    nearest: Schedule | None = None
    """Without a schedule: the plan that came nearest to valid, if any came near. It breaks rules."""
