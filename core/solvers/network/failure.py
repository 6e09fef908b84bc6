"""What to tell the planner when a search ends with neither a plan nor a proof."""

from collections.abc import Sequence

from core.plant import Run, Schedule
from core.plant.words import listing
from core.rules import check
from core.solvers.network.works import Works
from core.solvers.search import Search

_MOST_REASONS = 5


def explain(search: Search, works: Works, nearest: Sequence[Run] | None = None) -> None:
    """Name what the `nearest` plan breaks or, without one, the rules that most likely stand in the way."""
    if search.best is not None or search.solution.reasons:
        return
    plant = works.plant
    if nearest is not None and (violations := check(plant, Schedule(tuple(nearest))).violations):
        broken = [f"{violation}." for violation in violations[:_MOST_REASONS]]
        search.explain_failure(["No plan was found that keeps every rule. The nearest breaks these:", *broken])
        return
    suspects = {
        "the pins of {}": dict.fromkeys(pin.product or "" for pin in plant.pins),
        "the hard due dates of {}": [order.name for order, _, _ in works.dated if plant.settings.due_dates == "hard"],
        "the batch sizes on either side of {}, for which there is little or no storage": sorted(works.fleeting),
        "the capacity of {}": plant.resource_names,
    }
    hints = [f"Check {hint.format(listing(names))}." for hint, names in suspects.items() if names]
    search.explain_failure([f"No plan was found for the orders of {listing(works.ordered)}.", *hints])
