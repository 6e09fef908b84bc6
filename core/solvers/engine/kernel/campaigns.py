"""Single campaigns, in which a unit finishes each product in one block, and unbroken ones, which also never wait."""

from core.solvers.clock import after_working, next_stop
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.links import LATER_START
from core.solvers.tolerances import SLACK


def _block(instance: Instance, state: SearchState, index: int) -> int:
    mode = state.runs[index].mode
    return 0 if mode == NONE else instance.modes[mode].block + 0


def splits_campaign(instance: Instance, state: SearchState, index: int) -> bool:
    """Whether a task that has just been timed would part the runs of its own product, or those of another."""
    run, own = state.runs[index], _block(instance, state, index)
    if _block(instance, state, run.before) == own and run.next_fixed == NONE:
        return False
    last, last_start, has_begun = own, -NEVER, False
    other, is_fixed = run.displaced + 0, False
    while other != NONE and other != run.next_fixed:  # back to the unit's start, and from there over its fixed runs
        block = _block(instance, state, other)
        has_begun = has_begun or block == own
        if block and state.runs[other].start > last_start:
            last, last_start = block, state.runs[other].start
        is_fixed = is_fixed or state.runs[other].mode == NONE
        other = state.runs[other].next_fixed + 0 if is_fixed else state.runs[other].displaced + 0
    has_ended = False
    while other != NONE:
        block = _block(instance, state, other)
        if (block == own and has_ended) or (block == last and last != own):
            return True
        has_ended, other = has_ended or (block != 0 and block != own), state.runs[other].next_fixed + 0
    return has_begun and last != own


def unbroken_objection(instance: Instance, state: SearchState, index: int) -> tuple[int, int, float, float]:
    """Where the unit would wait within a campaign, its first run is asked to start that much later."""
    run, own = state.runs[index], _block(instance, state, index)
    first = run.before + 0
    if instance.tasks[index].fixed:
        first = state.front.last[run.unit] + 0
        own = own if state.runs[first].next_fixed == index else 0
    idle = idle_in_campaign(instance, state, first, index) if own else 0.0
    if not idle:
        return NONE, 0, 0.0, 0.0
    while not instance.tasks[first].fixed and _block(instance, state, state.runs[first].before) == own:
        first = state.runs[first].before + 0
    unit = instance.units[run.unit]
    return first, LATER_START, after_working(instance.spans, unit, state.runs[first].start, idle), idle


def idle_in_campaign(instance: Instance, state: SearchState, before: int, index: int) -> float:
    """The working hours between two runs, if they are of one campaign."""
    run, idle = state.runs[index], 0.0
    if not _block(instance, state, index) or _block(instance, state, before) != _block(instance, state, index):
        return 0.0
    time = state.runs[before].end
    while time < run.start:
        stop = instance.spans[next_stop(instance.spans, instance.units[run.unit], time)]
        idle, time = idle + max(0.0, min(stop.start, run.start) - time), stop.end
    return idle if idle > SLACK else 0.0
