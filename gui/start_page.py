"""What the window shows while no project is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPixmap, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QScrollArea, QSizePolicy, QWidget

from core.plant import PlantType
from gui import formats, preferences
from gui.icons import icon
from gui.widgets import column, label, row
from resources import FOLDER, Example, examples

PICTURES = FOLDER / "pictures"
_FIRST = ("soups", "pharmaceuticals")
_COLUMNS = 3
_CHART_HEIGHT = 72


class Card(QPushButton):
    """A button with a title and a sentence that wraps."""

    def __init__(
        self, title: str, sentence: str, do: Callable[[], object], picture: QWidget, upright: bool = False
    ) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        words = column(label(title, "strong", wrap=True), label(sentence, "muted", wrap=True), None, spacing=3)
        self._parts = (column if upright else row)(picture, words, margin=11, spacing=10)
        self._parts.setStretchFactor(words, 1)
        self.setLayout(self._parts)
        self.clicked.connect(lambda: do())

    def sizeHint(self) -> QSize:
        return self._parts.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._parts.minimumSize()


class _Chart(QWidget):
    """An example's solved plan, as drawn by packaging/draw_examples.py."""

    def __init__(self, example: Example) -> None:
        super().__init__()
        self._picture = QPixmap(PICTURES / f"{example.folder.name}.png")
        self._sign = icon(f"plant-{example.plant_type}")
        self.setFixedHeight(_CHART_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._picture.isNull():
                self._sign.paint(painter, self.rect())
            else:
                size = self.size() * self.devicePixelRatioF()
                fitted = self._picture.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
                painter.drawPixmap(self.rect(), fitted)


class StartPage(QScrollArea):
    path_wanted = Signal(Path)
    example_wanted = Signal(Example)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self._ways_in, self._recent = column(spacing=8), column(spacing=2)
        grid = QGridLayout()
        grid.setSpacing(10)
        for at, example in enumerate(_one_of_each_first(examples())):
            wanted = partial(self.example_wanted.emit, example)
            card = Card(example.title, example.summary, wanted, _Chart(example), upright=True)
            card.setToolTip(formats.tooltip(example.source))
            grid.addWidget(card, *divmod(at, _COLUMNS))
            grid.setColumnStretch(at % _COLUMNS, 1)
        left, page = QWidget(), QWidget()
        left.setFixedWidth(280)
        left.setLayout(column(label("Start", "heading"), self._ways_in, self._recent, None, spacing=10))
        title = column(
            label("Batchwright", "title"),
            label("Production plans for process plants, from the workbook that you already keep.", "muted"),
        )
        right = column(label("Or try an example", "heading"), grid, None, spacing=10)
        page.setLayout(
            column(
                row(_picture("batchwright", 52), title, None, spacing=14),
                row(left, right, spacing=28),
                None,
                margin=24,
                spacing=16,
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


def _one_of_each_first(every: list[Example]) -> list[Example]:
    """Those of the type that most plants are; then each other type, so that it is in sight without scrolling."""
    ordered = sorted(
        every, key=lambda it: (list(PlantType).index(PlantType(it.plant_type)), it.folder.name not in _FIRST)
    )
    firsts = {example.plant_type: example for example in reversed(ordered)}
    return sorted(ordered, key=lambda it: (it.plant_type != PlantType.PROCESS, it not in firsts.values()))


def _picture(name: str, size: int) -> QLabel:
    picture = label()
    picture.setPixmap(icon(name).pixmap(size, size))
    return picture
