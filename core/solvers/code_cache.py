"""The folders in which the machine code of each package of solvers is kept. Looking into them does not need numba."""

import hashlib
import os
import platform
import shutil
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from core.version import VERSION

_SOLVERS = Path(__file__).parent
_SOURCES = ("compiled/*.py", "*/kernel/*.py", "annealing.py", "clock.py", "tolerances.py")
"""The compiler, and all that it compiles."""
# Enough for a few installations side by side.
_FOLDERS_KEPT = 5

SHIPPED = _SOLVERS / "machine_code"
"""Where the packaged application carries what was compiled when it was built."""


def user_folder() -> Path:
    chosen = os.environ.get("BATCHWRIGHT_CACHE")
    return (Path(chosen) if chosen else user_cache_path("Batchwright", appauthor=False)) / "solvers"


def package_of(module: str) -> str:
    return module.removeprefix("core.solvers.").partition(".")[0]


def own_folder(package: str) -> Path:
    """Where this user's compiling goes."""
    return user_folder() / f"{package}-{_edition()}"


def folders_to_read(package: str) -> tuple[Path, Path]:
    return SHIPPED / own_folder(package).name, own_folder(package)


def drop_old_folders(package: str) -> None:
    """Remove all but the latest few, which earlier versions have left."""
    with suppress(OSError):  # another process is doing the same
        folders = sorted(user_folder().glob(f"{package}-*"), key=lambda folder: folder.stat().st_mtime)
        for folder in folders[:-_FOLDERS_KEPT]:
            shutil.rmtree(folder)


@cache
def _edition() -> str:
    """It changes with the sources, the compiler and its checks."""
    from importlib.metadata import version  # slow to load, and a command must not wait for it to start solving

    edition = (VERSION, version("numba"), sys.implementation.cache_tag, sys.platform, platform.machine())
    digest = hashlib.sha256(repr((edition, os.environ.get("NUMBA_BOUNDSCHECK"))).encode())
    digest.update(b"".join(path.read_bytes() for pattern in _SOURCES for path in sorted(_SOLVERS.glob(pattern))))
    return digest.hexdigest()[:16]
