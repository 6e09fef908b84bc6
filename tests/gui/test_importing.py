from datetime import date

import pytest
from openpyxl import Workbook
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.project import ProjectError
from core.sheets import ImportMapping, read_plant, write_tables
from gui.assistant.dialog import ImportAssistant
from tests.gui.driving import LEFT, NO_KEY, bakery, click_button, click_cell, message, open_page, press

ERP = "Report of today\nBeleg;Ware;Zahl;Due\nB;Cake;1,250;{}\nC;Bread;7;5/1/2027\n"


def showing(window):
    return next((it for it in window.findChildren(ImportAssistant) if it.isVisible()), None)


def settled(qtbot, window):
    qtbot.waitUntil(lambda: showing(window) is not None, timeout=30_000)
    assistant = showing(window)
    assistant.background.finish()
    return assistant


@pytest.fixture
def offer(window, desk, choose, qtbot, tmp_path):
    """Imports a text as a file, and gives the assistant."""

    def begin(text, name="orders.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        choose(tmp_path / name)
        click_button(window, "Import")
        return settled(qtbot, window)

    return begin


def pick(assistant, box, text):
    """With the arrow keys."""
    at = box.findText(text)
    assert at >= 0, [box.itemText(n) for n in range(box.count())]
    box.setCurrentIndex(at + 1 if at == 0 else at - 1)
    QTest.keyClick(box, Qt.Key.Key_Up if at == 0 else Qt.Key.Key_Down)
    assistant.background.finish()


def take(assistant):
    QTest.mouseClick(assistant.import_button, LEFT)
    assistant.background.finish()


def orders(window, *columns):
    return [tuple(row.get(name) for name in columns) for row in window.document.tables["orders"]]


def correct_erp_file(assistant):
    pick(assistant, assistant.sheet.table, "Orders")
    for place, field in enumerate(("Order", "Product", "Quantity")):
        pick(assistant, assistant.sheet.fields[place], field)
    assert not assistant.import_button.isEnabled()
    boxes = {topic: box for (_, _, topic), box in assistant.questions.boxes.items()}
    pick(assistant, boxes["decimal"], "1250")
    pick(assistant, boxes["day_first"], "6 January 2027")


@pytest.mark.parametrize(
    ("merge", "summary", "expected"),
    [
        ("Replace the rows of the same tables", "1 new, 1 changed, 1 gone", [("B", 4, None), ("C", 7, None)]),
        ("Update rows of the same name, add the rest", "1 new, 1 changed", [("A", 10, 5), ("B", 4, 6), ("C", 7, None)]),
    ],
)
def test_an_orders_file_touches_only_the_orders_in_one_undo_step(window, offer, qtbot, merge, summary, expected):
    before = window.document.tables
    assistant = offer("Order,SKU,Qty\nB,Cake,4\nC,Bread,7\n")
    pick(assistant, assistant.merge, merge)
    assert assistant.summary.text() == f"Orders: {summary}."
    assert window.document.tables == before
    take(assistant)
    assert orders(window, "order", "quantity", "due") == expected
    assert {**window.document.tables, "orders": before["orders"]} == before
    window.document.undo()
    assert window.document.tables == before


def test_adding_an_order_that_is_there_is_a_problem(offer):
    assistant = offer("Order,SKU,Qty\nB,Cake,4\n")
    pick(assistant, assistant.merge, "Add every row")
    assert [problem.place for problem in assistant.problems.problems] == ["orders.csv!A2"]


def test_corrections_and_answers_are_remembered_for_tomorrows_file(window, offer):
    assistant = offer(ERP.format("6/1/2027"), "zpp_0104.csv")
    correct_erp_file(assistant)
    take(assistant)
    assert orders(window, "order", "quantity", "due") == [("B", 1250, date(2027, 1, 6)), ("C", 7, date(2027, 1, 5))]
    take(offer(ERP.format("8/1/2027"), "zpp_0105.csv"))
    assert orders(window, "due")[0] == (date(2027, 1, 8),)


def test_remembered_corrections_can_be_forgotten_and_fit_no_other_file(offer):
    assistant = offer(ERP.format("6/1/2027"), "export.csv")
    correct_erp_file(assistant)
    take(assistant)
    assistant = offer("Unit,Start,End\nOven,1,2\n", "export.csv")
    assert assistant.sheet.table.value == "downtime"
    click_button(assistant, "Cancel")
    assistant = offer(ERP.format("6/1/2027"), "export.csv")
    click_button(assistant, "&Forget corrections")
    assistant.background.finish()
    assert not assistant.import_button.isEnabled()


def test_the_mapping_is_saved_for_the_command_line(window, offer, choose, tmp_path):
    assistant = offer(ERP.format("6/1/2027"), "zpp.csv")
    correct_erp_file(assistant)
    choose(tmp_path / "erp.json")
    click_button(assistant, "&Save mapping…")
    _, inspection = read_plant(tmp_path / "zpp.csv", ImportMapping.load(tmp_path / "erp.json"), bakery())
    assert [order.quantity for order in inspection.plant.orders] == [1250, 7]


def test_the_header_row_and_a_unit_of_time_are_corrected(window, offer):
    assistant = offer("From,To,Time\nFrom,To,Time\nBread,Cake,30\n", "changeovers.csv")
    pick(assistant, assistant.sheet.header_row, "2")
    pick(assistant, assistant.sheet.measures[2], "Minutes")
    assert assistant.trial.imported.sheets[0].header_row == 2
    take(assistant)
    assert list(window.document.tables["changeovers"]) == [{"from": "Bread", "to": "Cake", "time": 0.5}]


def test_another_code_page_is_a_question(window, offer):
    assistant = offer("Order,Product,Qty,Customer\nA,Cake,1,Łódź\n", encoding="cp1250")
    pick(assistant, *assistant.questions.boxes.values(), "Central European")
    take(assistant)
    assert orders(window, "customer") == [("Łódź",)]


def test_all_problems_come_together_and_lead_to_their_cells(window, offer):
    before = window.document.tables
    assistant = offer("Order,Product,Qty,Release,Due\nA,Bred,1\nA,Cake,-2\nC,Cake,1,9,3\n")
    places = [problem.place for problem in assistant.problems.problems]
    assert sorted(places) == [f"orders.csv!{cell}" for cell in ("A2", "B2", "C3", "E4")]
    assistant.problems.setCurrentRow(places.index("orders.csv!B2"))
    assert 'Did you mean "Bread"?' in assistant.problems.currentItem().text()
    assert assistant.sheet.grid.currentItem().text() == "Bred"
    assert window.document.tables == before
    click_button(assistant, "Import and mend here")
    assistant.background.finish()
    assert orders(window, "product")[0] == ("Bred",)


def test_a_cell_without_a_value_cannot_be_imported(offer):
    assistant = offer("Order,Product,Qty\nA,Cake,#N/A\n")
    assert not assistant.import_button.isEnabled()


def test_a_save_that_fails_keeps_the_dialog_and_the_project(window, offer, qtbot, monkeypatch):
    def refuse(*_, **__):
        raise ProjectError("The disk is full.")

    assistant = offer("Order,SKU,Qty\nC,Bread,7\n")
    monkeypatch.setattr(window.document.project, "change", refuse)
    take(assistant)
    assert message(qtbot, window).text.text() == "The disk is full."
    assert assistant.isVisible()
    assert orders(window, "order") == [("A",), ("B",)]


def test_orders_that_replanning_has_closed_are_pointed_out(window, offer):
    window.document.change("Replan", tables=bakery(closed="order,product,quantity,when; Z,Cake,1,0"))
    assert "closed all or part of Z" in offer("Order,SKU,Qty\nZ,Cake,1\n").problems.problems[0].message


def test_refresh_takes_one_step_unless_the_file_raises_a_new_doubt(window, offer, choose, qtbot, tmp_path):
    assistant = offer(ERP.format("6/1/2027"), "zpp.csv")
    correct_erp_file(assistant)
    take(assistant)
    (tmp_path / "zpp.csv").write_text(ERP.format("8/1/2027"))
    choose(tmp_path / "another.csv")
    with qtbot.waitActive(window):
        window.activateWindow()
    press("Ctrl+Shift+I")
    window.background.finish()
    assert (showing(window), orders(window, "due")[0]) == (None, (date(2027, 1, 8),))
    assert window.document.project.undo_label == "Refresh"
    (tmp_path / "zpp.csv").write_text(ERP.format("8/1/2027").replace("Cake", "Cak"))
    press("Ctrl+Shift+I")
    assert [problem.place for problem in settled(qtbot, window).problems.problems] == ["zpp.csv!B3"]
    assert orders(window, "product")[0] == ("Cake",)


def test_a_dropped_workbook_may_start_a_project_of_its_own(window, desk, qtbot, tmp_path):
    write_tables(bakery({"name": "Annex"}), tmp_path / "annex.xlsx")
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(tmp_path / "annex.xlsx")])
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, files, LEFT, NO_KEY))
    assistant = settled(qtbot, window)
    pick(assistant, assistant.merge, "Start a new project from it")
    take(assistant)
    window.background.finish()
    assert window.document.project.path.stem == "Annex"


