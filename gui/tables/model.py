"""One of the plant's tables as Qt sees it: sorted, filtered, and with a blank last line in which to add a row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from core.plant import Cell, Column, Kind, Problem, Row, Table, Tables
from core.plant.grouping import grouped
from core.plant.names import NameBook
from core.plant.schema import own_column, spell
from core.sheets.typing_in import parse_cell, show_cell
from gui import formats
from gui.cell_text import start_of, text_to_read, typing_style
from gui.document import Document
from gui.tables.attributes import attributes_of, distinct, values_of
from gui.tables.grid import Index, Role, alignment_of, sort_key
from gui.tables.own_columns import column_name, with_column_renamed, without_column
from gui.tables.renaming import Renaming
from gui.tables.scope import Scope
from gui.theme import theme

_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


class TableModel(QAbstractTableModel):
    """A `line` is a place on screen, and a `position` a place in the table. Sorting never changes the table."""

    columns_changed = Signal()

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__()
        self.document, self.table = document, table
        self.rows: Sequence[Row] = ()
        self.columns: list[Column] = []
        self._style, self._start = typing_style(), start_of(document.tables)
        self._positions: list[int] = []
        self._problems: Mapping[int | None, list[Problem]] = {}
        self._sorting: tuple[str, bool] | None = None
        self._filter = ""
        self._added: list[str] = []
        """Own columns that hold nothing yet."""
        self._late: set[str] = set()
        self._typing = False
        self._scope = Scope.of(document)
        self._all_columns = False
        self._scope.changed.connect(self._follow_tables)
        document.tables_changed.connect(self._follow_tables)
        document.inspected.connect(self._follow_problems)
        document.plan_changed.connect(self._follow_plan)
        self._follow_tables()
        self._follow_problems()
        self._follow_plan()

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return len(self._positions) + 1

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if index.row() >= len(self._positions):
            return None
        position, column = self._positions[index.row()], self.columns[index.column()]
        cell = self.rows[position].get(column.name)
        if role == Role.DisplayRole:
            return self._text(column, cell)
        if role == Role.EditRole:
            return show_cell(column, cell, self._style)  # a date year first, which Excel reads in any locale
        if role == Role.TextAlignmentRole:
            return alignment_of(column.kind)
        if role == Role.ForegroundRole and spell(self.rows[position].get("order")) in self._late:
            return QColor(theme().error)
        problems = self.problems_at(index) if position in self._problems else []
        if problems and role == Role.BackgroundRole:
            return QColor(theme().warning_wash if all(found.warning for found in problems) else theme().error_wash)
        if problems and role == Role.ToolTipRole:
            return formats.tooltip(*(found.message for found in problems))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole:
                return None
            return str(self._positions[section] + 1) if section < len(self._positions) else "+"
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == Role.DisplayRole:
            return replace(column, name=self.table.header(column, self.document.plant_type)).title
        if role == Role.ToolTipRole:
            return formats.tooltip(self.help_on(column))
        if role == Role.TextAlignmentRole:
            return alignment_of(column.kind)
        if role == Role.FontRole and column.required:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value == (self.data(index, Role.EditRole) or ""):
            return False
        line, column = index.row(), self.columns[index.column()]
        return self._rename(line, column, value) or self.write(f"Edit {self.table.name}", [(line, column, value)])

    def problems_at(self, index: Index) -> list[Problem]:
        in_row = self._problems.get(self._positions[index.row()], []) if index.row() < len(self._positions) else []
        return [found for found in in_row if found.column in (None, self.columns[index.column()].name)]

    def help_on(self, column: Column) -> str:
        return f"{column.help} {'Required: ' if column.required else 'Optional: '}{column.kind.value}."

    def choices(self, index: Index) -> list[str]:
        tables, line, column = self.document.tables, index.row(), self.columns[index.column()]
        row = self.rows[self._positions[line]] if line < len(self._positions) else {}
        if column.kind == Kind.FLAG:
            return [show_cell(column, flag, self._style) for flag in (True, False)]
        if self.is_own(column) or (column.defines and column.name not in self.table.key):
            return distinct(each.get(column.name) for each in self.rows)
        if self.table.name == "changeovers" and column.name == "attribute":
            return attributes_of(tables)
        if column.refers and not self.table.column_at(row, column.name).refers:
            return [*values_of(tables, row.get("attribute")), "*"]
        return NameBook(tables).choices(column) if column.refers or column.choices else []

    def is_own(self, column: Column) -> bool:
        return column.name not in self.table.columns

    def add_column(self, text: str) -> None:
        """It is stored with its first cell. Raises InputError."""
        self._added.append(column_name(self.table, text, [each.name for each in self.columns if self.is_own(each)]))
        self._follow_tables()

    def rename_column(self, old: str, text: str) -> None:
        """Raises InputError."""
        others = [each.name for each in self.columns if self.is_own(each) and each.name != old]
        new = column_name(self.table, text, others)
        if old in self._added:
            self._added[self._added.index(old)] = new
        self._change_columns(f"Rename {old} to {new}", with_column_renamed(self.document.tables, self.table, old, new))

    def delete_column(self, name: str) -> None:
        self._added = [each for each in self._added if each != name]
        self._change_columns(f"Delete the column {name}", without_column(self.document.tables, self.table, name))

    def write(self, label: str, entries: Iterable[tuple[int, Column, str]]) -> bool:
        """Type text into cells, by line and column, as one undo step. Lines past the last become new rows."""
        rows, added = list(self.rows), []
        for line, own in grouped(entries, lambda entry: entry[0]).items():
            known = line < len(self._positions)
            typed = {column.name: parse_cell(column, text, self._style) for _, column, text in own}
            cells = {**(rows[self._positions[line]] if known else {}), **typed}
            row = {name: cell for name, cell in cells.items() if cell is not None and cell != ""}
            if known:
                rows[self._positions[line]] = row
            elif row:
                added.append(row)
        self._typing = True
        try:
            return self._store(label, [*rows, *added])
        finally:
            self._typing = False

    def delete(self, lines: Iterable[int]) -> None:
        gone = {self._positions[line] for line in lines if line < len(self._positions)}
        self._store(f"Delete from {self.table.name}", [row for at, row in enumerate(self.rows) if at not in gone])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (self.columns[column].name, order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        self._arrange()

    def set_filter(self, text: str) -> None:
        self._filter = text.casefold()
        self._arrange()

    @property
    def hides_columns(self) -> bool:
        return any(column not in self.columns for column in self.table.columns_for(self.document.plant_type))

    def show_all_columns(self, wanted: bool) -> None:
        self._all_columns = wanted
        self._follow_tables()

    def index_of(self, position: int | None, name: str | None) -> QModelIndex:
        """A cell's place on screen; the blank line's where there is no such row."""
        line = self._positions.index(position) if position in self._positions else len(self._positions)
        return self.index(line, next((at for at, column in enumerate(self.columns) if column.name == name), 0))

    def _rename(self, line: int, column: Column, text: str) -> bool:
        """Says whether the edit gives something a new name, which then goes to its other rows and to the plan."""
        if not column.defines or line >= len(self._positions):
            return False
        before, plan, at = self.document.tables, self.document.plan, self._positions[line]
        name, rows = parse_cell(column, text, self._style), list(self.rows)
        rows[at] = {**rows[at], column.name: name}
        after = {**before, self.table.name: rows}
        if renaming := Renaming.between(before, after, column, self.rows[at].get(column.name), name):
            self.document.change(
                f"Rename {renaming.old} to {renaming.new}",
                tables=renaming.in_tables(before, after),
                plan=plan and replace(plan, schedule=renaming.in_schedule(plan.schedule)),
            )
        return renaming is not None

    def _change_columns(self, label: str, tables: Tables) -> None:
        if any(list(rows) != list(self.document.tables.get(name, ())) for name, rows in tables.items()):
            self.document.change(label, tables=tables)
        self._follow_tables()

    def _own_columns(self, rows: Sequence[Row]) -> list[Column]:
        """Those that are shown keep their places, whichever rows are filled."""
        filled = [each.name for each in self.table.own_columns(rows)]
        self._added = [name for name in self._added if name not in filled]
        shown = [each.name for each in self.columns if self.is_own(each)]
        wanted = [*filled, *self._added, *(shown if self._typing else ())]
        return [own_column(name) for name in dict.fromkeys([*shown, *wanted]) if name in wanted]

    def _wants(self, column: Column) -> bool:
        return self.document.plant_type in column.types if self._all_columns else self._scope.wants(self.table, column)

    def _store(self, label: str, rows: list[Row]) -> bool:
        return rows != list(self.rows) and self.document.change(
            label, tables={**self.document.tables, self.table.name: rows}
        )

    def _follow_tables(self) -> None:
        """A row stays where it is while it is edited, even if it no longer fits the sorting or the filter."""
        rows, count = self.document.tables.get(self.table.name, ()), len(self.rows)
        self._start = start_of(self.document.tables)
        # Any other column is shown while it holds anything, so that it can be cleared.
        filled = set().union(*rows, (each.name for each in self.columns if self._typing))
        columns = [each for each in self.table.columns.values() if each.name in filled or self._wants(each)]
        columns += self._own_columns(rows)
        if columns != self.columns:
            self._arrange(rows, columns)
            self.columns_changed.emit()
        elif len(rows) != count and not self._typing:
            self._arrange(rows, columns)
        elif len(rows) > count:
            # The blank line becomes the first new row, so that the cursor stays in what was just typed.
            self.beginInsertRows(QModelIndex(), self.rowCount(), self.rowCount() + len(rows) - count - 1)
            self.rows = rows
            self._positions += range(count, len(rows))
            self.endInsertRows()
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self._positions))
        else:
            self.rows = rows
        self._repaint()

    def _follow_problems(self) -> None:
        own = (found for found in self.document.inspection.problems if found.table == self.table.name)
        self._problems = grouped(own, lambda found: found.row)
        self._repaint()

    def _follow_plan(self) -> None:
        review = self.document.review
        if (late := set(review.timeline.late_orders if review else ())) != self._late:
            self._late = late
            self._repaint()

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(len(self._positions), len(self.columns) - 1))

    def _arrange(self, rows: Sequence[Row] | None = None, columns: list[Column] | None = None) -> None:
        self.beginResetModel()
        self.rows, self.columns = self.rows if rows is None else rows, columns or self.columns
        self._positions = [at for at, row in enumerate(self.rows) if not self._filter or self._matches(row)]
        if self._sorting:
            name, descending = self._sorting
            self._positions.sort(key=lambda at: sort_key(self.rows[at].get(name)), reverse=descending)
        self.endResetModel()

    def _text(self, column: Column, cell: Cell) -> str:
        return text_to_read(column, cell, self._style, self._start)

    def _matches(self, row: Row) -> bool:
        cells = (self._text(column, row[column.name]) for column in self.columns if column.name in row)
        text = " ".join(cells).casefold()
        return all(word in text for word in self._filter.split())
