from datetime import date

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from tests.gui.driving import (
    LEFT,
    NO_KEY,
    bakery,
    click_button,
    click_cell,
    click_item,
    message,
    open_page,
    press,
    type_text,
)

SHIFT = Qt.KeyboardModifier.ShiftModifier


def cells(window, name, table="orders"):
    return [row.get(name) for row in window.document.tables.get(table, ())]


def paste(text):
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


@pytest.fixture
def orders(desk):
    return open_page(desk, "orders")


def test_typing_is_saved_and_undone(window, orders):
    click_cell(orders.view, 0, 2)
    type_text("25\n")
    assert window.document.project.tables()["orders"][0]["quantity"] == 25
    assert orders.view.currentIndex().row() == 1
    press("Ctrl+Z")
    assert cells(window, "quantity") == [10, 2]
    press("Ctrl+Y")
    assert cells(window, "quantity") == [25, 2]


def test_a_row_is_typed_into_the_last_line(window, orders):
    click_cell(orders.view, 2, 0)
    type_text("C\tBread\t7\t")
    assert window.document.tables["orders"][2] == {"order": "C", "product": "Bread", "quantity": 7}


def test_names_have_a_drop_down(orders):
    click_cell(orders.view, 0, 1)
    press("F2")
    box = orders.view.findChild(QComboBox)
    assert [box.itemText(at) for at in range(box.count())] == ["Bread", "Cake"]


def test_a_bad_cell_is_marked_and_its_problem_leads_to_it(window, desk, orders):
    click_cell(orders.view, 1, 1)
    paste("Cakes")
    assert 'Did you mean "Cake"?' in orders.complaint.text()
    assert orders.hint.text().startswith("Product: ")
    assert orders.model.index(1, 1).data(Qt.ItemDataRole.BackgroundRole) is not None
    assert orders.model.index(0, 1).data(Qt.ItemDataRole.BackgroundRole) is None
    orders.filter.setText("Bread")
    open_page(desk, "units")
    click_item(desk.problems.list, desk.problems.list.topLevelItem(0))
    assert orders.isVisible()
    assert orders.view.currentIndex().data() == "Cakes"


def test_edits_reach_the_right_row_when_sorted_and_filtered(window, orders):
    header = orders.view.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, NO_KEY, QPoint(header.sectionPosition(2) + 20, 8))
    click_cell(orders.view, 0, 2)
    type_text("3\n")
    assert cells(window, "quantity") == [10, 3]
    orders.filter.setFocus()
    type_text("cak")
    click_cell(orders.view, 0, 0)
    click_button(orders, "Delete rows")
    assert cells(window, "order") == ["A"]


def test_a_paste_adds_rows_in_one_step_and_follows_its_headers(window, orders):
    click_cell(orders.view, 2, 0)
    paste("Qty\tOrder\tProduct\tDue\r\n5\t007\tCake\t3/2/2027\r\n6\tD\tBread\t\r\n")
    assert window.document.tables["orders"][2] == {
        "quantity": 5,
        "order": "007",
        "product": "Cake",
        "due": date(2027, 2, 3),
    }
    assert cells(window, "order") == ["A", "B", "007", "D"]
    press("Ctrl+Z")
    assert cells(window, "order") == ["A", "B"]


def test_a_paste_that_does_not_fit_is_refused(window, orders, qtbot):
    click_cell(orders.view, 0, orders.model.columnCount() - 1)
    paste("one\ttwo")
    assert message(qtbot, window).heading.text() == "Nothing was pasted"
    assert cells(window, "notes") == [None, None]


def test_copy_gives_excel_its_tabs(orders):
    click_cell(orders.view, 0, 0)
    click_cell(orders.view, 1, 2, SHIFT)
    press("Ctrl+C")
    assert QApplication.clipboard().text() == "A\tBread\t10\nB\tCake\t2\n"


def test_numbers_and_dates_follow_the_locale(window, desk):
    QLocale.setDefault(QLocale("de_DE"))
    orders = open_page(desk, "orders")
    click_cell(orders.view, 0, 2)
    type_text("1.234,5\t\t3.2.2027\n")
    assert (cells(window, "quantity")[0], cells(window, "due")[0]) == (1234.5, date(2027, 2, 3))
    assert orders.model.index(0, 4).data() == "03.02.2027"


def test_the_plant_type_decides_tables_columns_and_settings(window, desk, orders):
    form = open_page(desk, "settings")
    assert desk.navigator.pages["periods"].isHidden()
    form.entries["plant_type"].field.setFocus()
    type_text("l")
    assert not desk.navigator.pages["periods"].isHidden()
    assert not form.entries["storage"].field.isVisible()
    assert "destination" in [column.name for column in orders.model.columns]


