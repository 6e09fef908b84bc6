"""One frozen record per row of each table. Each field declares its column, and nothing else does."""

from core.plant.records.availability import WEEKDAYS, Downtime, Need, Resource, Shift
from core.plant.records.one_type import Base, Content, Flow, Period, Truck
from core.plant.records.production import Changeover, Order, Product, Route, Unit
from core.plant.records.progress import Actual, Closed, Pin

__all__ = [
    "WEEKDAYS",
    "Actual",
    "Base",
    "Changeover",
    "Closed",
    "Content",
    "Downtime",
    "Flow",
    "Need",
    "Order",
    "Period",
    "Pin",
    "Product",
    "Resource",
    "Route",
    "Shift",
    "Truck",
    "Unit",
]
