"""The tables that only one plant type has: four of `lines` and one of `network`."""

from dataclasses import dataclass
from enum import StrEnum, auto
from math import inf

from core.plant.columns import Kind, Names, column
from core.plant.records.vocabulary import PRODUCT_HEADERS


@dataclass(frozen=True, slots=True, kw_only=True)
class Period:
    """The days or weeks at whose ends stock is counted."""

    name: str = column(Kind.NAME, "The period's name.", name="period", also="week, day, name", defines=Names.PERIOD)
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
    max_quantity: float = column(
        Kind.QUANTITY, "The most that is packed in a period and site.", default=inf, also="max qty", unlimited=True
    )


class Figure(StrEnum):
    """What may differ by period or site."""

    HOLDING_COST = auto()
    BACKLOG_COST = auto()
    OUTSOURCE_COST = auto()
    MAX_STOCK = auto()
    WAREHOUSE_CAPACITY = auto()
    BASE_COST = auto()
    READY_AFTER = auto()
    BASE_MIN_QUANTITY = auto()
    BASE_MAX_QUANTITY = auto()
    COST_PER_HOUR = auto()
    PERIOD_COST = auto()
    PEAK_COST = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class Variation:
    """Costs and limits that differ by period or site. The most specific value holds, and every factor multiplies it."""

    what: Figure = column(Kind.CHOICE, "The column or setting that differs.", choices=tuple(Figure))
    name: str | None = column(
        Kind.NAME,
        "The product, family, base, unit, stage or resource that it differs for. Blank is all.",
        default=None,
        also="for",
        refers=(Names.PRODUCT, Names.FAMILY, Names.BASE, Names.UNIT, Names.STAGE, Names.RESOURCE),
    )
    period: str | None = column(Kind.NAME, "Blank is every period.", default=None, refers=(Names.PERIOD,))
    site: str | None = column(Kind.NAME, "Blank is every site.", default=None, refers=(Names.SITE,))
    value: float | None = column(
        Kind.NUMBER, "What holds there and then, in the plant's currency, quantity unit or hours.", default=None
    )
    factor: float | None = column(Kind.NUMBER, "What it is multiplied by, such as 1.5 for overtime.", default=None)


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
class Flow:
    """What each task takes in at its start and gives out at its end."""

    task: str = column(Kind.NAME, "The task.", defines=Names.TASK)
    product: str = column(Kind.NAME, "The material.", also=PRODUCT_HEADERS, refers=(Names.PRODUCT,))
    role: str = column(Kind.CHOICE, "Whether it goes in or comes out.", also="direction", choices=("in", "out"))
    share: float = column(Kind.NUMBER, "Its share of the batch, such as 0.25.", also="fraction")
    max_share: float | None = column(Kind.NUMBER, "For a flexible output, its largest share.", default=None)
