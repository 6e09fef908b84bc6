"""Solving the relaxation, for a bound, for a proof that no plan exists, and for a hint of where good plans lie."""

from functools import cached_property
from math import inf

from core.solvers.lines.blocks import Scope
from core.solvers.lines.layout import Layout
from core.solvers.lines.lots import ANY_NODES
from core.solvers.lines.relaxation import Relaxation
from core.solvers.search import Search

_NODES = 200
_CHOICES_PER_SECOND = 5000
# Branching adds little to a linear program's bound unless it gets several times as long as that took.
_BRANCHING_FACTOR = 5


class Bounder:
    def __init__(self, search: Search, layout: Layout) -> None:
        self._search, self._layout = search, layout
        self._linear_seconds = inf
        self._most_seconds_tried = 0.0
        self.impossible = False
        """Whether it is proved that no valid plan exists."""
        self.exhausted = False
        """Whether more time would not raise the bound."""

    def estimate(self, seconds: float) -> None:
        """Solve with fractions for whole numbers. That gives most of the bound in little of the time."""
        search, seconds = self._search, self._limit(seconds)
        if self._linear_seconds < inf or seconds <= self._most_seconds_tried or not self._may_finish(seconds):
            return
        self._most_seconds_tried, relaxation, began = seconds, self._relaxation, search.seconds
        outcome = relaxation.solve(search, seconds, solve_relaxation=True)
        self.impossible = self.exhausted = outcome.infeasible and search.best is None
        if outcome.optimal:
            self._linear_seconds = search.seconds - began
            search.raise_bound(outcome.objective)

    def tighten(self, seconds: float) -> Scope | None:
        """Raise the bound by branching. Gives the scope of a relaxed plan that is worth making exact, if there is one.

        Relaxed plans that could not lead to a better plan are cut off: if none is left, the best is optimal.
        """
        search, began = self._search, self._search.seconds
        self.estimate(seconds)
        seconds, cutoff = self._limit(seconds) - (search.seconds - began), search.objective
        if seconds <= _BRANCHING_FACTOR * self._linear_seconds or search.finished or self.exhausted:
            return None
        outcome = self._relaxation.solve(
            search,
            seconds,
            on_bound=lambda bound: search.raise_bound(min(bound, cutoff)),
            objective_bound=cutoff + 1e-4,
            mip_max_nodes=ANY_NODES if search.options.iterations is None else _NODES,
            mip_pscost_minreliable=2,
            mip_heuristic_run_feasibility_jump=False,
        )
        self.impossible = outcome.infeasible and cutoff == inf
        self.exhausted = outcome.optimal or outcome.infeasible
        search.raise_bound(cutoff if outcome.infeasible else min(outcome.bound, cutoff))
        if not outcome.values or outcome.objective >= cutoff:
            return None
        layout = self._layout
        return Scope(tuple(layout.groups), layout.horizon.numbers, only=self._relaxation.chosen(outcome.values))

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self._layout)

    def _may_finish(self, seconds: float) -> bool:
        """Building a model cannot be interrupted, so one that is far too large is not begun."""
        routes = sum(len(group.routes) + len(groups) for groups in self._layout.groups.values() for group in groups)
        return routes * len(self._layout.horizon.periods) <= _CHOICES_PER_SECOND * seconds

    def _limit(self, seconds: float) -> float:
        """With a limit on iterations there is none, since seconds do not repeat."""
        return seconds if self._search.options.iterations is None else inf
