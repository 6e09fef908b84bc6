"""A workbook that is written row by row, with printable sheets and styled cells."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break

from core.files import replacing
from core.plant import Cell, Plant
from core.sheets.writing import fill, safe_text, sheet_name

RED, GREY, RULE = "#B3261E", "#5F6B73", "#C9CFD4"
_MOST_PAGE_BREAKS = 1023  # Excel's limit
_A4 = 9


class Look(NamedTuple):
    """How a cell looks. Colours are `#RRGGBB`."""

    number_format: str = "General"
    ink: str = "#000000"
    paper: str | None = None
    size: int = 11
    bold: bool = False
    align: str | None = None
    wrap: bool = False
    left: str | None = None
    top: str | None = None
    bottom: str | None = None


HEADER = Look(ink="#FFFFFF", paper="#2F4858", bold=True)
NOTE = Look(ink=GREY, size=9)
WARNING = Look(ink=RED, bold=True)


class Book:
    def __init__(self, plant: Plant, mark: str) -> None:
        self.plant = plant
        self.mark = mark
        """What every sheet must say first, if the plan is not fit to run."""
        self.workbook = Workbook(write_only=True)
        self._styles: dict[Look, Any] = {}

    def sheet(self, title: str, *, landscape: bool = True, tab: str | None = None) -> Any:
        """A sheet that prints one page wide. Set its widths and panes before `begin`."""
        sheet = self.workbook.create_sheet(sheet_name(title, self.workbook.sheetnames))
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.sheet_properties.tabColor = tab and tab[1:]
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.paperSize = _A4
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.75, bottom=0.65, header=0.35, footer=0.3)
        sheet.oddHeader.left.text = _margin_text(title)
        sheet.oddHeader.left.font = "-,Bold"
        sheet.oddHeader.right.text = _margin_text(self.plant.settings.name)
        sheet.oddFooter.left.text = "Printed &D &T"
        sheet.oddFooter.right.text = "Page &P"
        return sheet

    def begin(self, sheet: Any) -> None:
        if self.mark:
            sheet.append([self.cell(sheet, self.mark, WARNING)])

    @property
    def first_row(self) -> int:
        """The row that follows `begin`."""
        return 2 if self.mark else 1

    def cell(self, sheet: Any, value: Cell, look: Look) -> Any:
        cell: Any = fill(WriteOnlyCell(sheet), value)
        # Setting a style the public way hashes all its parts for each cell, which would take most of an export's time.
        if look not in self._styles:
            self._styles[look] = _styled(WriteOnlyCell(sheet), look)._style
        cell._style = self._styles[look]
        return cell


@contextmanager
def new_book(plant: Plant, path: Path, mark: str = "") -> Iterator[Book]:
    """Saves the book after the block. Raises FileError, and leaves an older file as it was."""
    with replacing(path) as draft, draft.open("wb") as file:
        book = Book(plant, mark)
        yield book
        book.workbook.save(file)


def break_page(sheet: Any, before_row: int) -> None:
    if len(sheet.row_breaks.brk) < _MOST_PAGE_BREAKS:
        sheet.row_breaks.append(Break(id=before_row - 1))


def _margin_text(text: str) -> str:
    """In a page's header `&` begins a code, and all of it must fit 255 characters."""
    return safe_text("".join(filter(str.isprintable, text[:50]))).replace("&", "&&")


def _styled(cell: Any, look: Look) -> Any:
    cell.number_format = look.number_format
    cell.font = Font(name="Calibri", size=look.size, bold=look.bold, color=look.ink[1:])
    indent = 1 if look.align == "indent" else 0
    horizontal = "left" if indent else look.align
    cell.alignment = Alignment(horizontal=horizontal, vertical="center", wrap_text=look.wrap, indent=indent)
    sides = {"left": look.left, "top": look.top, "bottom": look.bottom}
    lines = {name: Side("thick" if ink == RED else "thin", color=ink[1:]) for name, ink in sides.items() if ink}
    cell.border = Border(**lines)  # type: ignore[arg-type]
    if look.paper:
        cell.fill = PatternFill("solid", fgColor=look.paper[1:])
    return cell
