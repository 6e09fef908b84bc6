"""The log file, and the hooks that bring every unexpected error to it and to the window."""

import faulthandler
import logging
import platform
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from tempfile import gettempdir

import platformdirs

from core.version import VERSION

log = logging.getLogger(__name__)
_LARGEST = 10**6


def log_path() -> Path | None:
    """None if no log is being written."""
    files = (handler for handler in logging.getLogger().handlers if isinstance(handler, RotatingFileHandler))
    return next((Path(handler.baseFilename) for handler in files), None)


def start_log() -> None:
    """A log that cannot be written must not keep the window from opening."""
    for folder in (platformdirs.user_log_path("Batchwright", appauthor=False), Path(gettempdir())):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(folder / "batchwright.log", "a", _LARGEST, backupCount=1, encoding="utf-8")
            logging.basicConfig(handlers=[handler], format="%(asctime)s %(levelname)s %(name)s: %(message)s")
            # A crash in native code leaves no time for logging, so it has a file of its own that is never rotated.
            faulthandler.enable((folder / "batchwright-crashes.log").open("a"))
            log.setLevel(logging.INFO)
            log.info("Batchwright %s on %s", VERSION, platform.platform())
            return


def catch_errors(report: Callable[[BaseException], object]) -> None:
    """`report` is called in the thread that failed. Qt sends the errors of slots and of its threads to these hooks."""
    sys.excepthook = lambda _kind, error, _trace: report(error)
    threading.excepthook = lambda failure: failure.exc_value and report(failure.exc_value)
    sys.unraisablehook = lambda failure: log.error("Error in %r", failure.object, exc_info=failure.exc_value)
