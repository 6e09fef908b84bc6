"""Editing what a process plant adds: the planner's own columns, attributes, the changeover grid and priorities."""

from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QApplication

from core.planning.presets import BALANCED, FEWEST_CHANGEOVERS, preset_of
from gui.features.scenarios import DIFFERENCES
from gui.prompts.form import Form
from tests.core.reports.kitchen import SCHEDULE, kitchen
from tests.gui.driving import click_button, click_cell, dialog, fill, open_page, pick, press, refocus, type_text


@pytest.fixture
def desk(window, show):
    show(SimpleNamespace(tables=kitchen(), schedule=SCHEDULE))
    return window.desk


def place_of(editor, name):
    return [column.name for column in editor.model.columns].index(name)


def do(editor, text):
    next(each for each in editor.view.actions() if each.text().startswith(text)).trigger()


def answer(qtbot, window, name, verb):
    fill(form := dialog(qtbot, window, Form), "Name", name)
    click_button(form, verb)
    return form


def test_a_column_is_added_typed_into_and_pasted_into(window, desk, qtbot):
    products = open_page(desk, "products")
    do(products, "Add column")
    form = answer(qtbot, window, "Family", "Add")
    assert "has a column Family already" in form.refusal.text()
    answer(qtbot, window, "Allergen", "Add")
    refocus(window)
    type_text("celery\n")
    assert window.document.inspection.plant.product["Ketchup"].own == {"Allergen": "celery"}
    QApplication.clipboard().setText("ALLERGEN\tProduct\nmustard\tMayo\n")
    click_cell(products.view, 5, 0)
    press("Ctrl+V")
    assert window.document.inspection.plant.product["Mayo"].own == {"Allergen": "mustard"}
    assert products.model.choices(products.model.index(1, place_of(products, "Allergen"))) == ["celery", "mustard"]


def test_a_renamed_column_keeps_its_changeovers_and_a_deleted_one_comes_back(window, desk, qtbot):
    products = open_page(desk, "products")
    products.go_to(1, "pack")
    do(products, "Rename this column")
    answer(qtbot, window, "Format", "Rename")
    assert window.document.inspection.plant.changeover("Filler", "Jar", "Pail").time == 1
    assert window.document.tables["changeovers"][0]["attribute"] == "Format"
    do(products, "Delete this column")
    assert not any("Format" in row for row in window.document.tables["products"])
    window.document.undo()
    assert products.model.index(1, place_of(products, "Format")).data() == "glass"


def test_a_scenario_lists_a_change_in_an_own_column(window, desk):
    document = window.document
    document.switch_to(document.project.branch("Trial", document.scenario).id)
    open_page(desk, "orders").go_to(0, "PO number")
    type_text("4712\n")
    assert desk.show_page(DIFFERENCES).list.topLevelItem(0).text(3) == "PO number 4711 → 4712"


def test_a_changeover_offers_attributes_and_their_values(desk):
    editor = open_page(desk, "changeovers")

    def offered(line, name):
        return editor.model.choices(editor.model.index(line, place_of(editor, name)))

    assert (offered(0, "attribute"), offered(0, "from")) == (["pack"], ["glass", "plastic", "*"])
    assert "Jar" in offered(1, "from")


def test_the_grid_shows_what_holds_and_edits_one_row(window, desk):
    editor = open_page(desk, "changeovers")
    click_button(editor, "As a grid")
    grid, before = editor.grid, window.document.tables["changeovers"]
    assert [[grid.model.index(a, b).data() for b in range(2)] for a in range(2)] == [[None, "1 h"], ["1 h", None]]
    click_cell(grid.view, 1, 0)
    type_text("2:30\n")
    plant = window.document.inspection.plant
    assert [plant.changeover("Filler", *pair).time for pair in (("Pail", "Jar"), ("Jar", "Pail"))] == [2.5, 1]
    click_cell(grid.view, 1, 0)
    press("Del")
    assert list(window.document.tables["changeovers"]) == list(before)


def test_renaming_keeps_the_plans_supplies_and_leaves_values_alone(window, desk):
    document = window.document
    rows = [{"attribute": "pack", "from": "glass", "to": "*", "time": 1.0}]
    products = [*document.tables["products"], {"product": "Glass"}]
    document.change("Edit", tables={**document.tables, "changeovers": rows, "products": products})
    for table, line, name in (("orders", 0, "SO-7"), ("products", 5, "Bottle")):
        click_cell(open_page(desk, table).view, line, 0)
        type_text(f"{name}\n")
    assert document.review.valid and document.review.timeline.completions["SO-7"] == 8
    assert list(document.tables["changeovers"]) == rows


def test_a_preset_is_chosen_in_the_menu_or_the_settings(window, desk):
    pick(window, "Plan", "What matters most", "Balanced")
    aim = open_page(desk, "settings").aim.field
    assert aim.value is preset_of(window.document.tables) is BALANCED
    aim.setFocus()
    press("Down")
    assert preset_of(window.document.tables) is FEWEST_CHANGEOVERS


def test_priorities_are_proposed_where_there_is_no_table(window, desk):
    orders = "order,product,quantity,due,priority; SO-1,Jar,1000,24,Low; SO-10,Pail,80,24,Urgent"
    window.document.change("Import", tables=kitchen(orders=orders))
    assert window.document.review.score.lateness == 6
    click_button(page := open_page(desk, "priorities"), "Propose costs for the orders' priorities")
    assert window.document.review.score.lateness == 18
    assert page.propose.isHidden() and window.document.inspection.problems == ()
