"""The modes of a problem's tasks as an array, with the changeovers between them and the resources that they need."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from core.plant import Plant
from core.plant.changeovers import NO_CHANGEOVER
from core.plant.grouping import grouped
from core.plant.records import During, Route
from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.layout import NEVER, NONE, Array
from core.solvers.problem.model import Problem, Task

_NEEDS = {"crew": During.RUN, "changeover_crew": During.CHANGEOVER, "tools": During.MOUNTED}


class Modes:
    """Tasks that are alike share their modes. Add all of them before asking for the arrays."""

    def __init__(self, problem: Problem) -> None:
        self._plant, self._weights = problem.plant, problem.weights
        self._teams = problem.recipes if problem.teams else {}
        self.unit_index = {unit.name: index for index, unit in enumerate(self._plant.units)}
        self._resources = {name: index for index, name in enumerate(self._plant.resource_names)}
        self._ranges: dict[Hashable, tuple[int, int]] = {}
        self._rows: list[dict[str, float]] = []
        self.keys: list[tuple[str, int, str]] = []
        """Each mode's product, step and unit."""
        self._needs: list[tuple[float, int]] = []
        self._need_lists: dict[Hashable, int] = {}
        in_blocks = () if self._plant.settings.campaign == "free" else filter(self._plant.steps, self._plant.product)
        self._blocks = {(name, self._plant.steps(name)[-1]): number for number, name in enumerate(in_blocks, 1)}

    def of_task(self, task: Task) -> tuple[int, int]:
        """Where a given task's modes begin and end."""
        routes = task.routes
        if self._teams:  # teams are sets of their step's modes
            everyone = self._teams[task.product].steps[task.step]
            first = self.of_step(task.product, task.step, everyone)[0] + list(everyone).index(next(iter(routes)))
            return first, first + 1
        if task.content:  # its wait is what is left of it, and only a vessel has work to finish
            _, end, ready = task.content.times(routes[task.content.unit])
            routes = {unit: replace(route, min_wait=ready - end, next_after=None) for unit, route in routes.items()}
        quantity = None if task.any_size else task.quantity
        key = (task.product, task.step, quantity, *routes, task.content)
        return self._ranges.get(key) or self._add(key, task.product, task.step, routes, quantity)

    def of_step(self, product: str, step: int, routes: Mapping[str, Route]) -> tuple[int, int]:
        """The same for a step of a batch of any size."""
        return self._ranges.get((product, step)) or self._add((product, step), product, step, routes, None)

    def needs(self) -> Array:
        return np.array(self._needs, layout.NEED)

    def with_changeovers(self) -> tuple[Array, Array, Array, list[int]]:
        """The modes, the changeovers, their rules, and the row of each unit's starting state.

        Units that the same rows apply to share a table of the products that they make. Products that no row or rank
        tells apart share a kind in it. Kind 0 is the lack of a product.
        """
        plant, modes = self._plant, np.zeros(len(self._rows), layout.MODE)
        for name in self._rows[0] if self._rows else ():
            modes[name] = [row[name] for row in self._rows]
        on_unit = grouped(range(len(self.keys)), lambda index: self.keys[index][2])
        rules: list[tuple[float, float, float, float, bool, bool, bool]] = []
        first_rows: dict[str, int] = {}
        for units in grouped(plant.units, plant.changeover_table.places).values():
            own = [index for unit in units for index in on_unit.get(unit.name, ())]
            products = [*(self.keys[index][0] for index in own), *filter(None, (unit.last_product for unit in units))]
            alike = grouped(dict.fromkeys(products), plant.changeover_table.likeness)
            kinds = {product: kind for kind, names in enumerate(alike.values(), 1) for product in names}
            samples = [None, *(names[0] for names in alike.values())]
            modes["kind"][own] = [kinds[self.keys[index][0]] for index in own]
            modes["row"][own] = len(rules) + modes["kind"][own] * len(samples)
            first_rows |= {it.name: len(rules) + kinds.get(it.last_product or "", 0) * len(samples) for it in units}
            rules += (_rule(plant, units[0].name, before, after) for before in samples for after in samples)
        table, changeovers = np.array(rules, layout.CHANGEOVER_RULE), np.zeros(len(rules), layout.CHANGEOVER)
        table["cost"] *= self._weights.cost
        table["cleaned_cost"] *= self._weights.cost
        changeovers["time"] = np.where(table["banned"], NEVER, table["time"])
        changeovers["cost"] = np.where(
            table["banned"], 0.0, table["cost"] + self._weights.changeover_hour * table["time"]
        )
        return modes, changeovers, table, [first_rows[unit] for unit in plant.unit]

    def _add(
        self, key: Hashable, product: str, step: int, routes: Mapping[str, Route], quantity: float | None
    ) -> tuple[int, int]:
        first, is_given = len(self._rows), quantity is not None
        for unit, route in routes.items():
            size = (self._plant.unit[unit].capacity or NEVER) / route.size_factor
            most = route.max_quantity if self._teams else min(route.max_quantity, size)
            row = {
                "hours": (route.work if route.holds else route.duration)(quantity or 0.0),
                "cost": self._weights.cost * route.cost(quantity or 0.0),
                "hours_each": 0.0 if is_given else route.hours_each,
                "cost_each": 0.0 if is_given else self._weights.cost * route.cost_each,
                "least": 0.0 if is_given else route.min_quantity,
                "most": max(most, quantity or 0.0),
                "size": size,
                "min_wait": route.min_wait,
                "max_wait": self._plant.longest_wait(route),
                "fill_time": route.fill_time,
                "max_hold": route.max_hold if route.holds else NEVER,
                "next_after": NEVER if route.next_after is None else route.next_after,
                "unit": self.unit_index[unit],
                "may_pause": route.may_pause and not route.holds,
                "holds": route.holds,
                "splits": route.splits or is_given,
                "block": self._blocks.get((product, step), 0),
            }
            for name, during in _NEEDS.items():
                needs = self._plant.needs_of(product, step, unit, during) if self._plant.needs else {}
                row[name] = self._need_list(needs)
            self._rows.append(row)
            self.keys.append((product, step, unit))
        return self._ranges.setdefault(key, (first, len(self._rows)))

    def _need_list(self, needs: Mapping[str, float]) -> int:
        key = tuple(sorted(needs.items()))
        if key and key not in self._need_lists:
            self._need_lists[key] = len(self._needs)
            self._needs += (*((amount, self._resources[name]) for name, amount in key), (0.0, NONE))
        return self._need_lists.get(key, NONE)


def _rule(
    plant: Plant, unit: str, before: str | None, after: str | None
) -> tuple[float, float, float, float, bool, bool, bool]:
    if before is None or after is None:
        return 0.0, 0.0, 0.0, 0.0, False, False, False
    row = plant.changeover(unit, before, after)
    left = (
        plant.changeover(unit, before, after, cleaned=True) if plant.changeover_table.has_mechanical else NO_CHANGEOVER
    )
    banned = row.forbidden or not plant.in_rank(before, after)
    return row.time, row.cost, left.time, left.cost, banned, row.cleans, left.forbidden
