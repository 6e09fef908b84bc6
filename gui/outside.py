"""Handing a file or a link to another program, such as Excel."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices


def open_outside(address: QUrl) -> None:
    with _system_libraries_only():
        QDesktopServices.openUrl(address)


@contextmanager
def _system_libraries_only() -> Iterator[None]:
    """On Windows, what the packaged application starts would inherit its DLL directory and load our libraries."""
    if sys.platform == "win32" and (own := getattr(sys, "_MEIPASS", None)):
        ctypes.windll.kernel32.SetDllDirectoryW(None)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetDllDirectoryW(own)
    else:
        yield
