"""Zoom, the docks, and light or dark."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication

from gui.gantt.span import ZOOM_STEP
from gui.main_window import MainWindow
from gui.preferences import recall, remember
from gui.theme import APPEARANCES, apply_theme
from gui.widgets import action

if TYPE_CHECKING:
    from gui.desk import Desk


def _go_to_chart(desk: "Desk") -> None:
    desk.show_chart()
    desk.gantt.setFocus()


class Viewing(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._menu = window.menus["View"]
        self._appearances = self._menu.addMenu("&Appearance")
        group = QActionGroup(self)
        for name in APPEARANCES:
            choice = action(group, f"&{name}", partial(self.set_appearance, name))
            choice.setCheckable(True)
            choice.setChecked(name == recall("appearance", "System"))
            group.addAction(choice)
        self._appearances.addActions(group.actions())
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        window.desk_built.connect(self._furnish)

    def set_appearance(self, name: str) -> None:
        remember("appearance", name)
        apply_theme(name)

    def _follow_system(self) -> None:
        apply_theme(recall("appearance", "System"))

    def _furnish(self, desk: "Desk") -> None:
        span, window = desk.gantt.span, self._window
        zooms = [
            action(self, "Zoom &in", lambda: span.zoom(ZOOM_STEP), "+", "zoom-in"),
            action(self, "Zoom &out", lambda: span.zoom(1 / ZOOM_STEP), "-", "zoom-out"),
            action(self, "&Fit the whole plan", span.fit, "Ctrl+0", "fit"),
        ]
        zooms[0].setShortcuts([QKeySequence(keys) for keys in ("+", "=", "Ctrl+=")])
        chart = action(self, "&Gantt chart", partial(_go_to_chart, desk), "Ctrl+G")
        turns = [
            action(self, "&Next page", partial(desk.turn_page, 1), "Ctrl+PgDown"),
            action(self, "Pre&vious page", partial(desk.turn_page, -1), "Ctrl+PgUp"),
        ]
        desk.gantt.tools.addActions(zooms)
        desk.gantt.menu.addActions(zooms)
        usual, last = desk.saveState(), self._appearances.menuAction()
        reset = action(self, "&Reset the layout", lambda: desk.restoreState(usual))
        for section in ([chart, *turns], zooms, [*(dock.toggleViewAction() for dock in desk.docks.values()), reset]):
            self._menu.insertActions(last, section)
            self._menu.insertSeparator(last)
        window.enable_when(lambda: window.document.shown and desk.gantt.isVisible(), *zooms)
        window.enable_when(lambda: window.document.project, chart, reset, *turns)
        window.document.project_changed.connect(window.refresh_actions)
        desk.navigator.page_wanted.connect(window.refresh_actions)
        desk.plan.tabs.currentChanged.connect(window.refresh_actions)
