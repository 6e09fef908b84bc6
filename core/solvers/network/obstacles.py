"""What to tell the planner when a search ends with neither a plan nor a proof."""

from collections.abc import Sequence
from math import inf

from core.plant import Run, Schedule
from core.plant.words import listing
from core.rules import common
from core.rules.network import NetworkTimeline
from core.solvers.network.works import Works
from core.solvers.search import Search

_MOST_REASONS = 5


def explain(search: Search, works: Works, nearest: Sequence[Run] | None = None) -> None:
    """Name the pins that clash, else what the `nearest` plan breaks, else what most likely stands in the way."""
    if search.best is not None or search.is_explained:
        return
    plant = works.plant
    if clashing := _clashes_of_pins(works):
        search.explain_failure(["The pins cannot all be kept:", *clashing[:_MOST_REASONS]])
        return
    if nearest is not None:
        search.offer(Schedule(tuple(nearest)))
        return
    suspects = {
        "the pins of {}": dict.fromkeys(pin.product or "" for pin in plant.pins),
        "the hard due dates of {}": [order.name for order, _, _ in works.dated if plant.settings.due_dates == "hard"],
        "the batch sizes on either side of {}, for which there is little or no storage": sorted(works.fleeting),
        "the capacity of {}": plant.resource_names,
    }
    hints = [f"Check {hint.format(listing(names))}." for hint, names in suspects.items() if names]
    search.explain_failure([f"No plan was found for the orders of {listing(works.ordered)}.", *hints])


def _clashes_of_pins(works: Works) -> list[str]:
    """The rules that the runs with a pinned unit and start break, whatever else is planned."""
    runs = []
    for pin in works.plant.pins:
        options = works.pinned_options(pin)
        if pin.start is not None and len(options) == 1:
            option, size = options[0], pin.quantity or options[0].low
            end = works.end_of(option, pin.start, size)
            runs.append(Run(product=option.task, unit=option.unit, start=pin.start, end=end, quantity=size))
    timeline = NetworkTimeline(works.plant, Schedule(tuple(run for run in runs if run.end < inf)))
    rules = (common.availability, common.downtime, common.one_at_a_time, common.crew)
    return [f"{violation}." for rule in rules for violation in rule(timeline)]
