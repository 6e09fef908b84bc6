"""Starts the window."""

import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from core.project import SUFFIX
from core.version import VERSION
from gui.features import FEATURES
from gui.features.importing import Importing
from gui.features.projects import Projects
from gui.main_window import MainWindow
from gui.preferences import recall
from gui.theme import apply_theme, icon


def run(path: Path | None) -> int:
    """Show the window until it is closed. A path is a project to open, or a workbook or folder to import."""
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Batchwright")
    application.setApplicationVersion(VERSION)
    application.setStyle("Fusion")
    application.setWindowIcon(icon("batchwright"))
    window = build_window()
    window.show()
    if path:
        take = window.feature(Projects).open if path.suffix.lower() == SUFFIX else window.feature(Importing).import_path
        QTimer.singleShot(0, lambda: take(path))
    return application.exec()


def build_window() -> MainWindow:
    apply_theme(recall("appearance", "System"))
    window = MainWindow()
    for feature in FEATURES:
        window.features.append(feature(window))
    window.tools.addWidget(window.figures)
    return window
