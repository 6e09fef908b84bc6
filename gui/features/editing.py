"""Undo, redo, and the clipboard."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from gui.formats import menu_text, tooltip
from gui.main_window import MainWindow
from gui.widgets import action

Key = QKeySequence.StandardKey


class Editing(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._document = document = window.document
        self.undo_action = action(self, "&Undo", self._undo, Key.Undo, "undo")
        self.redo_action = action(self, "&Redo", self._redo, "Ctrl+Y", "redo")
        self.redo_action.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        clipboard = [
            action(self, text, partial(_pass_to_focus, method), key)
            for text, method, key in (
                ("Cu&t", "cut", Key.Cut),
                ("&Copy", "copy", Key.Copy),
                ("&Paste", "paste", Key.Paste),
            )
        ]
        menu = window.menus["Edit"]
        menu.addActions([self.undo_action, self.redo_action])
        menu.addSeparator()
        find = action(self, "&Find…", self._find, Key.Find, "find")
        menu.addActions([*clipboard, find])
        window.tools.addActions([self.undo_action, self.redo_action])
        window.tools.addSeparator()
        window.enable_when(lambda: document.project and document.project.undo_label, self.undo_action)
        window.enable_when(lambda: document.project and document.project.redo_label, self.redo_action)
        window.enable_when(lambda: document.project, *clipboard, find)
        window.desk_built.connect(lambda desk: desk.gantt.tools.addAction(find))
        document.history_changed.connect(self._name_steps)

    def _find(self) -> None:
        if self._window.desk:
            self._window.desk.start_search()

    def _undo(self) -> None:
        self._window.say(self.undo_action.iconText().replace("Undo", "Undone", 1))
        self._document.undo()

    def _redo(self) -> None:
        self._window.say(self.redo_action.iconText().replace("Redo", "Redone", 1))
        self._document.redo()

    def _name_steps(self) -> None:
        project = self._document.project
        labels = (project.undo_label, project.redo_label) if project else (None, None)
        for each, verb, label in zip((self.undo_action, self.redo_action), ("Undo", "Redo"), labels, strict=True):
            each.setText(f"&{verb}: {menu_text(label)}" if label else f"&{verb}")
            each.setToolTip(tooltip(f"{verb}: {label}" if label else verb))


def _pass_to_focus(method: str) -> None:
    """Grids and text fields have `cut`, `copy` and `paste`, as far as they can do them."""
    if do := getattr(QApplication.focusWidget(), method, None):
        do()
