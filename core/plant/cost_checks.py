"""Checks that the objective, the priorities and the costs say what the planner means."""

from collections.abc import Iterator

from core.plant.columns import GENERAL_TYPES, PlantType
from core.plant.consistency import Draft
from core.plant.problems import Problem
from core.plant.schema import SETTINGS, TABLES
from core.plant.settings import Objective
from core.plant.words import listing

_HAVING = {Objective.TOTAL: GENERAL_TYPES, Objective.MAKESPAN_SUM: frozenset({PlantType.STAGES, PlantType.LINES})}
"""The plant types that have an objective, where not all do."""
_Columns = dict[str, tuple[str, ...]]
_OF_LATENESS: _Columns = {
    "settings": ("earliness_cost", "tardiness_cost"),
    "priorities": ("late_cost", "late_order_cost"),
}
_OF_COST: _Columns = {
    "settings": ("cost_per_hour", "changeover_hour_cost"),
    "routes": ("setup_cost", "cost_per_hour", "cost_per_quantity"),
    "changeovers": ("cost",),
}


def cost_problems(draft: Draft) -> Iterator[Problem]:
    for check in (_objective, _priorities, _idle_costs):
        yield from check(draft)


def _objective(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    undated = plant.orders and draft.whole("orders") and all(order.due is None for order in plant.orders)
    if plant.settings.objective == Objective.LATENESS and undated:
        message = "The objective is lateness, but no order has a due date, so every plan scores 0."
        yield Problem(message, "orders", warning=True)
    if plant.type not in _HAVING.get(objective := plant.settings.objective, PlantType):
        others = listing(other for other in Objective if plant.type in _HAVING.get(other, PlantType))
        message = f"A {plant.type} plant cannot have the objective {objective}. It can have {others}."
        yield Problem(message, "settings", draft.settings["objective"], "value")


def _priorities(draft: Draft) -> Iterator[Problem]:
    first = next((index for index, order in draft.rows("orders") if order.priority), None)
    if first is not None and not draft.plant.priorities and draft.whole("priorities"):
        message = "Priorities change nothing until the table Priorities says what it costs to be late with each."
        yield Problem(message, "orders", first, "priority", warning=True)


def _idle_costs(draft: Draft) -> Iterator[Problem]:
    objective = draft.plant.settings.objective
    if draft.plant.type == PlantType.LINES:
        return
    for counts, columns, part in (
        (objective.counts_lateness, _OF_LATENESS, "lateness"),
        (objective.counts_cost, _OF_COST, "cost"),
    ):
        for table, index, column, name in () if counts else _filled(draft, columns):
            message = f'"{name}" does not count while the objective is {objective}. It counts with {part} or total.'
            yield Problem(message, table, index, column, warning=True)


def _filled(draft: Draft, columns: _Columns) -> Iterator[tuple[str, int, str, str]]:
    """The table, row, column and name of the first cell of each of these costs that says something."""
    for name in columns["settings"]:
        if getattr(draft.plant.settings, name) not in (0, SETTINGS[name].default):
            yield "settings", draft.settings[name], "value", name
    for table in filter(lambda table: table != "settings", columns):
        for name in columns[table]:
            attribute = TABLES[table].columns[name].attribute
            if (index := next((n for n, row in draft.rows(table) if getattr(row, attribute)), None)) is not None:
                yield table, index, name, name
