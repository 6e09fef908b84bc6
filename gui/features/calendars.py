"""The page of shifts and holidays."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gui.main_window import MainWindow

if TYPE_CHECKING:
    from gui.desk import Desk

CALENDAR = "calendar"


class Calendars(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        window.desk_built.connect(self._furnish)

    def _furnish(self, desk: "Desk") -> None:
        desk.add_page(CALENDAR, "Calendar", "calendar", self._page)

    def _page(self) -> QWidget:
        from gui.panels.calendar_page import CalendarPage

        return CalendarPage(self._window.document, self._window.report_failure)
