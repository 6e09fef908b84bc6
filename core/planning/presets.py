"""Priorities without arithmetic: costs of lateness that say what matters most, ready to be edited."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isfinite
from statistics import median_low

from core.plant import Cell, InputError, Objective, Row, Tables, words
from core.plant.columns import GENERAL_TYPES
from core.plant.schema import fold, plant_type_of, setting_of, spell, with_setting

_USUAL_CHANGEOVER_HOUR = 100.0
_STEP, _WIDEST_RATIO = 3.0, 10.0
"""Each proposed priority weighs this much more than the next, unless the first would weigh too much beside the last."""
_RANKED_WORDS = (
    "critical emergency urgent rush express highest top hot",
    "high key vip important gold major",
    "normal medium standard regular silver",
    "low stock bronze minor filler",
    "lowest",
)
_NORMAL = 2


@dataclass(frozen=True, slots=True)
class Preset:
    """Its costs are those of an order of the middle priority, in hours of changeover."""

    title: str
    help: str
    late_hour: float
    late_order: float
    outweighs_costs: bool = False
    """They are counted in the plant's dearest changeover or set-up instead, if that costs more than such an hour."""

    @property
    def name(self) -> str:
        return self.title.lower().replace(" ", "-")


ON_TIME_FIRST = Preset("On time first", "Change over as often as it takes to be on time.", 20, 100, True)
BALANCED = Preset("Balanced", "An hour of changeover weighs as much as a few hours of lateness.", 0.25, 0.5)
FEWEST_CHANGEOVERS = Preset("Fewest changeovers", "Long campaigns. Due dates mostly decide their order.", 0.005, 0)
PRESETS = {preset.name: preset for preset in (ON_TIME_FIRST, BALANCED, FEWEST_CHANGEOVERS)}


def has_presets(tables: Tables) -> bool:
    return plant_type_of(tables) in GENERAL_TYPES


def with_preset(tables: Tables, preset: Preset) -> Tables:
    """The plant's own costs stay, and its priorities keep their proportions. Raises InputError."""
    if not has_presets(tables):
        raise InputError.because(f"Only {words.listing(sorted(GENERAL_TYPES))} plants can weigh lateness against cost.")
    hour = _amount(setting_of(tables, "changeover_hour_cost")) or _USUAL_CHANGEOVER_HOUR
    scale = max([hour, *_costs(tables)]) if preset.outweighs_costs else hour
    rows, weights = _weighed_priorities(tables)
    priorities = [
        {
            **row,
            "late_cost": _rounded(weight * scale * preset.late_hour),
            "late_order_cost": _rounded(weight * scale * preset.late_order),
        }
        for row, weight in zip(rows, weights, strict=True)
    ]
    settings: dict[str, Cell] = {
        "objective": str(Objective.TOTAL),
        "tardiness_cost": _rounded(scale * preset.late_hour),
        "changeover_hour_cost": hour,
    }
    for name, cell in settings.items():
        tables = with_setting(tables, name, cell)
    return {**tables, "priorities": priorities} if priorities else tables


def preset_of(tables: Tables) -> Preset | None:
    """The one whose costs the tables have, if any."""
    return next(
        (each for each in PRESETS.values() if has_presets(tables) and with_preset(tables, each) == tables), None
    )


def says_what_matters(tables: Tables) -> bool:
    """Whether there is an objective or a cost of lateness or changeover time, as opposed to the defaults alone."""
    names = ("objective", "tardiness_cost", "earliness_cost", "changeover_hour_cost")
    return bool(tables.get("priorities")) or any(setting_of(tables, name) is not None for name in names)


def as_new_plant(tables: Tables) -> Tables:
    """A plant with due dates that does not say what matters starts on "On time first"."""
    is_dated = any(row.get("due") is not None for row in tables.get("orders", ()))
    is_open = is_dated and has_presets(tables) and not says_what_matters(tables)
    return with_preset(tables, ON_TIME_FIRST) if is_open else tables


def proposed_priorities(tables: Tables) -> list[Row]:
    """A table for the priorities that the orders name, the most pressing first; empty if there is a table."""
    if tables.get("priorities") or not has_presets(tables):
        return []
    if preset := preset_of({**tables, "orders": []}):
        return list(with_preset(tables, preset).get("priorities", ()))
    usual = _late_cost(tables)
    return [{"priority": name, "late_cost": _rounded(usual * weight)} for name, weight in _ranked(tables).items()]


def _weighed_priorities(tables: Tables) -> tuple[Sequence[Row], list[float]]:
    """The rows, each with its weight beside the middle one."""
    if not (rows := tables.get("priorities")):
        ranked = _ranked(tables)
        return [{"priority": name} for name in ranked], list(ranked.values())
    costs = [_late_cost(tables) if row.get("late_cost") is None else _amount(row["late_cost"]) for row in rows]
    if not any(costs):
        costs = [_amount(row.get("late_order_cost")) for row in rows]
    middle = median_low([cost for cost in costs if cost] or [0.0])
    return rows, [_rounded(cost / middle, 3) if middle else 1.0 for cost in costs]


def _ranked(tables: Tables) -> dict[str, float]:
    """The weight of each priority that the orders name, going by its name alone."""
    names = {fold(name): name for row in tables.get("orders", ()) if (name := spell(row.get("priority")))}
    rank_of = {name: _rank(folded) for folded, name in names.items()}
    ranks = sorted(set(rank_of.values()))
    step = min(_STEP, _WIDEST_RATIO ** (1 / max(len(ranks) - 1, 1)))
    places = {name: ranks.index(rank_of[name]) for name in sorted(rank_of, key=rank_of.__getitem__)}
    middle = sorted(places.values())[len(places) // 2] if places else 0
    return {name: _rounded(step ** (middle - place), 3) for name, place in places.items()}


def _rank(name: str) -> float:
    """1 before 2, A before B, and urgent before normal before low. A word that says nothing is normal."""
    if number := re.search(r"\d+", name):
        return int(number[0][:9])
    if len(name) == 1:
        return ord(name) - ord("a") + 1
    said = set(re.findall(r"\w+", name))
    return next((rank for rank, known in enumerate(_RANKED_WORDS) if said & set(known.split())), _NORMAL)


def _costs(tables: Tables) -> Iterable[float]:
    yield _amount(setting_of(tables, "cost_per_hour"))
    for table, column in (("changeovers", "cost"), ("routes", "setup_cost")):
        yield from (_amount(row.get(column)) for row in tables.get(table, ()))


def _late_cost(tables: Tables) -> float:
    return _amount(setting_of(tables, "tardiness_cost")) or 1.0


def _amount(cell: Cell) -> float:
    """Nothing, for a cell that is blank or has an error."""
    return float(cell) if isinstance(cell, int | float) and isfinite(cell) and cell > 0 else 0.0


def _rounded(amount: float, digits: int = 9) -> float:
    """Weights have few digits, so that they can be told again from the costs that they give."""
    return float(f"{amount:.{digits}g}")
