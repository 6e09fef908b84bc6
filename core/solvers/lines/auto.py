"""The default method: a first plan at once, then annealing, fix and optimise, and the relaxation, on all cores."""

from dataclasses import replace
from functools import partial

from core.plant import Plant
from core.rules.lines.horizon import Horizon
from core.solvers.apart import Methods, separate_plants, solve_parts
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.rough_bound import rough_bound
from core.solvers.search import Search

# With fewer routes times periods than this, a plant is searched with all its routes.
_LARGE = 5000


def solve(search: Search) -> None:
    """A large plant that falls apart without its least likely routes is solved so, for as long as that leads on."""
    plant, methods = search.plant, Methods(Incumbent, partial(_solve_as_one, bounds=False), _solve_as_one)
    plants, is_large = separate_plants(plant), len(plant.route) * len(plant.periods) > _LARGE
    if is_large and len(shortlisted := separate_plants(_shortlisted(plant))) > len(plants):
        search.raise_bound(rough_bound(Horizon(plant)))
        solve_parts(search, shortlisted, methods, exact=False)
        if search.best and search.finished:
            return
    if len(plants) > 1:
        solve_parts(search, plants, methods)
    else:
        _solve_as_one(search)


def _solve_as_one(search: Search, *, bounds: bool = True) -> None:
    incumbent = Incumbent(search)
    if not search.finished:
        from core.solvers.lines.workers import improve  # loading PuLP and HiGHS takes longer than the first plan

        improve(incumbent, bounds=bounds)
    incumbent.conclude()


def _shortlisted(plant: Plant) -> Plant:
    """A line on which a product can neither follow nor precede another family is its last resort."""
    sequenced, pinned = (
        {unit: _sequenced(plant, unit) for unit in plant.unit},
        {(p.unit, p.product) for p in plant.pins},
    )
    routes = []
    for product in plant.product:
        options, names = plant.options(product), {product, plant.family(product), "*"}
        usual = [unit for unit in options if names & sequenced[unit] or (unit, product) in pinned]
        routes += [replace(options[unit], unit=unit) for unit in usual or options]
    return replace(plant, routes=tuple(routes))


def _sequenced(plant: Plant, unit: str) -> set[str]:
    """On a line that forbids all changeovers but those listed, the products and families that are; else "*"."""
    places = (None, unit, plant.unit[unit].stage)
    rows = [row for row in plant.changeovers if row.unit in places and not row.attribute]
    listed = {name for row in rows if not row.forbidden for name in (row.before, row.after)}
    return listed if any(row.before == row.after == "*" for row in rows) else {"*"}
