"""Kernels that say when a batch can run, given its unit's stops and the crews."""

from math import inf

from core.solvers.clock import EPSILON, Clock, Spans, before_working, first_fit, next_stop
from core.solvers.compiled import inlined, kernel
from core.solvers.network.kernel.arrays import CHANGING, MOUNTED, RUNNING, Layout, Plan, Scratch

_MINUTE = 1 / 60


@kernel
def fit_between_stops(
    spans: Spans, clock: Clock, pauses: bool, hours: float, start: float, end_floor: float
) -> tuple[float, float]:
    """The earliest start and end, from `start` on, of a run that may not end before `end_floor`."""
    if end_floor > start:
        start = max(start, before_working(spans, clock, end_floor, hours) if pauses else end_floor - hours)
    start, end = first_fit(spans, clock, start, hours, pauses)
    while end < end_floor - EPSILON:  # it would end as a stop begins, so a minute's work is kept for after the stop
        start, end = first_fit(spans, clock, start + _MINUTE, hours, pauses)
    return start, end


@inlined
def time_run(layout: Layout, plan: Plan, scratch: Scratch, index: int, start: float) -> None:
    """Give a batch its earliest times from `start` on; it starts at infinity if its crew never comes."""
    batch, timing = plan.batches[index], scratch.timings[index]
    option = layout.options[batch["option"]]
    clock, hours, end_floor = layout.clocks[option["unit"]], timing["hours"], timing["end_floor"]
    end, tried = inf, -inf
    while tried < start < inf:
        if clock.has_stops:
            start, end = fit_between_stops(layout.spans, clock, option["pauses"] > 0, hours, start, end_floor)
            stop = layout.spans[next_stop(layout.spans, clock, start)]
            if stop.start < start + layout.terms[0]["least_spell"] - EPSILON and not batch["keeps_start"]:
                start = stop.end
                continue
        else:
            start = max(start, end_floor - hours)
            end = start + hours
        tried = start
        if option["crewed"]:
            start = crew_free_from(layout, plan, scratch, index, RUNNING, start, end)
    batch["start"], batch["end"] = start, end


@kernel
def crew_free_from(
    layout: Layout, plan: Plan, scratch: Scratch, index: int, during: int, start: float, end: float
) -> float:
    """`start` if the batches before this one leave it enough of every crew throughout; else the next time to try.

    That is before `start` where a tool that stays on its unit is wanted elsewhere in the meantime.
    """
    crews, option = layout.crews, plan.batches[index]["option"]
    for crew in range(layout.needs.shape[2]):
        need, level = layout.needs[during, option, crew], 0
        moment = _mounted_from(layout, plan, scratch, index, crew) if during == MOUNTED else start
        while need > 0:
            moment = _resumes(layout, option, during, moment)
            if moment >= end - EPSILON:
                break
            while crews[crew, level + 1]["start"] <= moment + EPSILON:
                level += 1
            used, relief, strain = _in_use(layout, plan, scratch, index, crew, moment)
            if need + used > crews[crew, level]["level"] + EPSILON:
                return moment if moment < start else min(relief, crews[crew, level + 1]["start"])
            moment = min(strain, crews[crew, level + 1]["start"])
    return start


@inlined
def _in_use(
    layout: Layout, plan: Plan, scratch: Scratch, index: int, crew: int, moment: float
) -> tuple[float, float, float]:
    """How much of a crew the batches before one take at a moment, when that may next fall, and when it may rise."""
    used, relief, strain, other = 0.0, inf, inf, index - 1
    while other >= 0 and scratch.timings[other]["reach"] > moment + EPSILON:
        batch = plan.batches[other]
        for during in range(len(layout.needs)):
            need = layout.needs[during, batch["option"], crew]
            start, end = batch["start"], batch["change_end"] if during == CHANGING else batch["end"]
            if need > 0 and end > moment + EPSILON:
                if during != RUNNING:
                    is_tool = during == MOUNTED
                    start = _mounted_from(layout, plan, scratch, other, crew) if is_tool else batch["change_start"]
                start = max(start, _resumes(layout, batch["option"], during, moment))
                if start > moment + EPSILON:
                    strain = min(strain, start)
                else:
                    used, relief = used + need, min(relief, end)
        other -= 1
    return used, relief, strain


@inlined
def _resumes(layout: Layout, option: int, during: int, moment: float) -> float:
    """The end of the stop that a unit is in, if any. Crews are free meanwhile, and tools are not."""
    clock = layout.clocks[layout.options[option]["unit"]]
    if during == MOUNTED or not clock.has_stops or moment == inf:
        return moment
    stop = layout.spans[next_stop(layout.spans, clock, moment)]
    return stop.end if stop.start <= moment + EPSILON else moment


@inlined
def _mounted_from(layout: Layout, plan: Plan, scratch: Scratch, index: int, tool: int) -> float:
    before = scratch.timings[index]["before"]
    stays = before >= 0 and layout.needs[MOUNTED, plan.batches[before]["option"], tool] > 0
    return plan.batches[before]["end"] if stays else plan.batches[index]["change_start"]
