import errno
import sqlite3
from contextlib import closing
from pathlib import Path
from threading import current_thread, main_thread

import pytest
from PySide6.QtWidgets import QApplication, QLabel

from core.project import Plan, Project, backups, backups_of, read_project
from gui.dialogs.restore import RestoreDialog
from gui.features.projects import Projects
from tests.gui.driving import bakery, bakery_schedule, click_button, message, open_page, press


@pytest.fixture
def path(tmp_path):
    Project.create(tmp_path / "Bakery.batchwright", bakery()).close()
    return tmp_path / "Bakery.batchwright"


@pytest.fixture
def reopen(window, path):
    def again():
        window.show_project(None)
        window.findChild(Projects).open(path)
        window.background.finish()

    return again


def with_quantity(quantity):
    return bakery(orders=f"order,product,quantity; A,Bread,{quantity}")


@pytest.fixture
def cut_short(path):
    with Project.open(path) as project:
        project.keep_checkpoint(Plan(bakery_schedule()))


def test_the_plan_of_an_interrupted_solve_is_offered_until_it_is_taken(window, cut_short, reopen, qtbot):
    reopen()
    click_button(message(qtbot, window), "Cancel")
    assert window.document.plan is None
    reopen()
    click_button(message(qtbot, window), "Use that plan")
    assert window.document.review.score.objective == 8
    assert window.document.project.checkpoint() is None


def test_that_plan_may_be_discarded(window, cut_short, reopen, qtbot):
    reopen()
    click_button(message(qtbot, window), "Discard it")
    assert (window.document.plan, window.document.project.checkpoint()) == (None, None)


def test_a_damaged_project_offers_its_backups(window, path, reopen):
    path.write_bytes(damaged := path.read_bytes()[:5000])
    reopen()
    dialog = window.findChild(RestoreDialog)
    assert dialog.heading.text().startswith("Bakery.batchwright is damaged")
    assert path.read_bytes() == damaged
    click_button(dialog, "Restore")
    window.background.finish()
    assert window.document.tables == bakery()


def test_the_oldest_backup_is_restored_and_the_present_kept(window, path, reopen):
    for quantity in range(1, backups.LATEST_KEPT + 2):
        with Project.open(path) as project:
            project.change("Edit", tables=with_quantity(quantity))
    reopen()
    window.document.change("Edit", tables=with_quantity(99))
    window.findChild(Projects).restore_action.trigger()
    dialog = window.findChild(RestoreDialog)
    dialog.list.setCurrentRow(dialog.list.count() - 1)
    wanted, _ = read_project(dialog.backup.path)
    click_button(dialog, "Restore")
    window.background.finish()
    assert window.document.tables == wanted != with_quantity(99)
    assert with_quantity(99) in [read_project(backup.path)[0] for backup in backups_of(path)]


def test_a_project_in_another_window_is_refused(window, path, reopen, qtbot):
    with Project.open(path):
        reopen()
    assert "open in another window" in message(qtbot, window).text.text()
    assert window.document.project is None


def test_a_project_from_a_newer_version_is_refused(window, path, reopen, qtbot):
    with closing(sqlite3.connect(path)) as database:
        database.execute("pragma user_version = 999")
    reopen()
    assert "newer version" in message(qtbot, window).text.text()


@pytest.mark.parametrize(("code", "cause"), [(errno.EACCES, "open in Excel"), (errno.ENOSPC, "disk is full")])
def test_an_export_that_cannot_take_the_place_of_the_old_one(
    window, desk, choose, qtbot, tmp_path, monkeypatch, code, cause
):
    def refuse(*_):
        raise OSError(code, "refused")

    (tmp_path / "plan.xlsx").write_text("yesterday")
    choose(tmp_path / "plan.xlsx")
    monkeypatch.setattr(Path, "replace", refuse)
    press("Ctrl+E")
    assert cause in message(qtbot, window).text.text()
    assert (tmp_path / "plan.xlsx").read_text() == "yesterday"


def test_save_as_goes_on_in_the_copy(window, desk, choose, tmp_path):
    first = window.document.project.path
    choose(tmp_path / "Copy")
    press("Ctrl+Shift+S")
    window.background.finish()
    window.document.change("Edit", tables=with_quantity(3))
    assert read_project(tmp_path / "Copy.batchwright")[0] == with_quantity(3)
    assert read_project(first)[0] == bakery()


def test_projects_open_off_the_main_thread_and_once_on_a_double_click(window, path, monkeypatch):
    threads, real = [], Project.open
    monkeypatch.setattr(Project, "open", lambda path: threads.append(current_thread()) or real(path))
    for _ in range(2):
        window.findChild(Projects).open(path)
    window.background.finish()
    assert [thread is main_thread() for thread in threads] == [False]


def test_an_error_that_keeps_coming_back_does_not_trap_the_user(window, qtbot):
    for _ in range(3):
        window.error_escaped.emit(RuntimeError("in painting"))
        click_button(message(qtbot, window), "Close")
    window.error_escaped.emit(RuntimeError("in painting"))
    qtbot.waitUntil(lambda: "went wrong again" in window.statusBar().currentMessage())
    assert QApplication.activeModalWidget() is None


def test_no_label_reads_a_name_as_markup(window, qtbot):
    name = "<b>R&D</b>'; drop table lines; --"
    tables = bakery({"name": name})
    window.findChild(Projects).create(name, {**tables, "orders": [{"order": name, "product": name, "quantity": 1.0}]})
    window.background.finish()
    open_page(window.desk, "orders").go_to(0, "product")
    labels = [label for label in window.findChildren(QLabel) if name in label.text()]
    assert {label.textFormat().name for label in labels} == {"PlainText"}
    assert "&lt;b&gt;R&amp;D" in window.desk.problems.list.topLevelItem(0).toolTip(1)
    assert read_project(window.document.project.path)[0]["orders"][0]["order"] == name
