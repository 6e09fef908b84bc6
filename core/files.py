"""Writing a file so that a failure leaves the old one untouched, and saying why writing or reading failed."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import sleep, time
from uuid import uuid4
from zlib import crc32

_DRAFT = ".batchwright-draft"
_ABANDONED_AFTER = 600
"""Seconds. No draft takes this long to write."""
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
"""Seconds between tries at a file that another program holds."""


class FileError(Exception):
    """A file could not be written or opened. The message is for the planner."""


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path beside `target` to write to. It takes the target's place only if the block succeeds."""
    draft = _new_draft(target)
    try:
        _patiently(lambda: _try_opening(target))
        _clear_drafts(target)
        yield draft
        _patiently(lambda: _flush(draft))
        _patiently(lambda: draft.replace(target))
    except OSError as error:
        raise _not_saved(target, error) from error
    finally:
        _discard(draft)


def write_file(target: Path, content: bytes) -> None:
    """All of it or, with a FileError, nothing."""
    with replacing(target) as draft:
        draft.write_bytes(content)


def ensure_writable(target: Path) -> None:
    """Raises now, before any long work, the FileError that `replacing` would."""
    try:
        _patiently(lambda: _try_opening(target))
        _try_creating_beside(target)
    except OSError as error:
        raise _not_saved(target, error) from error


def is_read_only(target: Path) -> bool:
    """Whether the file, or its folder, may not be changed."""
    return _is_forbidden(_try_opening, target) or is_in_read_only_folder(target)


def is_in_read_only_folder(target: Path) -> bool:
    """Found by trying, since on Windows `os.access` does not look at a folder's permissions."""
    return _is_forbidden(_try_creating_beside, target)


def cause_of(error: OSError, target: Path) -> str:
    """Why writing failed, and what to do about it."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or choose another drive."
    if not target.parent.is_dir():
        return f"the folder {target.parent} does not exist."
    if target.is_dir():
        return "a folder has that name. Choose another name."
    if not _forbids(error):
        return f"{error.strerror or error}."
    if is_in_read_only_folder(target):
        return f"the folder {target.parent} is read-only. Choose another folder."
    return "it is read-only, or open in Excel or another program. Close it, or choose another name."


def why_unreadable(error: OSError) -> str:
    """Windows gives the same error for a workbook that Excel has open under OneDrive as for a forbidden one."""
    if isinstance(error, PermissionError):
        return "It is open in Excel or another program, or you may not read it. Close it there and try again."
    return f"It cannot be read: {error.strerror or error}."


def _not_saved(target: Path, error: OSError) -> FileError:
    return FileError(f"{target.name} could not be saved: {cause_of(error, target)}")


def _forbids(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno == errno.EROFS


def _is_forbidden(attempt: Callable[[Path], None], target: Path) -> bool:
    try:
        attempt(target)
    except OSError as error:
        return _forbids(error)
    return False


def _try_opening(target: Path) -> None:
    with suppress(FileNotFoundError):
        target.open("rb+").close()


def _try_creating_beside(target: Path) -> None:
    """Once: where Windows forbids it, `tempfile` goes on trying other names for hours."""
    (draft := _new_draft(target)).open("xb").close()
    _discard(draft)


def _patiently(attempt: Callable[[], object]) -> None:
    """On Windows, a virus scanner or an indexer holds a new file for a moment."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            attempt()
            return
        sleep(pause)
    attempt()


def _flush(draft: Path) -> None:
    with draft.open("rb+") as written:
        os.fsync(written.fileno())


def _new_draft(target: Path) -> Path:
    return target.with_name(f"{_draft_prefix(target)}{uuid4().hex[:8]}{_DRAFT}")


def _draft_prefix(target: Path) -> str:
    return f".{crc32(os.fsencode(target.name)):08x}"


def _discard(draft: Path) -> None:
    with suppress(OSError):
        if draft.exists():
            _patiently(draft.unlink)


def _clear_drafts(target: Path) -> None:
    """Removes what killed processes have left in the folder: the drafts of this file, and the old ones of others."""
    with suppress(OSError):
        for draft in target.parent.glob(f".*{_DRAFT}"):
            if draft.name.startswith(_draft_prefix(target)) or draft.stat().st_mtime < time() - _ABANDONED_AFTER:
                draft.unlink()
