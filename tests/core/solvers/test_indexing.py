from typing import NamedTuple

import numba
import numpy as np
import pytest

from core.solvers.compiled.linking import register_callees


class Lists(NamedTuple):
    hours: np.ndarray
    runs: np.ndarray


def copy_hours(lists, index):
    lists.hours[0] = lists.runs[index].hours
    lists.runs[index].hours = lists.hours[index]


def call(lists, index):
    copy_hours(lists, index)


def lists():
    return Lists(np.array([1, 2, 3], np.int32), np.array([(4.0,), (5.0,), (6.0,)], [("hours", "f8")]))


def test_numbers_and_records_are_read_and_written_in_place():
    register_callees(call)
    numba.njit(call, _nrt=False)(both := lists(), 2)
    assert (both.hours.tolist(), both.runs["hours"].tolist()) == ([6, 2, 3], [4, 5, 3])


def test_the_bounds_check_finds_an_index_off_either_end(monkeypatch):
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    register_callees(call)
    checked = numba.njit(call, _nrt=False)
    other_types = lists()._replace(hours=np.zeros(3))  # so that it is compiled anew, with the checks
    for index in (-1, 3):
        with pytest.raises(IndexError):
            checked(other_types, index)
