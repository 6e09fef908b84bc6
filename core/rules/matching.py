"""Which run keeps which pin. Where runs have no orders, a pin may fit several, and each run keeps only one."""

from collections.abc import Sequence

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.records import Pin


def keeps(run: Run, pin: Pin) -> bool:
    """Whether the run agrees with everything that the pin fills in."""
    return (
        pin.step == run.step
        and pin.order in (None, run.order)
        and pin.product in (None, run.product)
        and pin.batch in (None, run.batch)
        and pin.unit in (None, run.unit)
        and (pin.start is None or abs(pin.start - run.start) <= TOLERANCE)
        and (pin.quantity is None or abs(pin.quantity - run.quantity) <= TOLERANCE)
    )


def match_pins(pins: Sequence[Pin], runs: Sequence[Run]) -> list[tuple[Pin, Run | None]]:
    """As many pins as can be get a run. Where not all can, the stricter ones do, and come first."""
    if not pins:
        return []
    pins = sorted(pins, key=lambda pin: (pin.start is None, pin.unit is None, pin.quantity is None))
    candidates = grouped(runs, subject_of)
    keepers: dict[int, Run] = {}
    for key, rivals in grouped(range(len(pins)), lambda n: subject_of(pins[n])).items():
        matching = _Matching(pins, candidates.get(key, []))
        for n in rivals:
            matching.add(n)
        keepers |= {n: matching.runs[at] for at, n in matching.pin_at.items()}
    return [(pin, keepers.get(n)) for n, pin in enumerate(pins)]


def subject_of(item: Pin | Run) -> tuple[str | None, int]:
    """A run can keep only a pin that agrees with it in this."""
    return item.order or item.product, item.step


class _Matching:
    """Pins and runs are named by their positions."""

    def __init__(self, pins: Sequence[Pin], runs: Sequence[Run]) -> None:
        self.pins, self.runs = pins, runs
        self.pin_at: dict[int, int] = {}
        self._free = list(range(len(runs)))

    def add(self, new: int) -> None:
        """Give the pin a free run, or the run of another pin that can in turn have another: an augmenting path."""
        paths: list[tuple[int, dict[int, int]]] = [(new, {})]
        asked: set[int] = set()
        for n, moves in paths:
            pin = self.pins[n]
            if (free := next((at for at in self._free if keeps(self.runs[at], pin)), None)) is not None:
                self._free.remove(free)
                self.pin_at |= {**moves, free: n}
                return
            for at, holder in self.pin_at.items():
                if at not in asked and keeps(self.runs[at], pin):
                    asked.add(at)
                    paths.append((holder, {**moves, at: n}))