def test_a_planners_workbook_needs_no_correction(window, choose, qtbot, tmp_path):
    book = Workbook()
    for name, rows in {
        "Lines": [["Line"], ["Jars"]],
        "Products": [["SKU", "Description", "Allergen"], [10, "Tomato", "None"], [20, "Pesto", "Nuts"]],
        "Line rates": [["Line rates kg/h"], ["SKU", "Jars"], [10, 900], [20, 400]],
        "Allergen changeovers": [["Minutes", "None", "Nuts"], ["None", 20, 30], ["Nuts", 240, 20]],
        "Shifts": [["Shift", "Days", "From", "To"], ["Early", "Mon-Fri", "6:00", "14:00"]],
        "Orders": [["Order no.", "SKU", "Qty (kg)", "Due date", "Priority"], ["A", 10, 90, date(2027, 1, 8), 2]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "week.xlsx")
    choose(tmp_path / "week.xlsx")
    click_button(window, "Open")
    assistant = settled(qtbot, window)
    assert assistant.plant_type.currentText() == "A process plant"
    take(assistant)
    window.background.finish()
    plant = window.document.inspection.plant
    assert (plant.type, plant.changeover("Jars", "20", "10").time, len(plant.shifts)) == ("process", 4, 5)
    assert [priority.name for priority in plant.priorities] == ["2"]


def test_a_file_that_cannot_be_read_says_so(window, choose, qtbot, tmp_path):
    (tmp_path / "empty.csv").touch()
    choose(tmp_path / "empty.csv")
    press("Ctrl+I")
    assert message(qtbot, window).heading.text() == "empty.csv cannot be imported"


@pytest.mark.parametrize(
    ("table", "text", "row"),
    [
        ("changeovers", "min\tBread\tCake\nBread\t-\t30\nCake\t90\t-\n", {"from": "Cake", "to": "Bread", "time": 1.5}),
        ("changeovers", "\tBread\tCake\nBread\t\t2\nCake\t1\t\n", {"from": "Cake", "to": "Bread", "time": 1}),
        (
            "routes",
            "Product\tStep\tMixer\tOven\nCake\t3\t\t4\nBread\t3\t1\t\n",
            {"product": "Cake", "step": 3, "unit": "Oven", "time": 4},
        ),
        (
            "routes",
            "SKU\tStep\tMachine\tTime (min)\tShelf\nCake\t3\tOven\t45\tx\n",
            {"product": "Cake", "step": 3, "unit": "Oven", "time": 0.75},
        ),
    ],
)
def test_a_pasted_matrix_grid_or_foreign_list_goes_through_the_assistant(window, desk, qtbot, table, text, row):
    before = window.document.tables[table]
    click_cell(open_page(desk, table).view, 0, 0)
    QApplication.clipboard().setText(text)
    press("Ctrl+V")
    take(settled(qtbot, window))
    assert row in window.document.tables[table]
    assert list(window.document.tables[table][: len(before)]) == list(before)


@pytest.mark.parametrize(
    ("table", "text"),
    [("changeovers", "\t\tBread\tCake\t1\n\t\tCake\tBread\t2\n"), ("routes", "Cake\t3\tOven\t1\nBread\t3\tMixer\t2\n")],
)
def test_pasted_records_are_not_taken_for_a_grid(window, desk, table, text):
    count = len(window.document.tables[table])
    click_cell(open_page(desk, table).view, count, 0)
    QApplication.clipboard().setText(text)
    press("Ctrl+V")
    assert [row["time"] for row in window.document.tables[table][count:]] == [1, 2]


def test_pasted_headers_in_another_language_are_not_taken_for_an_order(window, desk, qtbot):
    open_page(desk, "orders")
    QApplication.clipboard().setText("Beleg\tWare\tZahl\nC\tCake\t5\n")
    press("Ctrl+V")
    assert settled(qtbot, window).sheet.header_row.value == 1
    assert len(window.document.tables["orders"]) == 2


def test_a_pasted_order_with_a_bad_quantity_is_not_taken_for_headers(window, desk):
    open_page(desk, "orders")
    QApplication.clipboard().setText("C\tCake\tsome\nD\tCake\t5\n")
    press("Ctrl+V")
    assert [row["quantity"] for row in window.document.tables["orders"][2:]] == ["some", 5]
