"""Opening the SQLite file, bringing it up to this version's format, and copying it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from core.files import replacing
from core.project.errors import GarbledError, ProjectError

if TYPE_CHECKING:
    from sqlite_utils import Database

SUFFIX = ".batchwright"
"""How the name of a project file ends."""
_APPLICATION = int.from_bytes(b"BtWr")


def connect(path: Path | None = None) -> "Database":
    """An existing file, or a database in memory. The journal stays SQLite's default: WAL fails on network drives."""
    # sqlite-utils imports numpy, which would slow every start.
    from sqlite_utils import Database

    if path is not None and not path.is_file():
        raise ProjectError(f"{path.name} is not in {path.parent}. It may have been moved or deleted.")
    database = Database(sqlite3.connect(path or ":memory:", check_same_thread=False), execute_plugins=False)
    database.execute("pragma foreign_keys = on")
    return database


def blank() -> "Database":
    """An empty project in memory."""
    database = connect()
    database.execute("pragma auto_vacuum = full")
    database.execute(f"pragma application_id = {_APPLICATION}")
    migrate(database)
    return database


def verify(database: "Database", path: Path) -> None:
    """Refuses what is no project, a damaged one, and one that this version would misread."""
    from core.project.migrations import FORMAT

    if pragma(database, "application_id") != _APPLICATION:
        raise GarbledError
    if pragma(database, "user_version") != FORMAT and not is_outdated(database):
        raise ProjectError(f"{path.name} was saved by a newer version of Batchwright. Install that version to open it.")
    if pragma(database, "quick_check") != "ok":
        raise GarbledError


def is_outdated(database: "Database") -> bool:
    from core.project.migrations import FORMAT

    return int(pragma(database, "user_version")) < FORMAT


def migrate(database: "Database") -> None:
    """All steps or none."""
    from core.project.migrations import FORMAT, MIGRATIONS

    if is_outdated(database):
        with database.atomic():
            MIGRATIONS.apply(database)
            database.execute(f"pragma user_version = {FORMAT}")


@contextmanager
def snapshot(path: Path) -> Iterator["Database"]:
    """A verified copy in memory, in this version's format. A window may go on editing the file meanwhile."""
    with connect() as copy:
        with connect(path) as original, original.atomic():
            verify(original, path)
            original.conn.backup(copy.conn)
        migrate(copy)
        yield copy


def write_copy(database: "Database", target: Path) -> None:
    with replacing(target) as draft:
        draft.touch()
        with closing(sqlite3.connect(draft)) as copy:
            copy.execute("pragma journal_mode = off")
            database.conn.backup(copy)
        settle(target)


def settle(path: Path) -> None:
    """Deals with the journal of a killed edit, which SQLite would otherwise play into the next file of this name."""
    journal = path.with_name(f"{path.name}-journal")
    if journal.exists():
        with suppress(sqlite3.Error, ProjectError), connect(path) as database:
            pragma(database, "schema_version")
        journal.unlink(missing_ok=True)


def pragma(database: "Database", name: str) -> int | str:
    return database.execute(f"pragma {name}").fetchone()[0]
