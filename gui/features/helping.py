"""The Help menu."""

from PySide6.QtCore import QObject

from core.version import VERSION
from gui.dialogs.messages import tell
from gui.main_window import MainWindow
from gui.widgets import action
from resources import examples


class Helping(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        window.menus["Help"].addAction(action(self, "&About Batchwright", self._about))

    def _about(self) -> None:
        sources = [f"{example.title}. {example.source}\n" for example in examples()]
        text = "An offline scheduler for process plants. The examples come from these sources."
        tell(self._window, f"Batchwright {VERSION}", text, sources)
