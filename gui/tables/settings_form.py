"""The settings as a form, with only those of the plant type."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QScrollArea, QWidget

from core.planning.presets import PRESETS, Preset, has_presets, preset_of, with_preset
from core.plant import TABLES, Cell, Column, Kind, Row
from core.plant.schema import SETTINGS, choice_among, setting_named, setting_of, with_setting
from core.sheets.typing_in import parse_cell, show_cell
from gui.cell_text import text_to_edit, typing_style
from gui.document import Document
from gui.tables.scope import Scope
from gui.widgets import Choice, column, label, row, set_role


class _Entry:
    """One setting's line of the form."""

    def __init__(self, document: Document, setting: Column) -> None:
        self._document, self._setting = document, setting
        self.title, self.help = label(setting.title), label(role="muted", wrap=True)
        self.field: Choice | QLineEdit
        if setting.choices or setting.kind == Kind.FLAG:
            self.field = Choice(setting.title, self._store)
        else:
            self.field = line = QLineEdit()
            usual = setting.default if setting.kind != Kind.MOMENT else None
            line.setPlaceholderText(show_cell(setting, usual, typing_style()))
            line.editingFinished.connect(partial(self._take_text, line))
        self.field.setFixedWidth(220)
        self.title.setBuddy(self.field)

    def refresh(self) -> None:
        document, setting = self._document, self._setting
        cell, plant, rows = (
            setting_of(document.tables, setting.name),
            document.inspection.plant,
            document.tables.get("settings", ()),
        )
        if isinstance(self.field, Choice) and setting.kind == Kind.FLAG:
            self.field.offer([(False, "No"), (True, "Yes")], cell is True)
        elif isinstance(self.field, Choice):
            usual = getattr(plant.settings, setting.attribute) if plant else setting.default
            options = ((str(choice), choice.replace("_", " ").capitalize()) for choice in setting.choices)
            self.field.offer(options, choice_among(setting.choices, cell or usual))
        elif not self.field.isModified():
            self.field.setText(text_to_edit(setting, cell, typing_style()))
        own = {at for at, each in enumerate(rows) if setting_named(each.get("setting")) is setting}
        problems = [found for found in document.inspection.problems if found.table == "settings" and found.row in own]
        self.help.setText(" ".join(found.message for found in problems) or setting.help)
        set_role(self.help, "muted" if not problems else "warning" if problems[0].warning else "error")
        is_set = cell is not None and document.plant_type in setting.types
        is_shown = is_set or bool(problems) or Scope.of(document).wants(TABLES["settings"], setting)
        for widget in (self.title, self.field, self.help):
            widget.setVisible(is_shown)

    def _take_text(self, line: QLineEdit) -> None:
        if line.isModified():
            line.setModified(False)
            self._store(parse_cell(self._setting, line.text(), typing_style()) if line.text().strip() else None)

    def _store(self, cell: Cell) -> None:
        tables, name = self._document.tables, self._setting.name
        if cell != setting_of(tables, name):
            self._document.change(f"Change {self._setting.title.lower()}", tables=with_setting(tables, name, cell))


class _Aim:
    """The line that fills in the objective and the costs from a preset."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self.title, self.help = label("What matters most"), label(role="muted", wrap=True)
        self.field = Choice(self.title.text(), self._store)
        self.field.setFixedWidth(220)
        self.title.setBuddy(self.field)

    def refresh(self) -> None:
        current = preset_of(self._document.tables)
        own = [] if current else [(None, "As set below")]
        self.field.offer([*((preset, preset.title) for preset in PRESETS.values()), *own], current)
        self.help.setText(current.help if current else "Choose one to fill in the costs, which you can then edit.")
        for widget in (self.title, self.field, self.help):
            widget.setVisible(has_presets(self._document.tables))

    def _store(self, preset: Preset | None) -> None:
        if preset and preset is not preset_of(self._document.tables):
            self._document.change(preset.title, tables=with_preset(self._document.tables, preset))


class SettingsForm(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self._document = document
        self.entries = {name: _Entry(document, setting) for name, setting in SETTINGS.items()}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setColumnStretch(2, 1)
        self.aim = _Aim(document)
        lines: list[_Aim | _Entry] = list(self.entries.values())
        lines.insert(list(SETTINGS).index("objective"), self.aim)
        for line, entry in enumerate(lines):
            for place, widget in enumerate((entry.title, entry.field, entry.help)):
                grid.addWidget(widget, line, place, Qt.AlignmentFlag.AlignVCenter)
        self._tidy = QPushButton("Remove unknown, repeated and unused settings")
        self._tidy.clicked.connect(
            lambda: document.change("Remove settings", tables={**document.tables, "settings": self._usable()})
        )
        page, table = QWidget(), TABLES["settings"]
        page.setLayout(
            column(
                label(table.title, "heading"),
                label(table.help, "muted"),
                grid,
                row(self._tidy, None),
                None,
                margin=14,
                spacing=8,
            )
        )
        self.setWidget(page)
        document.inspected.connect(self._refresh)
        Scope.of(document).changed.connect(self._refresh)
        self._refresh()

    def go_to(self, position: int | None, _name: str | None) -> None:
        rows = self._document.tables.get("settings", ())
        setting = (
            setting_named(rows[position].get("setting")) if position is not None and position < len(rows) else None
        )
        if position is not None:
            target = self.entries[setting.name].field if setting else self._tidy
            target.setFocus()
            self.ensureWidgetVisible(target)

    def _usable(self) -> list[Row]:
        first: dict[str, Row] = {}
        for each in self._document.tables.get("settings", ()):
            if (setting := setting_named(each.get("setting"))) and self._document.plant_type in setting.types:
                first.setdefault(setting.name, each)
        return list(first.values())

    def _refresh(self) -> None:
        self.aim.refresh()
        for entry in self.entries.values():
            entry.refresh()
        self._tidy.setVisible(len(self._usable()) < len(self._document.tables.get("settings", ())))
