"""Solving the relaxation, for a bound, for a proof that no plan exists, and for a hint of where good plans lie."""

from collections.abc import Iterator
from math import inf

from core.solvers.lines.blocks import Scope
from core.solvers.lines.floor import floors
from core.solvers.lines.layout import Layout
from core.solvers.lines.lots import ANY_NODES
from core.solvers.lines.parts import Part, separate_parts
from core.solvers.lines.relaxation import Relaxation
from core.solvers.search import Search

_NODES = 200
# A shorter solve would end before it had a bound.
_LEAST_SECONDS = 3.0


class Bounder:
    """Separate parts are bounded one by one, which is far quicker, and their bounds are added up."""

    def __init__(self, search: Search, layout: Layout) -> None:
        self._search, self._layout = search, layout
        least = floors(layout.horizon)
        self._bounds = {part: sum(sum(least[name]) for name in part.products) for part in separate_parts(layout.plant)}
        self._open = sorted(self._bounds, key=lambda part: len(part.units) * len(part.products))
        self.impossible = False
        """Whether it is proved that no valid plan exists."""

    @property
    def exhausted(self) -> bool:
        """Whether more time would not raise the bound."""
        return self.impossible or not self._open

    def work(self, seconds: float) -> Iterator[Scope]:
        """Raise the bound. Gives the scope of each relaxed plan that is worth making exact."""
        search = self._search
        until = search.seconds + seconds if search.options.iterations is None else inf
        for waiting in range(len(self._open), 0, -1):
            left = until - search.seconds
            if left <= 0 or search.finished or self.impossible:
                return
            yield from self._solve(self._open.pop(0), max(left / waiting, min(seconds, _LEAST_SECONDS)))

    def _solve(self, part: Part, seconds: float) -> Iterator[Scope]:
        """Relaxed plans that could not lead to a better plan are cut off: if none is left, the best is optimal."""
        search, relaxation = self._search, Relaxation(self._layout, part)
        others = sum(bound for other, bound in self._bounds.items() if other is not part)
        cutoff = search.objective - others

        def note(bound: float) -> None:
            self._bounds[part] = max(self._bounds[part], min(bound, cutoff))
            search.raise_bound(others + self._bounds[part])

        outcome = relaxation.solve(
            search,
            seconds,
            on_bound=note,
            objective_bound=cutoff + 1e-4,
            mip_max_nodes=ANY_NODES if search.options.iterations is None else _NODES,
            mip_pscost_minreliable=2,
            mip_heuristic_run_feasibility_jump=False,
        )
        self.impossible = outcome.infeasible and cutoff == inf
        note(cutoff if outcome.infeasible else outcome.bound)
        if not outcome.optimal and not outcome.infeasible:
            self._open.append(part)
        if outcome.values and outcome.objective < cutoff:
            yield Scope(part.units, self._layout.horizon.numbers, only=relaxation.chosen(outcome.values))
