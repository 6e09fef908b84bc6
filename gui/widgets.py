"""Small parts that every view is built from."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLabel, QLayout, QTreeWidget, QVBoxLayout, QWidget

from gui.theme import icon


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never reads its text as HTML. The roles are those of the style sheet in gui.theme."""
    made = QLabel(text, wordWrap=wrap)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def action(
    parent: QObject,
    text: str,
    do: Callable[[], object],
    shortcut: str | QKeySequence.StandardKey = "",
    picture: str = "",
) -> QAction:
    made = QAction(text, parent)
    made.triggered.connect(lambda: do())
    if shortcut:
        made.setShortcut(QKeySequence(shortcut))
        made.setToolTip(f"{made.iconText()} ({made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
    if picture:
        made.setIcon(icon(picture))
    return made


def column(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 0) -> QBoxLayout:
    """Parts from top to bottom; None is a stretch."""
    return _filled(QVBoxLayout(), parts, margin, spacing)


def row(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 0) -> QBoxLayout:
    """Parts from left to right; None is a stretch."""
    return _filled(QHBoxLayout(), parts, margin, spacing)


def _filled(box: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...], margin: int, spacing: int) -> QBoxLayout:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


class Lines(QTreeWidget):
    """A flat list with columns."""

    def __init__(self, name: str, columns: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setColumnCount(columns)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setHeaderHidden(True)


class EmptyView(QWidget):
    """Stands in for a view with nothing to show, and says what to do next."""

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.advice = label(role="heading", wrap=True), label(role="muted", wrap=True)
        for line in (self.heading, self.advice):
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(None, self.heading, self.advice, None, margin=24, spacing=8))

    def say(self, heading: str, advice: str) -> None:
        self.heading.setText(heading)
        self.advice.setText(advice)
