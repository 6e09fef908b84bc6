"""How every method begins: with first plans and a bound."""

from core.plant import TOLERANCE, Schedule
from core.solvers.search import Search
from core.solvers.tanks.bounds import settle_bound
from core.solvers.tanks.encoding import Encoding
from core.solvers.tanks.obstacles import refuse_impossible
from core.solvers.tanks.starts import Rated, starts


def open_search(search: Search) -> tuple[Encoding, list[Rated]]:
    """Offer the first plans and raise the bound. Gives those plans, the best first; none if there is no need."""
    plant = search.plant
    encoding, found = Encoding(plant), list[Rated]()
    if not plant.contents and not plant.pins and all(order.quantity <= TOLERANCE for order in plant.orders):
        search.offer(Schedule())
    elif not refuse_impossible(search):
        for rated in starts(encoding, search.start_from):
            found.append(rated)
            if rated.is_valid and rated.objective < search.objective:
                search.offer(encoding.schedule(rated.lots, rated.plan, rated.slots))
            if len(found) == 1:
                settle_bound(search)
            if search.finished:
                break
    return encoding, sorted(found, key=lambda rated: rated.merit)
