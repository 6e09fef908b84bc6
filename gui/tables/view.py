"""The grid in which a table is edited as in a spreadsheet."""

from collections.abc import Iterable

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QTableView, QWidget

from core.plant import Column
from gui.tables.cell_editors import ENTER_KEYS, GO_DOWN, CellEditors, Hint
from gui.tables.clipboard import pasted_block, selected_ranges
from gui.tables.grid import WIDEST_COLUMN, Grid
from gui.tables.model import TableModel
from gui.tables.pasting import columns_under, has_unknown_headers, is_sheet
from gui.widgets import action


class TableView(Grid):
    refused = Signal(str)
    """A paste that would lose cells is not made; this says why."""
    sheet_pasted = Signal(object)
    """A block that cannot go in cell by cell, such as a matrix."""

    def __init__(self, model: TableModel) -> None:
        super().__init__()
        self.cells = model
        self._tabbed_from: int | None = None
        self.setModel(model)
        self.setTabKeyNavigation(True)
        self.setAccessibleName(model.table.title)
        self.setItemDelegate(CellEditors(self))
        self.add_action = action(self, "Add row", self.add_row, "Ctrl++", "add")
        self.delete_action = action(self, "Delete rows", self.delete_rows, "Ctrl+-", "delete")
        for each in (self.add_action, self.delete_action):
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addActions(
            [action(self, "Cu&t", self.cut), action(self, "&Paste", self.paste), self.add_action, self.delete_action]
        )
        self.fit_columns()
        model.columns_changed.connect(self.fit_columns)
        model.modelReset.connect(lambda: self._widen(range(model.columnCount())))

    def add_row(self) -> None:
        self.go_to(None, None)
        self.edit(self.currentIndex())

    def go_to(self, position: int | None, column: str | None) -> None:
        self._tabbed_from = None
        self.setCurrentIndex(index := self.cells.index_of(position, column))
        self.scrollTo(index)
        self.setFocus()

    def delete_rows(self) -> None:
        lines, place = {line for line, _ in self._selected()}, self.currentIndex().column()
        if lines:
            self.cells.delete(lines)
            self.setCurrentIndex(self.cells.index(min(min(lines), self.cells.rowCount() - 1), place))

    def clear_cells(self) -> None:
        """Rows that are selected whole are deleted, since an empty row means nothing."""
        selected = self._selected()
        if len(selected) == len({line for line, _ in selected}) * len(self.cells.columns):
            self.delete_rows()
        else:
            self.cells.write("Clear cells", [(line, column, "") for line, column in selected])

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """From the selection's corner. One value fills the selection, and a line of headers directs the columns."""
        block, model, selected = pasted_block(), self.cells, self._selected()
        if not block:
            return
        label, tables = f"Paste into {model.table.name}", model.document.tables
        if len(block) == len(block[0]) == 1 and selected:
            model.write(label, [(line, column, block[0][0]) for line, column in selected])
            return
        top, first = selected[0] if selected else (model.rowCount() - 1, model.columns[0])
        columns = model.columns[model.columns.index(first) :]
        own = list(filter(model.is_own, model.columns))
        if len(block) > 1 and (named := columns_under(block[0], model.table, own)):
            columns, block = named, block[1:]
        elif is_sheet(block, model.table, tables) or has_unknown_headers(block, columns, tables):
            self.sheet_pasted.emit(block)
            return
        if any(text.strip() for line in block for text in line[len(columns) :]):
            self.refused.emit(f"What you copied is wider than the {len(columns)} columns from {columns[0].title} on.")
            return
        entries = [(top + down, *pair) for down, line in enumerate(block) for pair in zip(columns, line, strict=False)]
        model.write(label, entries)
        self.fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Cut):
            self.cut()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_cells()
        elif event.key() in ENTER_KEYS:
            self._go_down()
        elif (
            event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
            and event.modifiers() & Qt.KeyboardModifier.ControlModifier
        ):
            # Tab alone goes from cell to cell, and so never leaves the table.
            QWidget.focusNextPrevChild(self, event.key() == Qt.Key.Key_Tab)
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        self._widen([self.currentIndex().column()] if self.currentIndex().isValid() else [])
        super().closeEditor(editor, hint)
        if hint == GO_DOWN:
            self._go_down()

    def moveCursor(self, move: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        if move != QTableView.CursorAction.MoveNext:
            self._tabbed_from = None
        elif self._tabbed_from is None and self.currentIndex().isValid():
            self._tabbed_from = self.currentIndex().column()
        return super().moveCursor(move, modifiers)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """An empty table shows where typing will go. In any other, nothing is selected, so that a paste adds rows."""
        if not self.cells.rows:
            self.setCurrentIndex(self.cells.index(0, 0))
        super().focusInEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        super().mousePressEvent(event)

    def dataChanged(self, *_: object) -> None:
        """Qt would reload an open editor, wiping what is being typed, whenever a check of the tables comes in."""
        self.viewport().update()

    def _widen(self, places: Iterable[int]) -> None:
        for place in places:
            needed = min(self.sizeHintForColumn(place) + 8, WIDEST_COLUMN)
            self.setColumnWidth(place, max(self.columnWidth(place), needed))

    def _go_down(self) -> None:
        """As in Excel, Enter after some Tabs goes back to the column in which they began."""
        here = self.currentIndex()
        place, self._tabbed_from = here.column() if self._tabbed_from is None else self._tabbed_from, None
        if (below := here.sibling(here.row() + 1, place)).isValid():
            self.setCurrentIndex(below)

    def _selected(self) -> list[tuple[int, Column]]:
        places = {
            (line, place)
            for part in selected_ranges(self)
            for line in range(part.top(), part.bottom() + 1)
            for place in range(part.left(), part.right() + 1)
        }
        return [(line, self.cells.columns[place]) for line, place in sorted(places)]
