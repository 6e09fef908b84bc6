from concurrent.futures import Future
from threading import Event, current_thread

import pytest

from core.solvers.lines.workers import fulfil_in_background


def test_the_caller_goes_on_while_the_work_is_under_way():
    future, may_end = Future(), Event()
    fulfil_in_background(future, lambda: may_end.wait(30))
    assert not future.done()
    may_end.set()
    assert future.result(30) is True


def test_the_work_does_not_keep_the_process_alive():
    future = Future()
    fulfil_in_background(future, current_thread)
    assert future.result(30).daemon


def test_a_failure_reaches_whoever_asks_for_the_result():
    future = Future()
    fulfil_in_background(future, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        future.result(30)
