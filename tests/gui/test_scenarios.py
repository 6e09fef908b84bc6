import pytest
from openpyxl import load_workbook
from PySide6.QtTest import QTest

from core.plant.schema import with_setting
from core.project import BASE, Plan
from gui.features.scenarios import COMPARE, DIFFERENCES, Scenarios
from gui.features.solving import Solving
from gui.prompts.form import Form
from tests.core.planning import samples
from tests.gui.driving import (
    bakery,
    click_button,
    click_item,
    click_run,
    dialog,
    fill,
    message,
    open_page,
    pick,
    point_at,
    press,
    refocus,
    rows_of,
    until_stopped,
)
from tests.plants import START

PATIENCE = 120_000


def names(window):
    return [scenario.name for scenario in window.document.project.scenarios()]


def states(window):
    lines = window.findChild(Scenarios).panel.list
    return [lines.topLevelItem(at).toolTip(0) for at in range(lines.topLevelItemCount())]


def branch(qtbot, window, name):
    press("Ctrl+B")
    fill(form := dialog(qtbot, window, Form), "Name", name)
    QTest.keySequence(form.focusWidget(), "Return")
    refocus(window)
    return form


def compared(qtbot, window):
    page = open_page(window.desk, COMPARE)
    qtbot.waitUntil(page.tabs.isVisible)
    return page


def test_branch_edit_promote_and_undo(window, desk, qtbot):
    document = window.document
    branch(qtbot, window, "Less cake")
    document.change("Edit", tables=bakery(orders="order,product,quantity,due; A,Bread,10,5; B,Cake,1,6"))
    assert ["out of date" in state for state in states(window)] == [False, True]
    line = open_page(desk, DIFFERENCES).list.topLevelItem(0)
    assert [line.text(place) for place in range(4)] == ["Orders", "B", "Changed", "Quantity 2 → 1"]
    lines = window.findChild(Scenarios).panel.list
    click_item(lines, lines.topLevelItem(0))
    assert document.review.plant.order["B"].quantity == 2
    click_item(lines, lines.topLevelItem(1))
    pick(window, "Scenarios", "Promote")
    assert (names(window), document.review.plant.order["B"].quantity) == (["Base"], 1)
    refocus(window)
    press("Ctrl+Z")
    assert names(window) == ["Base", "Less cake"]


def test_rename_and_delete(window, desk, qtbot):
    branch(qtbot, window, "Trial")
    pick(window, "Scenarios", "Rename")
    fill(form := dialog(qtbot, window, Form), "Name", "base")
    click_button(form, "Rename")
    assert "already" in form.refusal.text()
    fill(form, "Name", "Night work")
    click_button(form, "Rename")
    assert names(window) == ["Base", "Night work"]
    pick(window, "Scenarios", "Delete")
    assert (names(window), window.document.scenario) == (["Base"], BASE)


@pytest.mark.parametrize(
    ("entry", "name", "table"),
    [
        ("A unit", "Mixer down", "downtime"),
        ("A rush", "Rush Red", "orders"),
        ("We work", "Extra shift", "downtime"),
        ("We have", "Hands 1 short", "resources"),
        ("Demand", "Demand up 10 %", "orders"),
    ],
)
def test_each_what_if_makes_a_scenario(window, show, qtbot, entry, name, table):
    show(samples.stages(downtime="start,end; 20,40", resources="resource,capacity; Hands,2"))
    pick(window, "Scenarios", "What if", entry)
    form = dialog(qtbot, window, Form)
    window.findChild(Solving).solver = until_stopped
    click_button(form, "Try it")
    document = window.document
    assert document.scenario_name == name
    assert {difference.table for difference in document.project.differences(document.scenario)} == {table}


def test_a_breakdown_is_solved_compared_and_exported(window, canvas, quick_solver, qtbot, choose, tmp_path):
    click_run(canvas, 2, "Oven")
    pick(window, "Scenarios", "What if", "A unit")
    fill(form := dialog(qtbot, window, Form), "Until", "04/01/2027 03:00")
    with qtbot.waitSignal(window.findChild(Solving).ended, timeout=PATIENCE):
        click_button(form, "Try it")
    assert window.desk.page(COMPARE).isVisible()
    page = compared(qtbot, window)
    # The oven is down from 1 to 3, and then needs 3 + 1 + 3 hours.
    assert rows_of(page.tabs.grids["Figures"])[0] == ["Makespan (h)", 8, 10, 2]
    assert rows_of(page.tabs.grids["All scenarios"])[0][:3] == ["Base", "Keeps all rules", 8]
    assert open_page(window.desk, DIFFERENCES).list.topLevelItem(0).text(1) == "Oven, 04/01/2027 01:00"
    open_page(window.desk, COMPARE)
    above, below = (side.chart.canvas for side in page.sides)
    assert point_at(above, 5, "Oven").x() == point_at(below, 5, "Oven").x()
    click_run(above, 2, "Oven")
    assert [(run.order, run.step) for run in below.selected] == [("A", 2)]
    choose(tmp_path / "comparison.xlsx")
    click_button(page, "Export to Excel…")
    window.background.finish()
    assert [cell.value for cell in load_workbook(tmp_path / "comparison.xlsx")["Figures"]["C"]][-1] == 0


def test_plants_that_start_on_different_days_share_the_dates_of_the_axis(window, desk, qtbot):
    document = window.document
    branch(qtbot, window, "An hour on")
    later = with_setting(document.tables, "start", START.replace(hour=1))
    document.change("Edit", tables=later, plan=Plan(document.plan.schedule))
    above, below = (side.chart.canvas for side in compared(qtbot, window).sides)
    assert point_at(above, 5, "Oven").x() == point_at(below, 4, "Oven").x()


def test_solve_all_takes_each_in_turn_and_names_those_without_a_plan(window, desk, quick_solver, qtbot):
    document = window.document
    branch(qtbot, window, "Broken")
    document.change("Edit", tables=bakery(orders="order,product,quantity; A,Scones,1"))
    document.switch_to(BASE)
    branch(qtbot, window, "Bread only")
    document.change("Edit", tables=bakery(orders="order,product,quantity; A,Bread,1"))
    press("Ctrl+Shift+F5")
    assert message(qtbot, window).lines.toPlainText() == "Broken: its tables have errors."
    assert (window.figures.texts["Makespan"], document.plan.stale) == ("4 h", False)


def test_stop_ends_the_queue(window, desk, qtbot):
    branch(qtbot, window, "Trial")
    solving = window.findChild(Solving)
    solving.solver = until_stopped
    press("Ctrl+Shift+F5")
    assert "being solved" in states(window)[0]
    with qtbot.waitSignal(solving.ended):
        press("Shift+F5")
    assert not solving.running
