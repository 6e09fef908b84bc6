"""One frozen record per row of each table. Each field declares its column, and nothing else does."""

from dataclasses import dataclass
from datetime import datetime
from math import inf
from re import fullmatch

from core.plant.columns import Kind, Names, PlantType, column

STAGES, TANKS, LINES, NETWORK, CAMPAIGNS = PlantType
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_UNIT = "machine, line, equipment, work centre, work center, resource, vessel, tank, reactor, workstation, asset"
_PRODUCT = "sku, item, article, material, item no, item code, product code, product name, part, stock code, grade"
_QUANTITY = (
    "qty, amount, volume, demand, order quantity, order qty, open quantity, ordered quantity, quantity ordered, weight"
)
_UNITS = (Names.UNIT, Names.STAGE)
_MADE = (Names.PRODUCT, Names.TASK)
_CHANGED = (*_MADE, Names.FAMILY, Names.ANY)


@dataclass(frozen=True, slots=True, kw_only=True)
class Unit:
    """The machines, lines and vessels. Each does one run at a time."""

    name: str = column(Kind.NAME, "The unit's name.", name="unit", also=_UNIT + ", name", defines=Names.UNIT)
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
        types=[TANKS, CAMPAIGNS],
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
        Kind.NAME, "What the unit made last; the first changeover starts from it.", default=None, refers=_MADE
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Product:
    """What the plant makes; in a network, every material."""

    name: str = column(
        Kind.NAME, "The product's name or code.", name="product", also=_PRODUCT + ", name", defines=Names.PRODUCT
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
        types=[LINES, NETWORK],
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
    colour: str | None = column(
        Kind.TEXT, "The colour of its bars, such as #2A7FFF. Blank picks one.", default=None, also="color"
    )
    notes: str | None = column(
        Kind.TEXT, "Anything that you want to remember.", default=None, also="note, comment, comments, description"
    )

    @property
    def colour_code(self) -> str | None:
        """The colour, if it is one that can be drawn."""
        return self.colour.upper() if self.colour and fullmatch(r"#[0-9A-Fa-f]{6}", self.colour) else None


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """Which unit can do which step of which product, how long it takes and what it costs."""

    product: str = column(Kind.NAME, "The product; in a network, the task.", also="task, " + _PRODUCT, refers=_MADE)
    step: int = column(
        Kind.WHOLE,
        "Steps run in rising order; numbers may be skipped.",
        default=1,
        also="operation, op, step no",
        types=[STAGES, TANKS, CAMPAIGNS],
        positive=True,
    )
    unit: str = column(Kind.NAME, "A unit, or a stage for all of its units.", also=_UNIT, refers=_UNITS)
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
        types=[STAGES, TANKS],
    )
    max_wait: float = column(
        Kind.DURATION,
        "The longest wait after this step; in a vessel, the shelf life.",
        default=inf,
        also="shelf life, maximum wait",
        types=[STAGES, TANKS],
        unlimited=True,
    )
    may_pause: bool = column(
        Kind.FLAG, "The run may stop over a break that does not clean, and go on after it.", default=False
    )

    def work(self, quantity: float) -> float:
        """Hours of a run without its set-up."""
        return self.time + (quantity / self.rate if self.rate else 0.0)

    def duration(self, quantity: float) -> float:
        return self.setup_time + self.work(quantity)

    def cost(self, quantity: float) -> float:
        return self.setup_cost + quantity * self.cost_per_quantity + self.work(quantity) * self.cost_per_hour

    def allows(self, quantity: float, tolerance: float = 1e-6) -> bool:
        in_range = self.min_quantity - tolerance <= quantity <= self.max_quantity + tolerance
        return in_range and self.work(quantity) >= self.min_time - tolerance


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
    product: str = column(Kind.NAME, "What is ordered.", also=_PRODUCT, refers=(Names.PRODUCT,))
    quantity: float = column(Kind.QUANTITY, "How much is ordered.", also=_QUANTITY, positive=True)
    release: float = column(
        Kind.MOMENT, "The earliest start.", default=0.0, also="release date, earliest start, not before", types=[STAGES]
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
    customer: str | None = column(Kind.TEXT, "Who ordered it.", default=None, also="client, customer name, sold to")
    notes: str | None = column(
        Kind.TEXT, "Anything that you want to remember.", default=None, also="note, comment, comments"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover:
    """What it takes to go from one product to the next. The most specific row holds."""

    unit: str | None = column(
        Kind.NAME, "A unit or a stage. Blank is every unit.", default=None, also=_UNIT, refers=_UNITS
    )
    before: str = column(
        Kind.NAME,
        "The product, task or family before; * is any other family.",
        name="from",
        also="from product, previous",
        refers=_CHANGED,
    )
    after: str = column(
        Kind.NAME,
        "The product, task or family after; * is any other family.",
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Downtime:
    """When units stand still: maintenance, cleaning, holidays."""

    unit: str | None = column(
        Kind.NAME, "A unit or a stage. Blank is every unit.", default=None, also=_UNIT, refers=_UNITS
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
        Kind.NAME, "A unit or a stage. Blank is every unit.", default=None, also=_UNIT, refers=_UNITS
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
    """Crews and utilities that runs share. Where rows overlap the later holds; outside all rows there is none."""

    name: str = column(Kind.NAME, "The crew or utility.", name="resource", also="crew, name", defines=Names.RESOURCE)
    capacity: float = column(Kind.NUMBER, "How many are present.", also="available, people, headcount")
    start: float = column(Kind.MOMENT, "From when. Blank is from the start.", default=0.0, also="from")
    end: float = column(Kind.MOMENT, "Until when. Blank is for good.", default=inf, also="to, until")


@dataclass(frozen=True, slots=True, kw_only=True)
class Need:
    """How much of a resource each run of a product takes, from its start to its end."""

    resource: str = column(Kind.NAME, "The crew or utility.", also="crew", refers=(Names.RESOURCE,))
    product: str = column(
        Kind.NAME, "A product, task or family.", also="family, task, " + _PRODUCT, refers=(*_MADE, Names.FAMILY)
    )
    amount: float = column(Kind.NUMBER, "How many a run takes.", also="people, quantity, qty")


@dataclass(frozen=True, slots=True, kw_only=True)
class Period:
    """The days or weeks at whose ends stock is counted."""

    name: str = column(Kind.NAME, "The period's name.", name="period", also="week, day, name")
    start: float = column(Kind.MOMENT, "When it begins.", also="from")
    end: float = column(Kind.MOMENT, "When it ends.", also="to, until")
    cost_factor: float = column(Kind.NUMBER, "Multiplies hourly, base and period costs, as for overtime.", default=1.0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Base:
    """Fermented recipes, made afresh in each period and site that packs them."""

    name: str = column(Kind.NAME, "The base's name.", name="base", also="recipe, name", defines=Names.BASE)
    ready_after: float = column(Kind.DURATION, "Hours into the period at which packing can begin.", default=0.0)
    cost: float = column(Kind.MONEY, "The cost in each period and site that uses it.", default=0.0)
    min_quantity: float = column(
        Kind.QUANTITY, "The least that is packed when it is used.", default=0.0, also="min qty"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Truck:
    """Kinds of truck, with a row for each destination that they serve."""

    name: str = column(Kind.NAME, "The kind of truck.", name="truck", also="vehicle, name")
    count: int = column(Kind.WHOLE, "The most trips that this kind makes in a period.", also="trips")
    site: str | None = column(Kind.NAME, "Where it loads. Blank is the first site.", default=None, refers=(Names.SITE,))
    destination: str = column(Kind.NAME, "Where it goes.", also="ship to", defines=Names.DESTINATION)
    min_load: float = column(Kind.QUANTITY, "The least load of a trip.", default=0.0)
    max_load: float = column(Kind.QUANTITY, "The largest load of a trip.", also="capacity", positive=True)
    trip_cost: float = column(Kind.MONEY, "The cost of each trip.", default=0.0)
    cost_per_quantity: float = column(Kind.MONEY, "The cost of carrying one unit.", default=0.0)
    transit_periods: int = column(Kind.WHOLE, "Periods on the road.", default=0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Content:
    """Mix that is in a vessel at the start, and must be packed."""

    unit: str = column(Kind.NAME, "The vessel.", also="vessel, tank", refers=(Names.UNIT,))
    product: str = column(Kind.NAME, "What it holds.", also=_PRODUCT, refers=(Names.PRODUCT,))
    quantity: float = column(Kind.QUANTITY, "How much it holds.", also=_QUANTITY, positive=True)
    filled: float | None = column(
        Kind.MOMENT,
        "When filling ended; ageing and shelf life count from here. Blank is aged at the start.",
        default=None,
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Flow:
    """What each task takes in at its start and gives out at its end."""

    task: str = column(Kind.NAME, "The task.", defines=Names.TASK)
    product: str = column(Kind.NAME, "The material.", also=_PRODUCT, refers=(Names.PRODUCT,))
    role: str = column(Kind.CHOICE, "Whether it goes in or comes out.", also="direction", choices=("in", "out"))
    share: float = column(Kind.NUMBER, "Its share of the batch, such as 0.25.", also="fraction")
    max_share: float | None = column(Kind.NUMBER, "For a flexible output, its largest share.", default=None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Pin:
    """Runs that a plan must have. What a row fills in is fixed; what it leaves blank is free."""

    order: str | None = column(Kind.NAME, "The run's order.", default=None, types=[STAGES], refers=(Names.ORDER,))
    product: str | None = column(Kind.NAME, "The run's product or task.", default=None, also="task", refers=_MADE)
    batch: str | None = column(Kind.NAME, "The run's batch.", default=None, types=[TANKS, CAMPAIGNS])
    step: int = column(Kind.WHOLE, "The run's step.", default=1, types=[STAGES, TANKS, CAMPAIGNS], positive=True)
    unit: str | None = column(
        Kind.NAME, "The unit that it must run on.", default=None, also=_UNIT, refers=(Names.UNIT,)
    )
    start: float | None = column(Kind.MOMENT, "When it must start.", default=None)
    quantity: float | None = column(
        Kind.QUANTITY, "How much it must make.", default=None, types=[TANKS, LINES, NETWORK, CAMPAIGNS], positive=True
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Actual:
    """What the floor has done, with real times and quantities. Replanning starts from it."""

    order: str | None = column(Kind.NAME, "The run's order.", default=None, also="order no", types=[STAGES])
    product: str = column(Kind.NAME, "The run's product or task.", also="task, " + _PRODUCT, refers=_MADE)
    batch: str | None = column(Kind.NAME, "The run's batch.", default=None, types=[TANKS, CAMPAIGNS])
    step: int = column(Kind.WHOLE, "The run's step.", default=1, types=[STAGES, TANKS, CAMPAIGNS], positive=True)
    unit: str = column(Kind.NAME, "Where it ran.", also=_UNIT, refers=(Names.UNIT,))
    start: float = column(Kind.MOMENT, "When it really started.", also="actual start")
    end: float | None = column(
        Kind.MOMENT, "When it really ended. Blank while it is running.", default=None, also="actual end, finish"
    )
    quantity: float = column(Kind.QUANTITY, "How much it really made.", also="qty, actual quantity")
    counted: bool = column(
        Kind.FLAG,
        "Replanning has carried this run into the orders, stock and units. It sets this itself.",
        default=False,
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Closed:
    """What replanning has taken off the orders because it is made or delivered. Solve does not read it."""

    order: str = column(Kind.NAME, "The order.")
    product: str = column(Kind.NAME, "What was ordered.")
    quantity: float = column(Kind.QUANTITY, "How much was taken off.")
    when: float = column(Kind.MOMENT, "When it was closed.")
