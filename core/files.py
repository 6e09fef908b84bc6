"""Writing a file so that a failure leaves the old one untouched, and saying why it failed."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from uuid import uuid4


class FileError(Exception):
    """A file could not be written or opened. The message is for the planner."""


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path beside `target` to write to. It takes the target's place only if the block succeeds."""
    draft = target.with_name(f".{uuid4().hex[:12]}{target.suffix}")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only", str(target))
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        raise _not_saved(target, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def ensure_writable(target: Path) -> None:
    """Raises now, before any long work, the FileError that `replacing` would."""
    try:
        if target.exists():
            target.open("rb+").close()
        TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise _not_saved(target, error) from error


def _not_saved(target: Path, error: OSError) -> FileError:
    return FileError(f"{target.name} could not be saved: {cause_of(error, target)}")


def cause_of(error: OSError, target: Path) -> str:
    """Why writing failed, and what to do about it."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or choose another drive."
    if not target.parent.is_dir():
        return f"the folder {target.parent} does not exist."
    if target.is_dir():
        return "a folder has that name. Choose another name."
    if isinstance(error, PermissionError) and target.exists() and os.access(target.parent, os.W_OK):
        return "it is read-only, or open in Excel or another program. Close it, or choose another name."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return f"the folder {target.parent} is read-only. Choose another folder."
    return f"{error.strerror or error}."
