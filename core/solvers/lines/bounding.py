"""Solving the relaxation, for a bound, for a proof that no plan exists, and for a hint of where good plans lie."""

from dataclasses import dataclass
from math import inf

from core.solvers.lines.layout import Group, Layout
from core.solvers.lines.relaxation import Relaxation
from core.solvers.search import Search

_NODES = 200
_OPTIONS = {"mip_pscost_minreliable": 2, "mip_heuristic_run_feasibility_jump": False}


@dataclass(frozen=True, slots=True)
class Bounding:
    exhausted: bool
    """Whether more time would not raise the bound."""
    impossible: bool
    promising: set[tuple[Group, int]] | None
    """The groups and periods of a relaxed plan that is better than the best."""


def raise_bound(search: Search, layout: Layout, seconds: float) -> Bounding:
    """Relaxed plans that are no better than the best are cut off: if none is left, the best is optimal."""
    relaxation, cutoff = Relaxation(layout), search.objective
    repeatable = search.options.iterations is not None
    outcome = relaxation.solve(
        search,
        inf if repeatable else seconds,
        on_bound=lambda bound: search.raise_bound(min(bound, cutoff)),
        objective_bound=cutoff + 1e-4,
        **_OPTIONS,
        **({"mip_max_nodes": _NODES} if repeatable else {}),
    )
    search.raise_bound(cutoff if outcome.infeasible else min(outcome.bound, cutoff))
    promising = relaxation.chosen(outcome.values) if outcome.values and outcome.objective < cutoff else None
    return Bounding(outcome.optimal or outcome.infeasible, outcome.infeasible and cutoff == inf, promising)
