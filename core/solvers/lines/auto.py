"""The default method: a first plan at once, then annealing, fix and optimise, and the relaxation, on all cores."""

from core.solvers.lines.apart import Apart
from core.solvers.lines.incumbent import conclude
from core.solvers.lines.layout import Layout
from core.solvers.lines.opening import begin, rough_bound
from core.solvers.lines.parts import separate_plants
from core.solvers.search import Search


def solve(search: Search) -> None:
    """A large plant that falls apart without its least likely routes is solved so, for as long as that leads on."""
    plants, shortlisted = separate_plants(search.plant), separate_plants(search.plant, shortlisted=True)
    if len(shortlisted) > len(plants):
        search.raise_bound(rough_bound(search.plant))
        _solve_apart(Apart(search, shortlisted, exact=False))
        if search.finished:
            return
    _solve_apart(Apart(search, plants, exact=True))


def _solve_apart(apart: Apart) -> None:
    incumbents = [begin(search, Layout(search.plant)) for search in apart.searches]
    apart.report(at_once=True)
    impossible = False
    if not apart.whole.finished:
        # Loading PuLP and HiGHS takes longer than the first plan does.
        from core.solvers.lines.sharing import share_time

        impossible = share_time(apart, incumbents)
        apart.report(at_once=True)
    conclude(apart.whole, incumbents, impossible=impossible and apart.exact)
