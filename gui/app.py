"""Starts the window."""

import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from core.plant.words import use_notation
from core.solvers.warm_up import warm_up_in_child
from core.version import VERSION
from gui.features import add_features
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
    application.file_opened.connect(window.path_given)
    QTimer.singleShot(0, warm_up_in_child)
    if path:
        QTimer.singleShot(0, partial(window.path_given.emit, path))
    return application.exec()


def build_window() -> MainWindow:
    apply_theme(recall("appearance", "System"))
    window = MainWindow()
    add_features(window)
    window.tools.addWidget(window.figures)
    return window
