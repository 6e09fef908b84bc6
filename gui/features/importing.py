"""Bringing in a workbook, a folder of CSV files or an example."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from core.plant import InputError, Problem, Tables, inspect_tables, words
from core.plant.schema import setting_of, spell
from core.sheets import Imported, read_tables
from gui.dialogs.messages import choose_file, choose_folder, tell
from gui.features.projects import Projects
from gui.main_window import MainWindow
from gui.widgets import action
from resources import Example

WORKBOOKS = "Workbooks (*.xlsx *.xlsm *.xls *.ods);;All files (*)"


class Importing(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.workbook_action = action(self, "&Import a workbook…", self._choose_workbook, "Ctrl+I", "import")
        self.folder_action = action(self, "Import a &folder of CSV files…", self._choose_folder)
        window.menus["File"].addActions([self.workbook_action, self.folder_action])
        window.menus["File"].addSeparator()
        window.add_tool(self.workbook_action, "Import")
        window.start_page.offer(self.workbook_action, "import", "Units, products, routes and orders from Excel.")
        window.start_page.example_wanted.connect(self.open_example)

    def open_example(self, example: Example) -> None:
        self._read(example.folder, partial(self._window.feature(Projects).create, example.title))

    def import_path(self, path: Path) -> None:
        """Into the open project as one undo step, or else as a new project."""
        self._read(path, partial(self._take, path))

    def _choose_workbook(self) -> None:
        if path := choose_file(self._window, "Import a workbook", WORKBOOKS):
            self.import_path(path)

    def _choose_folder(self) -> None:
        if path := choose_folder(self._window, "Import a folder of CSV files"):
            self.import_path(path)

    def _read(self, path: Path, take: Callable[[Tables], None]) -> None:
        def work() -> tuple[Imported, list[Problem]]:
            imported = read_tables(path)
            return imported, list(imported.located(inspect_tables(imported.tables).problems))

        def failed(error: Exception) -> None:
            if isinstance(error, InputError):
                tell(
                    self._window,
                    f"{path.name} cannot be imported",
                    "Nothing has been changed.",
                    [*map(str, error.problems)],
                )
            else:
                self._window.report_failure(error)

        self._window.background.start(
            work, lambda read: self._judge(path, *read, take), f"Reading {path.name}…", failed
        )

    def _judge(self, path: Path, imported: Imported, found: list[Problem], take: Callable[[Tables], None]) -> None:
        problems = sorted([*imported.problems, *found], key=lambda problem: problem.warning)
        if errors := sum(not problem.warning for problem in problems):
            # What could not be read is not in the tables, so it could be neither seen nor mended here.
            mendable = all(problem.warning for problem in imported.problems)
            heading = f"{path.name} has {words.counted(errors, 'problem')}"
            advice = "Nothing has been changed. Mend the file and import it again"
            advice += ", or import it as it is and mend the marked cells here." if mendable else "."
            message = tell(
                self._window, heading, advice, [*map(str, problems)], "Import and mend here" if mendable else ""
            )
            message.accepted.connect(lambda: take(imported.tables))
            return
        take(imported.tables)
        if imported.problems:
            tell(
                self._window, f"{path.name} is imported", "Please check these remarks.", [*map(str, imported.problems)]
            )

    def _take(self, path: Path, tables: Tables) -> None:
        window = self._window
        if window.document.project is None:
            window.feature(Projects).create(spell(setting_of(tables, "name")) or path.stem, tables)
        elif window.document.change(f"Import {path.name}", tables=tables):
            window.say(f"The tables are now those of {path.name}. Undo brings back the old ones.")
