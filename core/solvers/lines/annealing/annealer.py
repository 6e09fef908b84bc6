"""One run of the annealing on some lines, from hot to cold."""

from collections.abc import Collection, Iterable, Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from core.plant import Run
from core.solvers.compiled import compiled
from core.solvers.lines.annealing.arrays import STAGE, Draft, Sketch, empty_draft, empty_sketch
from core.solvers.lines.annealing.loop import anneal
from core.solvers.lines.annealing.sketcher import Sketcher
from core.solvers.lines.layout import Layout
from core.solvers.lines.placing import laid_out
from core.solvers.lines.timing import pinned_runs
from core.solvers.search import Search

# After each call the thread has to wait for the GIL.
_MOVES_AT_A_TIME = 30_000
_MOST_REFITS = 4

Span = tuple[float, float]
"""At the first stage and at the last."""


def _stages(count: int, temperature: Span, overfull_share: Span, least_toll: Span) -> np.ndarray:
    """Temperatures are in units of what one run of a good plan costs."""
    columns = np.geomspace(*temperature, count), np.linspace(*overfull_share, count), np.geomspace(*least_toll, count)
    return np.array(list(zip(*columns, strict=True)), STAGE)


_SEARCHING = _stages(190, temperature=(1.0, 0.16), overfull_share=(0.55, 0.1), least_toll=(0.05, 0.5))
_FITTING = _stages(15, temperature=(0.1, 0.02), overfull_share=(0.0, 0.0), least_toll=(0.5, 8.0))
_COOLING = np.concatenate([_SEARCHING, _FITTING])


class Effort(NamedTuple):
    """An annealing ends after so many moves or seconds, whichever is sooner."""

    moves: float
    seconds: float
    run_cost: float
    """What one run of a good plan costs, which sets the temperatures."""


def warm_up() -> None:
    """Compile the annealing, or read it from disk."""
    sketch = empty_sketch()
    compiled(anneal)(sketch, empty_draft(sketch, 0), _COOLING.copy(), 0)


class Annealer:
    """Plans some lines afresh. Their pinned runs stay, and so do the `others`, which are those of the other lines."""

    def __init__(self, layout: Layout, units: Collection[str], others: Iterable[Run] = ()) -> None:
        self._layout = layout
        self._fixed = [*others, *(run for run in pinned_runs(layout) if run.unit in units)]
        self._sketcher = Sketcher(layout, units, self._fixed)
        self._sketch = self._sketcher.sketch()
        self.lots = len(self._sketch.lots) if self._sketch else 0

    def attempts(self, search: Search, effort: Effort, seed: int) -> Iterator[list[Run]]:
        """Anneal from an empty plan. Where breaks and crews leave less room than the sketch says, go on with less."""
        if (sketch := self._sketch) is None:
            yield self._fixed
            return
        draft = empty_draft(sketch, seed)
        for stages in (_COOLING, *[_FITTING] * _MOST_REFITS):
            _cool(search, sketch, draft, stages, effort)
            runs, left_out = laid_out(self._layout, self._fixed, self._sketcher.lots_of(sketch, draft))
            yield runs
            if not left_out or search.finished:
                return
            sketch = self._sketcher.narrowed(sketch, draft, left_out)


def _cool(search: Search, sketch: Sketch, draft: Draft, stages: np.ndarray, effort: Effort) -> None:
    """Each stage has its share of a whole cooling's effort. Short of time, the stages get fewer moves."""
    stages = stages.copy()
    stages["temperature"] *= effort.run_cost
    moves = most = ceil(effort.moves / len(_COOLING))
    at_a_time, began, tried = ceil(_MOVES_AT_A_TIME / most), search.seconds, 0
    seconds = effort.seconds * len(stages) / len(_COOLING)
    for first in range(0, len(stages), at_a_time):
        if search.finished:
            return
        if tried and (spent := search.seconds - began):
            moves = int(min(most, max(most / 20, tried * (seconds / spent - 1) / (len(stages) - first))))
        compiled(anneal)(sketch, draft, stages[first : first + at_a_time], moves)
        tried += moves * at_a_time
