"""What a page is, its heading, and the surfaces that pages go on. Sizes are in the screen's pixels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QGuiApplication,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from core.files import FileError, write_file
from core.plant import words
from gui import formats
from gui.shown import Shown
from gui.theme import LIGHT

HEADING = 48
"""The height of a page's heading."""
_MARGIN = 20
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)


@dataclass(frozen=True, slots=True)
class Page:
    subject: str
    paint: Callable[[QPainter], None]
    """Paints what stands under the heading, from (0, 0)."""


@dataclass(frozen=True, slots=True)
class Printout:
    title: str
    shown: Shown
    lay_out: Callable[[QSizeF], Sequence[Page]]
    """The pages, given the room under the heading."""

    def pages(self, size: QSizeF) -> Sequence[Page]:
        return self.lay_out(size - QSizeF(0, HEADING))

    def print_on(self, device: QPagedPaintDevice) -> None:
        pages = self.pages(size := QSizeF(device.width(), device.height()))
        painter = QPainter()
        if not painter.begin(device):
            raise FileError("The printer did not take the pages. Check that it is on, or save a PDF instead.")
        for at in range(len(pages)):
            if at:
                device.newPage()
            self.paint(painter, size, pages, at)
        painter.end()

    def picture(self, size: QSizeF, density: float) -> QImage:
        """The first page."""
        picture = QImage(((size + QSizeF(2 * _MARGIN, 2 * _MARGIN)) * density).toSize(), QImage.Format.Format_RGB32)
        picture.setDevicePixelRatio(density)
        picture.fill(QColor(LIGHT.paper))
        with QPainter(picture) as painter:
            painter.translate(_MARGIN, _MARGIN)
            self.paint(painter, size, self.pages(size), 0)
        return picture

    def write_pdf(self, path: Path) -> None:
        """By way of memory, since Qt does not say when it could not write a file. Raises FileError."""
        (memory := QBuffer()).open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(memory)
        writer.setTitle(self.title)
        writer.setCreator("Batchwright")
        writer.setResolution(resolution())
        writer.setPageLayout(usual_paper())
        self.print_on(writer)
        _save(memory, path)

    def write_png(self, size: QSizeF, path: Path) -> None:
        (memory := QBuffer()).open(QBuffer.OpenModeFlag.WriteOnly)
        self.picture(size, 2).save(memory, "PNG")  # type: ignore[call-overload]
        _save(memory, path)

    def paint(self, painter: QPainter, size: QSizeF, pages: Sequence[Page], at: int) -> None:
        """Every page says if the plan breaks rules or is out of date, since pages get separated."""
        shown, upper, lower = self.shown, QRectF(0, 0, size.width(), 22), QRectF(0, 22, size.width(), 18)
        broken = words.counted(len(shown.review.violations), "broken rule")
        warnings = {f"Cannot be run as it is: {broken}.": not shown.review.valid, "Out of date.": shown.stale}
        printed = f"Printed {formats.short_date(datetime.now())}    Page {at + 1} of {len(pages)}"
        for room, side, text, colour, font in (
            (upper, _LEFT, pages[at].subject, LIGHT.ink, paper_font(12, bold=True)),
            (upper, _RIGHT, " ".join(filter(warnings.get, warnings)), LIGHT.error, paper_font(10, bold=True)),
            (lower, _LEFT, self.title, LIGHT.muted, paper_font()),
            (lower, _RIGHT, printed, LIGHT.muted, paper_font()),
        ):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(room, side, text)
        painter.save()
        painter.translate(0, HEADING)
        pages[at].paint(painter)
        painter.restore()


def paper_font(points: float = 8.5, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(points)
    font.setBold(bold)
    return font


def resolution() -> int:
    """Paper is given the screen's, so that text measures the same on both. What is painted stays sharp."""
    return round(QGuiApplication.primaryScreen().logicalDotsPerInch())


def usual_paper() -> QPageLayout:
    american = QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    size = QPageSize(QPageSize.PageSizeId.Letter if american else QPageSize.PageSizeId.A4)
    return QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF(12, 12, 12, 12), QPageLayout.Unit.Millimeter)


def usual_size() -> QSizeF:
    return QSizeF(usual_paper().paintRectPixels(resolution()).size())


def _save(memory: QBuffer, path: Path) -> None:
    write_file(path, bytes(memory.data().data()))
