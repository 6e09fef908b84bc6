"""A plant's units, and when they are due for cleaning."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Any, NamedTuple

from core.plant.columns import (
    CAMPAIGNS,
    GENERAL_TYPES,
    LINES,
    PROCESS,
    TANKS,
    Kind,
    Names,
    column,
)
from core.plant.records.vocabulary import (
    PRODUCT_OR_TASK,
    UNIT_HEADERS,
)
from core.plant.tolerance import TOLERANCE

NO_CLEANING_LIMITS: Mapping[str, Any] = {"clean_every": inf, "clean_after": None, "clean_after_quantity": inf}
"""The columns that make a cleaning fall due, as they are when blank."""


class Dirt(NamedTuple):
    """What a unit has run since it was clean."""

    since: float | None = None
    """When the first of those runs started."""
    runs: int = 0
    quantity: float = 0.0
    last: float = 0.0
    """How much of that the last of them was."""

    def after(self, start: float, quantity: float) -> "Dirt":
        """With one more run."""
        return Dirt(start if self.since is None else self.since, self.runs + 1, self.quantity + quantity, quantity)


@dataclass(frozen=True, slots=True, kw_only=True)
class Unit:
    """The machines, lines and vessels. Each does one run at a time."""

    name: str = column(Kind.NAME, "The unit's name.", name="unit", also=UNIT_HEADERS + ", name", defines=Names.UNIT)
    stage: str | None = column(
        Kind.NAME,
        "A group of like units, which other tables may name as one.",
        default=None,
        also="group, department, area",
        defines=Names.STAGE,
    )
    site: str | None = column(
        Kind.NAME,
        "The factory where the unit stands.",
        default=None,
        also="plant, factory, location",
        types=[LINES],
        defines=Names.SITE,
    )
    capacity: float | None = column(
        Kind.QUANTITY,
        "How much the unit holds.",
        default=None,
        also="size, volume",
        types=[TANKS, CAMPAIGNS, PROCESS],
        positive=True,
    )
    final_cleaning: float = column(
        Kind.DURATION, "Cleaning after the unit's last run; it counts in the makespan.", default=0.0
    )
    period_cost: float = column(
        Kind.MONEY, "The cost of each period in which the unit runs.", default=0.0, types=[LINES]
    )
    available_from: float = column(
        Kind.MOMENT, "When the unit is first free.", default=0.0, also="available, free from"
    )
    last_product: str | None = column(
        Kind.NAME, "What the unit made last; the first changeover starts from it.", default=None, refers=PRODUCT_OR_TASK
    )
    clean_every: float = column(
        Kind.DURATION,
        "The most clock hours from the first run after a cleaning to the end of the last before the next.",
        default=inf,
        also="cip every, cleaning interval",
        types=GENERAL_TYPES,
        positive=True,
        unlimited=True,
    )
    clean_after: int | None = column(
        Kind.WHOLE, "The most runs between two cleanings.", default=None, types=GENERAL_TYPES, positive=True
    )
    clean_after_quantity: float = column(
        Kind.QUANTITY,
        "The most that is run between two cleanings. One larger run may be made, on a clean unit.",
        default=inf,
        types=GENERAL_TYPES,
        positive=True,
        unlimited=True,
    )
    cleaning_time: float | None = column(
        Kind.DURATION,
        "How long a cleaning takes. With it, the plan may make any changeover a cleaning.",
        default=None,
        also="cip time",
        types=GENERAL_TYPES,
    )
    dirty_since: float | None = column(
        Kind.MOMENT,
        "When the first run since the last cleaning started. Blank is clean at the start.",
        default=None,
        types=GENERAL_TYPES,
    )
    dirty_runs: int = column(
        Kind.WHOLE, "How many runs it has done since the last cleaning.", default=0, types=GENERAL_TYPES
    )
    dirty_quantity: float = column(
        Kind.QUANTITY, "How much it has run since the last cleaning.", default=0.0, types=GENERAL_TYPES
    )

    @property
    def has_cleaning_limits(self) -> bool:
        return any(getattr(self, name) != blank for name, blank in NO_CLEANING_LIMITS.items())

    @property
    def minds_cleaning(self) -> bool:
        """Whether it has to be cleaned now and then, or can be."""
        return self.cleaning_time is not None or self.has_cleaning_limits

    @property
    def dirt(self) -> Dirt:
        """At the start."""
        return Dirt(self.dirty_since, self.dirty_runs, self.dirty_quantity)

    def with_dirt(self, dirt: Dirt) -> "Unit":
        return replace(self, dirty_since=dirt.since, dirty_runs=dirt.runs, dirty_quantity=dirt.quantity)

    def overdue(self, dirt: Dirt, end: float) -> dict[str, float]:
        """By how much a run that ends then, with that dirt, goes past each of the limits that it breaks."""
        excess = {
            "clean_every": -inf if dirt.since is None else end - dirt.since - self.clean_every,
            "clean_after": dirt.runs - (self.clean_after or inf),
            "clean_after_quantity": min(dirt.quantity - self.clean_after_quantity, dirt.quantity - dirt.last),
        }
        return {name: amount for name, amount in excess.items() if amount > TOLERANCE}

    def with_room_for(self, runs: Dirt, end: float) -> "Unit":
        """No dirtier than allows runs that end then, and would leave a clean unit with that dirt."""
        since = None if self.dirty_since is None else max(self.dirty_since, end - self.clean_every)
        count = int(min(self.dirty_runs, max(0, (self.clean_after or inf) - runs.runs)))
        quantity = min(self.dirty_quantity, max(0.0, self.clean_after_quantity - runs.quantity))
        return self.with_dirt(Dirt(since, count, quantity))
