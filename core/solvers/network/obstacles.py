"""What to tell the planner when a search ends with neither a plan nor a proof."""

from core.plant import Schedule
from core.plant.words import listing
from core.rules import common
from core.rules.network import NetworkTimeline
from core.solvers.network.problem import Network
from core.solvers.search import Search

_MOST_REASONS = 5


def explain(search: Search, network: Network) -> None:
    """Name the pins that clash, or else, if no plan came near, what most likely stands in the way."""
    if search.best is not None or search.is_explained:
        return
    plant = network.plant
    if clashing := _clashes_of_pins(network):
        search.explain_failure(["The pins cannot all be kept:", *clashing[:_MOST_REASONS]])
        return
    if search.nearest is not None:
        return
    suspects = {
        "the pins of {}": dict.fromkeys(pin.product or "" for pin in plant.pins),
        "the hard due dates of {}": [order.name for order, _, _ in network.dated if plant.settings.due_dates == "hard"],
        "the batch sizes on either side of {}, for which there is little or no storage": sorted(network.fleeting),
        "the capacity of {}": plant.resource_names,
    }
    hints = [f"Check {hint.format(listing(names))}." for hint, names in suspects.items() if names]
    search.explain_failure([f"No plan was found for the orders of {listing(network.ordered)}.", *hints])


def _clashes_of_pins(network: Network) -> list[str]:
    """The rules that the runs with a pinned unit and start break, whatever else is planned."""
    known = tuple(runs[0] for runs in map(network.pinned_runs, network.plant.pins) if len(runs) == 1)
    timeline = NetworkTimeline(network.plant, Schedule(known))
    rules = (common.availability, common.downtime, common.one_at_a_time, common.crew)
    return [f"{violation}." for rule in rules for violation in rule(timeline)]
