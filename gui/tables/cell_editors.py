"""What a cell is typed into."""

from collections.abc import Sequence
from itertools import islice

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QComboBox,
    QLineEdit,
    QListWidget,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from gui.tables.grid import Index
from gui.tables.model import TableModel

Hint = QAbstractItemDelegate.EndEditHint
GO_DOWN = Hint.SubmitModelCache
"""What Qt calls the end of an edit by Enter."""
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_STEPS: dict[int, int] = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}
_MOST_SUGGESTED = 8


class NameBox(QComboBox):
    """A list to pick from, with suggestions while typing. Anything may still be typed, and is then checked.

    Qt's completer will not do. In place it turns a typed "P1" into "P10", and as a pop-up it takes the keyboard,
    so that a quick typist's first keys for the next cell are lost with it.
    """

    picked = Signal()

    def __init__(self, parent: QWidget, choices: Sequence[str]) -> None:
        super().__init__(parent, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=16)
        self._choices, self._sheet = choices, parent
        self.line = QLineEdit()
        self.setLineEdit(self.line)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.addItems(choices)
        self.suggestions = QListWidget(parent)
        self.suggestions.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.suggestions.setFocusProxy(self)
        self.suggestions.hide()
        self.destroyed.connect(self.suggestions.deleteLater)
        self.line.textEdited.connect(self._suggest)
        self.suggestions.currentTextChanged.connect(self._fill_in)
        self.suggestions.clicked.connect(self.picked)
        # The box also says "activated" at each arrow key, which is no pick yet.
        self.view().pressed.connect(lambda: self.activated.connect(self.picked))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.suggestions.isVisible() and event.key() in _STEPS:
            at = self.suggestions.currentRow() + _STEPS[event.key()]
            self.suggestions.setCurrentRow(max(at, -1) % self.suggestions.count())
        else:
            super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self.suggestions.hide()
        super().hideEvent(event)

    def _fill_in(self, suggestion: str) -> None:
        if suggestion:
            self.setEditText(suggestion)

    def _suggest(self, text: str) -> None:
        fitting = (choice for choice in self._choices if text and text.casefold() in choice.casefold())
        names, suggestions = list(islice(fitting, _MOST_SUGGESTED)), self.suggestions
        suggestions.setCurrentRow(-1)
        suggestions.clear()
        suggestions.addItems(names)
        height = len(names) * suggestions.sizeHintForRow(0) + 4
        has_room_below = self.geometry().bottom() + height < self._sheet.height() or self.y() < height
        top = self.geometry().bottom() + 1 if has_room_below else self.y() - height
        suggestions.setGeometry(self.x(), top, max(self.width(), suggestions.sizeHintForColumn(0) + 12), height)
        suggestions.setVisible(bool(names) and names != [text])


class CellEditors(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        if not isinstance(model, TableModel) or not (choices := model.choices(index)):
            return super().createEditor(parent, option, index)
        box = NameBox(parent, choices)
        # A moment later, once the box has taken the pick as its text.
        box.picked.connect(lambda: QTimer.singleShot(0, box, lambda: self._commit(box, Hint.NoHint)))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, NameBox):
            text = index.data(Qt.ItemDataRole.EditRole) or ""
            editor.setCurrentIndex(editor.findText(text))
            editor.setEditText(text)
            editor.line.selectAll()
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, NameBox):
            model.setData(index, editor.currentText())
        else:
            super().setModelData(editor, model, index)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Qt would end the edit only after the keys that are waiting, which belong in the next line."""
        is_enter = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in ENTER_KEYS
        if is_enter and isinstance(editor, QWidget):
            self._commit(editor, GO_DOWN)
            return True
        return super().eventFilter(editor, event)

    def _commit(self, editor: QWidget, hint: Hint) -> None:
        if editor.isVisible():
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, hint)
