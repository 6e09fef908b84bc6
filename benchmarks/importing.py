"""How long it takes to import and inspect a plant of many orders."""

import csv
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from openpyxl import Workbook

from core.plant import Cell
from core.sheets import read_plant

SIZES = (10_000, 100_000)
_PRODUCTS = [f"Product {number}" for number in range(500)]
_UNITS = [f"Line {number}" for number in range(20)]
_START = date(2027, 1, 4)


def measure() -> None:
    """Print the best of three imports of a generated plant, for each kind of file and number of orders."""
    print(f"| File | {SIZES[0]:,} orders | {SIZES[1]:,} orders | Ratio |\n|---|---|---|---|")
    for kind, write in (("Workbook", _write_workbook), ("CSV folder, German numbers and dates", _write_folder)):
        with TemporaryDirectory() as folder:
            few, many = (_seconds(write(Path(folder), size), size) for size in SIZES)
        print(f"| {kind} | {few:.2f} s | {many:.2f} s | {many / few:.1f} |", flush=True)


def _seconds(path: Path, size: int) -> float:
    def once() -> float:
        began = perf_counter()
        _, inspection = read_plant(path)
        elapsed = perf_counter() - began
        if inspection.plant is None or len(inspection.plant.orders) != size:
            raise RuntimeError(f"{path.name} was not read whole: {inspection.problems[:3]}")
        return elapsed

    return min(once() for _ in range(3))


def _sheets(size: int) -> dict[str, Sequence[Sequence[Cell]]]:
    routes: list[list[Cell]] = [[name, _UNITS[n % len(_UNITS)], 1000.5] for n, name in enumerate(_PRODUCTS)]
    return {
        "Settings": [["Setting", "Value"], ["start", _START]],
        "Units": [["Machine"], *zip(_UNITS)],
        "Products": [["SKU"], *zip(_PRODUCTS)],
        "Routes": [["SKU", "Machine", "Rate (kg/h)"], *routes],
        "Orders": [["Open orders"], [], ["Order no.", "SKU", "Qty (kg)", "Due date", "Customer"], *_orders(size)],
    }


def _orders(size: int) -> Iterator[list[Cell]]:
    random = Random(1)
    for number in range(size):
        quantity, due = random.randrange(100, 10**6) / 100, _START + timedelta(random.randrange(365))
        yield [f"SO-{number:06}", random.choice(_PRODUCTS), quantity, due, f"Customer {random.randrange(300)}"]


def _write_workbook(folder: Path, size: int) -> Path:
    book = Workbook(write_only=True)
    for name, rows in _sheets(size).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(folder / "plant.xlsx")
    return folder / "plant.xlsx"


def _write_folder(folder: Path, size: int) -> Path:
    for name, rows in _sheets(size).items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=";").writerows(map(_in_german, row) for row in rows)
    return folder


def _in_german(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return f"{cell:,.2f}".translate(str.maketrans(",.", ".,"))
    return f"{cell:%d.%m.%Y}" if isinstance(cell, date) else cell
