"""Mariano's method: group orders into blocks of one family, sequence the blocks, then the orders in them."""

from collections import deque
from collections.abc import Iterator
from math import inf, sqrt

from core.plant.grouping import grouped
from core.solvers.engine.drafts import Draft, draft_of_jobs
from core.solvers.engine.encoding import Encoding
from core.solvers.problem.model import Task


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
