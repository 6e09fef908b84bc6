"""Arrays of records as objects, on which plain Python runs the kernels many times faster."""

from collections.abc import Iterable, Iterator
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

from core.solvers.engine.kernel.layout import Array


def as_objects(value: Any) -> Any:
    """A copy of an array, or of a named tuple of them."""
    if isinstance(value, tuple):
        return type(value)(*map(as_objects, value))
    return value.tolist() if value.dtype.names is None else _LazyRecords(value)


def write_back(objects: Any, array: Array) -> None:
    """Put into an array of records what has become of its objects."""
    read = attrgetter(*array.dtype.names)
    for index, record in objects.items():
        array[index] = read(record)


def fields_of(records: Array, names: str, indices: Iterable[int]) -> list[tuple[Any, ...]]:
    """Two or more fields of some records, whether they are in an array or objects."""
    if isinstance(records, _LazyRecords):
        read = attrgetter(*names.split())
        return [read(records[index]) for index in indices]
    return records[names.split()][list(indices)].tolist()


class _LazyRecords(dict[int, SimpleNamespace]):
    def __init__(self, records: Array) -> None:
        self._records, self._names = records, records.dtype.names

    def __missing__(self, key: int) -> SimpleNamespace:
        fields = dict(zip(self._names, self._records[key].item(), strict=True))
        return self.setdefault(key, SimpleNamespace(**fields))

    def __setitem__(self, key: int, record: SimpleNamespace) -> None:
        """As in an array, it is copied."""
        vars(self[key]).update(vars(record))

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))
