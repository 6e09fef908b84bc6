"""Writing a file for the user: asking where, and writing it off the main thread."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui.background import Background
from gui.prompts.files import choose_target

_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV file", ".pdf": "PDF document", ".png": "PNG picture"}


class Exports(QObject):
    written = Signal(Path)

    def __init__(self, window: QWidget, background: Background) -> None:
        super().__init__(window)
        self._window, self._background = window, background

    def save(self, title: str, stem: str, write: Callable[[Path], object], suffix: str = ".xlsx") -> bool:
        """Says whether a place was chosen."""
        if path := choose_target(self._window, title, stem, _KINDS[suffix], suffix):
            self._background.start(lambda: write(path), lambda _: self.written.emit(path), f"Writing {path.name}…")
        return path is not None
