"""Saying what matters most: on time first, balanced, or the fewest changeovers."""

from functools import partial

from PySide6.QtCore import QObject

from core.planning.presets import PRESETS, Preset, has_presets, preset_of, with_preset
from gui.main_window import MainWindow
from gui.widgets import action


class Aiming(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        menu = window.menus["Plan"].addMenu("What &matters most")
        self._actions = {each: action(self, each.title, partial(self._choose, each)) for each in PRESETS.values()}
        for preset, choice in self._actions.items():
            choice.setCheckable(True)
            choice.setStatusTip(preset.help)
            menu.addAction(choice)
        menu.aboutToShow.connect(self._tick)
        window.enable_when(lambda: self._document.project and has_presets(self._document.tables), menu.menuAction())

    def _tick(self) -> None:
        current = preset_of(self._document.tables)
        for preset, choice in self._actions.items():
            choice.setChecked(preset is current)

    def _choose(self, preset: Preset) -> None:
        self._window.commit_typing()
        if self._document.change(preset.title, tables=with_preset(self._document.tables, preset)):
            self._window.say(f"{preset.title}: its costs are under Settings and Priorities. Solve plans by them.")
