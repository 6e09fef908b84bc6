"""Small parts that every view is built from."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QBoxLayout, QComboBox, QHBoxLayout, QLabel, QLayout, QTreeWidget, QVBoxLayout, QWidget

from gui.icons import icon

W = TypeVar("W", bound=QWidget)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never reads its text as HTML. The roles are those of the style sheet in gui.theme."""
    made = QLabel(text, wordWrap=wrap)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def named(name: str, field: W) -> W:
    """For a screen reader, where no label stands beside the field."""
    field.setAccessibleName(name)
    return field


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


class Choice(QComboBox):
    """A drop-down list of values with labels."""

    def __init__(self, name: str, pick: Callable[[Any], object]) -> None:
        """`pick` hears what the user chooses, and never what `offer` sets."""
        super().__init__(maxVisibleItems=20)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._values: list[Any] = []
        self.activated.connect(lambda at: pick(self._values[at]))

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: Iterable[tuple[Any, str]], chosen: Any) -> None:
        labels = dict(options)
        if list(labels.values()) != [self.itemText(at) for at in range(self.count())]:
            self.clear()
            self.addItems(list(labels.values()))
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self._values = list(labels)
        self.setCurrentIndex(self._values.index(chosen) if chosen in labels else -1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past it must not change it."""
        event.ignore()


class FlatList(QTreeWidget):
    """A flat list with columns."""

    def __init__(self, name: str, columns: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setColumnCount(columns)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setHeaderHidden(True)
        self.setAllColumnsShowFocus(True)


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
