"""Starting, opening, copying, restoring and closing projects."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from core.plant import Problem, Tables
from core.project import SUFFIX, Backup, DamagedProjectError, Project, backups_of, restore
from core.sheets.formats import WORKBOOK_SUFFIXES
from gui import preferences
from gui.dialogs.new_plant import NewPlantDialog
from gui.dialogs.restore import RestoreDialog
from gui.dialogs.topics import TopicsDialog
from gui.features.recovering import offer_checkpoints
from gui.file_names import new_project_path
from gui.formats import menu_text
from gui.main_window import MainWindow
from gui.prompts.files import choose_file, choose_target
from gui.prompts.messages import tell
from gui.tables.scope import Scope
from gui.widgets import action

Key = QKeySequence.StandardKey
_OPENABLE = f"Projects and workbooks (*{SUFFIX} *{' *'.join(WORKBOOK_SUFFIXES)})"


class Projects(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._loading = False
        menu = window.menus["File"]
        self.new_action = action(self, "&New plant…", self.new_plant, Key.New, "new")
        self.open_action = action(self, "&Open…", self._choose, Key.Open, "open")
        self.save_as_action = action(self, "Save &as…", self._save_as, "Ctrl+Shift+S")
        self.restore_action = action(self, "Re&store a backup…", self._choose_backup)
        self.topics_action = action(self, "Tables and co&lumns…", lambda: TopicsDialog(window, window.document).open())
        save = action(self, "Save", lambda: window.say("Every change is saved as you make it."), Key.Save)
        close = action(self, "&Close project", lambda: window.show_project(None), "Ctrl+W")
        menu.addActions([self.new_action, self.open_action])
        self._recent = menu.addMenu("Open &recent")
        menu.addActions([self.save_as_action, self.restore_action, close])
        menu.addSeparator()
        menu.aboutToShow.connect(self._list_recent)
        window.menus["Edit"].addSeparator()
        window.menus["Edit"].addAction(self.topics_action)
        window.addAction(save)
        window.enable_when(
            lambda: window.document.project, self.save_as_action, self.restore_action, self.topics_action, save, close
        )
        window.start_page.offer(self.new_action, "new", "Answer a few questions, then type or paste your plant.")
        window.start_page.offer(self.open_action, "open", "A project that you worked on before.")
        window.start_page.path_wanted.connect(self.open)

    def open(self, path: Path) -> None:
        current = self._window.document.project
        if current is None or current.path.resolve() != path.resolve():
            self._load(partial(Project.open, path), f"Opening {path.name}…", path=path)

    def create(self, title: str, tables: Tables, then: Callable[[], object] | None = None) -> None:
        """Open a new project, kept in the user's documents. `then` is called once it is on the desk."""
        self.create_with(title, lambda path: Project.create(path, tables), then)

    def create_with(
        self, title: str, create: Callable[[Path], Project], then: Callable[[], object] | None = None
    ) -> None:
        self._load(lambda: create(new_project_path(title)), f"Opening {title}…", then)

    def new_plant(self) -> None:
        dialog = NewPlantDialog(self._window)
        dialog.accepted.connect(
            lambda: self.create(dialog.title, dialog.tables(), partial(self._begin_typing, dialog.topics.left_out))
        )
        dialog.open()

    def _begin_typing(self, left_out: frozenset[str]) -> None:
        Scope.of(self._window.document).leave_out(left_out)
        if desk := self._window.desk:
            desk.show_cell(Problem("", "units"))

    def _load(
        self, get: Callable[[], Project], note: str, then: Callable[[], object] | None = None, path: Path | None = None
    ) -> None:
        """One at a time, so that a double click makes one project. `path` is where to look for backups."""

        def done(project: Project) -> None:
            self._loading = False
            self._window.show_project(project)
            offer_checkpoints(self._window)
            if then:
                then()

        def failed(error: Exception) -> None:
            self._loading = False
            if path and isinstance(error, DamagedProjectError):
                self._offer_backups(path, f"{path.name} is damaged, or is not a Batchwright project")
            else:
                self._window.report_failure(error)

        if not self._loading:
            self._loading = True
            self._window.background.start(get, done, note, failed)

    def _choose(self) -> None:
        folder = next((path.parent for path in preferences.recent_projects()), None)
        if path := choose_file(self._window, "Open a project or workbook", _OPENABLE, folder):
            self._window.path_given.emit(path)

    def _save_as(self) -> None:
        window, project = self._window, self._window.document.project
        window.commit_typing()
        target = choose_target(window, "Save the project as", window.document.title, "Batchwright project", SUFFIX)
        if project and target:
            window.background.start(lambda: project.save_as(target), lambda _: self._moved(target), "Saving…")

    def _moved(self, path: Path) -> None:
        preferences.remember_project(path)
        self._window.document.refresh()
        self._window.say(f"You are now working in {path}.")

    def _choose_backup(self) -> None:
        if project := self._window.document.project:
            self._offer_backups(project.path, f"Backups of {project.path.stem}")

    def _offer_backups(self, path: Path, heading: str) -> None:
        if backups := backups_of(path):
            dialog = RestoreDialog(self._window, heading, backups)
            dialog.accepted.connect(lambda: self._restore(dialog.backup, path))
            dialog.open()
        else:
            tell(self._window, heading, f"There is no backup beside {path.name}. The file has not been touched.")

    def _restore(self, backup: Backup, path: Path) -> None:
        def restored() -> Project:
            restore(backup, path)
            return Project.open(path)

        if (project := self._window.document.project) and project.path == path:
            project.keep_backup(backup)
            self._window.show_project(None)
        self._load(restored, f"Restoring {path.name}…", lambda: self._window.say("The backup is restored."))

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_projects():
            self._recent.addAction(action(self._recent, menu_text(path.stem), partial(self.open, path)))
        self._recent.setEnabled(not self._recent.isEmpty())
