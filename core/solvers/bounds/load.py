"""A bound from sharing the work out among the units, with no regard for its timing."""

from collections.abc import Sequence

from pulp import lpSum

from core.plant import Objective, Plant
from core.plant.grouping import grouped
from core.solvers.bounds.paths import earliest_times, least_makespan, tails_of
from core.solvers.highs import Expression, Model, Variable
from core.solvers.problem.model import Task
from core.solvers.search import Search

_MOST_CHOICES = 3000
_SECONDS = 1.0


def raise_load_bound(search: Search, tasks: Sequence[Task]) -> None:
    plant = search.plant
    alike = list(
        grouped(tasks, lambda task: (task.product, task.step, task.order.quantity, tuple(task.routes))).values()
    )
    if plant.settings.objective != Objective.LATENESS and sum(len(group[0].routes) for group in alike) <= _MOST_CHOICES:
        outcome = _LoadModel(plant, tasks, alike).model.solve(
            search, _SECONDS, mip_max_nodes=200, mip_heuristic_effort=0.0
        )
        search.raise_bound(_rounded_up(plant, tasks, outcome.bound))


def _rounded_up(plant: Plant, tasks: Sequence[Task], bound: float) -> float:
    """Where every time in the plant is a whole number of hours, so is the best makespan."""
    times = [task.hours(unit) for task in tasks for unit in task.routes] + [task.ready for task in tasks]
    times += [time for route in plant.routes for time in (route.min_wait, min(route.max_wait, 1e9))]
    times += [time for unit in plant.units for time in (unit.available_from, unit.final_cleaning)]
    times += [row.time for row in plant.changeovers]
    dated = plant.downtime or plant.shifts or plant.resources or any(order.due is not None for order in plant.orders)
    if plant.settings.objective != Objective.MAKESPAN or dated or bound <= 0 or any(time % 1 for time in times):
        return bound
    return -((1e-4 - bound) // 1)


class _LoadModel:
    def __init__(self, plant: Plant, tasks: Sequence[Task], alike: list[list[Task]]) -> None:
        self.plant, self.model = plant, Model()
        self._heads = [start for start, _ in earliest_times(plant, tasks)]
        self._tails = tails_of(plant, tasks)
        self._makespan = self.model.continuous(least_makespan(plant, tasks))
        shares: dict[str, list[tuple[list[Task], Variable]]] = {}
        for group in alike:
            counts = {unit: self.model.integer(0, len(group)) for unit in group[0].routes}
            self.model.require(lpSum(counts.values()) == len(group))
            for unit, count in counts.items():
                shares.setdefault(unit, []).append((group, count))
        self._busy: list[Expression] = []
        """The terms of the units' own makespans, in which what follows on other units does not count."""
        cost = lpSum(self._unit_fits_in_makespan(unit, own) for unit, own in shares.items())
        objectives = {
            Objective.COST: cost + plant.settings.cost_per_hour * self._makespan,
            Objective.MAKESPAN_SUM: lpSum(self._busy),
        }
        self.model.minimise(objectives.get(plant.settings.objective, self._makespan))

    def _unit_fits_in_makespan(self, unit: str, shares: list[tuple[list[Task], Variable]]) -> Expression:
        """The wait for a unit's first run, its runs, its changeovers and what follows its last. Gives their cost."""
        model, row = self.model, self.plant.unit[unit]
        used = model.binary()
        firsts, lasts = ([model.continuous(0, 1) for _ in shares] for _ in range(2))
        hours, cost = [], []
        for (group, count), first, last in zip(shares, firsts, lasts, strict=True):
            for constraint in (first <= count, last <= count, count <= len(group) * used):
                model.require(constraint)
            head = max(row.available_from, min(self._heads[task.index] for task in group))
            tail = max(row.final_cleaning, min(self._tails[task.index] for task in group))
            hours.append(head * first + group[0].hours(unit) * count + tail * last)
            self._busy.append((row.final_cleaning - tail) * last)
            cost.append(group[0].routes[unit].cost(group[0].order.quantity) * count)
        model.require(lpSum(firsts) == used)
        model.require(lpSum(lasts) == used)
        if not any(stop.cleans and unit in self.plant.units_named(stop.unit) for stop in self.plant.downtime):
            changeover_hours, changeover_cost = self._changeovers(unit, shares, firsts)
            hours.append(changeover_hours)
            cost.append(changeover_cost)
        model.require(lpSum(hours) <= self._makespan)
        self._busy += hours
        return lpSum(cost)

    def _changeovers(
        self, unit: str, shares: list[tuple[list[Task], Variable]], firsts: list[Variable]
    ) -> tuple[Expression, Expression]:
        """Every product on the unit but the first needs at least its cheapest changeover from another."""
        by_product = grouped(zip(shares, firsts, strict=True), lambda pair: pair[0][0][0].product)
        hours, cost = [], []
        for product, own in by_product.items() if self.plant.changeovers else ():
            rows = [self.plant.changeover(unit, other, product) for other in by_product if other != product]
            if rows := [row for row in rows if not row.forbidden]:
                present = self.model.binary()
                for (group, count), _ in own:
                    self.model.require(count <= len(group) * present)
                changed_to = present - lpSum(first for _, first in own)
                hours.append(min(row.time for row in rows) * changed_to)
                cost.append(min(row.cost for row in rows) * changed_to)
        return lpSum(hours), lpSum(cost)
