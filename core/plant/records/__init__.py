"""One frozen record per row of each table. Each field declares its column, and nothing else does."""

from core.plant.records.availability import WEEKDAYS, Downtime, During, Need, Resource, Shift
from core.plant.records.demand import Order, Priority
from core.plant.records.materials import Content, Delivery, Ingredient, Pipe
from core.plant.records.one_type import Base, Figure, Flow, Period, Truck, Variation
from core.plant.records.production import Changeover, Product, Route
from core.plant.records.progress import Actual, Closed, Pin, Work
from core.plant.records.units import NO_CLEANING_LIMITS, Dirt, Unit

__all__ = [
    "NO_CLEANING_LIMITS",
    "WEEKDAYS",
    "Actual",
    "Base",
    "Changeover",
    "Closed",
    "Content",
    "Delivery",
    "Dirt",
    "Downtime",
    "During",
    "Figure",
    "Flow",
    "Ingredient",
    "Need",
    "Order",
    "Period",
    "Pin",
    "Pipe",
    "Priority",
    "Product",
    "Resource",
    "Route",
    "Shift",
    "Truck",
    "Unit",
    "Variation",
    "Work",
]
