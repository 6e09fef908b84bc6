"""Solving the relaxation, for a bound or for a proof that no plan exists."""

from functools import cached_property
from math import inf

from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.model.lots import ANY_NODES
from core.solvers.lines.model.relaxation import Relaxation

_NODES = 200
_CHOICES_PER_SECOND = 2000
# Of the time left. A linear program that is cut short gives nothing.
_LINEAR_SHARE = 0.8
# Branching adds little to a linear program's bound unless it gets several times as long as that took.
_BRANCHING_FACTOR = 3


class Bounder:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._search, self._layout = incumbent, incumbent.search, incumbent.layout
        self._linear_seconds = inf
        self.is_exhausted = False
        """Whether more time would not raise the bound."""

    def tighten(self, seconds: float) -> None:
        """Fractions for whole numbers give most of the bound in little of the time.

        In branching, relaxed plans that are no better than the best are cut off. If none is left, the best is optimal.
        """
        search, cutoff, repeats = self._search, self._search.objective, self._search.options.iterations is not None
        seconds = inf if repeats else seconds
        if self._linear_seconds == inf and not search.finished:
            self._solve_linear(inf if repeats else _LINEAR_SHARE * search.seconds_left)
        if self.is_exhausted or search.finished:
            return
        if seconds <= _BRANCHING_FACTOR * self._linear_seconds:
            return
        outcome = self._relaxation.solve(
            search,
            seconds,
            on_bound=lambda bound: search.raise_bound(min(bound, cutoff)),
            objective_bound=cutoff + 1e-4,
            mip_max_nodes=_NODES if repeats else ANY_NODES,
            mip_pscost_minreliable=2,
            mip_heuristic_run_feasibility_jump=False,
        )
        self._incumbent.is_impossible = outcome.infeasible and cutoff == inf
        self.is_exhausted = outcome.optimal or outcome.infeasible
        search.raise_bound(cutoff if outcome.infeasible else min(outcome.bound, cutoff))

    def _solve_linear(self, seconds: float) -> None:
        """Building a model cannot be interrupted, so one that is far too large is not begun."""
        sizes = (len(group.routes) + len(groups) for groups in self._layout.groups.values() for group in groups)
        if sum(sizes) * len(self._layout.horizon.periods) <= _CHOICES_PER_SECOND * seconds:
            relaxation, began = self._relaxation, self._search.seconds
            outcome = relaxation.solve(self._search, seconds, solve_relaxation=True)
            if outcome.optimal:
                self._search.raise_bound(outcome.objective)
            if outcome.optimal or outcome.infeasible:
                self._linear_seconds = self._search.seconds - began

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self._layout)
