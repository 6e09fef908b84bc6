"""What every plant has: its products, and how they are made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from re import fullmatch

from core.plant.columns import (
    CAMPAIGNS,
    GENERAL_TYPES,
    LINES,
    NETWORK,
    PROCESS,
    STAGES,
    TANKS,
    Kind,
    Names,
    column,
)
from core.plant.records.vocabulary import (
    PRODUCT_HEADERS,
    PRODUCT_OR_TASK,
    UNIT_HEADERS,
    UNIT_OR_STAGE,
)

_CHANGED = (*PRODUCT_OR_TASK, Names.FAMILY, Names.ANY)


@dataclass(frozen=True, slots=True, kw_only=True)
class Product:
    """What the plant makes; in a network, every material."""

    name: str = column(
        Kind.NAME, "The product's name or code.", name="product", also=PRODUCT_HEADERS + ", name", defines=Names.PRODUCT
    )
    family: str | None = column(
        Kind.NAME,
        "Products that share their changeovers.",
        default=None,
        also="group, product group, product family",
        defines=Names.FAMILY,
    )
    base: str | None = column(
        Kind.NAME, "The fermented recipe that it is packed from.", default=None, types=[LINES], refers=(Names.BASE,)
    )
    rank: float | None = column(
        Kind.NUMBER, "Products follow each other in rising rank, such as light to dark.", default=None
    )
    holding_cost: float = column(
        Kind.MONEY,
        "The cost of one unit of stock at a period's end.",
        default=0.0,
        also="inventory cost, storage cost",
        types=[LINES],
    )
    backlog_cost: float | None = column(
        Kind.MONEY,
        "The cost of being one unit short at a period's end. Blank forbids it.",
        default=None,
        also="backorder cost, shortage cost",
        types=[LINES],
    )
    outsource_cost: float | None = column(
        Kind.MONEY, "The cost of buying one unit in. Blank forbids it.", default=None, types=[LINES]
    )
    opening_stock: float = column(
        Kind.QUANTITY,
        "Stock at the start; may be unlimited.",
        default=0.0,
        also="initial stock, on hand, stock",
        types=[LINES, NETWORK, PROCESS],
        unlimited=True,
    )
    closing_stock: float = column(
        Kind.QUANTITY,
        "The least stock at the end of the last period.",
        default=0.0,
        also="final stock, ending stock",
        types=[LINES],
    )
    safety_stock: float = column(
        Kind.QUANTITY, "The least stock at the end of every period.", default=0.0, also="min stock", types=[LINES]
    )
    max_stock: float = column(
        Kind.QUANTITY,
        "The most that can be stored.",
        default=inf,
        also="maximum stock",
        types=[LINES, NETWORK],
        unlimited=True,
    )
    hold_periods: int = column(
        Kind.WHOLE, "Periods in cold storage before output counts as stock.", default=0, types=[LINES]
    )
    multiple: float | None = column(
        Kind.QUANTITY,
        "Each batch is a whole number of this much, such as a piece or a pallet.",
        default=None,
        also="rounding value, batch multiple",
        types=[PROCESS],
        positive=True,
    )
    colour: str | None = column(
        Kind.TEXT, "The colour of its bars, such as #2A7FFF. Blank picks one.", default=None, also="color"
    )
    notes: str | None = column(
        Kind.TEXT, "Anything that you want to remember.", default=None, also="note, comment, comments, description"
    )
    own: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The cells of the planner's own columns, by header."""

    @property
    def colour_code(self) -> str | None:
        """The colour, if it is one that can be drawn."""
        return self.colour.upper() if self.colour and fullmatch(r"#[0-9A-Fa-f]{6}", self.colour) else None


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """Which unit can do which step of which product, how long it takes and what it costs."""

    product: str = column(
        Kind.NAME, "The product; in a network, the task.", also="task, " + PRODUCT_HEADERS, refers=PRODUCT_OR_TASK
    )
    step: int = column(
        Kind.WHOLE,
        "Steps run in rising order; numbers may be skipped.",
        default=1,
        also="operation, op, step no",
        types=[STAGES, TANKS, CAMPAIGNS, PROCESS],
        positive=True,
    )
    unit: str = column(Kind.NAME, "A unit, or a stage for all of its units.", also=UNIT_HEADERS, refers=UNIT_OR_STAGE)
    time: float = column(
        Kind.DURATION,
        "The part of the run that is the same for any quantity.",
        default=0.0,
        also="duration, processing time, process time, run time, hours, cycle time, batch time",
    )
    rate: float | None = column(
        Kind.NUMBER,
        "Quantity per hour.",
        default=None,
        also="speed, throughput, run rate, line speed, output per hour",
        positive=True,
    )
    min_rate: float | None = column(
        Kind.NUMBER,
        "The rate that the line may be slowed down to. Blank keeps it at its rate.",
        default=None,
        also="minimum rate, min speed",
        types=[LINES],
        positive=True,
    )
    setup_time: float = column(Kind.DURATION, "Set-up at the start of every run.", default=0.0, also="setup")
    setup_cost: float = column(Kind.MONEY, "The cost of every run.", default=0.0)
    cost_per_hour: float = column(
        Kind.MONEY, "The cost of an hour of running, set-up aside.", default=0.0, also="hourly cost"
    )
    cost_per_quantity: float = column(
        Kind.MONEY, "The cost of making one unit.", default=0.0, also="unit cost, cost per unit"
    )
    min_quantity: float = column(
        Kind.QUANTITY, "The smallest run.", default=0.0, also="min qty, minimum quantity, min batch, min lot"
    )
    max_quantity: float = column(
        Kind.QUANTITY,
        "The largest run.",
        default=inf,
        also="max qty, maximum quantity, max batch, max lot",
        positive=True,
        unlimited=True,
    )
    min_time: float = column(Kind.DURATION, "The shortest run, set-up aside.", default=0.0, also="minimum time")
    size_factor: float = column(
        Kind.NUMBER, "Capacity that one unit of product takes up.", default=1.0, types=[CAMPAIGNS], positive=True
    )
    min_wait: float = column(
        Kind.DURATION,
        "The least wait after this step; in a vessel, the ageing.",
        default=0.0,
        also="ageing, aging, minimum wait",
        types=[STAGES, TANKS, PROCESS],
    )
    max_wait: float = column(
        Kind.DURATION,
        "The longest wait after this step; in a vessel, the shelf life.",
        default=inf,
        also="shelf life, maximum wait",
        types=[STAGES, TANKS, PROCESS],
        unlimited=True,
    )
    may_pause: bool = column(
        Kind.FLAG,
        "The run may stop over a break that does not clean, and go on after it. Blank follows the setting.",
        default=False,
    )
    holds: bool = column(
        Kind.FLAG,
        "The unit is a vessel: it holds the batch from the step before until the step after has emptied it.",
        default=False,
        types=[PROCESS],
    )
    fill_time: float = column(
        Kind.DURATION,
        "The vessel is taken only this long before the step before ends. Blank is from that step's start.",
        default=inf,
        types=[PROCESS],
        unlimited=True,
    )
    max_hold: float = column(
        Kind.DURATION,
        "The vessel is empty at most this long after its own work ends.",
        default=inf,
        types=[PROCESS],
        unlimited=True,
    )
    splits: bool = column(
        Kind.FLAG,
        "A batch may go through this step in several runs, such as two brews for one fermenter.",
        default=False,
        types=[PROCESS],
    )
    next_after: float | None = column(
        Kind.DURATION,
        "The next step may start this long after this one starts, and ends at least this long after it ends.",
        default=None,
        types=[PROCESS],
    )

    @property
    def least_quantity(self) -> float:
        """The smallest run that is large enough and, where its length depends on that, long enough."""
        return max(self.min_quantity, (self.min_time - self.time) * (self.min_rate or self.rate or 0.0))

    @property
    def hours_each(self) -> float:
        """What one more unit of quantity adds to a run's length."""
        return 1 / self.rate if self.rate else 0.0

    @property
    def cost_each(self) -> float:
        """What one more unit of quantity adds to a run's cost."""
        return self.cost(1) - self.cost(0)

    def work(self, quantity: float) -> float:
        """Hours of a run without its set-up. A line that can be slowed is, as far as the run would be too short."""
        hours = self.time + (quantity / self.rate if self.rate else 0.0)
        return max(hours, min(self.min_time, self.time + quantity / self.min_rate)) if self.min_rate else hours

    def duration(self, quantity: float) -> float:
        return self.setup_time + self.work(quantity)

    def duration_near(self, hours: float, quantity: float) -> float:
        """The length nearest to `hours` that a run may have. There is a choice only where the line can be slowed."""
        fastest = self.setup_time + self.work(quantity)
        if not self.min_rate:
            return fastest
        return max(fastest, min(hours, self.setup_time + self.time + quantity / self.min_rate))

    def cost(self, quantity: float) -> float:
        return self.setup_cost + quantity * self.cost_per_quantity + self.work(quantity) * self.cost_per_hour

    def allows(self, quantity: float, tolerance: float = 1e-6) -> bool:
        in_range = self.min_quantity - tolerance <= quantity <= self.max_quantity + tolerance
        return in_range and self.work(quantity) >= self.min_time - tolerance


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover:
    """What it takes to go from one product to the next. The most specific row holds."""

    unit: str | None = column(
        Kind.NAME, "A unit or a stage. Blank is every unit.", default=None, also=UNIT_HEADERS, refers=UNIT_OR_STAGE
    )
    attribute: str | None = column(
        Kind.NAME,
        "A column of Products, such as allergen. With it, from and to are values of that column.",
        default=None,
    )
    before: str = column(
        Kind.NAME,
        "The product, task, family or value before; * is any other.",
        name="from",
        also="from product, previous",
        refers=_CHANGED,
    )
    after: str = column(
        Kind.NAME,
        "The product, task, family or value after; * is any other.",
        name="to",
        also="to product, next",
        refers=_CHANGED,
    )
    time: float = column(
        Kind.DURATION,
        "Working hours that it takes.",
        default=0.0,
        also="duration, changeover time, hours, setup time, cleaning time",
    )
    cost: float = column(Kind.MONEY, "What it costs.", default=0.0, also="changeover cost")
    forbidden: bool = column(Kind.FLAG, "This sequence is not allowed.", default=False)
    cleans: bool = column(Kind.FLAG, "The unit is clean afterwards.", default=False, types=GENERAL_TYPES)
    mechanical: bool = column(
        Kind.FLAG,
        "It is still needed after downtime that cleans, as a change of pack size is.",
        default=False,
    )
