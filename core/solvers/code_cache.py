"""The folders in which each plant type's machine code is kept. Looking into them does not need numba."""

import hashlib
import os
import platform
import shutil
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from core.plant import PlantType
from core.version import VERSION

_SOLVERS = Path(__file__).parent
_SHARED = ("compiled.py", "indexing.py", "linking.py", "references.py", "clock.py")
"""The compiler, and the kernels that belong to no one plant type."""
# Enough for a few installations side by side.
_FOLDERS_KEPT = 5

SHIPPED = _SOLVERS / "machine_code"
"""Where the packaged application carries what was compiled when it was built."""


def user_folder() -> Path:
    chosen = os.environ.get("BATCHWRIGHT_CACHE")
    return (Path(chosen) if chosen else user_cache_path("Batchwright", appauthor=False)) / "solvers"


def own_folder(plant_type: PlantType) -> Path:
    """Where this user's compiling goes."""
    return user_folder() / _folder_name(plant_type)


def folders_to_read(plant_type: PlantType) -> tuple[Path, Path]:
    return SHIPPED / _folder_name(plant_type), own_folder(plant_type)


def drop_old_folders(plant_type: PlantType) -> None:
    """Remove all but the latest few, which earlier versions have left."""
    with suppress(OSError):  # another process is doing the same
        folders = sorted(user_folder().glob(f"{plant_type}-*"), key=lambda folder: folder.stat().st_mtime)
        for folder in folders[:-_FOLDERS_KEPT]:
            shutil.rmtree(folder)


@cache
def _folder_name(plant_type: PlantType) -> str:
    """It changes with the compiler, with a kernel, and with the files beside one, which hold its constants."""
    from importlib.metadata import version  # slow to load, and a command must not wait for it to start solving

    sources = {path: path.read_bytes() for path in sorted((_SOLVERS / plant_type).rglob("*.py"))}
    kernel_folders = {path.parent for path, text in sources.items() if b"@kernel" in text or b"@inlined" in text}
    edition = (VERSION, version("numba"), sys.implementation.cache_tag, sys.platform, platform.machine())
    digest = hashlib.sha256(repr(edition).encode())
    digest.update(b"".join((_SOLVERS / name).read_bytes() for name in _SHARED))
    digest.update(b"".join(text for path, text in sources.items() if path.parent in kernel_folders))
    return f"{plant_type}-{digest.hexdigest()[:16]}"
