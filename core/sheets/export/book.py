"""A workbook that is written row by row, with printable sheets and styled cells."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break

from core.files import write_file
from core.plant import Plant
from core.sheets.export.grid import Grid
from core.sheets.export.looks import RED, WARNING, Look
from core.sheets.packing import packed
from core.sheets.writing import safe_text, sheet_name

_MOST_PAGE_BREAKS = 1023  # Excel's limit
_A4 = 9


class Book:
    def __init__(self, plant: Plant, mark: str) -> None:
        self.plant = plant
        self.mark = mark
        """What every sheet must say first, if the plan is not fit to run."""
        self._workbook = Workbook()
        self._workbook.remove(self._workbook.worksheets[0])
        self._grids: dict[Any, Grid] = {}
        self._style_of = cache(lambda look: _styled(WriteOnlyCell(self._workbook.worksheets[0]), look).style_id)

    def sheet(
        self, title: str, *, landscape: bool = True, tab: str | None = None, marked: bool = True
    ) -> tuple[Any, Grid]:
        """A sheet that prints one page wide, and its cells, which begin with the book's mark."""
        sheet: Any = self._workbook.create_sheet(sheet_name(title, self._workbook.sheetnames))
        grid = self._grids[sheet] = Grid(self._style_of)
        if self.mark and marked:
            grid.append([(self.mark, WARNING)])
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
        return sheet, grid

    def packed(self) -> bytes:
        frame, memory = BytesIO(packed(self._workbook)), BytesIO()
        grids = {sheet.path.lstrip("/"): grid for sheet, grid in self._grids.items()}
        with ZipFile(frame) as parts, ZipFile(memory, "w", ZIP_DEFLATED, compresslevel=3) as whole:
            for name in parts.namelist():
                part = parts.read(name)
                whole.writestr(name, grids[name].written_into(part.decode()) if name in grids else part)
        return memory.getvalue()


@contextmanager
def new_book(plant: Plant, path: Path, mark: str = "") -> Iterator[Book]:
    """Saves the book after the block. Raises FileError, and leaves an older file as it was."""
    book = Book(plant, mark)
    yield book
    write_file(path, book.packed())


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
    cell.alignment = Alignment(horizontal, "center", 90 if look.turned else 0, look.wrap, indent=indent)
    sides = {"left": look.left, "right": look.right, "top": look.top, "bottom": look.bottom}
    lines = {name: Side("thick" if ink == RED else "thin", color=ink[1:]) for name, ink in sides.items() if ink}
    cell.border = Border(**lines)  # type: ignore[arg-type]
    if look.paper:
        cell.fill = PatternFill("solid", fgColor=look.paper[1:])
    return cell
