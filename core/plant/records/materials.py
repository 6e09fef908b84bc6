"""What batches are made of, and where it is: recipes, deliveries, pipes and what is in the plant at the start."""

from dataclasses import dataclass

from core.plant.columns import PROCESS, Kind, Names, column
from core.plant.records.production import Route
from core.plant.records.vocabulary import PRODUCT_HEADERS, QUANTITY_HEADERS
from core.plant.schedule import Run
from core.plant.tolerance import TOLERANCE


@dataclass(frozen=True, slots=True, kw_only=True)
class Ingredient:
    """What each product is made of: bulk that the plant makes, and materials that it buys."""

    product: str = column(Kind.NAME, "What is made.", also="parent, parent item, assembly", refers=(Names.PRODUCT,))
    step: int | None = column(Kind.WHOLE, "The step that takes it. Blank is the first.", default=None, positive=True)
    ingredient: str = column(Kind.NAME, "What goes into it.", also="component, input", refers=(Names.PRODUCT,))
    amount: float = column(
        Kind.NUMBER, "How much goes into one unit of the product.", also="quantity per, qty per, usage", positive=True
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    """Materials that are on order."""

    product: str = column(Kind.NAME, "The material.", also=PRODUCT_HEADERS, refers=(Names.PRODUCT,))
    quantity: float = column(Kind.QUANTITY, "How much arrives.", also=QUANTITY_HEADERS, positive=True)
    arrives: float = column(Kind.MOMENT, "From when it can be used.", also="arrival, eta, receipt date")


@dataclass(frozen=True, slots=True, kw_only=True)
class Pipe:
    """Which unit feeds which. A unit without a row as "from" feeds any."""

    source: str = column(Kind.NAME, "The unit that feeds.", name="from", also="from unit", refers=(Names.UNIT,))
    target: str = column(Kind.NAME, "The unit that is fed.", name="to", also="to unit", refers=(Names.UNIT,))


@dataclass(frozen=True, slots=True, kw_only=True)
class Content:
    """Batches that are under way at the start: in a vessel or, in a process plant, waiting after any step."""

    unit: str = column(
        Kind.NAME, "The vessel, or the unit that did the step.", also="vessel, tank", refers=(Names.UNIT,)
    )
    product: str = column(Kind.NAME, "What it holds.", also=PRODUCT_HEADERS, refers=(Names.PRODUCT,))
    quantity: float = column(Kind.QUANTITY, "How much it holds.", also=QUANTITY_HEADERS, positive=True)
    filled: float | None = column(
        Kind.MOMENT,
        "When filling or the step ended; ageing and shelf life count from here. Blank is aged at the start.",
        default=None,
    )
    step: int | None = column(
        Kind.WHOLE,
        "The step that it is at. Blank is the product's first step on this unit.",
        default=None,
        types=[PROCESS],
        positive=True,
    )
    batch: str | None = column(Kind.NAME, "The batch's name. Blank picks one.", default=None, types=[PROCESS])
    padding: float = column(
        Kind.QUANTITY,
        "How much of the quantity is not really there. Replanning adds it to a batch that is too small to go on.",
        default=0.0,
    )

    def is_held_by(self, run: Run) -> bool:
        """Whether a vessel's run has this product, in this quantity, in this place."""
        is_there = (self.unit, self.product) == (run.unit, run.product) and self.step in (None, run.step)
        return is_there and abs(self.quantity - run.quantity) <= TOLERANCE

    def times(self, route: Route) -> tuple[float, float, float]:
        """When the work of its step begins and ends, and when the batch can go on."""
        if self.filled is None:
            return 0.0, 0.0, 0.0
        end = self.filled + (route.work(self.quantity) if route.holds else 0.0)
        return self.filled, end, end + route.min_wait
