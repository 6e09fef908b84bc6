"""Bounds from the queue at a set of units, for work that has a head of earlier work and a tail of later work."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from math import floor, inf

import numpy as np

from core.plant import Plant
from core.plant.calendar import WEEK, Calendar
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.solvers.bounds.work import SHORTFALL, Mode, Work, Workload, unit_sets
from core.solvers.shortcuts import Shortcuts
from core.solvers.tolerances import EPSILON

# Only so many heads, or numbers of jobs, are tried as the edge of a subset.
_MOST_EDGES = 25


def worked_off(plant: Plant, units: frozenset[str], works: Sequence[Work]) -> float:
    """When some units together can first have worked the hours, and have made the quantities in whole runs."""
    start, hours = min(work.head for work in works), sum(work.hours for work in works)
    end = start + hours / len(units)
    if any(work.holds for work in works):  # a vessel holds through the stops
        return end
    opening = [(unit, plant.calendar(unit), max(start, plant.unit[unit].available_from)) for unit in units]

    def worked(until: float) -> dict[str, float]:
        return {unit: max(0.0, calendar.working_hours(at, until)) for unit, calendar, at in opening}

    end = _first_moment(lambda until: sum(worked(until).values()) >= hours - EPSILON, end)
    # Each quantity is counted in the hours that the quickest unit would take for it.
    paced = [(min(mode.pace for mode in work.modes.values()), work) for work in works if work.quantity]
    wanted = sum(pace * (work.quantity * (1 - 1e-6) - SHORTFALL) for pace, work in paced)
    modes = grouped(((pace, *pair) for pace, work in paced if pace for pair in work.modes.items()), lambda it: it[1])
    best = {unit: np.max([_output(pace, mode) for pace, _, mode in own], axis=0) for unit, own in modes.items()}

    def is_made(until: float) -> bool:
        made, hours_on = 0.0, worked(until)
        for unit, (per_hour, per_run, runs_an_hour) in best.items():
            made += min(per_hour * hours_on[unit], per_run * floor(runs_an_hour * hours_on[unit] + 1e-9))
        return made >= wanted

    return _first_moment(is_made, end)


def _output(pace: float, mode: Mode) -> tuple[float, float, float]:
    """What a unit gets through in an hour and in a run; and how many runs an hour has at most."""
    return pace / mode.pace, pace * min(mode.largest_run, 1e15), 1 / max(mode.hours, 1e-9)


def _first_moment(is_reached: Callable[[float], bool], start: float) -> float:
    """From `start` on, by bisection; the end of the ten years if there is none."""
    low = high = start
    while high < MAX_HOURS and not is_reached(high):
        low, high = high, min(MAX_HOURS, 2 * high - start + 1)
    while high - low > EPSILON:
        middle = (low + high) / 2
        low, high = (low, middle) if is_reached(middle) else (middle, high)
    return low


def earliest_finish(unit: Shortcuts, heads: Mapping[str, float], hours: float) -> float:
    """When one unit can be through with hours of work on products, none of which begins before its head.

    Each product but the first is changed to, and each but the last from. Each stop that cleans saves one changeover.
    """
    between, calendar, opens = unit.between(unit.times, list(heads)), unit.calendar, unit.unit.available_from
    entries, exits, earliest = between.min(axis=0), np.sort(between.min(axis=1)), inf
    for index, (first, head) in enumerate(heads.items()):
        changes = unit.hours(unit.unit.last_product, first)
        changed = calendar.after_working(opens, changes) if changes < inf else inf
        start = max(head, min([changed, *islice(_cleanings(calendar, opens), 1, 2)]))
        others = np.sort(np.delete(entries, index))
        for left, cleaned in zip(range(len(others), -1, -1), _cleanings(calendar, start), strict=False):
            if cleaned >= earliest:
                break
            if (changing := float(max(others[:left].sum(), exits[:left].sum()))) < inf:
                earliest = min(earliest, max(cleaned, calendar.after_working(start, hours + changing)))
    return earliest


def _cleanings(calendar: Calendar, start: float) -> Iterator[float]:
    """`start`, and then the end of each break with a cleaning in it."""
    yield start
    closed, latest = start, start
    for opens, closes in calendar.windows(start):
        if opens > closed and calendar.cleans_between(closed, opens):
            yield (latest := opens)
        elif opens > max(latest, calendar.settled) + 2 * WEEK:
            return
        closed = closes


def queue_makespan(works: Sequence[Work], units: int) -> float:
    """Any subset needs its least head, its work and its least tail. For one unit, this is Jackson's bound."""
    tails, heads, hours = np.array(sorted(((work.closing, work.head, work.hours) for work in works), reverse=True)).T
    subsets = ((head, heads >= head) for head in _edges(np.unique(heads)))
    return float(max(head + (hours[later].cumsum() / units + tails[later]).max() for head, later in subsets))


def queue_lateness(plant: Plant, load: Workload) -> float:
    """What the worst queue adds to the cost of the lateness that each order has alone.

    Costs by the hour are taken in layers: each order pays the lowest, the dearer ones also the step to the next.
    """
    most = 0.0
    for units, works in unit_sets([work for work in load.by_order if work.order and work.order.due is not None]):
        visits = grouped(works, lambda work: work.order and work.order.name).values()
        jobs = np.array(sorted(_job(plant, load, own, len(units)) for own in visits))
        costs = _edges(np.unique(jobs[:, -1]))
        added = [_added_hours(jobs[jobs[:, -1] >= cost], len(units)) for cost in costs]
        most = max(most, float(np.diff(costs, prepend=0.0) @ added))
    return most


def _job(plant: Plant, load: Workload, visits: Sequence[Work], units: int) -> tuple[float, ...]:
    """All of one order's work on the set. It is late by as much as that ends after the first of these figures."""
    order, hours, head = visits[0].order, sum(work.hours for work in visits), min(work.head for work in visits)
    assert order is not None
    end = head + hours / (units if visits[0].quantity else 1)
    alone = max(0.0, load.soonest[order.name] - order.deadline)
    return order.deadline - min(work.tail for work in visits), head, hours, end, alone, plant.late_costs(order)[0]


def _added_hours(jobs: np.ndarray, units: int) -> float:
    """Of the jobs that are due first, the n-th to end cannot do so before the n shortest are worked off.

    Lateness is least if the n-th to end is the n-th to be due.
    """
    dues, heads, hours, soonest, alone, _ = jobs.T
    added = 0.0
    for count in _edges(np.arange(len(jobs), 0, -1)):
        ends = np.maximum(heads[:count].min() + np.sort(hours[:count]).cumsum() / units, np.sort(soonest[:count]))
        added = max(added, np.maximum(0.0, ends - dues[:count]).sum() - alone[:count].sum())
    return added


def _edges(values: np.ndarray) -> np.ndarray:
    return values[:: 1 + len(values) // _MOST_EDGES]
