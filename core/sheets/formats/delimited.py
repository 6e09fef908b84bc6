"""Reading CSV and TSV files, whatever their encoding and their delimiter."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from core.plant import InputError
from core.sheets import limits
from core.sheets.headers import is_known_header
from core.sheets.sheet import Fault, Raw, Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DELIMITERS = ",;\t|"
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_ERROR = re.compile(r"#(N/A|NV|DIV/0!|REF!|BEZUG!|VALUE!|WERT!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#{2,})|Err:\d{3}")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-=+@].*|0\d+)""")
USUAL_CODE_PAGE = "cp1252"
CODE_PAGES = {
    USUAL_CODE_PAGE: "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp936": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
    "cp850": "Western European (DOS)",
}
_SAMPLE_ROWS = 60


def read_delimited(content: bytes, sheet: Sheet, allowance: limits.Allowance, encoding: str | None) -> None:
    """Fill the sheet. `encoding` is the code page to use if the file is not in Unicode."""
    text = _decoded(content, sheet, encoding).rstrip("\x1a")
    if "\0" in text or text.lstrip().startswith(("<?xml", "<html", "<HTML", "<!DOCTYPE", "<table", "%PDF")):
        message = "This is neither a workbook nor a CSV file. If Excel opens it, save it from there as .xlsx."
        raise InputError.because(message, sheet.label)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    sheet.delimiter = declared[1] if declared else _delimiter(text[:100_000])
    if text.count(sheet.delimiter) > 2 * limits.MAX_CELLS:  # before one endless row is split into its cells
        raise limits.too_large("The input has", limits.MAX_CELLS, "cells", sheet.label)
    _check_quotes(text, sheet)
    number = 0
    try:
        for number, fields in enumerate(_records(text, sheet.delimiter), 1):
            allowance.add_row(sheet, number, [raw_cell(field) for field in fields])
            if sheet.delimiter == "," and number in sheet.rows:
                sheet.widths[number] = len(fields)
    except csv.Error as error:
        message = "A cell is far too long. Look for a quotation mark that is never closed."
        raise InputError.because(message, sheet.place(number + 1)) from error


def _decoded(content: bytes, sheet: Sheet, code_page: str | None) -> str:
    unicode = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    if unicode is None and head.count(0) > len(head) // 4:
        unicode = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        return content.decode(unicode or "utf-8")
    except UnicodeDecodeError as error:
        if unicode:
            raise InputError.because("The text is damaged. Save it again as CSV UTF-8.", sheet.label) from error
    sheet.encoding = code_page or USUAL_CODE_PAGE
    return content.decode(sheet.encoding, "replace")


def _records(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(
        (line[0] for line in _LINE.finditer(text)), delimiter=delimiter, skipinitialspace=True, strict=strict
    )


def _delimiter(sample: str) -> str:
    """The one that lays bare the most known headers, and then the one that gives the most even rows."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(filter(None, _records(sample, delimiter)), _SAMPLE_ROWS))
        known = max((sum(map(is_known_header, row[:100])) for row in rows), default=0)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return known, max(widths.values(), default=0)

    return max((mark for mark in _DELIMITERS if mark == "," or mark in sample), key=merit)


def _check_quotes(text: str, sheet: Sheet) -> None:
    """A stray quotation mark makes one cell of the rows after it, which would be lost without a word."""
    if '"' not in text:
        return
    number = 0
    try:
        for _ in _records(re.sub(r'" +(?=[,;\t|\r\n]|$)', '"', text), sheet.delimiter, strict=True):
            number += 1
    except csv.Error as error:
        message = "A quotation mark in this row is not closed where its cell ends. Remove it, or close it."
        raise InputError.because(message, sheet.place(number + 1)) from error


def raw_cell(field: str) -> Raw:
    text = field.strip()
    if text[:1] not in "#E='":
        return text
    if _ERROR.fullmatch(text):
        return Fault(text)
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return (kept[1] or kept[2] or "").strip() or None
    return text or None
