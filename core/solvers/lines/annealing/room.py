"""The room that pinned runs leave to the annealing: the gaps on each line, and the hours of each crew."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Run
from core.solvers.lines.layout import Layout
from core.solvers.lines.roster import Roster
from core.solvers.lines.slots import Slot, slots_of


class Gap(NamedTuple):
    """A slot with no pinned run in it, and the pinned runs that the line changes over from and to, if any."""

    slot: Slot
    follows: Run | None
    precedes: Run | None


def gaps_of(layout: Layout, unit: str, pinned: Sequence[Run]) -> Iterator[Gap]:
    """A line's gaps in order. They span breaks. `pinned` are its pinned runs in order."""
    calendar, opens = layout.plant.calendar(unit), layout.plant.opens(unit)
    borders = pairwise([-inf, *(moment for run in pinned for moment in (run.start, run.end)), inf])
    slots = slots_of(layout.horizon, unit, across_breaks=True)
    for (since, until), last, following in zip(list(borders)[::2], [None, *pinned], [*pinned, None], strict=True):
        free_from = last.end if last else layout.plant.unit[unit].available_from
        parts = [(slot, windows) for slot in slots if (windows := slot.between(max(since, opens), until))]
        for number, (slot, windows) in enumerate(parts, 1):
            before, free_from = (free_from, windows[0][0]), windows[-1][1]
            lead = calendar.working_hours(max(before[0], opens), before[1])
            part = Slot(unit, slot.period, windows, calendar.cleans_between(*before), lead)
            yield Gap(part, last if number == 1 else None, following if number == len(parts) else None)


def crew_hours(layout: Layout, roster: Roster, resource: str, slots: Sequence[Slot]) -> float:
    """The most hours of a crew that these slots of one period can use. People too few to man a line are no use."""
    demands = []
    for slot in slots:
        ready: dict[float, float] = {}
        for group in layout.groups[slot.unit]:
            need = layout.need(resource, slot.unit, group.sample)
            ready[need] = min(ready.get(need, inf), layout.horizon.ready(slot.unit, group.sample, slot.period))
        demands += [{need: (max(opens, at), closes) for need, at in ready.items()} for opens, closes in slot.windows]
    moments = sorted({moment for demand in demands for window in demand.values() for moment in window})
    total = 0.0
    for span in pairwise(moments):
        for since, until, free in roster.spare(resource, *span):
            at_work = {0.0}
            for demand in demands:
                needs = [need for need, (opens, closes) in demand.items() if opens <= since < closes]
                at_work |= {
                    more for busy in at_work for need in needs if (more := round(busy + need, 2)) <= free + TOLERANCE
                }
            total += (until - since) * max(at_work)
    return total
