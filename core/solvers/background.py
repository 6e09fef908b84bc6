"""Work that a solve starts but need not wait for, such as loading the compiler."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import TypeVar

T = TypeVar("T")


def fulfil_in_background(future: Future[T], work: Callable[[], T]) -> None:
    """On a daemon, since an executor's thread would keep the process alive after a solve that ends sooner."""

    def fulfil() -> None:
        try:
            future.set_result(work())
        except Exception as error:  # whoever asks for the result gets it
            future.set_exception(error)

    Thread(target=fulfil, daemon=True).start()
