"""Bounds for given jobs: each on its own, and the load on each set of units and each crew."""

from collections.abc import Iterator, Sequence
from math import inf

from core.plant import TOLERANCE, Plant
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.plant.words import duration, moment, number
from core.rules.checker import lateness_of
from core.solvers.bounds.queues import Dated, Visit, queue_lateness, queue_makespan
from core.solvers.problem.model import Problem, Task, end_of


def impossibilities(problem: Problem) -> Iterator[str]:
    """Only an order that has to be made can make a plan impossible."""
    plant, pinned_orders = problem.plant, {pin.order for pin in problem.plant.pins}
    tasks = [task for task in problem.tasks if problem.weights.left_out == inf or task.job.name in pinned_orders]
    if unplaceable := [task for task in tasks if not task.routes]:
        for task in unplaceable:
            yield f"{task.order.name} step {task.step} fits on no unit: none works long enough at a stretch."
        return
    for resource in plant.resource_names:
        most = plant.largest_capacity[resource]
        needs = {task.product: need for task in tasks if (need := least_need(plant, resource, task)) > most + TOLERANCE}
        for product, need in needs.items():
            yield f"{product} needs {number(need)} of {resource}, and there are never more than {number(most)}."
    for task, (start, end) in zip(tasks, earliest_times(plant, tasks), strict=True):
        name, due = task.order.name, task.order.due
        if start == inf:
            yield f"{name} step {task.step} fits nowhere: no unit works long enough at a stretch once it is ready."
        elif task.pinned_start is not None and start > task.pinned_start + 2 * TOLERANCE:
            pinned, possible = moment(plant, task.pinned_start), moment(plant, start)
            yield f"{name} step {task.step} is pinned at {pinned}, but cannot start before {possible}."
        elif task.is_last and plant.settings.due_dates == "hard" and due is not None and end > due + 2 * TOLERANCE:
            yield too_late(name, end - due)


def too_late(order: str, hours: float) -> str:
    return f"{order} would be {duration(hours)} late even with the plant to itself, and due dates are hard."


def least_need(plant: Plant, resource: str, task: Task) -> float:
    return min(plant.needs_of(task.product, task.step, unit).get(resource, 0.0) for unit in task.routes)


def earliest_times(plant: Plant, tasks: Sequence[Task]) -> list[tuple[float, float]]:
    """The earliest start and end of each task, were its order alone in the plant."""
    times = []
    free = 0.0
    for task in tasks:
        ready = max(task.ready, task.order.release) if task.is_first else max(task.ready, free)
        starts, ends, frees = [inf], [inf], [inf]
        for unit, route in task.routes.items():
            start = max(ready, plant.unit[unit].available_from)
            if start < inf and not plant.calendar(unit).always_open:
                start = plant.calendar(unit).earliest_start(start, task.hours(unit) - TOLERANCE, route.may_pause)
            if start < inf:
                starts.append(start)
                ends.append(end_of(plant, task, unit, start))
                frees.append(ends[-1] + route.min_wait)
        times.append((min(starts), min(ends)))
        free = min(frees)
    return times


def tails_of(plant: Plant, tasks: Sequence[Task]) -> list[float]:
    """The least time from each task's end to the end of the plan."""
    tails = [0.0] * len(tasks)
    for task in reversed(tasks):
        tails[task.index] = min(plant.unit[unit].final_cleaning for unit in task.routes)
        if not task.is_last:
            wait = min(route.min_wait for route in task.routes.values())
            tails[task.index] = max(tails[task.index], wait + tasks[task.index + 1].least_hours + tails[task.index + 1])
    return tails


