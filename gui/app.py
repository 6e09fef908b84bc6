"""Starts the window."""

import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from core.plant.words import use_notation
from core.project import SUFFIX
from core.solvers.warm_up import warm_up_in_child
from core.version import VERSION
from gui.features import FEATURES
from gui.features.importing import Importing
from gui.features.projects import Projects
from gui.formats import notation
from gui.icons import icon
from gui.log_file import catch_errors, start_log
from gui.main_window import MainWindow
from gui.preferences import recall
from gui.theme import apply_theme


class _Application(QApplication):
    file_opened = Signal(Path)
    """On macOS a double-clicked file comes as an event, not as an argument."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
        return super().event(event)


def run(path: Path | None) -> int:
    """Show the window until it is closed. A path is a project to open, or a workbook or folder to import."""
    start_log()
    application = _Application(sys.argv[:1])
    application.setApplicationName("Batchwright")
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("batchwright")
    application.setStyle("Fusion")
    application.setWindowIcon(icon("batchwright"))
    use_notation(notation())
    window = build_window()
    catch_errors(window.error_escaped.emit)
    window.show()
    application.file_opened.connect(partial(_take, window))
    QTimer.singleShot(0, warm_up_in_child)
    if path:
        QTimer.singleShot(0, partial(_take, window, path))
    return application.exec()


def build_window() -> MainWindow:
    apply_theme(recall("appearance", "System"))
    window = MainWindow()
    for feature in FEATURES:
        window.features.append(feature(window))
    window.tools.addWidget(window.figures)
    window.path_dropped.connect(partial(_take, window))
    return window


def _take(window: MainWindow, path: Path) -> None:
    if path.suffix.lower() == SUFFIX:
        window.feature(Projects).open(path)
    else:
        window.feature(Importing).import_path(path)
