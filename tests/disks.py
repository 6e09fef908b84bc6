"""A folder that may not be written to. Permissions do not bind an administrator, so they are imitated."""

import errno
from pathlib import Path


def forbid_writing_in(folder, monkeypatch):
    """As on Windows, `os.access` still says yes. Gives the list of refused attempts."""
    usual, attempts = Path.open, []

    def refusing(path, mode="r", *more, **options):
        if path.parent == folder and set(mode) & set("wxa"):
            attempts.append(path)
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return usual(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", refusing)
    return attempts
