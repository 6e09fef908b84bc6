"""How every method begins: what can be told at a glance, and a first plan."""

from core.plant import Schedule
from core.solvers.search import Search
from core.solvers.stages.bounds import impossibilities, quick_bound
from core.solvers.stages.drafts import Draft
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.first_plan import first_plan
from core.solvers.stages.tasks import tasks_of


def open_search(search: Search) -> tuple[Encoding, Draft] | None:
    """The plant's arrays and the best first draft; None if the search is already over."""
    plant = search.plant
    if not (tasks := tasks_of(plant)):
        search.offer(Schedule())
        return None
    if reasons := list(impossibilities(plant, tasks)):
        search.prove_infeasible(reasons)
        return None
    encoding = Encoding(plant, tasks)
    draft = first_plan(search, encoding)
    search.raise_bound(quick_bound(plant, tasks))
    return None if search.finished else (encoding, draft)
