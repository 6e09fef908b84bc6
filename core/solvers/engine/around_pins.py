"""First drafts in which the steps before a pinned run come early enough, and those after it hold nothing up."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from statistics import median

import numpy as np

from core.plant.grouping import grouped
from core.solvers.engine.blocks import draft_in_blocks
from core.solvers.engine.drafts import Draft, items_by
from core.solvers.engine.encoding import Encoding
from core.solvers.problem.pins import latest_starts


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
