from itertools import count

import pytest
from openpyxl import Workbook

from core.sheets import read_tables

PLANT = {
    "settings": "setting,value\nstart,2027-01-04",
    "units": "unit\nMixer\nFiller",
    "products": "product\nVanilla\nMocha",
    "routes": "product,unit,time\nVanilla,Mixer,1\nMocha,Filler,2",
    "orders": "order,product,quantity\nA,Vanilla,5",
}


@pytest.fixture
def folder(tmp_path):
    """Writes a small plant as CSV files, with the given files in place of its own. None leaves one out."""
    numbers = count()

    def write(**files):
        path = tmp_path / f"plant{next(numbers)}"
        path.mkdir()
        for name, text in {**PLANT, **files}.items():
            if text is not None:
                file = path / (name if "." in name else f"{name}.csv")
                file.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Writes the same plant as a workbook. A sheet is a list of rows; a cell may be (value, number format)."""

    def write(adjust=lambda book: None, **sheets):
        book = Workbook()
        book.remove(book.active)
        own = {name.capitalize(): [line.split(",") for line in text.splitlines()] for name, text in PLANT.items()}
        for name, rows in {**own, **sheets}.items():
            if rows is None:
                continue
            sheet = book.create_sheet(name)
            for number, row in enumerate(rows, 1):
                for column, value in enumerate(row, 1):
                    value, number_format = value if isinstance(value, tuple) else (value, None)
                    cell = sheet.cell(number, column, value)
                    cell.number_format = number_format or cell.number_format
        adjust(book)
        book.save(tmp_path / "plant.xlsx")
        return tmp_path / "plant.xlsx"

    return write


class Outcome:
    """An import, in the terms that tests ask about."""

    def __init__(self, path, mapping=None, existing=None):
        self.imported = read_tables(path, mapping, existing)
        self.tables, self.questions = self.imported.tables, self.imported.questions
        inspection = self.imported.inspect()
        self.plant = inspection.plant
        self.errors = [str(problem) for problem in inspection.problems if not problem.warning]
        self.warnings = [str(problem) for problem in inspection.problems if problem.warning]
        self.error_places = [problem.where for problem in inspection.problems if not problem.warning]
        self.warning_places = [problem.where for problem in inspection.problems if problem.warning]

    def cells(self, table, *columns):
        """One column's cells, or a tuple for each row. The import must have been accepted."""
        assert self.errors == []
        rows = [tuple(row.get(column) for column in columns) for row in self.tables[table]]
        return rows if len(columns) > 1 else [row[0] for row in rows]


@pytest.fixture
def read():
    return Outcome
