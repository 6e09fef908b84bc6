from typing import NamedTuple

import numba
import numpy as np
import pytest

from core.solvers.compiled.references import by_reference


class Lists(NamedTuple):
    hours: np.ndarray
    runs: np.ndarray


def copy_hours(lists, index):
    lists = by_reference(lists)
    lists.hours[0] = lists.runs[index].hours
    lists.runs[index].hours = lists.hours[index]


def lists():
    return Lists(np.array([1, 2, 3], np.int32), np.array([(4.0,), (5.0,), (6.0,)], [("hours", "f8")]))


def test_numbers_and_records_are_read_and_written_in_place():
    numba.njit(copy_hours, _nrt=False)(both := lists(), 2)
    assert (both.hours.tolist(), both.runs["hours"].tolist()) == ([6, 2, 3], [4, 5, 3])


def test_the_bounds_check_finds_an_index_off_either_end():
    checked = numba.njit(copy_hours, _nrt=False, boundscheck=True)
    for index in (-1, 3):
        with pytest.raises(IndexError):
            checked(lists(), index)
