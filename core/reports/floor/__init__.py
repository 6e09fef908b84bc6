"""The floor sheet: what each unit does in each shift, line by line. Paper and the workbook show the same listing."""

from core.reports.floor.columns import floor_columns, picked_columns
from core.reports.floor.sheet import FloorSheet

__all__ = ["FloorSheet", "floor_columns", "picked_columns"]
