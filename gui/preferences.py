"""What the window remembers between sessions."""

from pathlib import Path
from typing import TypeVar, cast

from PySide6.QtCore import QSettings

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


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Batchwright", "Batchwright")
