"""Between lists of records, which Python reads fastest, and the structured arrays that compiled code needs."""

from dataclasses import fields
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T", bound=tuple[Any, ...])


def as_arrays(tables: T) -> T:
    """The tables for compiled code. None may be empty, since its first row gives its type."""
    return type(tables)(*map(_array_of, tables))


def as_lists(arrays: T, like: T) -> T:
    return type(like)(*(_list_of(array, type(rows[0])) for array, rows in zip(arrays, like, strict=True)))


def _array_of(rows: list[Any]) -> Any:
    kind = type(rows[0])
    if kind in (int, float):
        return np.array(rows, np.int64 if kind is int else np.float64)
    layout = np.dtype([(column.name, column.type) for column in fields(kind)], align=True)
    return np.array(list(map(attrgetter(*(layout.names or ())), rows)), layout)


def _list_of(array: Any, kind: type) -> list[Any]:
    return array.tolist() if kind in (int, float) else [kind(*row) for row in array.tolist()]
