"""Sets Batchwright up in `.venv` beside this file, then runs it. It needs nothing but Python.

python3 run.py [ARGUMENTS]       the window, or a command; --help lists them
python3 run.py test [ARGUMENTS]  the tests; arguments go to pytest
python3 run.py lint              style, types and layers
python3 run.py package           the application for people without Python, in dist/
"""

from __future__ import annotations  # an older Python must get far enough to say that it is too old

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)
TASKS = ("test", "lint", "package")
"""Each has an extra of its name in pyproject.toml."""

if TYPE_CHECKING:
    Command = Sequence[str | Path]


class SetUpError(Exception):
    """The message says what to do."""


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        return hand_over([newer_python(), __file__, *arguments])
    task = arguments[0] if arguments and arguments[0] in TASKS else None
    if task in ("test", "package") or opens_window(arguments):
        install_system_libraries()
    is_new = install_packages(task)
    if task == "test" or (is_new and task is None and arguments[:1] != ["prepare"]):
        # If this fails the product still runs, and compiles when it first solves.
        succeeds([PYTHON, ROOT / "main.py", "prepare"])
    if task is None:
        return hand_over([PYTHON, ROOT / "main.py", *arguments])
    os.chdir(ROOT)
    if task == "test":
        return hand_over([PYTHON, "-m", "pytest", "-n", "2", *arguments[1:]])
    if task == "package":
        return hand_over([PYTHON, "packaging/freeze.py", *arguments[1:]])
    checks = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports",))
    statuses = [subprocess.call([SCRIPTS / tool, *words]) for tool, *words in checks]
    return int(any(statuses))


def newer_python() -> str:
    for minor in range(OLDEST_PYTHON[1] + 9, OLDEST_PYTHON[1] - 1, -1):
        # pyenv puts versions on the path that it then refuses to start.
        if (found := shutil.which(f"python3.{minor}")) and succeeds([found, "-c", ""], quietly=True):
            return found
    raise SetUpError(f"Batchwright needs Python 3.{OLDEST_PYTHON[1]} or later, and this is {sys.version.split()[0]}.")


def opens_window(arguments: list[str]) -> bool:
    return not arguments or (len(arguments) == 1 and Path(arguments[0]).exists())


def install_system_libraries() -> None:
    from gui.system_libraries import advice, install_commands, missing_needs

    if not (needs := missing_needs()):
        return
    say("Installing the system libraries that the window needs.")
    as_root(install_commands(needs))
    if needs := missing_needs():
        say(f"They could not all be installed; the commands work without them. {advice(needs)}\n")


def install_packages(extra: str | None) -> bool:
    """Bring the environment up to pyproject.toml. Says whether there was anything to do."""
    import tomllib

    declaration = (ROOT / "pyproject.toml").read_bytes()
    stamp, digest = VENV / f"installed-{extra or 'product'}", hashlib.sha256(declaration).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return False
    if not (PYTHON.exists() and succeeds([PYTHON, "-c", "import pip"], quietly=True)):
        make_environment()
    project = tomllib.loads(declaration.decode())["project"]
    packages = project["dependencies"] + project["optional-dependencies"].get(extra, [])
    say(f"Installing Python packages into {VENV}. This is done once, and may take a few minutes.")
    if not succeeds([PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *packages]):
        raise SetUpError("The packages could not be installed; pip says why above. Set-up needs the internet, once.")
    stamp.write_text(digest)
    return True


def make_environment() -> None:
    """Debian and Ubuntu keep the part of Python that puts pip into an environment in a package of its own."""
    from gui.system_libraries import apt_commands

    venv: Command = [sys.executable, "-m", "venv", "--clear", VENV]
    package = f"python3.{sys.version_info.minor}-venv"
    if not find_spec("ensurepip"):
        lend_pip: Command = [sys.executable, "-m", "pip", "--python", PYTHON, "install", "pip"]
        if succeeds([*venv, "--without-pip"], quietly=True) and succeeds(lend_pip, quietly=True):
            return
        say(f"Installing {package}.")
        if not (shutil.which("apt-get") and as_root(apt_commands([package]))):
            raise SetUpError(f"This Python cannot make environments. Please install the system's package {package}.")
    if not succeeds(venv):
        raise SetUpError(f"{VENV} could not be made. Batchwright's folder must be one that you can write to.")


def as_root(commands: list[list[str]]) -> bool:
    """Whether the last one succeeded: refreshing the package lists may fail in part and still be of use."""
    prefix = ["env", "DEBIAN_FRONTEND=noninteractive"]
    if sys.platform != "win32" and os.geteuid() != 0:
        sudo = ["sudo"] if sys.stdin and sys.stdin.isatty() else ["sudo", "--non-interactive"]
        if not succeeds([*sudo, "true"]):
            return False
        prefix = sudo + prefix
    outcomes = [succeeds([*prefix, *command]) for command in commands]
    return bool(outcomes) and outcomes[-1]


def succeeds(command: Command, *, quietly: bool = False) -> bool:
    """Set-up speaks on standard error only, so that a command's own output can be piped."""
    stream = subprocess.DEVNULL if quietly else sys.stderr
    try:
        return subprocess.call(command, stdout=stream, stderr=stream) == 0
    except OSError:
        return False


def hand_over(command: Command) -> int:
    """Become the command, so that signals reach it. Windows cannot, so there we wait and leave Ctrl+C to it."""
    if os.name != "nt":
        os.execv(command[0], list(map(str, command)))
    child = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return child.wait()


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except SetUpError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Set-up was stopped. Run the same command to go on with it.")
