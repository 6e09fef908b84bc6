"""What the window shows while no project is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QScrollArea, QSizePolicy, QWidget

from gui import formats, preferences
from gui.theme import icon
from gui.widgets import column, label, row
from resources import Example, examples

_COLUMNS = 2


class Card(QPushButton):
    """A button with a title and a sentence that wraps."""

    def __init__(self, title: str, sentence: str, do: Callable[[], object], picture: QLabel) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        words = column(label(title, "strong", wrap=True), label(sentence, "muted", wrap=True), None, spacing=3)
        self._parts = row(picture, words, margin=11, spacing=10)
        self._parts.setStretchFactor(words, 1)
        self.setLayout(self._parts)
        self.clicked.connect(lambda: do())

    def sizeHint(self) -> QSize:
        return self._parts.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._parts.minimumSize()


class StartPage(QScrollArea):
    path_wanted = Signal(Path)
    example_wanted = Signal(Example)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self._ways_in, self._recent = column(spacing=8), column(spacing=2)
        grid = QGridLayout()
        grid.setSpacing(10)
        for at, example in enumerate(examples()):
            picture = _picture(f"plant-{example.plant_type}", 60)
            card = Card(example.title, example.summary, partial(self.example_wanted.emit, example), picture)
            card.setToolTip(formats.tooltip(example.source))
            grid.addWidget(card, *divmod(at, _COLUMNS))
            grid.setColumnStretch(at % _COLUMNS, 1)
        left, page = QWidget(), QWidget()
        left.setFixedWidth(300)
        left.setLayout(column(label("Start", "heading"), self._ways_in, self._recent, None, spacing=10))
        title = column(
            label("Batchwright", "title"),
            label("Production plans for process plants, from the workbook that you already keep.", "muted"),
        )
        right = column(label("Or try an example", "heading"), grid, None, spacing=10)
        page.setLayout(
            column(
                row(_picture("batchwright", 52), title, None, spacing=14),
                row(left, right, spacing=36),
                None,
                margin=36,
                spacing=26,
            )
        )
        self.setWidget(page)

    def offer(self, way_in: QAction, picture: str, sentence: str) -> None:
        self._ways_in.addWidget(
            Card(way_in.text().replace("&", "").rstrip("…"), sentence, way_in.trigger, _picture(picture, 26))
        )

    def showEvent(self, event: QShowEvent) -> None:
        while item := self._recent.takeAt(0):
            if widget := item.widget():
                widget.deleteLater()
        if paths := preferences.recent_projects()[:5]:
            self._recent.addWidget(heading := label("Recent", "heading"))
            heading.setContentsMargins(0, 12, 0, 6)
        for path in paths:
            button = QPushButton(icon("plan"), formats.menu_text(path.stem), autoDefault=True)
            button.setProperty("role", "card")
            button.setToolTip(formats.tooltip(str(path)))
            button.clicked.connect(lambda _=False, path=path: self.path_wanted.emit(path))
            self._recent.addWidget(button)
        super().showEvent(event)


def _picture(name: str, size: int) -> QLabel:
    picture = label()
    picture.setPixmap(icon(name).pixmap(size, size))
    return picture
