"""Bringing in a workbook, a single table, a folder of CSV files or an example."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from core.planning.presets import preset_of
from core.plant import InputError, Tables, words
from core.plant.schema import plant_type_of, setting_of, spell
from core.project import SUFFIX, Project
from core.sheets import ImportMapping, Source, read_tables
from core.sheets.refreshing import Feed, Refreshed, refresh
from gui import preferences
from gui.assistant.dialog import ImportAssistant
from gui.assistant.trial import Trial
from gui.features.projects import Projects
from gui.main_window import MainWindow
from gui.prompts.files import WORKBOOKS, choose_file, choose_folder
from gui.prompts.messages import tell
from gui.widgets import action
from resources import Example


class Importing(QObject):
    def __init__(self, window: MainWindow, projects: Projects) -> None:
        super().__init__(window)
        self._window, self._projects = window, projects
        self.workbook_action = action(self, "&Import a workbook…", self._choose_workbook, "Ctrl+I", "import")
        self.folder_action = action(self, "Import a &folder of CSV files…", self._choose_folder)
        self.refresh_action = action(self, "Refres&h from the same files", self.refresh, "Ctrl+Shift+I")
        window.menus["File"].addActions([self.workbook_action, self.folder_action, self.refresh_action])
        window.menus["File"].addSeparator()
        window.add_tool(self.workbook_action, "Import")
        window.enable_when(lambda: window.document.project, self.refresh_action)
        window.start_page.offer(self.workbook_action, "import", "Units, products, routes and orders from Excel.")
        window.start_page.example_wanted.connect(self.open_example)
        window.path_given.connect(self._take)

    def open_example(self, example: Example) -> None:
        def create(path: Path) -> Project:
            tables = read_tables(example.folder).tables
            scenarios = {folder.name: read_tables(folder, existing=tables).tables for folder in example.scenarios}
            return Project.create(path, tables, scenarios)

        self._projects.create_with(example.title, create)

    def import_path(self, path: Path, mapping: ImportMapping | None = None) -> None:
        """Into the open project as one undo step, or else as a new project."""
        self._window.commit_typing()
        document, known = self._window.document, preferences.known_files()
        existing = document.tables if document.project else None

        def read() -> tuple[Source, Trial]:
            source = Source.open(path)
            return source, Trial.of(source, mapping or known.mapping_for(source), existing)

        self._window.background.start(
            read,
            lambda outcome: self._offer(path, existing, *outcome),
            f"Reading {path.name}…",
            partial(self._refuse, path.name),
        )

    def refresh(self) -> None:
        """In one undo step. A file that raises a new doubt goes to the assistant instead."""
        self._window.commit_typing()
        document = self._window.document
        feeds, tables, project = document.feeds().latest(), document.tables, document.project
        if not feeds.of_tables:
            self._import_again()
            return
        names = words.listing(feed.path.name for feed in feeds.of_tables)

        def take(refreshed: Refreshed) -> None:
            if document.project is not project:
                return
            if document.tables is not tables:  # edited meanwhile
                self.refresh()
            elif refreshed.doubtful:
                self.import_path(refreshed.doubtful[0].path, refreshed.doubtful[0].mapping)
            elif refreshed.tables == tables or document.change("Refresh", tables=refreshed.tables):
                document.keep_feeds(refreshed.feeds)
                self._window.say(f"Read {names}. {refreshed.summary}")

        self._window.background.start(
            partial(refresh, feeds, tables), take, f"Reading {names}…", partial(self._refuse, names)
        )

    def _take(self, path: Path) -> None:
        if path.suffix.lower() == SUFFIX:
            self._projects.open(path)
        else:
            self.import_path(path)

    def _choose_workbook(self) -> None:
        if path := choose_file(self._window, "Import a workbook", WORKBOOKS):
            self.import_path(path)

    def _choose_folder(self) -> None:
        if path := choose_folder(self._window, "Import a folder of CSV files"):
            self.import_path(path)

    def _import_again(self) -> None:
        """Older projects know only the name of their last file."""
        if (project := self._window.document.project) and (name := project.recall("last import")):
            self.import_path(Path(name))
        else:
            self._choose_workbook()

    def _refuse(self, name: str, error: Exception) -> None:
        if isinstance(error, InputError):
            lines = [*map(str, error.problems)]
            tell(self._window, f"{name} cannot be imported", "Nothing has been changed.", lines)
        else:
            self._window.report_failure(error)

    def _offer(self, path: Path, existing: Tables | None, source: Source, trial: Trial) -> None:
        """A clean file that can overwrite nothing needs no second look."""
        document, mapping = self._window.document, trial.imported.mapping
        if document.project is None and existing is None and not trial.problems and mapping == ImportMapping():
            self._start_project(path, trial)
            return
        assistant = ImportAssistant(self._window, document, path.name, source, mapping)
        assistant.imported.connect(lambda taken: self._conclude(path, taken, assistant.as_new_project))
        assistant.begin(trial if existing is (document.tables if document.project else None) else None)

    def _conclude(self, path: Path, trial: Trial, as_new_project: bool) -> None:
        preferences.remember_import(trial.imported)
        if as_new_project:
            self._start_project(path, trial)
        else:
            self._note_source(path, trial)
            self._window.say(f"Imported {path.name}. {trial.summary} Undo takes it back.")

    def _start_project(self, path: Path, trial: Trial) -> None:
        tables = trial.imported.tables
        title = spell(setting_of(tables, "name")) or path.stem

        def opened() -> None:
            self._note_source(path, trial)
            notes = [f"It is taken for a {plant_type_of(tables)} plant."] * trial.is_type_open
            if preset := preset_of(tables):
                notes.append(f'The plant starts on "{preset.title}". Plan, What matters most changes that.')
            if notes:
                self._window.say(" ".join(notes))

        self._projects.create(title, tables, then=opened)

    def _note_source(self, path: Path, trial: Trial) -> None:
        document = self._window.document
        document.keep_feeds(document.feeds().including(Feed.of(path, trial.source, trial.imported)))
