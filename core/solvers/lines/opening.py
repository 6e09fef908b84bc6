"""What is known of a plant before any model is built: a first plan, and a rough bound."""

from itertools import islice

from core.plant import Plant
from core.rules.lines.horizon import Horizon
from core.solvers.lines.floor import floors
from core.solvers.lines.greedy import greedy_plans
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.layout import Layout
from core.solvers.lines.plans import judged, salvaged
from core.solvers.search import Search

_MOST_ROUNDS = 8
_MOST_SECONDS = 1.0


def begin(search: Search, layout: Layout) -> Incumbent:
    """The best of the plan on screen, what can be kept of it, and plans by rule of thumb."""
    best = Incumbent(search, layout)
    if search.best:
        best.offer(judged(layout, search.best.schedule))
    elif search.start_from:
        best.offer(salvaged(layout, list(search.start_from.runs)))
    for runs in islice(greedy_plans(layout), _MOST_ROUNDS):
        better = best.offer(salvaged(layout, runs))
        late = search.options.iterations is None and search.seconds > _MOST_SECONDS
        if search.finished or (best.plan.valid and (late or not better)):
            break
    search.raise_bound(rough_bound(layout.plant))
    return best


def rough_bound(plant: Plant) -> float:
    return sum(map(sum, floors(Horizon(plant)).values()))
