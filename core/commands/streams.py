"""Printing that cannot stop a command."""

import errno
import io
import os
import stat
import sys
from typing import Any


class _Pipe(io.FileIO):
    """Once its reader has left, as `head` does, the text is dropped, and the command goes on to write its files."""

    def write(self, content: Any) -> int:
        try:
            return os.write(self.fileno(), content)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the latter is Windows' word for it
                raise
            return len(content)


def prepare_streams() -> None:
    for name, original in (("stdout", sys.__stdout__), ("stderr", sys.__stderr__)):
        stream = getattr(sys, name)
        if stream is original and stream is not None and stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode):
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            setattr(sys, name, stream := io.TextIOWrapper(pipe, stream.encoding, line_buffering=stream.line_buffering))
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of a product's name