def test_a_bad_setting_is_kept_and_explained(desk):
    entry = open_page(desk, "settings").entries["cost_per_hour"]
    entry.field.setFocus()
    type_text("dear\n")
    assert entry.help.text() == '"dear" is not an amount of money.'


def test_a_large_table_is_checked_behind_the_typing(window, desk, qtbot):
    many = "order,product,quantity; " + "; ".join(f"O{number},Bread,1" for number in range(3000))
    window.document.change("Import", tables=bakery(orders=many))
    orders = open_page(desk, "orders")
    click_cell(orders.view, 0, 2)
    type_text("-1\n4")
    qtbot.waitUntil(lambda: not window.background.busy, timeout=20_000)
    assert [(found.row, found.column) for found in window.document.inspection.problems] == [(0, "quantity")]
    type_text("2\n")
    assert cells(window, "quantity")[:3] == [-1, 42, 1]


def test_a_suggestion_is_taken_with_one_enter(window, orders, qtbot):
    click_cell(orders.view, 0, 1)
    type_text("ak")
    press("Down")
    press("Return")
    qtbot.waitUntil(lambda: cells(window, "product") == ["Cake", "Cake"])


@pytest.mark.parametrize(("table", "line", "name"), [("products", 0, "Loaf"), ("units", 1, "Kiln"), ("orders", 0, "X")])
def test_a_new_name_goes_to_the_other_rows_and_the_plan_in_one_step(window, desk, table, line, name):
    document = window.document
    before = document.tables
    click_cell(open_page(desk, table).view, line, 0)
    type_text(f"{name}\n")
    assert document.inspection.problems == ()
    assert (document.review.valid, document.shown.stale) == (True, False)
    assert name in {each for run in document.plan.schedule.runs for each in (run.product, run.unit, run.order)}
    press("Ctrl+Z")
    assert document.tables == before


def test_taking_the_name_of_another_product_merges_nothing(window, desk):
    click_cell(open_page(desk, "products").view, 0, 0)
    type_text("Cake\n")
    assert cells(window, "product") == ["Bread", "Cake"]


def test_a_stage_is_renamed_with_its_last_unit_only(window, desk):
    units = "unit,stage; Mixer,Mixing; Oven,Baking; Spare,Baking"
    window.document.change("Edit", tables=bakery(units=units, downtime="unit,start,end; Mixing,20,21; Baking,20,21"))
    view = open_page(desk, "units").view
    for line, name in enumerate(("Wet", "Hot")):
        click_cell(view, line, 1)
        type_text(f"{name}\n")
    assert cells(window, "unit", "downtime") == ["Wet", "Baking"]


def test_enter_after_tabs_goes_back_to_their_first_column(window, orders):
    click_cell(orders.view, 2, 0)
    type_text("C\tBread\t7\nD\tCake\t8\t\nE\n")
    assert cells(window, "order") == ["A", "B", "C", "D", "E"]


def test_ctrl_tab_leaves_the_table(orders):
    click_cell(orders.view, 0, 0)
    press("Ctrl+Tab")
    assert QApplication.focusWidget() not in (orders.view, None)


def test_suggestions_never_take_the_keyboard(window, orders):
    click_cell(orders.view, 0, 1)
    type_text("Cak")
    assert orders.view.findChild(QComboBox).suggestions.isVisible()
    assert QApplication.activePopupWidget() is None
    type_text("e\t3\n")
    assert (cells(window, "product"), cells(window, "quantity")) == (["Cake", "Cake"], [3, 2])


def test_a_suggestion_is_taken_with_one_click(window, orders, qtbot):
    click_cell(orders.view, 0, 1)
    type_text("ak")
    suggestions = orders.view.findChild(QComboBox).suggestions
    QTest.mouseClick(suggestions.viewport(), LEFT, NO_KEY, QPoint(8, 8))
    qtbot.waitUntil(lambda: cells(window, "product") == ["Cake", "Cake"])


def test_a_pasted_name_that_could_be_a_header_is_kept(window, desk):
    open_page(desk, "units")
    paste("Reactor\nDryer\n")
    assert cells(window, "unit", "units") == ["Mixer", "Oven", "Reactor", "Dryer"]


def test_columns_widen_for_rows_that_come_from_elsewhere(window, orders):
    name = "An order with a rather long name"
    window.document.change("Import", tables=bakery(orders=f"order,product,quantity,due; {name},Bread,10,5"))
    assert orders.view.columnWidth(0) > orders.fontMetrics().horizontalAdvance(name)
