"""What is ordered, and what it costs to be late with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from core.plant.columns import (
    GENERAL_TYPES,
    LINES,
    PROCESS,
    STAGES,
    Kind,
    Names,
    column,
)
from core.plant.records.vocabulary import (
    PRODUCT_HEADERS,
    QUANTITY_HEADERS,
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """What is wanted, how much and when."""

    name: str = column(
        Kind.NAME,
        "The order's number or name.",
        name="order",
        also="order no, order number, order id, sales order, work order, job, production order, process order",
        defines=Names.ORDER,
    )
    product: str = column(Kind.NAME, "What is ordered.", also=PRODUCT_HEADERS, refers=(Names.PRODUCT,))
    quantity: float = column(Kind.QUANTITY, "How much is ordered.", also=QUANTITY_HEADERS, positive=True)
    release: float = column(
        Kind.MOMENT,
        "The earliest start.",
        default=0.0,
        also="release date, earliest start, not before",
        types=[STAGES, PROCESS],
    )
    due: float | None = column(
        Kind.MOMENT,
        "When it is wanted. A date alone means the end of that day.",
        default=None,
        also="due date, deadline, delivery date, required date, need by, ship date, requested date, promised date",
        end_of_day=True,
    )
    destination: str | None = column(
        Kind.NAME,
        "Where a truck takes it. Blank is collected at the first site.",
        default=None,
        also="ship to",
        types=[LINES],
        refers=(Names.DESTINATION,),
    )
    from_step: int = column(
        Kind.WHOLE,
        "The first step still to do, for an order that is under way.",
        default=1,
        types=[STAGES],
        positive=True,
    )
    part_of: str | None = column(
        Kind.NAME,
        "The order that this row is a part of. Replanning sets it for what a step made too little.",
        default=None,
        types=[STAGES],
    )
    padding: float = column(
        Kind.QUANTITY,
        "How much of the quantity nobody ordered. Replanning adds it to a rest that is too small to run.",
        default=0.0,
        types=[STAGES],
    )
    priority: str | None = column(
        Kind.NAME,
        "A row of Priorities, which says what it costs to be late.",
        default=None,
        also="prio, customer priority, delivery priority",
        types=GENERAL_TYPES,
        refers=(Names.PRIORITY,),
    )
    customer: str | None = column(Kind.TEXT, "Who ordered it.", default=None, also="client, customer name, sold to")
    notes: str | None = column(
        Kind.TEXT, "Anything that you want to remember.", default=None, also="note, comment, comments"
    )
    own: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The cells of the planner's own columns, by header."""

    @property
    def origin(self) -> str:
        """The name under which it was ordered."""
        return self.part_of or self.name

    @property
    def wanted(self) -> float:
        return self.quantity - self.padding

    @property
    def deadline(self) -> float:
        """The due date, or infinity without one. Output serves a product's orders in this order."""
        return inf if self.due is None else self.due


@dataclass(frozen=True, slots=True, kw_only=True)
class Priority:
    """What it costs to be late with an order of each priority."""

    name: str = column(Kind.NAME, "The priority's name.", name="priority", also="name", defines=Names.PRIORITY)
    late_cost: float | None = column(
        Kind.MONEY, "The cost of each hour late. Blank is the setting tardiness_cost.", default=None
    )
    late_order_cost: float = column(Kind.MONEY, "Paid once if the order is late at all.", default=0.0)
