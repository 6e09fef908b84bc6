import platformdirs
import pytest
from PySide6.QtCore import QLocale, QSettings, Qt
from PySide6.QtWidgets import QFileDialog

from core.project import Plan
from gui.app import build_window
from gui.features.projects import Projects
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
    window.feature(Projects).create("Bakery", bakery())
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
