"""One sheet of a file as it is read, with a drop-down list for each guess."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from core.plant import TABLES, Kind
from core.sheets import CELLS, SKIP, ImportMapping, Layout
from core.sheets.layouts.lists import CLOCK, fields_of
from core.sheets.mapping import ACROSS
from core.sheets.preview import ColumnPreview, SheetPreview
from core.sheets.sheet import letters
from core.sheets.values.measures import hours_in, split_ratio
from gui.theme import theme
from gui.widgets import Choice, column, label, row, set_role

_CAPTIONS = ("Read as", "In")
"""The lines of drop-down lists above the sheet's own rows."""
_TIMES = {"h": "Hours", "min": "Minutes", "s": "Seconds", "d": "Days"}
_LAYOUTS = {Layout.LIST: "A list", Layout.MATRIX: "A from-to matrix", Layout.GRID: "A grid"}
_SIDES = {
    Layout.MATRIX: ("From", "To"),
    Layout.GRID: ("Products", "Units or dates"),
}


class SheetView(QWidget):
    sheet_corrected = Signal(str, object)
    """A sheet's name, and the arguments for `ImportMapping.with_sheet`."""
    column_corrected = Signal(str, str, object)

    def __init__(self) -> None:
        super().__init__()
        self._sheet = SheetPreview("", ())
        self._lines = row(spacing=6), row(spacing=6)
        self._captions: dict[Choice, QWidget] = {}
        self.table = self._add(0, "&Holds", self._pick_table)
        self.header_row = self._add(0, "Header &row", lambda number: self._correct(header_row=number))
        self.arrangement = self._add(0, "&Layout", lambda layout: self._correct(layout=layout))
        self.values = self._add(1, "Cells &give", lambda field: self._correct(values=field))
        self.measure = self._add(1, "Cells are in", lambda unit: self._correct_column(CELLS, "measure", unit))
        self.side = self._add(1, "&Down the side", lambda turned: self._correct(transposed=turned))
        self.attribute = self._add(0, "Compar&es", lambda attribute: self._correct(attribute=attribute))
        self.grid = QTableWidget()
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.setTabKeyNavigation(False)
        self.grid.setAccessibleName("Preview")
        self.grid.setWordWrap(False)
        self.grid.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.grid.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0" * 18))
        self.fields: list[Choice] = []
        self.measures: list[Choice] = []
        for line in self._lines:
            line.addStretch(1)
        self.setLayout(column(*self._lines, self.grid, spacing=6))

    def show_sheet(self, sheet: SheetPreview, mapping: ImportMapping) -> None:
        """The lists stay the same widgets from one reading to the next, so that the focus stays where it is."""
        self._sheet = sheet
        choices = mapping.sheets.get(sheet.name)
        tables = [(SKIP, "Nothing: leave it out"), *((table.name, table.title) for table in TABLES.values())]
        self.table.offer(tables, sheet.table or (choices and choices.table) or SKIP)
        self.header_row.offer(((number, str(number)) for number, _ in sheet.rows), sheet.header_row)
        self.arrangement.offer(((layout, _LAYOUTS[layout]) for layout in sheet.layout_options), sheet.layout)
        self.values.offer(((name, _title(name)) for name in sheet.value_options), sheet.values)
        self.measure.offer(
            ((None, "What the sheet says, or hours"), *_TIMES.items()), choices and choices.column(CELLS).measure
        )
        self.side.offer(zip((False, True), _SIDES.get(sheet.layout or Layout.LIST, ()), strict=False), sheet.transposed)
        compared = dict.fromkeys(filter(None, (*sheet.attribute_options, sheet.attribute)))
        self.attribute.offer(
            [("", "Products or families"), *((name, name) for name in compared)], sheet.attribute or ""
        )
        needless = {self.measure: not self._is_duration(sheet.values), self.header_row: self.table.value == SKIP}
        for box, caption in self._captions.items():
            for widget in (box, caption):
                widget.setVisible(not needless.get(box, box.count() < 2))
        self._fill_cells()
        self._fill_fields(mapping)

    def go_to(self, cell: str) -> None:
        """A cell such as C14, if it is among the rows shown."""
        for line, (number, _) in enumerate(self._sheet.rows, len(_CAPTIONS)):
            for place in range(self.grid.columnCount()):
                if f"{letters(place)}{number}" == cell:
                    self.grid.setCurrentCell(line, place)

    def _add(self, line: int, text: str, pick: Callable[[Any], object]) -> Choice:
        box, caption = Choice(text.replace("&", ""), pick), label(text, "muted")
        box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        caption.setBuddy(box)
        caption.setIndent(8 if self._lines[line].count() else 0)
        self._lines[line].addWidget(caption)
        self._lines[line].addWidget(box)
        self._captions[box] = caption
        return box

    def _fill_cells(self) -> None:
        sheet, grid = self._sheet, self.grid
        width = max((len(cells) for _, cells in sheet.rows), default=0)
        del self.fields[width:], self.measures[width:]
        grid.setRowCount(len(_CAPTIONS))
        grid.setRowCount(len(_CAPTIONS) + len(sheet.rows))
        grid.setColumnCount(width)
        grid.setHorizontalHeaderLabels([letters(place) for place in range(width)])
        grid.setVerticalHeaderLabels([*_CAPTIONS, *(str(number) for number, _ in sheet.rows)])
        read = {each.index for each in sheet.columns if each.field}
        for line, (number, cells) in enumerate(sheet.rows, len(_CAPTIONS)):
            for place, text in enumerate(cells):
                grid.setItem(line, place, item := QTableWidgetItem(text))
                if number == sheet.header_row:
                    font = item.font()
                    font.setBold(True)
                    item.setFont(font)
                    item.setBackground(QColor(theme().window))
                if place not in read or number < (sheet.header_row or 0):
                    item.setForeground(QColor(theme().muted))

    def _fill_fields(self, mapping: ImportMapping) -> None:
        sheet, grid = self._sheet, self.grid
        for place in range(len(self.fields), grid.columnCount()):
            for line, (boxes, topic) in enumerate(((self.fields, "field"), (self.measures, "measure"))):
                box = Choice(f"{_CAPTIONS[line]}, column {letters(place)}", partial(self._pick_at, place, topic))
                boxes.append(box)
                grid.setCellWidget(line, place, box)
        options = [(SKIP, "Leave out"), *((name, _title(name)) for name in sheet.field_options)]
        for place, (field, measure) in enumerate(zip(self.fields, self.measures, strict=True)):
            own = self._column_at(place)
            field.setEnabled(own is not None)
            field.offer(options, (own and own.field) or SKIP)
            set_role(field, "strong" if own and own.field else "muted")
            measure.setEnabled(bool(own and self._is_duration(own.field)))
            measure.offer(_TIMES.items(), self._time_unit(own, mapping) if own and measure.isEnabled() else None)
        grid.setRowHidden(0, not sheet.columns)
        grid.setRowHidden(1, not any(box.isEnabled() for box in self.measures))

    def _time_unit(self, own: ColumnPreview, mapping: ImportMapping) -> str | None:
        choices = mapping.sheets.get(self._sheet.name)
        hours = hours_in(split_ratio((choices and choices.column(own.key).measure) or own.measure)[0])
        return next((unit for unit in _TIMES if hours_in(unit) == hours), None)

    def _is_duration(self, field: str | None) -> bool:
        found = fields_of(TABLES[self._sheet.table]).get(field or "") if self._sheet.table else None
        return found is not None and found.kind == Kind.DURATION and not found.name.endswith(CLOCK)

    def _column_at(self, place: int) -> ColumnPreview | None:
        return next((each for each in self._sheet.columns if each.index == place), None)

    def _pick_table(self, table: str) -> None:
        """What was said of another table's columns does not hold for this one."""
        if table != self._sheet.table:
            self._correct(table=table, columns={}, layout=None, values=None, transposed=None, attribute=None)

    def _pick_at(self, place: int, topic: str, value: str) -> None:
        if own := self._column_at(place):
            self._correct_column(own.key, topic, value)

    def _correct(self, **choices: Any) -> None:
        self.sheet_corrected.emit(self._sheet.name, {"table": self.table.value, **choices})

    def _correct_column(self, key: str, topic: str, value: Any) -> None:
        self._correct()
        self.column_corrected.emit(self._sheet.name, key, {topic: value})


def _title(field: str) -> str:
    return "Cells of the grid" if field == ACROSS else field.replace("_", " ").capitalize()
