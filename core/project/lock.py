"""One window at a time edits a project."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path

from core.project.errors import ProjectError


class Lock:
    """An open transaction on an empty database beside the project.

    That is a lock which the system frees when its process dies, on every platform, while the project stays readable.
    """

    def __init__(self, project: Path) -> None:
        project = project.resolve()
        self._path = project.with_name(f".{project.name}.lock")
        self._holder = sqlite3.connect(self._path, timeout=0, isolation_level=None, check_same_thread=False)
        try:
            self._holder.execute("pragma journal_mode = off")
            self._holder.execute("begin exclusive")
        except sqlite3.Error as error:
            self._holder.close()
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise ProjectError(
                    f"{project.name} is open in another window, perhaps on another computer. Close it there first."
                ) from error
            raise

    def close(self) -> None:
        # Windows removes no open file. Elsewhere the file goes while still held, so that it is never the next holder's.
        if os.name == "nt":
            self._holder.close()
        with suppress(OSError):
            self._path.unlink()
        self._holder.close()
