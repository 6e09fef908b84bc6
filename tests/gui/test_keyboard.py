import re
from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QCalendarWidget,
    QComboBox,
    QDialog,
    QDockWidget,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenu,
    QScrollBar,
    QTabBar,
    QToolBar,
    QWidget,
)

from gui.gantt.canvas import Canvas
from gui.tables.view import TableView
from tests.gui.driving import bakery, bakery_schedule, click_cell, dialog, open_page, pick, press

MIX_A, BAKE_A, MIX_B, BAKE_B = bakery_schedule().runs
CONTROLS = QAbstractButton | QAbstractItemView | QAbstractSlider | QAbstractSpinBox | QComboBox | QLineEdit | QTabBar


def clashing_mnemonics(texts):
    letters = Counter(letter.lower() for text in texts for letter in re.findall(r"&(\w)", text.replace("&&", "")))
    return [letter for letter, count in letters.items() if count > 1]


def controls_in(parent):
    """Less the parts of other controls, and the buttons whose actions are in a menu."""

    def stands_alone(control):
        holder = control.parentWidget()
        if isinstance(control, QAbstractButton) and (isinstance(holder, QDockWidget) or control.actions()):
            return False
        while holder is not parent and not isinstance(holder, CONTROLS | QCalendarWidget):
            holder = holder.parentWidget()
        return holder is parent and not isinstance(control, QScrollBar | QHeaderView)

    every = (it for it in parent.findChildren(QWidget) if isinstance(it, CONTROLS | Canvas))
    return [it for it in every if it.isVisible() and it.isEnabled() and stands_alone(it)]


def tab_round():
    """Every widget that Tab stops at, in turn."""
    stops = []
    for _ in range(120):
        if (focused := QApplication.focusWidget()) not in stops:
            stops.append(focused)
        elif focused is stops[0] and len(stops) > 1:
            break
        press("Ctrl+Tab" if isinstance(focused, TableView) else "Tab")
    return stops


def name_of(control, parent):
    """What a screen reader says."""
    beside = [it.text() for it in parent.findChildren(QLabel) if it.buddy() is control]
    own = control.text() if isinstance(control, QAbstractButton) else isinstance(control, QTabBar)
    return control.accessibleName() or own or beside


def assert_workable(parent):
    controls, stops = controls_in(parent), tab_round()
    by_arrows = [it for it in controls if isinstance(it, QAbstractButton) and it.group()]
    assert controls
    assert [it for it in controls if it not in stops and it not in by_arrows] == []
    assert [it for it in controls if not name_of(it, parent)] == []
    texts = [it.text() for it in parent.findChildren(QWidget) if isinstance(it, QLabel | QAbstractButton)]
    assert clashing_mnemonics(texts) == []


def test_no_two_entries_of_a_menu_share_a_letter_nor_two_actions_a_shortcut(window, desk):
    menus = (window.menuBar(), *window.findChildren(QMenu))
    clashes = [(letter, menu) for menu in menus for letter in clashing_mnemonics(it.text() for it in menu.actions())]
    assert clashes == []
    keys = Counter(keys.toString() for it in window.findChildren(QAction) for keys in it.shortcuts())
    assert [name for name, count in keys.items() if count > 1] == []


def test_every_tool_is_in_a_menu_too(window, desk):
    editor = open_page(desk, "orders")
    offered = {it for holder in (*window.findChildren(QMenu), editor.view) for it in holder.actions()}
    tools = [it for bar in window.findChildren(QToolBar) for it in bar.actions() if it.text()]
    assert len(tools) > 10
    assert [it.text() for it in tools if it not in offered] == []


def test_tab_reaches_everything_on_the_start_page(window):
    window.start_page.setFocus()
    assert_workable(window)


@pytest.mark.parametrize("page", ["plan", "settings", "orders", "calendar"])
def test_tab_reaches_everything_on_a_page(window, desk, page):
    crews = {"resources": "resource,capacity; Bakers,2; Helpers,1", "products": "product,family; Bread,A; Cake,B"}
    window.document.change("Edit", tables=bakery(downtime="unit,start,end; Oven,6,7", **crews))
    open_page(desk, page)
    assert_workable(window)


@pytest.mark.parametrize(
    "path",
    [
        ("File", "New plant"),
        ("File", "Print"),
        ("File", "Restore"),
        ("Edit", "Tables and columns"),
        ("Plan", "Solve options"),
        ("Plan", "Replan"),
        ("Plan", "Promise"),
        ("Run", "Move"),
        ("Run", "Record"),
        ("Scenarios", "What if", "A unit"),
        ("Help", "Manual"),
    ],
    ids=lambda path: path[-1],
)
def test_tab_reaches_everything_in_a_dialog_and_escape_closes_it(window, desk, qtbot, path):
    window.document.select([BAKE_A])
    pick(window, *path)
    opened = dialog(qtbot, window, QDialog)
    qtbot.waitUntil(lambda: opened.isAncestorOf(QApplication.focusWidget()))
    assert_workable(opened)
    with qtbot.waitSignal(opened.rejected):
        press("Esc")


def test_runs_are_chosen_and_moved_without_the_mouse(window, desk):
    press("Ctrl+G")
    for keys, chosen in (("Right", [MIX_A]), ("End", [MIX_B]), ("Home", [MIX_A]), ("Shift+Down", [MIX_A, BAKE_A])):
        press(keys)
        assert list(window.document.selection) == chosen
    press("Ctrl+Right")
    step = desk.gantt.chart.canvas.frame.grid
    assert [run.start for run in window.document.selection] == pytest.approx([step, 1 + step])
    press("Shift+F10")
    assert QApplication.activePopupWidget() is desk.gantt.menu
    desk.gantt.menu.close()


def test_a_table_is_sorted_from_its_menu(desk):
    view = open_page(desk, "orders").view
    click_cell(view, 0, 2)
    for first in ("B", "A"):  # B is for 2, and A for 10
        next(it for it in view.actions() if "Sort" in it.text()).trigger()
        assert view.cells.index(0, 0).data(Qt.ItemDataRole.DisplayRole) == first
