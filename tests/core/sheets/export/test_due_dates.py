from dataclasses import replace
from datetime import date, datetime

from openpyxl import load_workbook

from core.planning.editor import Editor
from core.plant import Kind, Schedule, build_plant, words
from core.reports import report_on
from core.rules import check
from core.sheets.export import write_csv, write_plan
from tests.plants import run, tables

DUES = [date(2027, 1, 8), datetime(2027, 1, 8, 14)]
TABLES = {
    **tables(units="unit; M", products="product; P", routes="product,unit,time; P,M,1"),
    "orders": [
        {"order": name, "product": "P", "quantity": 1.0, "due": due, "Rep": "Kim"}
        for name, due in zip("AB", DUES, strict=True)
    ],
}


def test_a_due_date_is_shown_and_exported_as_it_was_typed(tmp_path):
    plant = build_plant(TABLES)
    review = check(plant, Schedule((run("P", "M", 0, 1, order="A"), run("P", "M", 1, 2, order="B"))))
    assert [words.cell(plant, Kind.DUE, order.due) for order in plant.orders] == ["Fri 8 Jan", "Fri 8 Jan 14:00"]
    assert "Fri 8 Jan" in dict(report_on(review).details(review.schedule.runs[0])).values()
    write_csv(review, tmp_path / "orders.csv", per="order")
    first, second = (tmp_path / "orders.csv").read_text().splitlines()[1:]
    assert (",2027-01-08," in first, ",2027-01-08 14:00," in second) == (True, True)
    write_plan(review, tmp_path / "plan.xlsx")
    (column,) = (
        cells for cells in load_workbook(tmp_path / "plan.xlsx")["Orders"].columns if "Due" in [c.value for c in cells]
    )
    shown = [(cell.value, "hh" in cell.number_format) for cell in column if isinstance(cell.value, date)]
    assert shown == [(datetime(2027, 1, 8), False), (DUES[1], True)]


def test_a_row_that_planning_writes_has_the_date_and_the_own_columns_as_typed():
    editor = Editor(TABLES, plant := build_plant(TABLES))
    editor.add("orders", [replace(plant.order["A"], name="C")])
    assert editor.tables["orders"][-1] == {**TABLES["orders"][0], "order": "C"}
