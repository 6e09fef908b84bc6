"""Messages, questions and file choosers. None of them reads a user's text as HTML."""

from collections.abc import Sequence
from pathlib import Path

import platformdirs
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QPlainTextEdit, QWidget

from gui import preferences
from gui.formats import menu_text
from gui.widgets import column, label

_MOST_LINES = 2000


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
        more = [f"… and {len(lines) - _MOST_LINES:,} more"] if len(lines) > _MOST_LINES else []
        self.lines = QPlainTextEdit("\n".join([*lines[:_MOST_LINES], *more]), readOnly=True, tabChangesFocus=True)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Cancel if offer else QDialogButtonBox.StandardButton.Close
        )
        if offer:
            self.buttons.addButton(menu_text(offer), QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(self.heading, self.text, self.lines, self.buttons, margin=18, spacing=12))
        self.lines.setVisible(bool(lines))
        self.setMinimumWidth(660 if lines else 440)


def tell(parent: QWidget, heading: str, text: str = "", lines: Sequence[str] = (), offer: str = "") -> Message:
    """Opens a message without waiting for it. Connect to its `accepted` to act on the offer."""
    message = Message(parent, heading, text, lines, offer)
    message.open()
    return message


def choose_file(parent: QWidget, title: str, kinds: str, folder: Path | None = None) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder or _last_folder()), kinds)
    return _chosen(name)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    return _chosen(QFileDialog.getExistingDirectory(parent, title, str(_last_folder())))


def choose_target(parent: QWidget, title: str, stem: str, kind: str, suffix: str) -> Path | None:
    """Where to save. The suffix is added if it was left out, but never so as to replace a file unasked."""
    suggestion = _last_folder() / f"{preferences.file_stem(stem)}{suffix}"
    while path := _chosen(QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{kind} (*{suffix})")[0]):
        if path.suffix.lower() == suffix:
            return path
        if not (suggestion := path.with_name(path.name + suffix)).exists():
            return suggestion
    return None


def _last_folder() -> Path:
    folder = preferences.recall("folder", "")
    return Path(folder) if folder and Path(folder).is_dir() else platformdirs.user_documents_path()


def _chosen(name: str) -> Path | None:
    if not name:
        return None
    preferences.remember("folder", str(Path(name).parent))
    return Path(name)
