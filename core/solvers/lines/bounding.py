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
_CHOICES_PER_SECOND = 5000
# Branching adds little to a linear program's bound unless it gets several times as long as that took.
_BRANCHING_FACTOR = 5


class Bounder:
    """Separate parts are bounded one by one, which is far quicker, and their bounds are added up."""

    def __init__(self, search: Search, layout: Layout) -> None:
        self._search, self._layout = search, layout
        least = floors(layout.horizon)
        self._bounds = {part: sum(sum(least[name]) for name in part.products) for part in separate_parts(layout.plant)}
        self._open = sorted(self._bounds, key=lambda part: len(part.units) * len(part.products))
        self._relaxations: dict[Part, Relaxation] = {}
        self._linear_seconds: dict[Part, float] = {}
        self.impossible = False
        """Whether it is proved that no valid plan exists."""

    @property
    def exhausted(self) -> bool:
        """Whether more time would not raise the bound."""
        return self.impossible or not self._open

    def estimate(self, seconds: float) -> None:
        """Solve the parts with fractions for whole numbers. That gives most of the bound in little of the time."""
        search, until = self._search, self._deadline(seconds)
        for part in self._open:
            if search.seconds >= until or search.finished or self.impossible:
                return
            if part not in self._linear_seconds and self._may_finish(part, until - search.seconds):
                relaxation, began = self._relaxation(part), search.seconds
                outcome = relaxation.solve(search, max(0.0, until - began), solve_relaxation=True)
                self.impossible = outcome.infeasible and search.best is None
                if outcome.optimal:
                    self._linear_seconds[part] = search.seconds - began
                    self._raise(part, outcome.objective)

    def tighten(self, seconds: float) -> Iterator[Scope]:
        """Raise the bound by branching. Gives the scope of each relaxed plan that is worth making exact."""
        search, until = self._search, self._deadline(seconds)
        self.estimate(seconds)
        for waiting, part in zip(range(len(self._open), 0, -1), list(self._open), strict=True):
            left, least = until - search.seconds, _BRANCHING_FACTOR * self._linear_seconds.get(part, inf)
            if left > least and not search.finished and not self.impossible:
                yield from self._branch(part, max(left / waiting, least))

    def _branch(self, part: Part, seconds: float) -> Iterator[Scope]:
        """Relaxed plans that could not lead to a better plan are cut off: if none is left, the best is optimal."""
        search, relaxation = self._search, self._relaxation(part)
        cutoff = search.objective - sum(bound for other, bound in self._bounds.items() if other is not part)
        outcome = relaxation.solve(
            search,
            seconds,
            on_bound=lambda bound: self._raise(part, min(bound, cutoff)),
            objective_bound=cutoff + 1e-4,
            mip_max_nodes=ANY_NODES if search.options.iterations is None else _NODES,
            mip_pscost_minreliable=2,
            mip_heuristic_run_feasibility_jump=False,
        )
        self.impossible = outcome.infeasible and cutoff == inf
        self._raise(part, cutoff if outcome.infeasible else min(outcome.bound, cutoff))
        if outcome.optimal or outcome.infeasible:
            self._open.remove(part)
        if outcome.values and outcome.objective < cutoff:
            yield Scope(part.units, self._layout.horizon.numbers, only=relaxation.chosen(outcome.values))

    def _raise(self, part: Part, bound: float) -> None:
        self._bounds[part] = max(self._bounds[part], bound)
        self._search.raise_bound(sum(self._bounds.values()))

    def _relaxation(self, part: Part) -> Relaxation:
        if part not in self._relaxations:
            self._relaxations[part] = Relaxation(self._layout, part)
        return self._relaxations[part]

    def _may_finish(self, part: Part, seconds: float) -> bool:
        """Building a model cannot be interrupted, so one that is far too large is not begun."""
        layout = self._layout
        routes = sum(
            len(group.routes) + len(layout.groups[unit]) for unit in part.units for group in layout.groups[unit]
        )
        return routes * len(layout.horizon.periods) <= _CHOICES_PER_SECOND * seconds

    def _deadline(self, seconds: float) -> float:
        """With a limit on iterations there is none, since seconds do not repeat."""
        return self._search.seconds + seconds if self._search.options.iterations is None else inf
