"""Kernels that say when a batch can run, given its unit's stops and the crews."""

from core.solvers.clock import SLIVER, Clock, Spans, before_working, first_fit
from core.solvers.compiled import inlined, kernel
from core.solvers.network.kernel.arrays import Records

_MINUTE = 1 / 60


@kernel
def fit_between_stops(
    spans: Spans, clock: Clock, pauses: bool, hours: float, start: float, end_floor: float
) -> tuple[float, float]:
    """The earliest start and end, from `start` on, of a run that may not end before `end_floor`."""
    if end_floor > start:
        start = max(start, before_working(spans, clock, end_floor, hours) if pauses else end_floor - hours)
    start, end = first_fit(spans, clock, start, hours, pauses)
    while end < end_floor - SLIVER:  # it would end as a stop begins, so a minute's work is kept for after the stop
        start, end = first_fit(spans, clock, start + _MINUTE, hours, pauses)
    return start, end


@inlined
def crew_free_from(
    batches: Records, timings: Records, needs: Records, crews: Records, index: int, start: float, end: float
) -> float:
    """`start` if the batches before this one leave it enough of every crew throughout; else the next time to try."""
    for crew in range(needs.shape[1]):
        need, moment, level = needs[batches[index]["option"], crew], start, 0
        while need > 0 and moment < end - SLIVER:
            while crews[crew, level + 1]["start"] <= moment + SLIVER:
                level += 1
            used, relief = need, crews[crew, level + 1]["start"]
            strain, other = relief, index - 1
            while other >= 0 and timings[other]["reach"] > moment + SLIVER:
                batch = batches[other]
                if batch["start"] > moment + SLIVER:
                    strain = min(strain, batch["start"])
                elif batch["end"] > moment + SLIVER:
                    used += needs[batch["option"], crew]
                    relief = min(relief, batch["end"])
                other -= 1
            if used > crews[crew, level]["level"] + SLIVER:
                return relief
            moment = strain
    return start
