"""How search kernels are compiled with numba, and where the machine code is kept.

A kernel is plain Python over arrays. Called from Python it runs as it stands, which gives a first plan at once;
called through `compiled`, it runs as machine code without the GIL, and so does all that it calls.
"""

import hashlib
import pickle
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import numba
from numba.core import caching, compiler, serialize

from core.files import FileError, replacing
from core.solvers.code_cache import drop_old_folders, folders_to_read, own_folder, package_of
from core.solvers.compiled.linking import WholeCompiler, register_callees

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts, which would cost more than the search itself.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def compiled(function: F) -> F:
    """The function as machine code: compiled at its first call, and from then on read from disk."""
    register_callees(function)
    dispatcher = numba.njit(nogil=True, pipeline_class=WholeCompiler, **_OPTIONS)(function)
    dispatcher._cache = _MachineCode(function)
    return dispatcher


class _MachineCode(caching.NullCache):
    """One file for each function, signature and processor.

    numba's own cache misses a change in a called function's file, is lost when the installation moves, and fails the
    solve when a file is damaged or the disk is full.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._package = package_of(function.__module__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for folder in folders_to_read(self._package):
            with suppress(OSError):
                stored = (folder / self._file_name(signature, context.codegen())).read_bytes()
                checksum, _, payload = stored.partition(b"\n")
                if checksum == _checksum(payload):
                    return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            warnings.warn(f"{self._name} cannot be kept: it reads a global by its address.", stacklevel=1)
            return
        folder, payload = own_folder(self._package), serialize.dumps(result._reduce())
        with suppress(OSError, FileError):  # then it is compiled again next time
            folder.mkdir(parents=True, exist_ok=True)
            with replacing(folder / self._file_name(signature, result.codegen)) as draft:
                draft.write_bytes(_checksum(payload) + b"\n" + payload)
        drop_old_folders(self._package)

    def _file_name(self, signature: Any, codegen: Any) -> str:
        _, processor, features = codegen.magic_tuple()
        return _checksum(f"{self._name} {signature} {processor} {features}".encode())[:16].decode() + ".code"


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
