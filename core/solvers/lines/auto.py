"""The default method: a first plan at once, then annealing, fix and optimise, and the relaxation, on all cores."""

from core.solvers.lines.layout import Layout
from core.solvers.lines.opening import begin
from core.solvers.search import Search


def solve(search: Search) -> None:
    layout = Layout(search.plant)
    best = begin(search, layout)
    if not search.finished:
        # Loading PuLP and HiGHS takes longer than the first plan does.
        from core.solvers.lines.portfolio import Portfolio

        Portfolio(search, layout, best).run()
