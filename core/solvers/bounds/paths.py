"""The work of a problem whose jobs are given, with heads and tails from each job's own path through the plant."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from math import inf

from core.plant import TOLERANCE, Plant
from core.plant.cells import MAX_HOURS
from core.plant.words import duration, moment, number, quantity
from core.solvers.bounds.work import Mode, Work, Workload, least_of
from core.solvers.problem.model import Problem, Task, least_need, run_end


def impossibilities(problem: Problem) -> Iterator[str]:
    """Only an order that has to be made can make a plan impossible."""
    plant, pinned_orders = problem.plant, {pin.order for pin in problem.plant.pins}
    tasks = [task for task in problem.tasks if problem.weights.left_out == inf or task.job.name in pinned_orders]
    if misfits := [f"{task.order.name} step {task.step}" for task in tasks if not task.routes]:
        yield from (f"{name} fits on no unit: none works long enough at a stretch." for name in misfits)
        return
    for resource, most in plant.largest_capacity.items():
        needs = ((task.product, least_need(plant, resource, task.product, task.step, task.routes)) for task in tasks)
        for product, need in {product: need for product, need in needs if need > most + TOLERANCE}.items():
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


def misfit_batches(problem: Problem) -> Iterator[str]:
    """The batches that are pinned or under way, and that no unit can take, or none in time."""
    plant = problem.plant
    for task in problem.tasks:
        amount = f"{quantity(plant, task.quantity)} of {task.product}"
        amount += "" if problem.as_plan else f" in batch {task.job.name}"  # only then is the name the planner's
        if not task.routes:
            pins = (pin for pin in plant.pins if (pin.batch, pin.step) == (task.job.name, task.step) and pin.unit)
            who = next((f"{pin.unit} cannot" for pin in pins), "No unit can")
            yield f"{who} take the {amount} at step {task.step}. See the limits on quantity in Routes and Units."
        elif (content := task.content) and (following := problem.next_step(task)):
            route, takers = task.routes[content.unit], plant.options(task.product, following.step)
            expires = content.times(route)[1] + route.max_wait
            if all(plant.unit[unit].available_from > expires + TOLERANCE for unit in takers):
                when = moment(plant, expires)
                yield f"The {amount} in {content.unit} passes its shelf life at {when}, before a unit can take it."


def too_late(order: str, hours: float) -> str:
    return f"{order} would be {duration(hours)} late even with the plant to itself, and due dates are hard."


def earliest_times(plant: Plant, tasks: Sequence[Task]) -> list[tuple[float, float]]:
    """The earliest start and end of each task, were its order alone in the plant."""
    times, free = [], 0.0
    for task in tasks:
        ready = max(task.ready, task.order.release) if task.is_first else max(task.ready, free)
        starts, ends, frees = [inf], [inf], [inf]
        for unit, route in task.routes.items():
            start = max(ready, plant.unit[unit].available_from)
            if start < inf and not plant.calendar(unit).always_open:
                start = plant.calendar(unit).earliest_start(start, task.hours(unit) - TOLERANCE, route.may_pause)
            if start < inf:
                starts.append(start)
                ends.append(run_end(plant, route, unit, start, task.quantity))
                frees.append(ends[-1] + route.min_wait)
        times.append((min(starts), min(ends)))
        free = min(frees)
    return times


def workload(problem: Problem) -> Workload:
    plant, works, soonest, costs = problem.plant, list[Work](), {}, defaultdict[str, float](float)
    alike: dict[Hashable, tuple[dict[str, Mode], Mode, float, float]] = {}
    last_end = tail = closing = following = 0.0
    for task, (start, end) in zip(problem.tasks[::-1], earliest_times(plant, problem.tasks)[::-1], strict=True):
        if (key := (task.product, task.step, task.quantity, *task.routes)) not in alike:
            modes = {unit: Mode(task.hours(unit), route.cost(task.quantity)) for unit, route in task.routes.items()}
            wait = min(route.min_wait for route in task.routes.values())
            cleaning = min(plant.unit[unit].final_cleaning for unit in modes)
            alike[key] = modes, least_of(modes), wait, cleaning
        modes, least, wait, cleaning = alike[key]
        if task.is_last:
            soonest[task.job.name], tail, closing = min(end, MAX_HOURS), 0.0, cleaning
        else:
            tail, closing = wait + following + tail, max(cleaning, wait + following + closing)
        head, following, last_end = min(start, MAX_HOURS), least.hours, max(last_end, min(end, MAX_HOURS) + closing)
        works.append(Work(task.product, task.step, modes, 1, 0.0, least.hours, head, tail, closing, task.order))
        costs[task.job.name] += least.cost
    return Workload(works[::-1], works[::-1], soonest, costs, last_end)
