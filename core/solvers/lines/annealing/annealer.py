"""Runs of the annealing, from hot to cold."""

from contextlib import suppress
from random import Random
from typing import NamedTuple

from core.solvers.compiled import compiled
from core.solvers.lines.annealing.arrays import empty_draft, empty_sketch
from core.solvers.lines.annealing.moves import anneal
from core.solvers.lines.annealing.sketcher import Sketcher
from core.solvers.lines.layout import Layout
from core.solvers.lines.placing import laid_out
from core.solvers.lines.plans import Merit, Plan, salvaged
from core.solvers.search import Search

_MOVES_AT_A_TIME = 30_000


class Cooling(NamedTuple):
    """Each from the start to the end of a run."""

    temperature: tuple[float, float]
    """In units of what one run of a good plan costs."""
    strictness: tuple[float, float]
    """The price of an overfull slot, as a share of the price of lacking its output."""


# Where being short is cheap beside a set-up, overfilling must be dear; where it is ruinous, that freezes the search.
_COOLINGS = Cooling((0.8, 0.04), (0.7, 8.0)), Cooling((0.7, 0.02), (0.15, 1.1))
_LOYALTY = 0.75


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
        """Anneal from an empty plan, cooling so as to end after so many moves or seconds, whichever is sooner."""
        if self._sketch is None:
            return salvaged(self._layout, laid_out(self._layout, {}))
        cooling = self._cooling(random)
        draft, began, tried = empty_draft(self._sketch, random.randrange(2**31)), search.seconds, 0
        while (progress := max(tried / moves, (search.seconds - began) / seconds)) < 1 and not search.finished:
            temperature, strictness = (first * (last / first) ** progress for first, last in cooling)
            compiled(anneal)(self._sketch, draft, _MOVES_AT_A_TIME, run_cost * temperature, strictness)
            tried += _MOVES_AT_A_TIME
        plan = salvaged(self._layout, laid_out(self._layout, self._sketcher.lots_of(self._sketch, draft)))
        self._results[cooling].append(plan.merit)
        return plan

    def _cooling(self, random: Random) -> Cooling:
        """Each once; then mostly the one with the best plan."""
        with suppress(IndexError):
            return self._untried.pop(0)
        known = [cooling for cooling, merits in self._results.items() if merits]
        if known and random.random() < _LOYALTY:
            return min(known, key=lambda cooling: min(self._results[cooling]))
        return random.choice(_COOLINGS)
