"""Starting, opening, copying and closing projects."""

from datetime import date, datetime, time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from core.files import FileError
from core.plant import Cell, PlantType, Tables
from core.project import SUFFIX, Project
from gui import preferences
from gui.dialogs.messages import choose_file, choose_target
from gui.formats import menu_text
from gui.main_window import MainWindow
from gui.widgets import action

Key = QKeySequence.StandardKey


class Projects(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        menu = window.menus["File"]
        self.new_action = action(self, "&New plant", self.new_plant, Key.New, "new")
        self.open_action = action(self, "&Open…", self._choose, Key.Open, "open")
        self.save_as_action = action(self, "Save &as…", self._save_as, "Ctrl+Shift+S")
        save = action(self, "Save", lambda: window.say("Every change is saved as you make it."), Key.Save)
        close = action(self, "&Close project", lambda: window.show_project(None), "Ctrl+W")
        menu.addActions([self.new_action, self.open_action])
        self._recent = menu.addMenu("Open &recent")
        menu.addActions([self.save_as_action, close])
        menu.addSeparator()
        menu.aboutToShow.connect(self._list_recent)
        window.addAction(save)
        window.enable_when(lambda: window.document.project, self.save_as_action, save, close)
        window.start_page.offer(self.open_action, "open", "A project that you worked on before.")
        window.start_page.offer(self.new_action, "new", "Type or paste a plant into empty tables.")
        window.start_page.path_wanted.connect(self.open)

    def open(self, path: Path) -> None:
        current = self._window.document.project
        if current is None or current.path.resolve() != path.resolve():
            try:
                self._window.show_project(Project.open(path))
            except FileError as error:
                self._window.report_failure(error)

    def create(self, title: str, tables: Tables) -> None:
        """Open a new project, kept in the user's documents."""
        try:
            self._window.show_project(Project.create(preferences.new_project_path(title), tables))
        except FileError as error:
            self._window.report_failure(error)

    def new_plant(self) -> None:
        settings: dict[str, Cell] = {
            "name": "New plant",
            "start": datetime.combine(date.today(), time()),
            "plant_type": str(PlantType.STAGES),
        }
        self.create("New plant", {"settings": [{"setting": name, "value": cell} for name, cell in settings.items()]})
        if self._window.desk:
            self._window.desk.show_page("settings")

    def _choose(self) -> None:
        folder = next((path.parent for path in preferences.recent_projects()), None)
        if path := choose_file(self._window, "Open a project", f"Batchwright projects (*{SUFFIX})", folder):
            self.open(path)

    def _save_as(self) -> None:
        window = self._window
        target = choose_target(window, "Save the project as", window.document.title, "Batchwright project", SUFFIX)
        if target and window.document.perform(lambda project: project.save_as(target)):
            preferences.remember_project(target)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_projects():
            self._recent.addAction(action(self._recent, menu_text(path.stem), partial(self.open, path)))
        self._recent.setEnabled(not self._recent.isEmpty())
