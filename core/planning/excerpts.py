"""Checking a part of a plan, by the rules that a part can be held to."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from core.plant import Plant, Run, Schedule, Supply
from core.plant.records import During
from core.rules import Violation
from core.rules.checker import rules_of, timeline_type
from core.rules.timeline import Timeline

SIZE_RULES = frozenset({"Run size", "Vessel capacity", "Batch size", "Team size"})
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
    UNIT_RULES
    | SIZE_RULES
    | {"Release", "Breaks", "Sequence", "Wait", "Ageing", "Shelf life", "Hold time", "Pipe", "Step order", "Team start"}
)
"""These can be judged from a run's order or batch, the batches next to that, and its neighbours on the unit."""
CLEANING_RULES = frozenset({"Cleaning", "Sequence"})
"""What a cleaning can mend."""
CAMPAIGN_RULES = frozenset({"Minimum campaign", "Base minimum", "Single campaign", "Unbroken campaign"})
"""A part of a plan may break these through no fault of its runs: those that are yet to be planned can mend them."""


def check_excerpt(
    plant: Plant, runs: Iterable[Run], rules: Collection[str], supplies: Iterable[Supply] = ()
) -> tuple[Timeline, list[Violation]]:
    """An excerpt cannot tell when a changeover finds its crew, so only the crews of runs count."""
    runs = tuple(replace(run, changeover=None) if run.changeover else run for run in runs)
    timeline = timeline_type(plant.type)(plant, Schedule(runs, supplies=tuple(supplies)))
    if "Crew" in rules and any(need.during != During.RUN for need in plant.needs):
        works = {name: [use for use in uses if use.during == During.RUN] for name, uses in timeline.uses.items()}
        timeline.uses = works
    chosen = (rule for rule in rules_of(plant.type) if rule.name in rules)
    return timeline, [violation for rule in chosen for violation in rule(timeline)]
