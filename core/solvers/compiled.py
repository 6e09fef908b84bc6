"""How search kernels are compiled with numba, and where the machine code is kept.

A kernel is plain Python over arrays. Called from Python it runs as it stands, which gives a first plan at once;
called through `compiled`, it runs as machine code without the GIL.
"""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from platformdirs import user_cache_path

from core.solvers.linking import register_part

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts, which would cost more than the search itself.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# Their loops are short and full of branches: vectorising them only takes time, when compiling and when running.
numba.config.LOOP_VECTORIZE = False


def kernel(function: F) -> F:
    """Let compiled code call this function."""
    register_part(function, inline=False)
    return function


def inlined(function: F) -> F:
    """A kernel so small or so hot that a call would cost more than its work."""
    register_part(function, inline=True)
    return function


@cache
def compiled(function: F) -> F:
    """The function as machine code: compiled at its first call, and from then on read from the user's cache."""
    # numba notices a change only in the function's own file, so the folder is named after all the files beside it.
    sources = sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    numba.config.CACHE_DIR = str(user_cache_path("Batchwright", appauthor=False) / digest)
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder can be written to
        return numba.njit(nogil=True, **_OPTIONS)(function)
