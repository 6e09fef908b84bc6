"""Messages and questions. None of them reads a user's text as HTML."""

import logging
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from core.files import FileError
from core.plant import InputError
from gui import formats
from gui.formats import menu_text
from gui.log_file import log_path
from gui.outside import open_outside
from gui.widgets import column, label

log = logging.getLogger(__name__)
_MOST_LINES = 2000
_UNEXPECTED = "Something went wrong"


class Message(QDialog):
    """A heading, a few sentences, any number of lines to read or copy, and perhaps one thing to do."""

    def __init__(
        self, parent: QWidget, heading: str, text: str = "", lines: Sequence[str] = (), offer: str = ""
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Batchwright")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.heading, self.text = label(heading, "heading", wrap=True), label(text, wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        more = [formats.and_more(len(lines) - _MOST_LINES)] if len(lines) > _MOST_LINES else []
        self.lines = QPlainTextEdit("\n".join([*lines[:_MOST_LINES], *more]), readOnly=True, tabChangesFocus=True)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Cancel if offer else QDialogButtonBox.StandardButton.Close
        )
        if offer:
            self.buttons.addButton(menu_text(offer), QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(self.heading, self.text, self.lines, self.buttons, margin=18, spacing=12))
        self.lines.setVisible(bool(lines))
        self.setMinimumWidth(660 if lines else 440)

    def add_choice(self, text: str, do: Callable[[], object]) -> None:
        """A further button, which closes the message as Cancel does."""
        button = self.buttons.addButton(menu_text(text), QDialogButtonBox.ButtonRole.ActionRole)
        button.setAutoDefault(False)
        button.clicked.connect(self.reject)
        button.clicked.connect(lambda: do())


def tell(parent: QWidget, heading: str, text: str = "", lines: Sequence[str] = (), offer: str = "") -> Message:
    """Opens a message without waiting for it. Connect to its `accepted` to act on the offer."""
    message = Message(parent, heading, text, lines, offer)
    message.open()
    return message


def tell_failure(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, InputError):
        tell(parent, "This cannot be done yet", "Nothing has been changed.", [str(found) for found in error.problems])
    elif isinstance(error, FileError):
        tell(parent, "There is a problem with the file", str(error))
    else:
        log.error("Unexpected error", exc_info=error)
        if not any(each.isVisible() and each.heading.text() == _UNEXPECTED for each in parent.findChildren(Message)):
            _tell_unexpected(parent)


def open_log() -> None:
    if path := log_path():
        open_outside(QUrl.fromLocalFile(path))


def _tell_unexpected(parent: QWidget) -> None:
    text = "The last action could not be finished. Every change that you made before it is saved."
    if path := log_path():
        message = tell(parent, _UNEXPECTED, f"{text}\n\nIf you report this, please send the log, {path}.")
        message.add_choice("Open the log", open_log)
    else:
        tell(parent, _UNEXPECTED, text)
