"""Names for the files that the window makes."""

import re
from itertools import count
from pathlib import Path

import platformdirs

from core.files import FileError
from core.project import SUFFIX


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
