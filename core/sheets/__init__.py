"""Workbooks and CSV files, in and out."""

from pathlib import Path

from core.plant import PlantType, Tables
from core.sheets.imported import Imported
from core.sheets.mapping import CELLS, SKIP, ImportMapping, Layout, Merge, Question
from core.sheets.reading import Source, read_plant, read_tables
from core.sheets.remembering import KnownFiles

__all__ = [
    "CELLS",
    "SKIP",
    "ImportMapping",
    "Imported",
    "KnownFiles",
    "Layout",
    "Merge",
    "Question",
    "Source",
    "read_plant",
    "read_tables",
    "write_tables",
    "write_template",
]


def write_tables(tables: Tables, path: Path) -> None:
    """Write a workbook that imports back equal. Raises FileError."""
    from core.sheets.plant_workbook import write_workbook  # openpyxl is slow to load

    write_workbook(tables, path)


def write_template(plant_type: PlantType, path: Path) -> None:
    """Write a blank workbook with help and drop-down lists. Raises FileError."""
    from core.sheets.plant_workbook import blank_tables, write_workbook

    write_workbook(blank_tables(plant_type), path, blank=True)
