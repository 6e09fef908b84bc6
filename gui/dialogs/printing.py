"""Choosing what goes to the floor, with its first page in sight."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import cached_property, partial
from math import ceil

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QCheckBox, QDialog, QFrame, QPushButton

from core.files import FileError
from core.plant import words
from core.reports.floor import FloorSheet
from gui import formats
from gui.floor_columns import ColumnList
from gui.gantt.drawing import Drawing
from gui.main_window import MainWindow
from gui.paper.chart import chart_pages, picture_size
from gui.paper.dispatch import dispatch_pages
from gui.paper.pages import Printout, resolution, usual_paper, usual_size
from gui.prompts.fields import EVERY_UNIT, choice_field
from gui.prompts.form import Fields
from gui.shown import Shown
from gui.widgets import column, label, row

_SPANS = {"As on screen": None, "The whole plan": None, "Week by week": 7, "Day by day": 1}
_PREVIEW_WIDTH = 600


class PrintDialog(QDialog):
    def __init__(self, window: MainWindow, shown: Shown, on_screen: tuple[float, float], by_family: bool) -> None:
        super().__init__(window)
        self.setWindowTitle("Print")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window, self._shown, self._on_screen = window, shown, on_screen
        document, plant = window.document, shown.review.plant
        several = document.project and len(document.project.scenarios()) > 1
        self._title = f"{document.title}, {document.scenario_name}" if several else document.title
        self._drawing = Drawing(shown.report, by_family)
        self._fields = fields = Fields()
        self.what = fields.add("&What", choice_field(["Gantt chart", "Dispatch list"]))
        self.span = fields.add("&Time", choice_field(_SPANS))
        self.day = fields.add("&Day", choice_field(["Every day"]))
        self.unit = fields.add("&Unit", choice_field([EVERY_UNIT, *plant.unit]))
        self.apart = fields.add("", QCheckBox("A page for &each unit and shift"))
        self.columns = fields.add("&Columns", ColumnList(document, plant))
        self.columns.setToolTip("The Excel export has the same columns.")
        self.what.setMinimumContentsLength(24)
        self.preview, self.count = label(), label(role="muted")
        self.preview.setFrameShape(QFrame.Shape.StyledPanel)
        printer, pdf, self._png, close = map(QPushButton, ("&Print…", "Save as PD&F…", "Save as PN&G…", "Close"))
        buttons = row(None, printer, pdf, self._png, close, spacing=6)
        middle = row(column(fields, None, self.count), self.preview, spacing=16)
        self.setLayout(column(middle, buttons, margin=18, spacing=14))
        printer.setDefault(True)
        for changed in (
            self.what.activated,
            self.span.activated,
            self.day.activated,
            self.unit.activated,
            self.apart.clicked,
            self.columns.itemChanged,
        ):
            changed.connect(self._refresh)
        printer.clicked.connect(self._print)
        pdf.clicked.connect(partial(self._save, ".pdf"))
        self._png.clicked.connect(partial(self._save, ".png"))
        close.clicked.connect(self.reject)
        self._refresh()

    def printout(self) -> Printout:
        if self.what.currentIndex() == 0:
            return Printout(self._title, self._shown, partial(chart_pages, self._drawing, self._spans()))
        day, unit = self.day.currentIndex(), self.unit.currentIndex() and self.unit.currentText()
        listing = self._floor_sheet.listing(self.columns.titles)
        rows = [
            line
            for line in listing.rows
            if (not day or line[0] == self.day.currentData()) and (not unit or line[1] == unit)
        ]
        lay_out = partial(dispatch_pages, self._drawing.plant, replace(listing, rows=rows), self.apart.isChecked())
        return Printout(self._title, self._shown, lay_out)

    @cached_property
    def _floor_sheet(self) -> FloorSheet:
        """Worked out, with its days, when it is first chosen."""
        sheet = FloorSheet(self._shown.report)
        for day in dict.fromkeys(float(line[0] or 0) for line in sheet.listing(()).rows):
            self.day.addItem(formats.long_date(self._drawing.plant.date_of(day)), day)
        return sheet

    def _spans(self) -> list[tuple[float, float]]:
        plant, start, end = self._drawing.plant, self._drawing.start, max(self._drawing.end, self._drawing.start + 1)
        if not (days := _SPANS[self.span.currentText()]):
            return [(start, end) if self.span.currentIndex() else self._on_screen]
        midnight = datetime.combine(plant.date_of(start), time())
        first, hours = plant.hours_of(midnight - timedelta(days=midnight.weekday() % days)), 24 * days
        return [(first + turn * hours, first + (turn + 1) * hours) for turn in range(ceil((end - first) / hours))]

    def _refresh(self) -> None:
        chart, printout, size = self.what.currentIndex() == 0, self.printout(), usual_size()
        for field in (self.span, self.day, self.unit, self.apart, self.columns):
            self._fields.setRowVisible(field, (field is self.span) == chart)
        self._png.setEnabled(chart and len(self._spans()) == 1)
        self.count.setText(words.counted(len(printout.pages(size)), "page"))
        density = self.devicePixelRatioF()
        picture = printout.picture(size, density).scaledToWidth(
            round(_PREVIEW_WIDTH * density), Qt.TransformationMode.SmoothTransformation
        )
        self.preview.setPixmap(QPixmap.fromImage(picture))

    def _print(self) -> None:
        printer = QPrinter()
        printer.setResolution(resolution())
        printer.setPageLayout(usual_paper())
        printer.setDocName(self._title)
        dialog = QPrintDialog(printer, self)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        if dialog.exec():
            try:
                self.printout().print_on(printer)
            except FileError as error:
                self._window.report_failure(error)
            else:
                self.accept()

    def _save(self, suffix: str) -> None:
        printout, what = self.printout(), self.what.currentText()
        write = printout.write_pdf if suffix == ".pdf" else partial(printout.write_png, picture_size(self._drawing))
        if self._window.exports.save(f"Save the {what}", f"{self._title} {what}", write, suffix):
            self.accept()
