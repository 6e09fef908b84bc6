"""The method `auto`: the engine."""

from core.solvers.engine.drafts import Draft
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.solving import open_search, search_on_all_cores, tidy, with_model_bound
from core.solvers.problem.tanks import problem_of
from core.solvers.search import Search


def solve(search: Search) -> None:
    if opened := begin(search):
        search_on_all_cores(search, *opened, with_model_bound(search, opened[0].problem))
    if search.best and search.proven:
        tidy(search, problem_of(search.plant, search.best.schedule))


def begin(search: Search) -> tuple[Encoding, Draft] | None:
    """First plans and a bound. Pins that could mean a vessel's contents do so if nothing else gives a plan."""
    plant = search.plant
    opened = open_search(search, problem_of(plant, search.start_from))
    if opened and search.best is None and plant.contents and plant.pins:
        other = open_search(search, problem_of(plant, search.start_from, pins_take_contents=True))
        opened = other if search.best else opened
    return opened
