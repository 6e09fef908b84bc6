"""From a file or a folder to its sheets. A file's content tells its format, as its ending often lies."""

import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from core.files import why_unreadable
from core.plant import InputError, Problem
from core.sheets.formats.archive import check_unpacked_size
from core.sheets.formats.delimited import read_delimited
from core.sheets.formats.ods import read_ods
from core.sheets.formats.xlsx import read_xlsx
from core.sheets.headers import table_named
from core.sheets.limits import Allowance
from core.sheets.sheet import Sheet

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TEXT_SUFFIXES = (".csv", ".tsv")

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, ExpatError, struct.error),
    *(ValueError, LookupError, OverflowError, RuntimeError, StopIteration),
)


def read_sheets(path: Path, encoding: str | None = None) -> tuple[list[Sheet], list[Problem]]:
    """The sheets, and warnings about a folder's files that are passed over. Raises InputError."""
    try:
        if not path.is_dir():
            return _read_file(path, Allowance(), encoding), []
        return _read_folder(path, encoding)
    except FileNotFoundError as error:
        raise InputError.because("There is no such file or folder.", str(error.filename)) from error
    except OSError as error:
        raise InputError.because(why_unreadable(error), str(error.filename or path)) from error


def files_read_in(folder: Path) -> list[Path]:
    """The files of a folder that give tables; none if it cannot be listed, which reading it reports."""
    try:
        return [path for path in _files(folder) if not _is_stray_workbook(path)]
    except OSError:
        return []


def _read_folder(folder: Path, encoding: str | None) -> tuple[list[Sheet], list[Problem]]:
    allowance = Allowance()
    sheets: list[Sheet] = []
    warnings = []
    for path in _files(folder):
        if _is_stray_workbook(path):
            warnings.append(_passed_over(path, "This workbook is not named after a table and is not read."))
            continue
        try:
            found = [sheet for sheet in _read_file(path, allowance, encoding) if sheet.rows]
        except InputError as error:
            if table_named(path.stem):
                raise
            warnings.append(_passed_over(path, f"This file is not read. {error.problems[0].message}"))
            continue
        if len(found) == 1:
            found[0].name, found[0].file = path.stem, path.name
        for sheet in found:
            sheet.file = sheet.file or f"[{path.name}]{sheet.name}"
        sheets += found
    if not sheets:
        message = "This folder has no tables: no files such as orders.csv. For a workbook, choose the file itself."
        raise InputError.because(message, str(folder))
    return sheets, warnings


def _passed_over(path: Path, message: str) -> Problem:
    return Problem(message, warning=True, place=path.name)


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        suffix = path.suffix.lower()
        is_sheet = suffix in (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES) or (suffix == ".txt" and table_named(path.stem))
        if is_sheet and not path.name.startswith((".", "~$")) and not path.is_dir():
            yield path


def _is_stray_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES and table_named(path.stem) is None


def _read_file(path: Path, allowance: Allowance, encoding: str | None) -> list[Sheet]:
    size = path.stat().st_size
    if not path.is_file():
        raise InputError.because("This is not a file.", path.name)
    allowance.open_file(size, path.name)
    content = path.read_bytes()
    if not content.strip() and path.suffix.lower() in WORKBOOK_SUFFIXES:
        raise InputError.because("The file is empty.", path.name)
    if not content.startswith((b"PK\x03\x04", _OLD_EXCEL)):
        sheet = allowance.new_sheet(path.stem)
        sheet.file = path.name
        read_delimited(content, sheet, allowance, encoding)
        return [sheet]
    try:
        return _read_workbook(content, allowance, path.name)
    except _DAMAGE as error:
        message = (
            "This workbook is damaged, protected by a password or of a kind that is not read. "
            "Open it in Excel and save it as .xlsx, without a password."
        )
        raise InputError.because(message, path.name) from error


def _read_workbook(content: bytes, allowance: Allowance, place: str) -> list[Sheet]:
    if content.startswith(_OLD_EXCEL):
        from core.sheets.formats.xls import read_xls

        return read_xls(content, allowance)
    with ZipFile(BytesIO(content)) as archive:
        check_unpacked_size(archive, place)
        return (read_ods if "content.xml" in archive.namelist() else read_xlsx)(archive, allowance, place)
