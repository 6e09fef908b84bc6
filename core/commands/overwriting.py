"""The check, before a command begins, that it can write its outputs and would lose no input by it."""

import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from core.files import ensure_writable
from core.plant import InputError
from core.sheets.formats import files_read_in

_OUTPUTS = ("out", "save")


def check_outputs(arguments: Namespace) -> None:
    """No output goes over a file that is read or over another output, but a new plan may take the old one's place."""
    for name in _OUTPUTS:
        if (output := getattr(arguments, name, None)) is not None:
            others = _files(arguments, but=(name, "schedule") if name == "out" else (name,))
            if any(_is_same_file(output, other) for other in others):
                raise InputError.because(f"This would be overwritten. Give --{name} another name.", str(output))
            if output.suffix.lower() == ".csv" and _is_same_file(output.parent, arguments.input):
                raise InputError.because("This would be read as one of the tables. Choose another folder.", str(output))
            ensure_writable(output)


def _files(arguments: Namespace, but: tuple[str, ...]) -> Iterator[Path]:
    for name, value in vars(arguments).items():
        for path in value if isinstance(value, list) else [value]:
            if isinstance(path, Path) and name not in but:
                yield from files_read_in(path) if path.is_dir() else [path]


def _is_same_file(first: Path, second: Path) -> bool:
    """Links, and on some drives letter case, give one file several names."""
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)
