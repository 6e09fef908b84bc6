"""One frozen record per row of each table. Each field declares its column, and nothing else does."""

from core.plant.records.availability import WEEKDAYS, Downtime, During, Need, Resource, Shift
from core.plant.records.demand import Order, Priority
from core.plant.records.materials import Content, Delivery, Ingredient, Pipe
from core.plant.records.one_type import Base, Figure, Flow, Period, Truck, Variation
from core.plant.records.production import Changeover, Product, Route, Unit
from core.plant.records.progress import Actual, Closed, Pin, Work

__all__ = [
    "WEEKDAYS",
    "Actual",
    "Base",
    "Changeover",
    "Closed",
    "Content",
    "Delivery",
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
