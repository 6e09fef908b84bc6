"""Writing the plan, the plant and a blank template as workbooks."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices

from core.plant import PlantType
from core.sheets import write_tables, write_template
from core.sheets.export import write_plan
from gui.dialogs.messages import choose_target
from gui.main_window import MainWindow
from gui.widgets import action


class Exporting(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._last: Path | None = None
        document, menu = window.document, window.menus["File"]
        self.plan_action = action(self, "&Export the plan to Excel…", self._export_plan, "Ctrl+E", "export")
        self.plant_action = action(self, "Export the &tables to Excel…", self._export_plant)
        reopen = action(self, "Open the &last export", self._open_last, "Ctrl+Shift+E")
        menu.addActions([self.plan_action, self.plant_action])
        self.templates = menu.addMenu("Save a &blank template")
        for plant_type in PlantType:
            self.templates.addAction(
                action(self, f"For a {plant_type} plant…", partial(self._export_template, plant_type))
            )
        menu.addAction(reopen)
        menu.addSeparator()
        window.add_tool(self.plan_action, "Export")
        window.enable_when(lambda: document.shown, self.plan_action)
        window.enable_when(lambda: document.project, self.plant_action)
        window.enable_when(lambda: self._last, reopen)

    def export(self, title: str, stem: str, write: Callable[[Path], object]) -> None:
        """Ask where, and write a workbook there off the main thread."""
        if path := choose_target(self._window, title, stem, "Excel workbook", ".xlsx"):
            self._window.background.start(lambda: write(path), lambda _: self._written(path), f"Writing {path.name}…")

    def _export_plan(self) -> None:
        document = self._window.document
        self._window.commit_typing()
        document.current_plant()
        if shown := document.shown:
            write = partial(write_plan, shown.review, bound=shown.bound, stale=shown.stale)
            self.export("Export the plan", f"{document.title} plan", write)

    def _export_plant(self) -> None:
        self._window.commit_typing()
        self.export(
            "Export the tables", self._window.document.title, partial(write_tables, self._window.document.tables)
        )

    def _export_template(self, plant_type: PlantType) -> None:
        self.export("Save a blank template", f"Template for {plant_type}", partial(write_template, plant_type))

    def _written(self, path: Path) -> None:
        self._last = path
        self._window.refresh_actions()
        self._window.say(f"Saved {path}. To see it, choose File, Open the last export.")

    def _open_last(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._last)))
