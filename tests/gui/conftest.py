from dataclasses import replace

import platformdirs
import pytest
from PySide6.QtCore import QLocale, QSettings, Qt
from PySide6.QtWidgets import QFileDialog

from core.project import Plan
from core.solvers import solve
from gui.app import build_window
from gui.features.projects import Projects
from gui.features.solving import Solving
from gui.preferences import remember
from tests.gui.driving import bakery, bakery_schedule


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Settings and documents go to tmp_path, and the locale is British."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setattr(platformdirs, "user_documents_path", lambda: tmp_path / "Documents")
    QLocale.setDefault(QLocale("en_GB"))


@pytest.fixture
def window(qtbot):
    """The window on its start page."""
    window = build_window()
    qtbot.addWidget(window)
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    return window


@pytest.fixture
def desk(window, qtbot):
    """The desk, with the bakery and its plan."""
    window.findChild(Projects).create("Bakery", bakery())
    window.background.finish()
    window.document.change("Solve", plan=Plan(bakery_schedule(), bound=6))
    qtbot.waitUntil(lambda: "Orders" in window.desk.plan.listings)
    return window.desk


@pytest.fixture
def choose(monkeypatch):
    """choose(path) is the answer to the system's file dialogs."""

    def answer(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))

    return answer


@pytest.fixture
def canvas(desk):
    return desk.gantt.chart.canvas


@pytest.fixture
def show(window, qtbot):
    """show(sample) puts a plant of tests.core.planning.samples on the desk, with its plan, and gives the chart."""

    def put(sample):
        window.findChild(Projects).create("Sample", sample.tables)
        window.background.finish()
        window.document.change("Solve", plan=Plan(sample.schedule))
        qtbot.waitUntil(lambda: "Orders" in window.desk.plan.listings)
        window.desk.gantt.setFocus()
        return window.desk.gantt.chart.canvas

    return put


@pytest.fixture
def quick_solver(window):
    """Every search solves in this process, for two rounds."""

    def solver(plant, options, *rest):
        return solve(plant, replace(options, iterations=2, workers=1), *rest)

    remember("solve/seconds", 120)
    window.findChild(Solving).solver = solver
