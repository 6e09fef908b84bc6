"""What no plan of a `stages` plant can beat, by arithmetic alone."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import inf

from core.plant import TOLERANCE, Objective, Plant
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.plant.words import duration, moment, number
from core.solvers.crews import largest_crew
from core.solvers.stages.tasks import Task, end_of


def impossibilities(plant: Plant, tasks: Sequence[Task]) -> Iterator[str]:
    """Sentences, each of which proves that no plan exists."""
    if unplaceable := [task for task in tasks if not task.routes]:
        for task in unplaceable:
            yield f"{task.order.name} step {task.step} fits on no unit: none works long enough at a stretch."
        return
    for resource in plant.resource_names:
        most = largest_crew(plant, resource)
        for product in dict.fromkeys(task.product for task in tasks):
            if (need := plant.need(resource, product)) > most + TOLERANCE:
                yield f"{product} needs {number(need)} of {resource}, and there are never more than {number(most)}."
    for task, (start, end) in zip(tasks, earliest_times(plant, tasks), strict=True):
        name, due = task.order.name, task.order.due
        if start == inf:
            yield f"{name} step {task.step} fits nowhere: no unit works long enough at a stretch once it is ready."
        elif task.pinned_start is not None and start > task.pinned_start + 2 * TOLERANCE:
            pinned, possible = moment(plant, task.pinned_start), moment(plant, start)
            yield f"{name} step {task.step} is pinned at {pinned}, but cannot start before {possible}."
        elif task.is_last and plant.settings.due_dates == "hard" and due is not None and end > due + 2 * TOLERANCE:
            yield f"{name} would be {duration(end - due)} late even with the plant to itself, and due dates are hard."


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


def quick_bound(plant: Plant, tasks: Sequence[Task]) -> float:
    settings = plant.settings
    if settings.objective == Objective.MAKESPAN:
        return least_makespan(plant, tasks)
    if settings.objective == Objective.COST:
        running = sum(min(route.cost(task.order.quantity) for route in task.routes.values()) for task in tasks)
        return running + settings.cost_per_hour * least_makespan(plant, tasks)
    times = earliest_times(plant, tasks)
    dues = [(times[task.index][1], task.order.due) for task in tasks if task.is_last and task.order.due is not None]
    return settings.tardiness_cost * sum(max(0.0, end - due) for end, due in dues)


def least_makespan(plant: Plant, tasks: Sequence[Task]) -> float:
    """The longest order, the busiest set of units, or the busiest crew."""
    times, tails = earliest_times(plant, tasks), tails_of(plant, tasks)
    bound = max(end + tail for (_, end), tail in zip(times, tails, strict=True))
    by_units = grouped(tasks, lambda task: frozenset(task.routes))
    summaries = {
        units: (
            sum(task.least_hours for task in own),
            min(times[task.index][0] for task in own),
            min(tails[task.index] for task in own),
        )
        for units, own in by_units.items()
    }
    for units in summaries:
        loads, heads, ends = zip(*(summary for others, summary in summaries.items() if others <= units), strict=True)
        bound = max(bound, _worked_off(plant, units, min(heads), sum(loads)) + min(ends))
    for resource in plant.resource_names:
        need = cache(lambda product, resource=resource: plant.need(resource, product))
        if most := largest_crew(plant, resource):
            load = sum(need(task.product) * task.least_hours for task in tasks)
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
