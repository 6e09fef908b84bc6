"""Runs of the annealing, from hot to cold."""

from contextlib import suppress
from random import Random
from typing import NamedTuple

from core.solvers.compiled import compiled
from core.solvers.lines.annealing.arrays import Draft, Sketch, empty_draft, empty_sketch
from core.solvers.lines.annealing.moves import anneal
from core.solvers.lines.annealing.sketcher import Sketcher
from core.solvers.lines.layout import Layout
from core.solvers.lines.placing import laid_out
from core.solvers.lines.plans import Merit, Plan, salvaged
from core.solvers.lines.slots import Slot
from core.solvers.lines.timing import pinned_runs
from core.solvers.search import Search

_MOVES_AT_A_TIME = 5_000


class Cooling(NamedTuple):
    """Each from the start to the end of a run."""

    temperature: tuple[float, float]
    """In units of what one run of a good plan costs."""
    strictness: tuple[float, float]
    """The price of an overfull slot, as a share of the price of lacking its output."""


# Where being short is cheap beside a set-up, overfilling must be dear; where it is ruinous, that freezes the search.
_COOLINGS = Cooling((0.8, 0.04), (0.7, 8.0)), Cooling((0.7, 0.02), (0.15, 1.1))
_LOYALTY = 0.75

_REFITTING = Cooling((0.1, 0.02), (1.0, 8.0))
_REFIT_SHARE = 0.08
_MOST_REFITS = 4


def _cool(
    search: Search, sketch: Sketch, draft: Draft, cooling: Cooling, moves: float, seconds: float, run_cost: float
) -> None:
    """Cool so as to end after so many moves or seconds, whichever is sooner."""
    began, tried = search.seconds, 0
    while (progress := max(tried / moves, (search.seconds - began) / seconds)) < 1 and not search.finished:
        temperature, strictness = (first * (last / first) ** progress for first, last in cooling)
        compiled(anneal)(sketch, draft, _MOVES_AT_A_TIME, run_cost * temperature, strictness)
        tried += _MOVES_AT_A_TIME


def warm_up() -> None:
    """Compile the annealing, or read it from disk."""
    sketch = empty_sketch()
    compiled(anneal)(sketch, empty_draft(sketch, 0), 0, 1.0, 1.0)


class Annealer:
    """Workers may share one. It learns which cooling suits the plant."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._sketcher = Sketcher(layout)
        self._sketch = self._sketcher.sketch()
        self._results: dict[Cooling, list[Merit]] = {cooling: [] for cooling in _COOLINGS}
        self._untried = list(_COOLINGS)
        self.lots = len(self._sketch.lots) if self._sketch else 0

    def plan(self, search: Search, random: Random, moves: int, seconds: float, run_cost: float) -> Plan:
        """Anneal from an empty plan. Where breaks and crews leave less room than the sketch says, go on with less."""
        if self._sketch is None:
            return salvaged(self._layout, pinned_runs(self._layout))
        sketch, cooling = self._sketch, self._cooling(random)
        draft = empty_draft(sketch, random.randrange(2**31))
        _cool(search, sketch, draft, cooling, moves, seconds, run_cost)
        plan, left_out = self._laid_out(sketch, draft)
        for _ in range(_MOST_REFITS):
            if not left_out or search.finished:
                break
            sketch = self._sketcher.narrowed(sketch, draft, left_out)
            _cool(search, sketch, draft, _REFITTING, moves * _REFIT_SHARE, seconds * _REFIT_SHARE, run_cost)
            refitted, left_out = self._laid_out(sketch, draft)
            if not refitted.beats(plan):
                break
            plan = refitted
        self._results[cooling].append(plan.merit)
        return plan

    def _laid_out(self, sketch: Sketch, draft: Draft) -> tuple[Plan, dict[Slot, float]]:
        runs, left_out = laid_out(self._layout, self._sketcher.lots_of(sketch, draft))
        return salvaged(self._layout, runs), left_out

    def _cooling(self, random: Random) -> Cooling:
        """Each once; then mostly the one with the best plan."""
        with suppress(IndexError):
            return self._untried.pop(0)
        known = [cooling for cooling, merits in self._results.items() if merits]
        if known and random.random() < _LOYALTY:
            return min(known, key=lambda cooling: min(self._results[cooling]))
        return random.choice(_COOLINGS)
