"""The kernels run as plain Python, for plans that must not wait for the compiler."""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from core.plant import Schedule
from core.solvers.stages.drafts import Draft, lay_out, new_desk, schedule_of
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.kernel.annealing import anneal
from core.solvers.stages.kernel.layout import Array
from core.solvers.stages.kernel.scoring import time_plan
from core.solvers.stages.styles import Style, set_dial

_MOVES_A_ROUND = 20


def _as_objects(value: Any) -> Any:
    """Arrays of records as objects, on which plain Python runs the kernels many times faster."""
    if isinstance(value, tuple):
        return type(value)(*map(_as_objects, value))
    if value.dtype.names is None:
        return value.tolist() if value.ndim == 1 else value.copy()
    return _LazyRecords(value)


class _LazyRecords(dict[int, SimpleNamespace]):
    def __init__(self, records: Array) -> None:
        self._records = records

    def __missing__(self, key: int) -> SimpleNamespace:
        self[key] = SimpleNamespace(**dict(zip(self._records.dtype.names, self._records[key].item(), strict=True)))
        return self[key]


class Interpreter:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._shop = _as_objects(encoding.shop)

    def time(self, draft: Draft) -> tuple[float, float, Schedule]:
        """The fault, the objective and the schedule."""
        desk, *_ = new_desk(self._encoding)
        lay_out(self._encoding, desk, draft)
        desk = _as_objects(desk)
        objective, fault, _ = time_plan(self._shop, desk, _as_objects(self._encoding.empty))
        return fault, objective, schedule_of(self._encoding, desk.runs)

    def descend(self, draft: Draft, style: Style) -> Iterator[Schedule]:
        """Ever better plans, without end, by taking only moves that do no harm."""
        desk, memory, _ = new_desk(self._encoding)
        lay_out(self._encoding, desk, draft)
        set_dial(self._encoding, desk.dial, style)
        desk, memory = _as_objects(desk), _as_objects(memory)
        while True:
            anneal(self._shop, desk, memory, _MOVES_A_ROUND)
            yield schedule_of(self._encoding, desk.runs)
