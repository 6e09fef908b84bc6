"""The manual: its Markdown pages, read offline."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeySequence,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QPushButton, QTextBrowser, QWidget

from gui.outside import open_outside
from gui.theme import theme
from gui.widgets import action, column, row

_PICTURE_WIDTH = 720
_BESIDE_PICTURES = 300
"""Pixels for the contents, the margins and the scroll bar."""


def anchor_of(heading: str) -> str:
    """As on GitHub, so that one link serves there and here."""
    return re.sub(r"[^\w\- ]", "", heading.strip().casefold()).replace(" ", "-")


class _Page(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page")
        self.document().setDocumentMargin(20)
        self._folder = Path()

    def read(self, path: Path) -> None:
        self._folder = path.parent
        # Qt garbles a table that comes straight after a block of code.
        self.setMarkdown(path.read_text(encoding="utf-8").replace("```\n\n|", "```\n\n&nbsp;\n\n|"))
        for block in list(self._blocks()):
            self._space(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                looks = frame.format()
                looks.setBorderCollapse(True)
                looks.setBorderBrush(QColor(theme().line))
                looks.setBorderStyle(looks.BorderStyle.BorderStyle_Solid)
                looks.setCellPadding(5)
                looks.setTopMargin(6)
                frame.setFormat(looks)
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def go_to(self, anchor: str) -> None:
        for block in self._blocks():
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                self.moveCursor(QTextCursor.MoveOperation.End)  # coming from below leaves the heading at the top
                self.setTextCursor(QTextCursor(block))
                return

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Only pictures on the disk, no wider than the text."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture, density = QImage(self._folder / QUrl(name).path()), self.devicePixelRatioF()
        if not picture.isNull():
            width = round(min(picture.width(), _PICTURE_WIDTH, self.window().width() - _BESIDE_PICTURES) * density)
            picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(density)
        return picture

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _space(self, block: QTextBlock) -> None:
        looks = block.blockFormat()
        if looks.headingLevel():
            looks.setTopMargin(18 if block.blockNumber() else 0)
            looks.setBottomMargin(6)
        elif looks.hasProperty(QTextFormat.Property.BlockCodeFence):
            looks.setBackground(QColor(theme().window))
            looks.setNonBreakableLines(False)
        else:
            return
        QTextCursor(block).setBlockFormat(looks)


class Manual(QDialog):
    """It stays open beside the window."""

    def __init__(self, parent: QWidget, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Batchwright manual")
        self._folder = folder.resolve()
        self.paths = _in_reading_order(self._folder)
        self._trail: list[Path] = []
        self.contents, self.page = QListWidget(), _Page()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setAccessibleName("Contents")
        self.contents.addItems([_title(path) for path in self.paths])
        self.contents.setFixedWidth(220)
        self.search = QLineEdit(placeholderText="Search (Enter finds the next)", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.back = QPushButton("&Back", autoDefault=False)
        self.back.setEnabled(False)
        side = column(self.search, self.contents, self.back, margin=8, spacing=6)
        self.search.setFixedWidth(220)
        self.setLayout(row(side, self.page))
        self.resize(QSize(1040, 760).boundedTo(self.screen().availableSize() * 0.9))
        self.addAction(action(self, "Search", self.search.setFocus, QKeySequence.StandardKey.Find))
        self.contents.currentRowChanged.connect(self._pick)
        self.page.anchorClicked.connect(self._follow)
        self.search.returnPressed.connect(self._find)
        self.back.clicked.connect(self._go_back)

    @property
    def path(self) -> Path | None:
        return self._trail[-1] if self._trail else None

    def show_page(self, name: str = "") -> None:
        """A page such as `importing.md#limits`; without one, where the reader left off."""
        if name:
            self._follow(QUrl(name), self._folder)
        if self.path is None and self.paths:
            self._turn_to(self.paths[0])
        self.show()
        self.raise_()
        self.activateWindow()
        self.page.setFocus()

    def _follow(self, link: QUrl, folder: Path | None = None) -> None:
        if link.scheme():
            open_outside(link)
            return
        folder = folder or (self.path.parent if self.path else self._folder)
        if link.path() and (target := (folder / link.path()).resolve()).exists():
            if target.suffix == ".md":
                self._turn_to(target)
            else:
                open_outside(QUrl.fromLocalFile(target))
        if link.hasFragment():
            self.page.go_to(link.fragment())

    def _pick(self, at: int) -> None:
        if at >= 0:
            self._turn_to(self.paths[at])

    def _turn_to(self, path: Path) -> None:
        if path != self.path:
            self._trail.append(path)
            self.page.read(path)
            self.contents.setCurrentRow(self.paths.index(path) if path in self.paths else -1)
            self.back.setEnabled(len(self._trail) > 1)

    def _go_back(self) -> None:
        *self._trail, before, _ = self._trail
        self._turn_to(before)

    def _find(self) -> None:
        """On this page, and then on those after it."""
        text, first = self.search.text(), self.contents.currentRow() + 1
        if text and not self.page.find(text):
            for path in (*self.paths[first:], *self.paths[:first]):
                if text.casefold() in path.read_text(encoding="utf-8").casefold():
                    self._turn_to(path)
                    self.page.moveCursor(QTextCursor.MoveOperation.Start)
                    if self.page.find(text):
                        return


def _in_reading_order(folder: Path) -> list[Path]:
    """As the index lists them. A page that it leaves out follows the first that links to it."""
    pages = sorted(folder.rglob("*.md"), key=lambda path: (path.name != "index.md", len(path.parts), path))

    def links_of(page: Path) -> list[Path]:
        targets = re.findall(r"\]\(([^)#]+\.md)", page.read_text(encoding="utf-8"))
        return [path for target in targets if (path := (page.parent / target).resolve()) in pages]

    listed = links_of(pages[0]) if pages else []
    with_unlisted = [each for page in listed for each in (page, *(it for it in links_of(page) if it not in listed))]
    return list(dict.fromkeys([*pages[:1], *with_unlisted, *pages]))


def _title(path: Path) -> str:
    heading = re.search(r"^# (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return heading[1].replace("`", "") if heading else path.stem
