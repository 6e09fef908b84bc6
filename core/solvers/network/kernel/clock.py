"""Kernels that say when a batch can run, given its unit's stops and the crews."""

from math import inf

from core.solvers.compiled import inlined, kernel
from core.solvers.network.kernel.arrays import Records

SLIVER = 1e-7
_MINUTE = 1 / 60


@kernel
def next_stop(stops: Records, unit: int, moment: float) -> int:
    """The first of the unit's stops that is not over at the moment; there is always one, at infinity."""
    low, high = 0, stops.shape[1] - 1
    while low < high:
        middle = (low + high) // 2
        if stops[unit, middle]["end"] > moment + SLIVER:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def add_working(stops: Records, unit: int, moment: float, hours: float) -> float:
    """The moment that lies some working hours later or, if they are negative, earlier."""
    index = next_stop(stops, unit, moment)
    if hours >= 0:
        while stops[unit, index]["start"] < moment + hours - SLIVER:
            hours -= max(0.0, stops[unit, index]["start"] - moment)
            moment = stops[unit, index]["end"]
            index += 1
    else:
        moment = min(moment, stops[unit, index]["start"])
        while index > 0 and stops[unit, index - 1]["end"] > moment + hours + SLIVER:
            index -= 1
            hours += moment - stops[unit, index]["end"]
            moment = stops[unit, index]["start"]
    return moment + hours


@kernel
def fit_between_stops(
    stops: Records, cleanings: Records, unit: int, pauses: int, hours: float, start: float, end_floor: float
) -> tuple[float, float]:
    """The earliest start and end, from `start` on, of a run that may not end before `end_floor`."""
    if pauses and end_floor > start:
        start = max(start, add_working(stops, unit, end_floor, -hours))
    elif not pauses:
        start = max(start, end_floor - hours)
    while start < inf:
        stop = stops[unit, next_stop(stops, unit, start)]
        end = add_working(stops, unit, start, hours) if pauses else start + hours
        cleaning = cleanings[unit, next_stop(cleanings, unit, start)]
        if stop["start"] < (start + _MINUTE / 2 if pauses else end - SLIVER):
            start = stop["end"]
        elif cleaning["start"] < end - SLIVER:
            start = cleaning["end"]
        elif end < end_floor - SLIVER:
            start += _MINUTE  # it would end as a stop begins, so a minute's work is kept for after the stop
        else:
            return start, end
    return inf, inf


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
