"""An openpyxl workbook as the bytes of its file."""

from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter


def packed(workbook: Workbook) -> bytes:
    """All in memory. `Workbook.save` goes through temporary files, which a full disk or a kill leaves half written."""
    with ZipFile(memory := BytesIO(), "w", ZIP_DEFLATED) as archive:
        _MemoryWriter(workbook, archive).write_data()
    return memory.getvalue()


class _MemoryWriter(ExcelWriter):
    def write_worksheet(self: Any, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts = ws._charts
        writer: Any = WorksheetWriter(ws, BytesIO())
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path.lstrip("/"), writer.read())
        self.manifest.append(ws)
