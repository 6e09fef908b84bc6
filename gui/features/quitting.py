"""Quit, which is last in its menu."""

from PySide6.QtCore import QObject

from gui.main_window import MainWindow
from gui.widgets import action


class Quitting(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        window.menus["File"].addAction(action(self, "&Quit", window.close, "Ctrl+Q"))
