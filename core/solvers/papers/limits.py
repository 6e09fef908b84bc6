"""The rules that the papers' models cannot express."""

from collections.abc import Iterator

from core.plant import InputError, Objective, Plant
from core.plant.records import During
from core.plant.words import listing

TOTAL, CHANGEOVER_HOURS = "objective total", "cost of changeover hours"


def rules_beyond_the_model(plant: Plant) -> Iterator[str]:
    settings, objective = plant.settings, plant.settings.objective
    used = {
        TOTAL: objective == Objective.TOTAL,
        "priorities": objective.counts_lateness and plant.priorities,
        CHANGEOVER_HOURS: objective.counts_cost and settings.changeover_hour_cost,
        "orders left out": settings.unplanned_cost is not None,
        "cleaning": any(unit.minds_cleaning for unit in plant.units),
        "mechanical changeovers": plant.changeover_table.has_mechanical,
        "changeovers that do not pause": not settings.changeovers_pause,
        "least time left in the shift": settings.min_shift_left,
        "crews by shift": any(row.repeat for row in plant.resources),
        "needs by step or unit": any(need.step or need.unit for need in plant.needs),
        "needs during changeovers": any(need.during != During.RUN for need in plant.needs),
    }
    return (name for name, is_used in used.items() if is_used)


def refuse_other_rules(method: str, plant: Plant) -> None:
    if rules := list(rules_beyond_the_model(plant)):
        raise InputError.because(
            f"The method {method} keeps to its paper, which has no {listing(rules)}. Use the method auto."
        )
