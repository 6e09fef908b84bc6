"""One run of the annealing, from hot to cold."""

from random import Random

from core.plant import Run
from core.solvers.compiled import compiled
from core.solvers.lines.annealing.arrays import Sketch, empty_draft
from core.solvers.lines.annealing.moves import anneal
from core.solvers.lines.annealing.sketcher import Sketcher
from core.solvers.lines.layout import Layout
from core.solvers.lines.placing import laid_out
from core.solvers.search import Search

_MOVES_AT_A_TIME = 10_000
# At the start and at the end. The temperature is in units of what one run of a good plan costs.
_TEMPERATURE = (0.8, 0.04)
_STRICTNESS = (0.7, 8.0)


class Annealer:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._sketcher = Sketcher(layout)
        self._sketch: Sketch | None = self._sketcher.sketch()
        self.lots = len(self._sketch.lots) if self._sketch else 0
        if self._sketch:
            compiled(anneal)(self._sketch, empty_draft(self._sketch, 0), 0, 1.0, 1.0)

    def runs(self, search: Search, random: Random, moves: int, seconds: float, run_cost: float) -> list[Run]:
        """Anneal from an empty plan, cooling so as to end after so many moves or seconds, whichever is sooner."""
        if self._sketch is None:
            return []
        draft, began, tried = empty_draft(self._sketch, random.randrange(2**31)), search.seconds, 0
        while (progress := max(tried / moves, (search.seconds - began) / seconds)) < 1 and not search.finished:
            temperature, strictness = (
                first * (last / first) ** progress for first, last in (_TEMPERATURE, _STRICTNESS)
            )
            compiled(anneal)(self._sketch, draft, _MOVES_AT_A_TIME, run_cost * temperature, strictness)
            tried += _MOVES_AT_A_TIME
        return laid_out(self._layout, self._sketcher.lots_of(self._sketch, draft))
