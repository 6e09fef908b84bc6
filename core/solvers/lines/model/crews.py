"""Crews in the model. The thesis counts the blocks that overlap each start (6.22 to 6.27); here people are handed on
from a block that has ended to one that starts, which needs half the choices and lets the crew change over time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby, pairwise

from core.plant import TOLERANCE, Run, Schedule
from core.plant.grouping import grouped
from core.rules.lines import LinesTimeline
from core.solvers.constraints import hand_on
from core.solvers.crews import Spell
from core.solvers.highs import Expression, is_fixed
from core.solvers.lines.model.lots import LotModel
from core.solvers.lines.model.sequencing import PIN_SLACK, Placed, real_time
from core.solvers.lines.roster import Roster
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


def share_crews(model: LotModel, placed: Sequence[Placed], outside: Sequence[Run]) -> None:
    """At every moment, the blocks under way need no more people than the runs outside the model leave free."""
    roster, others = Roster(model.plant, outside), LinesTimeline(model.plant, Schedule(tuple(outside)))
    reordered = {each.block.slot for each in placed if each.block.open}
    for resource in model.plant.resource_names:
        needs = {each: model.layout.need(resource, each.block.slot.unit, each.block.group.sample) for each in placed}
        for together in _overlapping([each for each in placed if needs[each]]):
            spells = list(_spells(roster, resource, {each: needs[each] for each in together}))
            scarce = any(spell.present < wanted for spell, wanted in spells)
            peak = model.peak(resource, period := together[0].block.slot.period)
            if not scarce and peak is None:
                continue
            jobs = [_job(model, each, needs[each], each.block.slot not in reordered) for each in together]
            ends_before = cache(partial(_ends_before, model))
            if scarce:
                present = max(min(spell.present, wanted) for spell, wanted in spells)
                hand_on(model, _needs(*jobs, *_absences(spells, present)), present, ends_before)
            if peak is not None:
                span = model.horizon.periods[period]
                busy = (
                    _fixed(used, (since, until)) for since, until, used in others.busy(resource, span.start, span.end)
                )
                hand_on(model, _needs(*jobs, *busy), peak, ends_before)


def _spells(roster: Roster, resource: str, needs: Mapping[Placed, float]) -> Iterator[tuple[Spell, float]]:
    """Those who are free from moment to moment, each time with the most that these blocks could need."""
    most: dict[tuple[str, Window], float] = {}
    for each, need in needs.items():
        slot = each.block.slot
        for window in slot.between(*map(slot.moment, each.block.span)):
            most[slot.unit, window] = max(need, most.get((slot.unit, window), 0.0))
    for since, until in pairwise(sorted({moment for _, window in most for moment in window})):
        by_unit = grouped((key for key in most if key[1][0] <= since < key[1][1]), lambda key: key[0])
        wanted = sum(max(map(most.__getitem__, keys)) for keys in by_unit.values())
        for spell in roster.spare(resource, since, until):
            yield spell._replace(present=max(0.0, spell.present)), wanted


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


def _absences(spells: Iterable[tuple[Spell, float]], present: float) -> Iterator[_Job]:
    """Nobody is missed while there are enough for all that could run, as when the lines stand still."""
    for free, alike in groupby(spells, lambda each: each[0].present if each[0].present < each[1] else present):
        pieces = [spell for spell, _ in alike]
        if free < present:
            yield _fixed(present - free, (pieces[0].start, pieces[-1].end))


def _fixed(need: float, span: Window) -> _Job:
    return _Job(need, 1, *span, reach=span, so_far=span, timed=True, settled=True)


def _needs(*jobs: _Job) -> dict[_Job, tuple[float, Expression]]:
    return {job: (job.need, job.running) for job in jobs}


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
