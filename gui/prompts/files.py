"""Choosing a file or a folder, starting where the last one was."""

from pathlib import Path

import platformdirs
from PySide6.QtWidgets import QFileDialog, QWidget

from gui import preferences
from gui.file_names import file_stem

WORKBOOKS = "Spreadsheets (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;All files (*)"


def choose_file(parent: QWidget, title: str, kinds: str, folder: Path | None = None) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder or _last_folder()), kinds)
    return _chosen(name)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    return _chosen(QFileDialog.getExistingDirectory(parent, title, str(_last_folder())))


def choose_target(parent: QWidget, title: str, stem: str, kind: str, suffix: str) -> Path | None:
    """Where to save. The suffix is added if it was left out, but never so as to replace a file unasked."""
    suggestion = _last_folder() / f"{file_stem(stem)}{suffix}"
    while path := _chosen(QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{kind} (*{suffix})")[0]):
        if path.suffix.lower() == suffix:
            return path
        if not (suggestion := path.with_name(path.name + suffix)).exists():
            return suggestion
    return None


def _last_folder() -> Path:
    folder = preferences.recall("folder", "")
    return Path(folder) if folder and Path(folder).is_dir() else platformdirs.user_documents_path()


def _chosen(name: str) -> Path | None:
    if not name:
        return None
    preferences.remember("folder", str(Path(name).parent))
    return Path(name)
