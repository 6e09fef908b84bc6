"""Why a project could not be opened or saved, in the planner's words."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from core.files import FileError, cause_of, is_in_read_only_folder


class ProjectError(FileError):
    """A project refuses something, and is as it was. The message is for the planner."""


class DamagedProjectError(ProjectError):
    """The file cannot be trusted, so a backup is worth offering."""

    @classmethod
    def at(cls, path: Path) -> "DamagedProjectError":
        return cls(f"{path.name} is damaged, or is not a Batchwright project. Restore it from a backup.")


class GarbledError(Exception):
    """What was read from the file is not what was written to it."""


@contextmanager
def explained(path: Path, verb: str) -> Iterator[None]:
    """Turns whatever goes wrong with the file into a ProjectError: "... could not be `verb`"."""
    try:
        yield
    except ProjectError:
        raise
    except FileError as error:
        raise ProjectError(str(error)) from error
    except (GarbledError, UnicodeDecodeError) as error:
        raise DamagedProjectError.at(path) from error
    except OSError as error:
        raise ProjectError(f"{path.name} could not be {verb}: {cause_of(error, path)}") from error
    except sqlite3.ProgrammingError:
        raise
    except sqlite3.DatabaseError as error:
        if cause := _cause(getattr(error, "sqlite_errorcode", 0), path):
            raise ProjectError(f"{path.name} could not be {verb}: {cause}") from error
        raise DamagedProjectError.at(path) from error


def _cause(code: int, path: Path) -> str | None:
    """None where the fault lies in the file itself."""
    if code == sqlite3.SQLITE_READONLY_DBMOVED:
        return "it has been moved or deleted. Use Save As to keep your work."
    match code & 0xFF:
        case sqlite3.SQLITE_FULL:
            return cause_of(OSError(errno.ENOSPC, "full"), path)
        case sqlite3.SQLITE_IOERR:
            return "the disk is full or cannot be reached. Free some space, or choose another drive."
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return "another program is using it. Try again in a moment."
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            if not path.parent.is_dir():
                return cause_of(FileNotFoundError(), path)
            what = f"the folder {path.parent}" if is_in_read_only_folder(path) else "it"
            return f"{what} is read-only. Keep the project in a folder where you may save files."
    return None
