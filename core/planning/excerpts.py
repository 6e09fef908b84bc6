"""Checking a part of a plan, by the rules that a part can be held to."""

from collections.abc import Collection, Iterable

from core.plant import Plant, Run, Schedule
from core.rules import Violation
from core.rules.checker import rules_of, timeline_type
from core.rules.timeline import Timeline

SIZE_RULES = frozenset({"Run size", "Vessel capacity", "Team size"})
UNIT_RULES = frozenset(
    {
        "Route",
        "Availability",
        "Downtime",
        "One run at a time",
        "Changeover",
        "Crew",
        "Period",
        "Base ready",
        "Base maximum",
    }
    | (SIZE_RULES - {"Team size"})
)
"""What runs break of these, they break whatever else is planned."""
NEIGHBOUR_RULES = (
    UNIT_RULES | SIZE_RULES | {"Release", "Sequence", "Wait", "Ageing", "Shelf life", "Step order", "Team start"}
)
"""These can be judged from a run's order or batch, and its neighbours on the unit."""
CAMPAIGN_RULES = frozenset({"Minimum campaign", "Base minimum", "Single campaign", "Unbroken campaign"})
"""A part of a plan may break these through no fault of its runs: those that are yet to be planned can mend them."""


def check_excerpt(plant: Plant, runs: Iterable[Run], rules: Collection[str]) -> tuple[Timeline, list[Violation]]:
    timeline = timeline_type(plant.type)(plant, Schedule(tuple(runs)))
    chosen = (rule for rule in rules_of(plant.type) if rule.name in rules)
    return timeline, [violation for rule in chosen for violation in rule(timeline)]
