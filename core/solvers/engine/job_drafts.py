"""First drafts of a problem whose batches are given: in blocks of one family (Mariano), in rotation, or around pins.

Around pins, the steps before a pinned run come early enough, and those after it hold nothing up.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf, sqrt
from statistics import median

import numpy as np

from core.plant.grouping import grouped
from core.solvers.engine.drafts import Draft, draft_of_jobs, items_by
from core.solvers.engine.encoding import Encoding
from core.solvers.problem.model import Task
from core.solvers.problem.pins import latest_starts


def draft_in_blocks(encoding: Encoding, block_hours: float) -> Draft:
    """Blocks of about `block_hours`, or the minimum campaign, with the block that must start soonest first."""
    plant = encoding.plant
    firsts = sorted((task for task in encoding.tasks if task.is_first), key=_urgency)
    least = plant.settings.min_campaign
    families = grouped(firsts, lambda task: (plant.family(task.product), tuple(task.routes)))
    blocks = [block for tasks in families.values() for block in _cut(deque(tasks), max(block_hours, least), least)]
    blocks.sort(key=lambda block: (_latest_start(block), plant.product[block[0].product].rank or 0))
    draft = draft_of_jobs(encoding, (task.index for block in blocks for task in _in_sequence(encoding, block)))
    load = dict.fromkeys(plant.unit, 0.0)
    # A block stays together on one unit. Those with no choice of unit load theirs first.
    for block in sorted(blocks, key=lambda block: len(block[0].routes) > 1):
        if least or all(task.is_last for task in block):
            unit = min(block[0].routes, key=lambda unit: load[unit] + sum(task.hours(unit) for task in block))
            for task in block:
                load[unit] += task.hours(unit)
                draft.choices["mode"][task.index] = encoding.mode(task, unit)
    return draft


def draft_in_rotation(encoding: Encoding) -> Draft | None:
    """For many orders of each product and no due dates: the products take turns, each in all parts of the plan.

    With all of a product's orders together, its slowest step would leave the other units idle. Longer turns save
    changeovers and leave more idle time at both ends, so their number grows with the root of the orders.
    """
    firsts = [task for task in encoding.tasks if task.is_first]
    products = grouped(sorted(firsts, key=_urgency), lambda task: task.product).values()
    turns = round(sqrt(len(firsts) / len(products)) / 2.5)
    if turns < 2 or len(firsts) == len(encoding.tasks) or any(task.order.due is not None for task in firsts):
        return None
    places = [
        (turns * place // len(tasks), number, task.index)
        for number, tasks in enumerate(products)
        for place, task in enumerate(tasks)
    ]
    return draft_of_jobs(encoding, (index for *_, index in sorted(places)))


def _urgency(task: Task) -> tuple[float, float]:
    return task.order.deadline, task.ready


def _cut(queue: deque[Task], hours: float, least: float) -> Iterator[list[Task]]:
    """A family's orders, most urgent first, in blocks. A rest too short to stand alone joins the last block."""
    left = sum(task.least_hours for task in queue)
    while queue:
        block: list[Task] = []
        length = 0.0
        while queue and (not block or length < hours or left < least):
            block.append(queue.popleft())
            length, left = length + block[-1].least_hours, left - block[-1].least_hours
        yield block


def _latest_start(block: list[Task]) -> tuple[float, float]:
    start = inf
    for task in reversed(block):
        start = min(start, task.order.deadline) - task.least_hours
    return start, block[0].ready


def _in_sequence(encoding: Encoding, block: list[Task]) -> list[Task]:
    return sorted(block, key=lambda task: encoding.plant.product[task.product].rank or 0)


def drafts_around_pins(encoding: Encoding) -> Iterator[Draft]:
    """None where pins leave nothing of their orders open, since any draft then goes around them."""
    pinned = {task.order.name for task in encoding.tasks if task.pinned_start is not None}
    fixed = encoding.instance.tasks["fixed"]
    if all(fixed[task.index] for task in encoding.tasks if task.order.name in pinned):
        return
    deadlines, blocks = latest_starts(encoding.tasks), draft_in_blocks(encoding, 0)
    yield _woven(encoding, blocks, deadlines, caution=1.5)
    yield _pins_first(encoding, deadlines)
    for caution in (1.15, 2.5, inf):
        yield _woven(encoding, blocks, deadlines, caution)


def _woven(encoding: Encoding, blocks: Draft, deadlines: list[float], caution: float) -> Draft:
    """Each leg with a pin goes where the list will have come to its time, even if it is `caution` times as slow as the
    busiest unit must be."""
    tasks, rows = encoding.tasks, encoding.instance.tasks
    before, between, after, free = {}, {}, {}, []
    for leg in blocks.items.tolist():
        first = next((index for index in range(leg, rows["leg_end"][leg]) if not rows["fixed"][index]), leg)
        earliest = 0.0 if tasks[first].is_first else tasks[first - 1].ready
        latest = (deadlines[first] - 2 * encoding.typical_hours) / caution if deadlines[first] < inf else inf
        if latest == inf and tasks[first].is_first:
            free.append(leg)
        elif latest == inf:
            after[leg] = earliest
        elif tasks[first].is_first:
            before[leg] = latest
        else:
            between[leg] = min(earliest, latest)
    if encoding.plant.changeovers and all(order.due is None for order in encoding.plant.orders):
        middles = _by_family(encoding, {leg: deadlines[leg] for leg in before} | after, median)
        near = {rows["family"][leg]: time for leg, time in middles.items()}
        free.sort(key=lambda leg: near.get(rows["family"][leg], inf))
        before, after = _by_family(encoding, before, min), _by_family(encoding, after, max)
    spread = np.linspace(0, _busiest_hours(encoding), len(free) + 1)[1:]
    times = dict(zip(free, spread, strict=True)) | before | after | between
    return replace(blocks, items=np.array(sorted(times, key=lambda leg: (times[leg], deadlines[leg])), np.int32))


def _by_family(encoding: Encoding, times: dict[int, float], pick: Callable[[list[float]], float]) -> dict[int, float]:
    """One time for all the legs of a family, which then need no changeover between them."""
    families = grouped(times, encoding.instance.tasks["family"].item).values()
    return {leg: time for legs in families for time in [pick([times[leg] for leg in legs])] for leg in legs}


def _busiest_hours(encoding: Encoding) -> float:
    """If each task is shared out evenly among its units."""
    loads: defaultdict[str, float] = defaultdict(float)
    for task in encoding.tasks:
        share = task.least_hours / len(task.routes)
        for unit in task.routes:
            loads[unit] += share
    return max(loads.values())


def _pins_first(encoding: Encoding, deadlines: list[float]) -> Draft:
    """Step by step: first what has to be done before a pinned run, then the rest by due date."""
    starts = [
        min(deadline, 1e7 + (1e6 if task.order.due is None else task.order.due))
        for task, deadline in zip(encoding.tasks, deadlines, strict=True)
    ]
    return Draft(items_by(encoding, starts, False), encoding.new_plan().choices, whole_jobs=False)