def quick_bound(problem: Problem) -> float:
    plant, tasks, weights = problem.plant, problem.tasks, problem.weights
    prices = {task.job.name: 0.0 for task in tasks}
    for task in tasks if weights.cost else ():
        prices[task.job.name] += weights.cost * min(route.cost(task.quantity) for route in task.routes.values())
    for task, (_, end) in zip(tasks, earliest_times(plant, tasks), strict=True) if weights.lateness else ():
        if task.is_last and task.order.deadline < end:
            late = lateness_of(plant, task.job.name, min(end, MAX_HOURS) - task.order.deadline)
            prices[task.job.name] += weights.lateness * late
    makespan = weights.makespan * least_makespan(plant, tasks) if weights.makespan else 0.0
    for task in tasks if weights.makespan_sum else ():
        prices[task.job.name] += weights.makespan_sum * task.least_hours
    queueing = weights.lateness * _queueing_cost(plant, tasks) if weights.lateness and weights.left_out == inf else 0.0
    alone = sum(min(price, weights.left_out) for price in prices.values())
    return alone + queueing + min(makespan, _least_saved(prices, weights.left_out))


def _unit_sets(tasks: Sequence[Task]) -> Iterator[tuple[frozenset[str], list[Task]]]:
    """Each set of units that some task can choose from, with all the tasks that have no unit outside it."""
    by_units = grouped(tasks, lambda task: frozenset(task.routes))
    for units in by_units:
        yield units, [task for others, own in by_units.items() if others <= units for task in own]


def _queueing_cost(plant: Plant, tasks: Sequence[Task]) -> float:
    """The least that orders are later than they would be alone, at the set of units where they queue longest."""
    times, hours = earliest_times(plant, tasks), [task.least_hours for task in tasks]
    dues, alone = [inf] * len(tasks), {}
    for task in reversed(tasks):
        if task.is_last:
            dues[task.index] = task.order.deadline
            alone[task.job] = max(0.0, min(times[task.index][1], MAX_HOURS) - task.order.deadline)
        else:
            wait = min(route.min_wait for route in task.routes.values())
            dues[task.index] = dues[task.index + 1] - hours[task.index + 1] - wait

    def dated(own: list[Task]) -> Dated:
        indices, task = [task.index for task in own], own[0]
        head, work = min(times[min(indices)][0], MAX_HOURS), sum(hours[index] for index in indices)
        return Dated(head, work, dues[max(indices)], plant.late_costs(task.order)[0], alone[task.job])

    costs = (
        queue_lateness([dated(visits) for visits in grouped(own, lambda task: task.job).values()], len(units))
        for units, own in _unit_sets([task for task in tasks if dues[task.index] < inf])
    )
    return max(costs, default=0.0)


def _least_saved(prices: dict[str, float], left_out: float) -> float:
    """What leaving an order out adds to the sum of the prices, at least. Only that can shorten the plan."""
    return max(0.0, left_out - max(prices.values()))


def least_makespan(plant: Plant, tasks: Sequence[Task]) -> float:
    """The longest order, the busiest set of units, or the busiest crew."""
    times, tails = earliest_times(plant, tasks), tails_of(plant, tasks)
    bound = max(end + tail for (_, end), tail in zip(times, tails, strict=True))
    visits = [Visit(start, task.least_hours, tail) for task, (start, _), tail in zip(tasks, times, tails, strict=True)]
    for units, own in _unit_sets(tasks):
        heads, loads, ends = zip(*(queue := [visits[task.index] for task in own]), strict=True)
        bound = max(
            bound, _worked_off(plant, units, min(heads), sum(loads)) + min(ends), queue_makespan(queue, len(units))
        )
    for resource in plant.resource_names:
        if most := plant.largest_capacity[resource]:
            load = sum(least_need(plant, resource, task) * task.least_hours for task in tasks)
            bound = max(bound, min(start for start, _ in times) + load / most)
    return bound


def _worked_off(plant: Plant, units: frozenset[str], start: float, hours: float) -> float:
    """When some units together can first have worked so many hours."""
    opens = {unit: max(start, plant.unit[unit].available_from) for unit in units}

    def worked(until: float) -> float:
        return sum(max(0.0, plant.calendar(unit).working_hours(since, until)) for unit, since in opens.items())

    low, high = start, start + hours / len(units)
    while worked(high) < hours and high < MAX_HOURS:
        low, high = high, 2 * high - start + TOLERANCE
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (middle, high) if worked(middle) < hours else (low, middle)
    return low
