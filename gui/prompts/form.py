"""A dialog that asks for a few values."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLabel, QWidget

from core.files import FileError
from core.plant import InputError
from gui import formats
from gui.widgets import column, label

W = TypeVar("W", bound=QWidget)


def sentence_of(error: InputError | FileError) -> str:
    if isinstance(error, FileError):
        return str(error)
    more = [formats.and_more(len(error.problems) - 4)] if len(error.problems) > 4 else []
    return "\n".join([*(str(found) if found.place else found.message for found in error.problems[:4]), *more])


class Fields(QFormLayout):
    def __init__(self) -> None:
        super().__init__(horizontalSpacing=12, verticalSpacing=7)

    def add(self, title: str, field: W) -> W:
        field.setAccessibleName(title.replace("&", "") or field.accessibleName())
        self.addRow(title, field)
        return field


class Form(QDialog):
    """It stays open, and says why, as long as what it is to do raises InputError or FileError."""

    def __init__(self, parent: QWidget, title: str, advice: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fields = Fields()
        self.heading = label(title, "heading", wrap=True)
        self.refusal = label(role="error", wrap=True)
        self._do: Callable[[], object] = lambda: None
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        confirm = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        parts = (self.heading, label(advice, "muted", wrap=True), self.fields, self.refusal, None, buttons)
        self.setLayout(column(*parts, margin=18, spacing=10))
        confirm.setDefault(True)  # only once it is in the dialog
        self.refusal.hide()
        self.setMinimumWidth(460)

    def note(self, text: str) -> QLabel:
        """A remark under the last field."""
        self.fields.addRow("", remark := label(text, "muted", wrap=True))
        return remark

    def ask(self, do: Callable[[], object]) -> None:
        self._do = do
        if (first := self.fields.itemAt(0, QFormLayout.ItemRole.FieldRole)) and (field := first.widget()):
            field.setFocus(Qt.FocusReason.TabFocusReason)
        self.open()

    def accept(self) -> None:
        try:
            self._do()
        except (InputError, FileError) as error:
            self.refusal.setText(sentence_of(error))
            self.refusal.show()
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            super().accept()
