"""Crews in the model. The thesis counts the blocks that overlap each start (6.22 to 6.27); here people are handed on
from a block that has ended to one that starts, which needs half the choices and lets the crew change over time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, permutations

from pulp import lpSum

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.solvers.highs import Expression
from core.solvers.lines.lots import LotModel, is_fixed
from core.solvers.lines.roster import Roster
from core.solvers.lines.sequencing import PIN_SLACK, Placed, real_time
from core.solvers.lines.slots import Window


@dataclass(frozen=True, eq=False, slots=True)
class _Job:
    """A block, or a span in which some of the crew are absent or busy outside the model."""

    need: float
    running: Expression
    start: Expression
    end: Expression
    reach: Window
    """The earliest start and latest end."""
    so_far: Window | None
    timed: bool
    settled: bool
    """Two settled jobs keep their order in the plan so far."""


def share_crews(model: LotModel, placed: Sequence[Placed], roster: Roster) -> None:
    """At every moment, the blocks under way need no more people than the roster has free."""
    reordered = {each.block.slot for each in placed if each.block.open}
    for resource in model.plant.resource_names:
        needs = {each: need for each in placed if (need := model.plant.need(resource, each.block.group.sample))}
        for together in _overlapping(list(needs)):
            by_unit = grouped(together, lambda each: each.block.slot.unit).values()
            peak = sum(max(needs[each] for each in alike) for alike in by_unit)
            opens, closes = together[0].block.slot.opens, max(each.block.slot.closes for each in together)
            spare = [(*span, max(0.0, min(free, peak))) for *span, free in roster.spare(resource, opens, closes)]
            if any(free < peak for *_, free in spare):
                present = max(free for *_, free in spare)
                jobs = [_job(model, each, needs[each], each.block.slot not in reordered) for each in together]
                _hand_on(model, [*jobs, *_absences(spare, present)], present)


def _overlapping(placed: list[Placed]) -> Iterator[list[Placed]]:
    """The blocks in sets that cannot compete with each other, each by the opening of its slots."""
    together: list[Placed] = []
    closes = 0.0
    for each in sorted(placed, key=lambda each: each.block.slot.opens):
        if together and each.block.slot.opens >= closes:
            yield together
            together = []
        together.append(each)
        closes = max(closes, each.block.slot.closes)
    if together:
        yield together


def _job(model: LotModel, placed: Placed, need: float, settled: bool) -> _Job:
    block = placed.block
    start = real_time(model, placed, placed.start) if block.pinned_start is None else block.pinned_start
    reach = block.slot.moment(block.span[0]), block.slot.moment(block.span[1])
    so_far = (block.runs[0].start, block.runs[-1].end) if block.runs else None
    return _Job(need, placed.running, start, real_time(model, placed, placed.end), reach, so_far, placed.timed, settled)


def _absences(spare: Sequence[tuple[float, ...]], present: float) -> Iterator[_Job]:
    for free, alike in groupby(spare, lambda piece: piece[2]):
        pieces = list(alike)
        if free < present:
            span = pieces[0][0], pieces[-1][1]
            yield _Job(present - free, 1, *span, reach=span, so_far=span, timed=True, settled=True)


def _hand_on(model: LotModel, jobs: list[_Job], present: float) -> None:
    """Each job gets its people fresh, or from jobs that have ended."""
    fresh = {job: model.continuous() for job in jobs}
    taken = {job: [fresh[job]] for job in jobs}
    given: dict[_Job, list[Expression]] = {job: [] for job in jobs}
    for first, second in permutations(jobs, 2):
        ended = _ends_before(model, first, second)
        if not is_fixed(ended) or ended:
            most = min(first.need, second.need)
            people = model.continuous(0, most)
            if not is_fixed(ended):
                model.require(people <= most * ended)
            given[first].append(people)
            taken[second].append(people)
    model.require(lpSum(fresh.values()) <= present)
    for job in jobs:
        model.require(lpSum(taken[job]) == job.need * job.running)
        model.require(lpSum(given[job]) <= job.need * job.running)


def _ends_before(model: LotModel, first: _Job, second: _Job) -> Expression:
    slack = PIN_SLACK * (first.timed and second.timed)
    overlap = first.reach[1] - second.reach[0]
    if overlap <= slack:
        return 1
    so_far = bool(first.so_far and second.so_far and first.so_far[1] <= second.so_far[0] + TOLERANCE)
    settled = first.settled and second.settled
    if first.reach[0] >= second.reach[0 if second.timed else 1] or (settled and not so_far):
        return 0
    if is_fixed(first.end) and is_fixed(second.start):
        return int(first.end <= second.start + slack)
    ended = 1 if settled else model.count(so_far)
    model.require(first.end - second.start - slack <= (overlap + PIN_SLACK) * (1 - ended))
    return ended
