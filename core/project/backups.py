"""Rolling copies of a project, in a folder beside it."""

import logging
import shutil
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from core.files import replacing
from core.project.errors import ProjectError, explained
from core.project.file import SUFFIX, settle, snapshot, write_copy
from core.project.lock import Lock
from core.project.store import Store

if TYPE_CHECKING:
    from sqlite_utils import Database

INTERVAL = timedelta(minutes=10)
"""How old the newest backup may get while a project is being edited."""
LATEST_KEPT = 5
DAYS_KEPT = 7
"""Besides the latest, the last backup of each of so many working days is kept."""
_STAMP = "%Y-%m-%d %H.%M.%S.%f"


@dataclass(frozen=True, slots=True)
class Backup:
    """An earlier copy of a project file."""

    path: Path
    made: datetime


def backups_of(project: Path) -> list[Backup]:
    """The newest first."""
    found = []
    for path in _folder(project).glob(f"*{SUFFIX}"):
        with suppress(ValueError):
            found.append(Backup(path, datetime.strptime(path.stem, _STAMP)))
    return sorted(found, key=lambda backup: backup.made, reverse=True)


def restore(backup: Backup, project: Path) -> None:
    """Puts a backup in the place of a project that is not open. What was there is kept, even if it is damaged."""
    with explained(backup.path, "restored"), snapshot(backup.path) as database:
        Store(database)
        with explained(project, "restored"), closing(Lock(project)):
            replace_project(database, project)


def replace_project(database: "Database", project: Path) -> None:
    """Writes a project whose lock the caller holds. A file of that name goes among the backups first."""
    if project.is_file():
        settle(project)
        with replacing(_next_path(project)) as draft:
            shutil.copyfile(project, draft)
    write_copy(database, project)


def back_up(database: "Database", project: Path, spared: Backup | None = None) -> None:
    """A backup that fails is logged and no more: it must not keep the planner from working."""
    try:
        with explained(project, "backed up"):
            write_copy(database, _next_path(project))
            backups = backups_of(project)
            last_of_day = {backup.made.date(): backup for backup in reversed(backups)}
            for backup in set(backups[LATEST_KEPT:]) - {*list(last_of_day.values())[-DAYS_KEPT:], spared}:
                backup.path.unlink()
    except ProjectError as error:
        logging.getLogger(__name__).warning("%s", error)


def is_backed_up(project: Path) -> bool:
    """Whether a backup has been made since the file last changed."""
    return any(backup.made.timestamp() >= project.stat().st_mtime for backup in backups_of(project))


def _folder(project: Path) -> Path:
    return project.with_name(f"{project.stem} backups")


def _next_path(project: Path) -> Path:
    _folder(project).mkdir(exist_ok=True)
    return _folder(project) / f"{datetime.now():{_STAMP}}{SUFFIX}"
