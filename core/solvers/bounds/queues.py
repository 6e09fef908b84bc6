"""Bounds from the queue at a set of units, for jobs that come with a head of earlier work and a tail of later work.

They count no changeover and no stop, and let the units share any run. So they hold under every rule.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# Only so many heads, or numbers of jobs, are tried as the edge of a subset.
_MOST_EDGES = 25


class Visit(NamedTuple):
    """Work that only the units of one set can do."""

    head: float
    hours: float
    tail: float


class Dated(NamedTuple):
    """All of one job's work on the set. It is late by as much as that ends after `due`."""

    head: float
    hours: float
    due: float
    late_cost: float
    late_alone: float
    """Its hours of lateness with the plant to itself."""


def queue_makespan(visits: Sequence[Visit], units: int) -> float:
    """Any subset needs its least head, its work and its least tail. For one unit, this is Jackson's bound."""
    heads, hours, tails = np.array(sorted(visits, key=lambda visit: -visit.tail)).T
    bound = 0.0
    for head in _edges(np.unique(heads)):
        later = heads >= head
        bound = max(bound, head + (hours[later].cumsum() / units + tails[later]).max())
    return float(bound)


def queue_lateness(jobs: Sequence[Dated], units: int) -> float:
    """What the queue adds to the cost of the lateness that each job has alone.

    Costs by the hour are taken in layers: each job pays the lowest, the dearer ones also the step to the next.
    """
    added = below = 0.0
    for cost in _edges(np.unique([job.late_cost for job in jobs])):
        added += (cost - below) * _added_hours([job for job in jobs if job.late_cost >= cost], units)
        below = cost
    return float(added)


def _added_hours(jobs: Sequence[Dated], units: int) -> float:
    """Of the jobs that are due first, the n-th to end cannot do so before the n shortest are worked off.

    Lateness is least if the n-th to end is the n-th to be due.
    """
    heads, hours, dues, _, alone = np.array(sorted(jobs, key=lambda job: job.due)).T
    added = 0.0
    for count in _edges(np.arange(len(jobs), 0, -1)):
        ends = heads[:count].min() + np.sort(hours[:count]).cumsum() / units
        ends = np.maximum(ends, np.sort(heads[:count] + hours[:count]))
        added = max(added, np.maximum(0.0, ends - dues[:count]).sum() - alone[:count].sum())
    return added


def _edges(values: np.ndarray) -> np.ndarray:
    return values[:: 1 + len(values) // _MOST_EDGES]
