"""Printing that cannot stop a command."""

import io
import os
import stat
import sys
from typing import Any


class _Pipe(io.FileIO):
    """Once its reader has left, as `head` does, the text is dropped, and the command goes on to write its files."""

    def write(self, content: Any) -> int:
        try:
            return super().write(content)
        except BrokenPipeError:
            return len(content)


def prepare_streams() -> None:
    out = sys.stdout
    if out is sys.__stdout__ and out is not None and stat.S_ISFIFO(os.fstat(out.fileno()).st_mode):
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(_Pipe(out.fileno(), "w", closefd=False)), out.encoding)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of a product's name
