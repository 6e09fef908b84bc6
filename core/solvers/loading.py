"""Telling solvers that cannot be loaded, which is a fault of the installation, from solvers that fail."""

import sys
from traceback import walk_tb


def load_failure(error: BaseException) -> str | None:
    """What to tell the planner if the error came from loading a module or its native library; otherwise None."""
    in_import = any(frame.f_code.co_name == "<module>" for frame, _ in walk_tb(error.__traceback__))
    if not (in_import or isinstance(error, ImportError)):
        return None
    remedy = "Install Batchwright again."
    if sys.platform == "win32":
        remedy = "Install the latest Microsoft Visual C++ Redistributable, which they need, or else Batchwright again."
    cause = next(iter(str(error).strip().splitlines()), type(error).__name__)
    return f"The solvers could not be loaded: {cause.rstrip('.')}. {remedy}"
