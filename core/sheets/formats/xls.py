"""Reading the workbooks of Excel 97 to 2003."""

from collections.abc import Callable
from io import StringIO

import xlrd

from core.sheets.formats.cell_formats import BUILT_IN, meaning_of
from core.sheets.limits import Allowance
from core.sheets.sheet import Fault, Raw, Sheet
from core.sheets.values.dates import EPOCH_1900, EPOCH_1904


def read_xls(content: bytes, allowance: Allowance) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=StringIO()
        )
        return [_sheet(book, index, allowance) for index in range(book.nsheets)]
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError, AttributeError, TypeError) as error:
        raise ValueError(str(error)) from error


def _sheet(book: xlrd.Book, index: int, allowance: Allowance) -> Sheet:
    source = book.sheet_by_index(index)
    sheet = allowance.new_sheet(source.name)
    sheet.epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    sheet.hidden = bool(source.visibility)
    codes = {**{key: found.format_str or "" for key, found in book.format_map.items()}, **BUILT_IN}
    meanings = [meaning_of(codes.get(style.format_key, ""), sheet.epoch) for style in book.xf_list]
    for row in range(source.nrows):
        allowance.add_row(sheet, row + 1, [_value(cell, meanings) for cell in source.row(row)])
    sheet.merged = [(top + 1, left, bottom, right - 1) for top, bottom, left, right in source.merged_cells]
    sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
    book.unload_sheet(index)
    return sheet


def _value(cell: xlrd.sheet.Cell, meanings: list[Callable[[float], Raw]]) -> Raw:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            return meanings[cell.xf_index](float(cell.value))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return Fault(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return str(cell.value).strip() or None
