"""Writing the plan, the plant and a blank template as workbooks, printing, and reading an edited plan back."""

from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, QUrl

from core.planning.comparing import moved_runs
from core.plant import PlantType, words
from core.rules import Review, check
from core.sheets import write_tables, write_template
from core.sheets.export import read_plan, write_csv, write_plan
from gui.floor_columns import picked_titles
from gui.main_window import MainWindow
from gui.outside import open_outside
from gui.prompts.files import WORKBOOKS, choose_file
from gui.prompts.messages import tell
from gui.shown import Shown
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
        self.edited_action = action(self, "Read an e&dited plan back…", self._read_back)
        menu.addActions([self.plan_action, self.edited_action])
        for_erp = menu.addMenu("Export the plan as CS&V")
        for_erp.addAction(action(self, "One row per &run…", partial(self._export_csv, "run")))
        for_erp.addAction(action(self, "One row per &order…", partial(self._export_csv, "order")))
        menu.addAction(self.plant_action)
        self.templates = menu.addMenu("Save a &blank template")
        for plant_type in PlantType:
            self.templates.addAction(
                action(self, f"For a {plant_type} plant…", partial(self._export_template, plant_type))
            )
        self.print_action = action(self, "&Print, or save as PDF or PNG…", self._print, "Ctrl+P", "print")
        menu.addActions([self.print_action, reopen])
        menu.addSeparator()
        window.add_tool(self.plan_action, "Export")
        window.tools.addAction(self.print_action)
        window.enable_when(lambda: document.shown, self.plan_action, self.print_action, for_erp.menuAction())
        window.enable_when(lambda: document.project, self.plant_action)
        window.enable_when(lambda: document.inspection.plant and document.solving is None, self.edited_action)
        window.enable_when(lambda: self._last, reopen)
        window.exports.written.connect(self._written)

    def _export_plan(self) -> None:
        document = self._window.document
        if shown := self._current_plan():
            columns = picked_titles(document, shown.review.plant)
            write = partial(write_plan, shown.review, bound=shown.bound, stale=shown.stale, columns=columns)
            self._window.exports.save("Export the plan", f"{document.title} plan", write)

    def _export_csv(self, per: Literal["run", "order"]) -> None:
        window = self._window
        if (shown := self._current_plan()) is None:
            return
        write = partial(write_csv, shown.review, per=per)
        save = partial(window.exports.save, "Export the plan", f"{window.document.title} {per}s", write, ".csv")
        if shown.review.valid and not shown.stale:
            save()
        else:
            heading = "The plan is out of date" if shown.review.valid else "The plan breaks rules"
            tell(window, heading, "A CSV file cannot say so to its reader.", (), "Export anyway").accepted.connect(save)

    def _current_plan(self) -> Shown | None:
        """With what is being typed taken in."""
        self._window.commit_typing()
        self._window.document.current_plant()
        return self._window.document.shown

    def _print(self) -> None:
        from gui.dialogs.printing import PrintDialog

        window = self._window
        if (shown := self._current_plan()) and window.desk:
            gantt = window.desk.gantt
            PrintDialog(window, shown, (gantt.span.start, gantt.span.end), gantt.by_family).open()

    def _read_back(self) -> None:
        window = self._window
        window.commit_typing()
        plant, scenario = window.document.current_plant(), window.document.scenario
        if plant and (path := choose_file(window, "Read an edited plan back", WORKBOOKS)):
            window.background.start(
                lambda: check(plant, read_plan(path, plant)),
                lambda review: self._take_back(path, scenario, review),
                f"Reading {path.name}…",
            )

    def _take_back(self, path: Path, scenario: int, review: Review) -> None:
        window, document = self._window, self._window.document
        if document.scenario != scenario:
            window.say(f"{path.name} was not taken in, because you have gone to another scenario.")
            return
        moved = moved_runs(document.plan.schedule.runs if document.plan else (), review.schedule.runs)
        if document.rearrange(f"Read {path.name} back", review):
            verdict = (
                "keeps all rules" if review.valid else f"has {words.counted(len(review.violations), 'broken rule')}"
            )
            text = f"{words.counted(len(moved.rows), 'run')} changed, and the plan {verdict}."
            lines = [*map(str, review.violations), *(f"{name}: {change}" for name, change, *_ in moved.rows)]
            tell(window, f"The plan is now that of {path.name}", text, lines)

    def _export_plant(self) -> None:
        self._window.commit_typing()
        self._window.exports.save(
            "Export the tables", self._window.document.title, partial(write_tables, self._window.document.tables)
        )

    def _export_template(self, plant_type: PlantType) -> None:
        self._window.exports.save(
            "Save a blank template", f"Template for {plant_type}", partial(write_template, plant_type)
        )

    def _written(self, path: Path) -> None:
        self._last = path
        self._window.refresh_actions()
        self._window.say(f"Saved {path}. To see it, choose File, Open the last export.")

    def _open_last(self) -> None:
        open_outside(QUrl.fromLocalFile(str(self._last)))
