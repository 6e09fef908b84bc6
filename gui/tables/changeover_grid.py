"""The changeover times as a from-to grid: between the values of an attribute, or between families and products."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.plant import TABLES, Row, words
from core.plant.changeovers import Changeovers, attribute_of
from core.plant.records import Changeover, Unit
from core.plant.schema import fold
from core.sheets.typing_in import parse_cell, show_cell
from gui.cell_text import text_to_read, typing_style
from gui.document import Document
from gui.prompts.fields import EVERY_UNIT
from gui.tables.attributes import attributes_of, distinct, values_of
from gui.tables.grid import Grid, Index, Role
from gui.theme import theme
from gui.widgets import Choice, column, label, row

_TABLE = TABLES["changeovers"]
_TIME = _TABLE.columns["time"]
_ANY = "*"


class GridModel(QAbstractTableModel):
    """Each cell is one row of the table. Where there is none, it shows in grey what the other rows come to."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.attribute = self.place = ""
        self.names: list[str] = []
        self._positions: dict[tuple[object, ...], int] = {}
        self._samples: dict[str, str] = {}
        """A product for each name."""
        self._rules: tuple[Changeovers, Unit] | None = None

    def show(self, attribute: str, place: str) -> None:
        tables, plant = self._document.tables, self._document.inspection.plant
        families = distinct(each.get("family") or each.get("product") for each in tables.get("products", ()))
        names = [*(values_of(tables, attribute) if attribute else families), _ANY]
        if is_new := names != self.names:
            self.beginResetModel()
        self.attribute, self.place, self.names = attribute, place, names
        self._positions = {_TABLE.key_of(each): at for at, each in enumerate(tables.get(_TABLE.name, ()))}
        self._rules = None
        if plant:
            rows = (each for each in plant.changeovers if fold(each.attribute) == fold(attribute))
            unit = plant.unit.get(place) or Unit(name="", stage=place or None)
            self._rules = Changeovers(rows, plant.product, plant.settings.changeover_rule), unit
            self._samples = {
                fold(attribute_of(each, attribute) if attribute else plant.family(each.name)): each.name
                for each in plant.products
            }
        if is_new:
            self.endResetModel()
        self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, len(names) - 1))

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return len(self.names)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole or section >= len(self.names):
            return None
        name = "any other" if self.names[section] == _ANY else self.names[section]
        return f"{'From' if orientation == Qt.Orientation.Vertical else 'To'} {name}"

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        at = self._positions.get(_TABLE.key_of(self._key_cells(index)))
        own = None if at is None else self._document.tables[_TABLE.name][at]
        if role == Role.EditRole:
            return show_cell(_TIME, own.get("time") if own else None, typing_style())
        if role == Role.DisplayRole and own:
            time = text_to_read(_TIME, own.get("time", 0.0), typing_style())
            return _text(time, own.get("forbidden") is True, own.get("cleans") is True)
        if role == Role.DisplayRole and (held := self._holding(index)) and (held.time or held.forbidden):
            return _text(words.duration(held.time), held.forbidden, held.cleans)
        if role == Role.ForegroundRole and own is None:
            return QColor(theme().muted)
        if role == Role.FontRole:
            font = QFont()
            font.setItalic(own is None)
            font.setBold(own is not None)
            return font
        return Qt.AlignmentFlag.AlignCenter if role == Role.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return value != self.data(index, Role.EditRole) and self.write([index], value)

    def write(self, indexes: list[Index], text: str) -> bool:
        """A blank takes the time away, and with it a row that says nothing else."""
        tables, time = self._document.tables, parse_cell(_TIME, text, typing_style()) if text.strip() else None
        rows: dict[int, Row] = dict(enumerate(before := tables.get(_TABLE.name, ())))
        for turn, key in enumerate(map(self._key_cells, indexes)):
            at = self._positions.get(_TABLE.key_of(key), len(before) + turn)
            rows[at] = {name: cell for name, cell in {**rows.get(at, key), "time": time}.items() if cell is not None}
            if rows[at].keys() <= key.keys():
                del rows[at]
        changed = {**tables, _TABLE.name: list(rows.values())}
        return changed[_TABLE.name] != list(before) and self._document.change("Edit changeovers", tables=changed)

    def _key_cells(self, index: Index) -> Row:
        before, after = self.names[index.row()], self.names[index.column()]
        cells = {"unit": self.place, "attribute": self.attribute, "from": before, "to": after}
        return {name: cell for name, cell in cells.items() if cell}

    def _holding(self, index: Index) -> Changeover | None:
        before, after = (self._samples.get(fold(self.names[at])) for at in (index.row(), index.column()))
        return self._rules[0].between(self._rules[1], before, after) if self._rules and before and after else None


def _text(time: str, forbidden: bool, cleans: bool) -> str:
    return "Forbidden" if forbidden else f"{time}, cleans" if cleans else time


class _Cells(Grid):
    def __init__(self, model: GridModel) -> None:
        super().__init__()
        self.cells = model
        self.setModel(model)
        self.setSortingEnabled(False)
        self.removeAction(self.actions()[0])
        self.setAccessibleName("Changeover grid")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.cells.write(list(self.selectedIndexes()), "")
        else:
            super().keyPressEvent(event)


class ChangeoverGrid(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.model = GridModel(document)
        self.view = _Cells(self.model)
        self.model.setParent(self.view)
        self.attribute = Choice("Between", lambda _: self._refresh())
        self.place = Choice("On", lambda _: self._refresh())
        note = label("Type a time into a cell. Grey times follow from other rows.", "muted", wrap=True)
        head = row(label("Between"), self.attribute, label("on"), self.place, note, margin=8, spacing=8)
        head.setStretchFactor(note, 1)
        self.setLayout(column(head, self.view))
        self.setFocusProxy(self.view)
        document.tables_changed.connect(self._refresh)
        document.inspected.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        tables = self._document.tables
        used = [each.get("attribute") for each in tables.get(_TABLE.name, ())]
        attributes = {name: name for name in distinct([*used, *attributes_of(tables)])}
        plain = {"": "families and products"}
        places = distinct(each.get(name) for name in ("stage", "unit") for each in tables.get("units", ()))
        for choice, options in (
            (self.attribute, attributes | plain if any(used) else plain | attributes),
            (self.place, {"": EVERY_UNIT} | {name: name for name in places}),
        ):
            choice.offer(options.items(), choice.value if choice.value in options else next(iter(options)))
        self.model.show(self.attribute.value, self.place.value)
        self.view.fit_columns(110)
