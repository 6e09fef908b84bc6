"""The plant's tables, the frozen plant that they describe, and schedules."""

from core.plant.build import Inspection, build_plant, inspect_tables
from core.plant.columns import Column, Kind, PlantType
from core.plant.plant import Plant
from core.plant.problems import InputError, Problem
from core.plant.schedule import Outsourced, Run, Schedule, Shipment, Supply
from core.plant.schema import TABLES, Cell, Row, Table, Tables
from core.plant.settings import Objective
from core.plant.tolerance import TOLERANCE

__all__ = [
    "TABLES",
    "TOLERANCE",
    "Cell",
    "Column",
    "InputError",
    "Inspection",
    "Kind",
    "Objective",
    "Outsourced",
    "Plant",
    "PlantType",
    "Problem",
    "Row",
    "Run",
    "Schedule",
    "Shipment",
    "Supply",
    "Table",
    "Tables",
    "build_plant",
    "inspect_tables",
]
