"""What no plan can beat: functions of a problem, one module for each kind of argument."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from math import ceil, inf

from core.plant import TOLERANCE
from core.plant.cells import MAX_HOURS
from core.plant.records import Order
from core.plant.words import due_date, duration, listing
from core.solvers.bounds import paths
from core.solvers.bounds.demand import Demand
from core.solvers.bounds.queues import earliest_finish, queue_lateness, queue_makespan, worked_off
from core.solvers.bounds.work import MOST_PAIRS, Work, changeover_pairs, least_of, unit_sets
from core.solvers.problem.model import Problem, least_need
from core.solvers.search import Search
from core.solvers.shortcuts import Shortcuts

# Each date costs a pass over the plant, so of many only some are tried.
_MOST_DATES = 12


def impossibilities(problem: Problem) -> Iterator[str]:
    """Sentences, each of which proves that no plan exists."""
    plant, makes_all = problem.plant, problem.weights.left_out == inf
    for name, cause in {**problem.doubtful, **problem.left_out}.items() if makes_all else ():
        yield f"{name} cannot be made. {cause}"
    if problem.recipes and (misfits := list(paths.misfit_batches(problem))):
        yield from misfits
    elif not problem.recipes:
        yield from paths.impossibilities(problem)
    elif plant.settings.due_dates == "hard" and makes_all:
        yield from Bounds(problem).missed_dates()


def quick_bound(problem: Problem) -> float:
    """A bound by arithmetic alone."""
    return Bounds(problem).objective()


def raise_model_bound(search: Search, problem: Problem) -> None:
    """A better bound, which takes a second or two. It loads PuLP and HiGHS, which a first plan should not wait for."""
    from core.solvers.bounds.load import least_by_model

    bounds = Bounds(problem)
    search.raise_bound(bounds.objective(least_by_model(search, problem, bounds.load.works, bounds.makespan)))


class Bounds:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.plant = problem, problem.plant
        self._demand = Demand(problem) if problem.recipes else None
        self.load = self._demand.workload() if self._demand else paths.workload(problem)
        self._works = [work for work in self.load.works if work.runs]
        self._orders = self._demand.orders if self._demand else [task.order for task in problem.tasks if task.is_last]
        pairs = changeover_pairs(self.plant, {min(work.modes) for work in self._works if len(work.modes) == 1})
        self._on = cache(partial(Shortcuts, self.plant)) if 0 < pairs <= MOST_PAIRS else None

    def objective(self, but_for_lateness: float = 0.0) -> float:
        """The less of two: that of the plans that make every order, of which a part may be known, and of the rest."""
        weights, load = self.problem.weights, self.load
        late = {order.name: self._price(order, load.soonest[order.name]) for order in self._orders}
        rest = weights.makespan and weights.makespan * self.makespan
        for work in self._works if weights.cost or weights.makespan_sum else ():
            least = least_of(work.modes)
            rest += weights.cost * (work.runs * least.cost + work.quantity * least.cost_each)
            rest += weights.makespan_sum * work.hours * (not work.holds)
        lateness = weights.lateness and weights.lateness * self._lateness(sum(late.values()))
        prices = [min(weights.lateness * late[it] + weights.cost * load.costs[it], weights.left_out) for it in late]
        one_left_out = sum(prices) - max(prices) + weights.left_out if prices else inf
        return self.problem.constant + min(max(rest, but_for_lateness) + lateness, one_left_out)

    @cached_property
    def makespan(self) -> float:
        """The longest order, the busiest set of units, or the busiest crew."""
        plant, works, bound = self.plant, self._works, self.load.last_end
        for units, own in unit_sets(works):
            ends = self._end(units, own) + min(work.closing for work in own)
            bound = max(bound, ends, queue_makespan(own, len(units)))
        for resource, most in plant.largest_capacity.items():
            needs = ((work, least_need(plant, resource, work.product, work.step, work.modes)) for work in works)
            if most and (taken := [(work.head, need * work.hours) for work, need in needs if need and not work.holds]):
                bound = max(bound, min(taken)[0] + sum(hours for _, hours in taken) / most)
        return bound

    def missed_dates(self) -> list[str]:
        """The orders that are late on their own, or else the first date by which too much is due."""
        alone = ((order.name, self.load.soonest[order.name] - order.deadline) for order in self._orders)
        together = (
            f"What is due by {due_date(self.plant, due)} ({listing(order.name for order in orders)}) needs at least "
            f'{duration(end - due)} more than there is. Move a due date, add working hours, or set "due_dates" to soft.'
            for due, orders, end in self._ends_by_date()
            if end > due + 2 * TOLERANCE
        )
        return [paths.too_late(name, late) for name, late in alone if late > 2 * TOLERANCE] or [*together][:1]

    def _price(self, order: Order, end: float) -> float:
        per_hour, once = self.plant.late_costs(order)
        return (end - order.deadline) * per_hour + once if end > order.deadline + TOLERANCE else 0.0

    def _lateness(self, alone: float) -> float:
        """The orders queue; and of those that are due by a date, one ends last."""
        last = (min(self._price(it, end) for it in due) for _, due, end in self._ends_by_date())
        return max((alone + queue_lateness(self.plant, self.load), *last))

    def _ends_by_date(self) -> Iterator[tuple[float, list[Order], float]]:
        """For some due dates, the orders that are due until then, and when they can all be complete."""
        dates = sorted({order.due for order in self._orders if order.due is not None}, reverse=True)
        for due in dates[:: ceil(len(dates) / _MOST_DATES) or 1][::-1]:
            orders = [order for order in self._orders if order.deadline <= due]
            sets = unit_sets([work for work in self._demand.works(orders) if work.runs] if self._demand else [])
            if ends := [self._end(units, own) + min(work.tail for work in own) for units, own in sets]:
                yield due, orders, max(ends)

    def _end(self, units: frozenset[str], works: Sequence[Work]) -> float:
        """When some units can be through with work that no other can do (Kopanos, eq. 5.15 and 5.18)."""
        if self._on is None or len(units) > 1 or any(work.holds for work in works):
            return worked_off(self.plant, units, works)
        heads = {work.product: work.head for work in sorted(works, key=lambda work: -work.head)}
        return min(earliest_finish(self._on(min(units)), heads, sum(work.hours for work in works)), MAX_HOURS)
