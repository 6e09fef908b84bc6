"""What the window remembers between sessions, and where it keeps new projects."""

import re
from itertools import count
from pathlib import Path
from typing import TypeVar, cast

import platformdirs
from PySide6.QtCore import QSettings

from core.files import FileError
from core.project import SUFFIX
from core.sheets import Imported, KnownFiles

T = TypeVar("T")
_MOST_RECENT = 8


def recall(key: str, default: T) -> T:
    return cast(T, _settings().value(key, default, type(default)))


def remember(key: str, value: object) -> None:
    _settings().setValue(key, value)


def recent_projects() -> list[Path]:
    return [path for path in map(Path, recall("recent", list[str]())) if path.is_file()]


def remember_project(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_projects()])
    remember("recent", [str(each) for each in paths][:_MOST_RECENT])


def known_files() -> KnownFiles:
    return KnownFiles(recall("known files", list[str]()))


def remember_import(imported: Imported) -> None:
    remember("known files", list(known_files().including(imported).entries))


def file_stem(title: str) -> str:
    """A title without what some system refuses in a file's name."""
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", title)[:80].strip(" .") or "Plant"


def new_project_path(title: str) -> Path:
    """A free name in Documents/Batchwright, so that nobody is asked where to save before they have seen anything."""
    folder, stem = platformdirs.user_documents_path() / "Batchwright", file_stem(title)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"The folder {folder}, where new projects go, could not be made: {error.strerror}.") from error
    paths = (folder / f"{stem}{f' {turn}' if turn > 1 else ''}{SUFFIX}" for turn in count(1))
    return next(path for path in paths if not path.exists())


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Batchwright", "Batchwright")
