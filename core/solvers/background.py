"""Work that a solve starts but need not wait for, such as loading the compiler."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import TypeVar

T = TypeVar("T")


def fulfil(future: Future[T], work: Callable[[], T]) -> None:
    """Do the work here and now. If it fails, whoever asks for the result gets the error."""
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)


def fulfil_in_background(future: Future[T], work: Callable[[], T]) -> None:
    """On a daemon, since an executor's thread would keep the process alive after a solve that ends sooner."""
    Thread(target=fulfil, args=(future, work), daemon=True).start()
