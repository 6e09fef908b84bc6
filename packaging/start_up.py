"""Runs in the packaged application before main.py."""

import os
import platform
import sys

IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
# The solvers are compiled on one computer and run on others, so they may only use what every processor has.
PORTABLE_CODE = {
    "NUMBA_CPU_NAME": "x86-64-v2" if IS_X86 else "generic",
    "NUMBA_CPU_FEATURES": "+sse2" if IS_X86 else "+neon",  # not blank: Windows drops a blank variable
}

if getattr(sys, "frozen", False):
    os.environ.update(PORTABLE_CODE)
    # Whatever we start, be it a solver that outlives us or a spreadsheet program, must find its own libraries.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if users_path := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = users_path
    # A program without a console has no streams on Windows.
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
