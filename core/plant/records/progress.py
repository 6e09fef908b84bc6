"""What is settled: the runs that are pinned or done, and the orders that are closed."""

from dataclasses import dataclass
from enum import StrEnum, auto

from core.plant.columns import CAMPAIGNS, LINES, NETWORK, PROCESS, STAGES, TANKS, Kind, Names, column
from core.plant.records.vocabulary import (
    PRODUCT_HEADERS,
    PRODUCT_OR_TASK,
    UNIT_HEADERS,
)


class Work(StrEnum):
    RUN = auto()
    CHANGEOVER = auto()
    CLEANING = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class Pin:
    """Runs that a plan must have. What a row fills in is fixed; what it leaves blank is free."""

    order: str | None = column(Kind.NAME, "The run's order.", default=None, types=[STAGES], refers=(Names.ORDER,))
    product: str | None = column(
        Kind.NAME, "The run's product or task.", default=None, also="task", refers=PRODUCT_OR_TASK
    )
    batch: str | None = column(Kind.NAME, "The run's batch.", default=None, types=[TANKS, CAMPAIGNS, PROCESS])
    step: int = column(
        Kind.WHOLE, "The run's step.", default=1, types=[STAGES, TANKS, CAMPAIGNS, PROCESS], positive=True
    )
    unit: str | None = column(
        Kind.NAME, "The unit that it must run on.", default=None, also=UNIT_HEADERS, refers=(Names.UNIT,)
    )
    start: float | None = column(Kind.MOMENT, "When it must start.", default=None)
    quantity: float | None = column(
        Kind.QUANTITY,
        "How much it must make.",
        default=None,
        types=[TANKS, LINES, NETWORK, CAMPAIGNS, PROCESS],
        positive=True,
    )
    changed_over: bool = column(
        Kind.FLAG, "The changeover before it begins in the frozen time. Freezing sets this itself.", default=False
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Actual:
    """What the floor has done, with real times and quantities. Replanning starts from it."""

    order: str | None = column(Kind.NAME, "The run's order.", default=None, also="order no", types=[STAGES])
    product: str = column(
        Kind.NAME, "The run's product or task.", also="task, " + PRODUCT_HEADERS, refers=PRODUCT_OR_TASK
    )
    batch: str | None = column(Kind.NAME, "The run's batch.", default=None, types=[TANKS, CAMPAIGNS, PROCESS])
    step: int = column(
        Kind.WHOLE, "The run's step.", default=1, types=[STAGES, TANKS, CAMPAIGNS, PROCESS], positive=True
    )
    unit: str = column(Kind.NAME, "Where it ran.", also=UNIT_HEADERS, refers=(Names.UNIT,))
    start: float = column(Kind.MOMENT, "When it really started.", also="actual start")
    end: float | None = column(
        Kind.MOMENT, "When it really ended. Blank while it is running.", default=None, also="actual end, finish"
    )
    quantity: float = column(Kind.QUANTITY, "How much it really made.", also="qty, actual quantity")
    more_to_come: bool = column(
        Kind.FLAG,
        "What the run has not made still waits before this step. Otherwise it is lost, and made anew.",
        default=False,
        types=[STAGES],
    )
    activity: Work = column(
        Kind.CHOICE,
        "A run, or the changeover or cleaning that sets the unit up for the product; its quantity is 0.",
        default=Work.RUN,
        choices=tuple(Work),
    )
    counted: bool = column(
        Kind.FLAG,
        "Replanning has carried this run into the orders, stock and units. It sets this itself.",
        default=False,
    )

    @property
    def is_run(self) -> bool:
        return self.activity == Work.RUN


@dataclass(frozen=True, slots=True, kw_only=True)
class Closed:
    """What replanning has taken off the orders because it is made, delivered or given up. Solve does not read it."""

    order: str = column(Kind.NAME, "The order.")
    product: str = column(Kind.NAME, "What was ordered.")
    quantity: float = column(Kind.QUANTITY, "How much was taken off.")
    when: float = column(Kind.MOMENT, "When it was closed.")
    unmade: bool = column(Kind.FLAG, "It was closed by hand, without being made.", default=False)
