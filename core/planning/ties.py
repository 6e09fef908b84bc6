"""The kinds of link between the runs of a plan. Runs are named by their positions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Literal, NamedTuple


class Tie(NamedTuple):
    """`after` starts between `least` and `most` hours after `before` ends."""

    before: int
    after: int
    least: float = 0.0
    most: float = inf
    from_start: bool = False
    """The hours count from the start of `before`, not from its end."""
    to_end: bool = False
    """They count to the end of `after`, not to its start."""
    working: bool = False
    """Only working hours count towards `most`."""
    material: str | None = None
    vessel: int | None = None
    """Where the batch is in between."""

    @property
    def rigid(self) -> bool:
        return self.least == self.most

    def hours(self, starts: Sequence[float], ends: Sequence[float]) -> float:
        """The clock hours that lie between the two."""
        return (ends if self.to_end else starts)[self.after] - (starts if self.from_start else ends)[self.before]


class Moment(NamedTuple):
    """So many hours after a run's start or end; without a run, after the plan's start."""

    run: int | None
    at_end: bool = False
    hours: float = 0.0

    def later(self, hours: float) -> "Moment":
        return self._replace(hours=self.hours + hours)

    def time(self, starts: Sequence[float], ends: Sequence[float]) -> float:
        return self.hours + (0.0 if self.run is None else (ends if self.at_end else starts)[self.run])


class NotBefore(NamedTuple):
    """A run starts, or with `to_end` ends, no earlier than this, whatever the other runs do."""

    run: int
    when: float
    to_end: bool
    waits_for: Literal["release", "delivery", "contents"]
    name: str
    """Of the order, the material or the unit."""


class Hold(NamedTuple):
    """A batch's time in a vessel."""

    filled: Moment | None
    """None where that has begun before the plan, so that the vessel's run cannot move."""
    works: Moment
    work: float
    """The hours of the vessel's own work, which begins at `works`."""
    emptied: list[Moment]
    """The vessel is held until the last of these."""

    def end(self, starts: Sequence[float], ends: Sequence[float]) -> float:
        return max(moment.time(starts, ends) for moment in self.emptied)


@dataclass
class Links:
    ties: list[Tie] = field(default_factory=list)
    not_before: list[NotBefore] = field(default_factory=list)
    held_until: dict[int, int] = field(default_factory=dict)
    """A run keeps its unit until this other run starts."""
    vessels: dict[int, Hold] = field(default_factory=dict)

    @property
    def keepers(self) -> list[tuple[int, int]]:
        """(a run, another whose time says when the first frees its unit)."""
        holds = ((n, moment.run) for n, hold in self.vessels.items() for moment in hold.emptied)
        return [*self.held_until.items(), *((n, other) for n, other in holds if other is not None and other != n)]
