"""The settings table: each setting is declared like a column, and is one row in files."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from math import inf

from core.plant.columns import (
    CAMPAIGNS,
    GENERAL_TYPES,
    LINES,
    NETWORK,
    PROCESS,
    STAGES,
    TANKS,
    Kind,
    PlantType,
    column,
)

_DATED = (STAGES, TANKS, NETWORK, CAMPAIGNS, PROCESS)


class Objective(StrEnum):
    """What a solve makes small."""

    MAKESPAN = "makespan"
    LATENESS = "lateness"
    COST = "cost"
    TOTAL = "total"
    MAKESPAN_SUM = "makespan_sum"

    @property
    def counts_lateness(self) -> bool:
        return self in (Objective.LATENESS, Objective.TOTAL)

    @property
    def counts_cost(self) -> bool:
        return self in (Objective.COST, Objective.TOTAL)


DEFAULT_OBJECTIVES = {PlantType.LINES: Objective.COST, PlantType.PROCESS: Objective.TOTAL}
"""Where it is not the makespan."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Setting:
    """How the plant works as a whole, and what makes a plan good."""

    setting: str = column(Kind.CHOICE, "Which setting.", also="name, parameter, key")
    value: str | None = column(Kind.TEXT, "Its value.", default=None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    name: str = column(Kind.TEXT, "The plant's name, for titles.", default="Plant")
    start: datetime = column(
        Kind.DATE, "The date and time of hour 0. Without it the plan starts today.", default=None, also="start date"
    )
    quantity_unit: str = column(Kind.TEXT, "What quantities are measured in, such as kg.", default="")
    currency: str = column(Kind.TEXT, "What costs are measured in, such as EUR.", default="")
    plant_type: PlantType = column(Kind.CHOICE, "How the plant works.", default=STAGES, choices=tuple(PlantType))
    objective: Objective = column(
        Kind.CHOICE,
        "What Solve makes small; total is lateness plus cost, and makespan sum adds up each unit's own makespan. "
        "The default is cost for lines and total for process.",
        default=Objective.MAKESPAN,
        choices=tuple(Objective),
    )
    earliness_cost: float = column(
        Kind.MONEY, "The cost of each hour that an order is early.", default=0.0, types=_DATED
    )
    tardiness_cost: float = column(
        Kind.MONEY, "The cost of each hour that an order is late.", default=1.0, types=_DATED
    )
    cost_per_hour: float = column(Kind.MONEY, "The cost of each hour of makespan.", default=0.0)
    changeover_hour_cost: float = column(
        Kind.MONEY, "The cost of each hour of changeover or cleaning.", default=0.0, types=GENERAL_TYPES
    )
    changeover_rule: str = column(
        Kind.CHOICE,
        "Where several changeovers apply at once, they take as long as the longest, or their sum.",
        default="longest",
        choices=("longest", "sum"),
    )
    changeovers_pause: bool = column(
        Kind.FLAG,
        "A changeover or cleaning may stop over a break, and go on after it.",
        default=True,
    )
    min_shift_left: float = column(
        Kind.DURATION,
        "No run starts with less than this left until its unit stops, such as 0:30.",
        default=0.0,
    )
    unplanned_cost: float | None = column(
        Kind.MONEY,
        "The price of leaving an order out of the plan. Blank makes every order.",
        default=None,
        types=GENERAL_TYPES,
    )
    due_dates: str = column(
        Kind.CHOICE, "With hard due dates no order may be late.", default="soft", choices=("soft", "hard"), types=_DATED
    )
    storage: str = column(
        Kind.CHOICE,
        "Between steps an order waits in storage (unlimited), not at all (zero wait) or inside its unit (none).",
        default="unlimited",
        choices=("unlimited", "zero_wait", "none"),
        types=[STAGES],
    )
    may_pause: bool = column(
        Kind.FLAG, "Runs may stop over a break and go on after it, unless their route says no.", default=False
    )
    min_campaign: float = column(
        Kind.DURATION, "The least running time of one family on a unit before the next.", default=0.0
    )
    warehouse_capacity: float = column(
        Kind.QUANTITY,
        "The most finished goods that can wait for their due dates; for lines, a site's whole stock at a period's end.",
        default=inf,
        types=[STAGES, LINES],
        unlimited=True,
    )
    closing_rule: str = column(
        Kind.CHOICE,
        "The last period may end with more than the closing stock (at least), or may not (exact).",
        default="at_least",
        choices=("at_least", "exact"),
        types=[LINES],
    )
    campaign: str = column(
        Kind.CHOICE,
        "A product is packed in any order (free), in one block (single) or in one without a pause (unbroken).",
        default="free",
        choices=("free", "single", "unbroken"),
        types=[TANKS],
    )
    sharing: str = column(
        Kind.CHOICE,
        "Units serve one product each (dedicated) or team up batch by batch (shared).",
        default="dedicated",
        choices=("dedicated", "shared"),
        types=[CAMPAIGNS],
    )
    listed_quantity: str | None = column(
        Kind.CHOICE,
        "Whether today's orders give the whole of an order that is made in part, or what is open. Blank finds out.",
        default=None,
        choices=("whole", "open"),
    )
    now: float = column(
        Kind.MOMENT,
        "The plan is frozen up to here: only a run with a pinned time starts earlier.",
        default=0.0,
        also="frozen until",
    )
