"""When units can work, and the crews that their runs need."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum, auto
from math import inf

from core.plant.columns import GENERAL_TYPES, LINES, Kind, Names, column
from core.plant.records.vocabulary import (
    PRODUCT_HEADERS,
    PRODUCT_OR_TASK,
    UNIT_HEADERS,
    UNIT_OR_STAGE,
)

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class During(StrEnum):
    RUN = auto()
    CHANGEOVER = auto()
    MOUNTED = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class Downtime:
    """When units stand still: maintenance, cleaning, holidays."""

    unit: str | None = column(
        Kind.NAME, "A unit or a stage. Blank is every unit.", default=None, also=UNIT_HEADERS, refers=UNIT_OR_STAGE
    )
    start: float = column(Kind.MOMENT, "When the stop begins.", also="from, begin")
    end: float = column(Kind.MOMENT, "When the unit can work again.", also="to, until")
    repeat: str | None = column(
        Kind.CHOICE, "The stop comes back every day or week.", default=None, choices=("daily", "weekly")
    )
    cleans: bool = column(
        Kind.FLAG, "The unit is clean afterwards: no changeover, rank or ban applies across it.", default=False
    )
    reason: str | None = column(Kind.TEXT, "Shown on the chart.", default=None, also="description, comment")


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """Working hours. A unit with a weekly shift works only in its shifts; any other works round the clock."""

    unit: str | None = column(
        Kind.NAME, "A unit or a stage. Blank is every unit.", default=None, also=UNIT_HEADERS, refers=UNIT_OR_STAGE
    )
    day: str | None = column(
        Kind.CHOICE, "The weekday on which a weekly shift begins.", default=None, also="weekday", choices=WEEKDAYS
    )
    date: datetime | None = column(Kind.DATE, "In place of a weekday: the date of one extra shift.", default=None)
    start: float = column(Kind.DURATION, "The clock time at which it begins, such as 6:00.", also="from")
    end: float = column(
        Kind.DURATION, "The clock time at which it ends; on the next day unless after the start.", also="to, until"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource:
    """Shared crews, utilities and tools. Where rows overlap the later holds; outside all rows there is none."""

    name: str = column(Kind.NAME, "The crew or utility.", name="resource", also="crew, name", defines=Names.RESOURCE)
    capacity: float = column(Kind.NUMBER, "How many are present.", also="available, people, headcount")
    start: float = column(Kind.MOMENT, "From when. Blank is from the start.", default=0.0, also="from")
    end: float = column(Kind.MOMENT, "Until when. Blank is for good.", default=inf, also="to, until")
    repeat: str | None = column(
        Kind.CHOICE,
        "The row comes back every day or week: a crew by shift.",
        default=None,
        choices=("daily", "weekly"),
        types=GENERAL_TYPES | {LINES},
    )
    peak_cost: float | None = column(
        Kind.MONEY,
        "Paid in each period for each one at work at its busiest moment. One row says it for the whole resource.",
        default=None,
        types=[LINES],
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Need:
    """How much of a resource a run takes. A row applies to the runs that match all the cells that it fills."""

    resource: str = column(Kind.NAME, "The crew or utility.", also="crew", refers=(Names.RESOURCE,))
    product: str | None = column(
        Kind.NAME,
        "A product, task or family. Blank is every product.",
        default=None,
        also="family, task, " + PRODUCT_HEADERS,
        refers=(*PRODUCT_OR_TASK, Names.FAMILY),
    )
    step: int | None = column(
        Kind.WHOLE, "A step. Blank is every step.", default=None, types=GENERAL_TYPES, positive=True
    )
    unit: str | None = column(
        Kind.NAME,
        "A unit or a stage. Blank is every unit.",
        default=None,
        also="machine, line, stage",
        types=GENERAL_TYPES | {LINES},
        refers=UNIT_OR_STAGE,
    )
    during: During = column(
        Kind.CHOICE,
        "Taken while the run works (run), for the changeover before it (changeover) or for both, as a tool (mounted).",
        default=During.RUN,
        choices=tuple(During),
        types=GENERAL_TYPES,
    )
    amount: float = column(Kind.NUMBER, "How many a run takes.", also="people, quantity, qty")
