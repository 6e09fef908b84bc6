"""The assistant's dialog. Nothing changes until Import is pressed."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QTreeWidgetItem, QWidget

from core.files import FileError
from core.planning.new_products import made_products, new_products
from core.plant import TABLES, PlantType, words
from core.plant.schema import plant_type_of
from core.sheets import ImportMapping, Merge, Question, Source
from gui.assistant.findings_view import ProblemList, Questions
from gui.assistant.new_products import ask_models
from gui.assistant.sheet_view import SheetView
from gui.assistant.trial import Trial
from gui.background import Background
from gui.document import Document
from gui.prompts.files import choose_target
from gui.prompts.messages import tell_failure
from gui.widgets import Choice, FlatList, column, label, row, set_role

Role = QDialogButtonBox.ButtonRole
_MERGES = {
    Merge.REPLACE: "Replace the rows of the same tables",
    Merge.UPDATE: "Update rows of the same name, add the rest",
    Merge.ADD: "Add every row",
}


class ImportAssistant(QDialog):
    imported = Signal(Trial)
    """Import was pressed. The trial is saved in the open project, unless `as_new_project` is set."""

    def __init__(self, parent: QWidget, document: Document, name: str, source: Source, mapping: ImportMapping) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._name, self._source, self._mapping = document, name, source, mapping
        self.as_new_project = document.project is None
        self.trial: Trial | None = None
        self.background = Background(self)
        self._saving = False
        self.merge = Choice("What to do with the rows", self._pick_merge)
        apart = [(None, "Start a new project from it")] if source.path else []
        self.merge.offer([*_MERGES.items(), *apart], mapping.merge)
        self.plant_type = Choice("Plant type", lambda chosen: self._use(replace(self._mapping, plant_type=chosen)))
        self.sheets, self.sheet = FlatList("Sheets", 2), SheetView()
        self.questions, self.problems = Questions(), ProblemList()
        self.summary = label(wrap=True)
        self.import_button = QPushButton("Import", default=True)
        self._forget = QPushButton("&Forget corrections", autoDefault=False)
        self._models: Mapping[str, str | None] = {}
        self._add_products = QPushButton("Add the &new products…", autoDefault=False)
        self._add_products.clicked.connect(self._ask_models)
        self._lay_out(is_remembered=bool(source.path and (mapping.sheets or mapping.encoding)))
        self.sheets.currentItemChanged.connect(self._show_sheet)
        self.sheet.sheet_corrected.connect(self._correct_sheet)
        self.sheet.column_corrected.connect(self._correct_column)
        self.questions.answered.connect(self._answer)
        self.problems.place_wanted.connect(self._go_to)
        self._forget.clicked.connect(self._start_afresh)
        self.background.failed.connect(self._fail)
        document.tables_changed.connect(self._read)

    def begin(self, trial: Trial | None = None) -> None:
        """Opens the dialog, on a first reading if there is one already."""
        self.open()
        if trial:
            self._take(self._request(), trial)
        else:
            self._read()

    def accept(self) -> None:
        """A large file takes a while to save, and the dialog stays until it has, so that no edit comes between."""
        trial, project, scenario = self.trial, self._document.project, self._document.scenario
        if trial is None or not trial.is_read or self.background.busy:
            return
        if self.as_new_project or project is None:
            self._finish(trial)
            return
        self._saving = True
        self._wait("Saving…")
        save = partial(project.change, f"Import {self._name}", scenario, tables=trial.imported.tables)
        self.background.start(save, lambda _: self._finish(trial))

    def reject(self) -> None:
        if not self._saving:
            self._document.tables_changed.disconnect(self._read)
            super().reject()
            self.background.finish()

    def _lay_out(self, is_remembered: bool) -> None:
        buttons, save = QDialogButtonBox(), QPushButton("&Save mapping…", autoDefault=False)
        save.setToolTip("Saves these corrections in a file, for --mapping on the command line.")
        save.clicked.connect(self._save_mapping)
        set_role(self.import_button, "primary")
        buttons.addButton(self.import_button, Role.AcceptRole)
        buttons.addButton(QPushButton("Cancel", autoDefault=False), Role.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        advice = (
            "It is read as you corrected it last time."
            if is_remembered
            else "If anything is guessed wrong, correct it in its drop-down list."
        )
        title = column(label(f"Import {self._name}", "heading", wrap=True), label(advice, "muted"), spacing=2)
        self.sheets.setFixedWidth(220)
        head, body = row(title, self.plant_type, self.merge, spacing=12), row(self.sheets, self.sheet, spacing=12)
        head.setStretchFactor(title, 1)
        foot = row(save, self._forget, None, self._add_products, buttons, spacing=6)
        self.setLayout(
            page := column(head, body, self.questions, self.problems, self.summary, foot, margin=16, spacing=10)
        )
        page.setStretchFactor(body, 1)
        for button in (save, self._forget):
            button.setVisible(self._source.path is not None)
        self.merge.setVisible(not self.as_new_project)
        self.plant_type.hide()
        self._add_products.hide()
        self.plant_type.setToolTip("Guessed from the tables. It can be changed later, in Settings.")
        self.resize(QSize(1080, 640).boundedTo(self.screen().availableSize() * 0.9))
        self.import_button.setFocus()

    def _request(self) -> tuple[Any, ...]:
        return self._source, self._mapping, None if self.as_new_project else self._document.tables, self._models

    def _read(self) -> None:
        """One reading at a time; corrections made meanwhile are caught by the next."""
        self._wait("Reading…")
        if not self.background.busy:
            request = self._request()
            self.background.start(partial(Trial.of, *request), partial(self._take, request))

    def _wait(self, note: str) -> None:
        self.summary.setText(note)
        set_role(self.summary, "muted")

    def _take(self, request: tuple[Any, ...], trial: Trial) -> None:
        if not self.isVisible():
            return
        if any(was is not now for was, now in zip(request, self._request(), strict=True)):
            self._read()
            return
        self.trial, self._mapping = trial, trial.imported.mapping
        self._list_sheets(trial)
        self.plant_type.offer(((each, f"A {each} plant") for each in PlantType), plant_type_of(trial.imported.tables))
        self.plant_type.setVisible(self.as_new_project and trial.is_type_open)
        asked = tuple(question.text for question in trial.imported.questions)
        self.questions.ask(trial.imported.questions)
        self.problems.set_problems([problem for problem in trial.problems if not problem.message.startswith(asked)])
        self._forget.setEnabled(bool(self._mapping.sheets or self._mapping.encoding))
        can_add = not self.as_new_project and made_products(self._document.tables)
        self._add_products.setVisible(bool(can_add and self._unmade() and trial.problems))
        self._judge(trial)

    def _ask_models(self) -> None:
        def add(models: Mapping[str, str | None]) -> None:
            self._models = {**self._models, **models}
            self._read()

        ask_models(self, self._document.tables, self._unmade(), add)

    def _unmade(self) -> list[str]:
        ordered = new_products(self.trial.imported.tables) if self.trial else []
        return [name for name in ordered if name not in self._models]

    def _judge(self, trial: Trial) -> None:
        count = words.counted(trial.errors, "problem")
        can_mend = trial.is_read and not self._mapping.expected
        if trial.errors and not can_mend:
            self.summary.setText(f"{count}. Answer or correct above, or mend the file and import it again.")
        elif trial.errors:
            self.summary.setText(f"{trial.summary} This leaves {count}, to mend in the file or in the tables here.")
        else:
            self.summary.setText(trial.summary)
        set_role(self.summary, "error" if trial.errors else "strong")
        self.import_button.setText("Import and mend here" if trial.errors and can_mend else "Import")
        self.import_button.setEnabled(can_mend or not trial.errors)

    def _list_sheets(self, trial: Trial) -> None:
        for at, sheet in enumerate(trial.imported.sheets):
            if (item := self.sheets.topLevelItem(at)) is None:
                self.sheets.addTopLevelItem(item := QTreeWidgetItem([sheet.name]))
            item.setText(1, TABLES[sheet.table].title if sheet.table else "Left out")
        self.sheets.setColumnWidth(0, 120)
        self.sheets.setVisible(len(trial.imported.sheets) > 1)
        if self.sheets.currentItem() is None:
            names = [sheet.name for sheet in trial.imported.sheets]
            asked = [question.sheet for question in trial.imported.questions]
            holding_orders = [sheet.name for sheet in trial.imported.sheets if sheet.table == "orders"]
            self._select(names.index([*asked, *holding_orders, *names][0]))
        self._show_sheet()

    def _select(self, at: int) -> None:
        self.sheets.setCurrentIndex(self.sheets.model().index(at, 0))

    def _show_sheet(self) -> None:
        if self.trial:
            self.sheet.show_sheet(self.trial.imported.sheets[self.sheets.currentIndex().row()], self._mapping)

    def _go_to(self, place: str) -> None:
        for at, sheet in enumerate(each for each in self._source.sheets if each.rows):
            if place == sheet.label or place.startswith((f"{sheet.label}!", f"{sheet.label}, row ")):
                self._select(at)
                self.sheet.go_to(place.rpartition("!")[2])

    def _use(self, mapping: ImportMapping) -> None:
        self._mapping = mapping
        self._read()

    def _correct_sheet(self, name: str, choices: dict[str, Any]) -> None:
        self._use(self._mapping.with_sheet(name, **choices))

    def _correct_column(self, sheet: str, key: str, choices: dict[str, Any]) -> None:
        self._use(self._mapping.with_column(sheet, key, **choices))

    def _answer(self, question: Question, value: Any) -> None:
        self._use(self._mapping.answered(question, value))

    def _pick_merge(self, merge: Merge | None) -> None:
        self.as_new_project = merge is None
        self._use(replace(self._mapping, merge=merge or Merge.REPLACE))

    def _start_afresh(self) -> None:
        self.questions.clear()
        self._models = {}
        self._use(ImportMapping(merge=self._mapping.merge, expected=self._mapping.expected))

    def _save_mapping(self) -> None:
        stem = f"{Path(self._name).stem} mapping"
        if path := choose_target(self, "Save the mapping", stem, "Import mapping", ".json"):
            try:
                is_guessed = self.plant_type.isVisible()
                replace(self._mapping, plant_type=self.plant_type.value if is_guessed else None).save(path)
            except FileError as error:
                tell_failure(self, error)

    def _fail(self, error: Exception) -> None:
        if self._saving and self.trial:
            self._judge(self.trial)
        else:
            self.trial = None
            self._wait("The file could not be read in this way.")
        self._saving = False
        tell_failure(self, error)

    def _finish(self, trial: Trial) -> None:
        self._document.tables_changed.disconnect(self._read)
        super().accept()
        self._document.refresh()
        self.imported.emit(trial)
