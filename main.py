"""Batchwright: opens the window, or runs a command. `python main.py --help` lists the commands."""

import multiprocessing
import os
import sys
from pathlib import Path
from time import monotonic

BEGAN = monotonic()


def main() -> int:
    multiprocessing.freeze_support()
    # The solver's child process loads this module too, so the imports wait until they are needed.
    from core.commands import COMMANDS, run_command

    arguments = sys.argv[1:]
    opens_file = len(arguments) == 1 and arguments[0] not in COMMANDS and Path(arguments[0]).exists()
    if arguments and not opens_file:
        return run_command(arguments, BEGAN)
    return _open_window(Path(arguments[0]) if arguments else None)


def _open_window(path: Path | None) -> int:
    from gui.system_libraries import obstacle

    if reason := obstacle() if _has_display() else "There is no display to open the window on.":
        return _explain_no_window(reason)
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        return _explain_no_window(f"The window cannot open, because Qt does not load: {error}")
    from gui.app import run

    return run(path)


def _has_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, variables))


def _explain_no_window(reason: str) -> int:
    import shlex

    from resources import FOLDER

    program = [sys.executable, sys.argv[0]] if sys.argv[0].endswith(".py") else [sys.argv[0]]
    example = str(FOLDER / "examples" / "pharmaceuticals")
    command = shlex.join([*program, "solve", example, "--time-limit", "10", "--out", "plan.xlsx"])
    print(f"{reason}\n\nThis solves an example without the window:\n\n  {command}", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
