import subprocess
import sys
from collections import Counter

import pytest

from core.planning.presets import as_new_plant
from core.plant import build_plant
from core.sheets import read_tables, write_tables
from core.sheets.export import read_plan
from gui.app import build_window
from gui.features.exporting import Exporting
from gui.features.projects import Projects
from resources import FOLDER, examples
from tests.disks import forbid_writing_in
from tests.gui.driving import bakery, bakery_schedule, click_button, message, press


@pytest.fixture
def settle(window, qtbot):
    return lambda: qtbot.waitUntil(lambda: not window.background.busy, timeout=30_000)


def test_a_workbook_becomes_a_project_that_reopens_from_the_start_page(window, choose, settle, tmp_path):
    write_tables(bakery(), tmp_path / "week 1.xlsx")
    choose(tmp_path / "week 1.xlsx")
    click_button(window, "Import a workbook")
    settle()
    assert window.document.project.path == tmp_path / "Documents" / "Batchwright" / "Bakery.batchwright"
    press("Ctrl+W")
    assert window.document.project is None
    click_button(window, "Bakery")
    settle()
    assert window.document.inspection.plant == build_plant(as_new_plant(bakery()))


def test_the_plan_and_the_tables_are_exported(window, desk, choose, settle, tmp_path):
    choose(tmp_path / "plan")
    press("Ctrl+E")
    settle()
    assert set(read_plan(tmp_path / "plan.xlsx", build_plant(bakery())).runs) == set(bakery_schedule().runs)
    choose(tmp_path / "tables.xlsx")
    window.findChild(Exporting).plant_action.trigger()
    settle()
    assert build_plant(read_tables(tmp_path / "tables.xlsx").tables) == build_plant(bakery())


def test_an_export_that_fails_says_why(window, desk, choose, qtbot, tmp_path):
    choose(tmp_path / "gone" / "plan.xlsx")
    press("Ctrl+E")
    assert "does not exist" in message(qtbot, window).text.text()


def test_a_file_that_is_no_project_leaves_the_open_one(window, desk, choose, qtbot, tmp_path):
    (tmp_path / "junk.batchwright").write_text("junk")
    choose(tmp_path / "junk.batchwright")
    press("Ctrl+O")
    assert "junk.batchwright" in message(qtbot, window).text.text()
    assert window.document.title == "Bakery"


def test_a_second_project_of_one_name_does_not_replace_the_first(window, desk):
    window.findChild(Projects).create("Bakery", bakery())
    window.background.finish()
    assert window.document.project.path.name == "Bakery 2.batchwright"


@pytest.mark.parametrize("example", {it.plant_type: it for it in examples()}.values(), ids=lambda it: it.plant_type)
def test_an_example_of_each_type_opens_with_all_its_pages(window, settle, tmp_path, example):
    click_button(window, example.title)
    settle()
    assert window.document.inspection.plant.type == example.plant_type
    assert window.document.project.path.is_relative_to(tmp_path)
    for name, item in window.desk.navigator.pages.items():
        assert item.isHidden() or window.desk.show_page(name).isVisible()


def test_the_yogurt_example_opens_with_its_two_scenarios_and_nothing_to_undo(window, settle):
    click_button(window, "Yogurt dairy")
    settle()
    project = window.document.project
    _, fewer, changed = project.scenarios()
    assert [build_plant(project.tables(it.id)).now for it in (fewer, changed)] == [48, 72]
    assert build_plant(project.tables(fewer.id)).capacity("Operators") == [(0, 12), (48, 11)]
    kinds = Counter(it.kind for it in project.differences(changed.id) if it.table == "orders")
    assert kinds == {"changed": 11, "added": 7, "removed": 3}
    assert project.undo_label is None


def test_the_layout_is_remembered(window, desk, qtbot):
    desk.docks["Inspector"].close()
    window.close()
    again = build_window()
    qtbot.addWidget(again)
    again.show()
    again.findChild(Projects).create("Bakery", bakery())
    again.background.finish()
    assert [dock.isVisible() for dock in (again.desk.docks["Plant"], again.desk.docks["Inspector"])] == [True, False]


def test_the_start_page_needs_no_slow_library():
    script = (
        "import sys, gui.app as app; application = app.QApplication(); app.build_window().grab();"
        "print(*{'numpy', 'pyqtgraph', 'openpyxl', 'numba', 'pulp'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script], cwd=FOLDER.parent, capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == ""


def test_a_read_only_project_shows_its_plan_and_says_so_before_a_solve(window, desk, qtbot, monkeypatch):
    path = window.document.project.path
    window.show_project(None)
    forbid_writing_in(path.parent, monkeypatch)
    window.findChild(Projects).open(path)
    window.background.finish()
    assert window.document.review.valid
    press("F5")
    assert "is read-only" in message(qtbot, window).text.text()
    assert window.document.solving is None
