"""A short cut for placing an item that meets no stop, cleaning, crew or pin, and no unit twice.

Nothing then stands in the way of delaying a step, so one pass forward and one back replace the trial and error of
`placing`, at a fraction of its cost.
"""

from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.tolerances import EPSILON


def place_plain(instance: Instance, state: SearchState, first: int, end: int) -> None:
    tasks, runs, modes, terms = instance.tasks, state.runs, instance.modes, instance.terms[0]
    ready = tasks[first].ready
    if not tasks[first].is_first:
        ready = max(ready, runs[first - 1].end + modes[runs[first - 1].mode].min_wait)
    for index in range(first, end):
        mode = state.plan.choices[index].mode
        runs[index].ready = ready
        put_on(instance, state, index, _soonest_mode(instance, state, index) if mode == NONE else mode)
        ready = runs[index].end + modes[runs[index].mode].min_wait
    if terms.untied:
        return
    for index in range(end - 2, first - 1, -1):
        run, onward = runs[index], runs[index + 1].start
        if state.plan.choices[index].mode == NONE and tasks[index].chain_end > index + 1:
            state.front.last[run.unit] = run.before
            put_on(instance, state, index, _snuggest_mode(instance, state, index, onward))
        run.end = max(run.end, onward - modes[run.mode].max_wait)
        run.start, run.leaves = run.end - modes[run.mode].hours, onward if terms.blocking else run.end


def put_on(instance: Instance, state: SearchState, index: int, number: int) -> None:
    run, mode = state.runs[index], instance.modes[number]
    before = state.front.last[mode.unit]
    changeover = instance.changeovers[state.runs[before].row + mode.kind]
    run.changeover, run.fault = (0.0, instance.terms[0].ban) if changeover.time == NEVER else (changeover.time, 0.0)
    run.start = max(run.ready, state.runs[before].leaves + run.changeover)
    run.end = run.leaves = run.start + mode.hours
    run.mode, run.unit, run.cost = number, mode.unit, mode.cost + changeover.cost
    run.row, run.kind, run.hours = mode.row, mode.kind, mode.hours
    run.before = run.displaced = before
    state.front.last[mode.unit] = index


def _outlook(instance: Instance, state: SearchState, index: int, number: int) -> tuple[float, float, float]:
    """On one mode: since when the unit is free, when the task would end, and what it would use up."""
    mode = instance.modes[number]
    before = state.front.last[mode.unit]
    changeover = instance.changeovers[state.runs[before].row + mode.kind]
    free = state.runs[before].leaves
    outlay = state.params[0].thrift * (changeover.time + mode.hours) + state.params[0].hours_per_cost * (
        mode.cost + changeover.cost
    )
    return free, max(state.runs[index].ready, free + changeover.time) + mode.hours, outlay


def _soonest_mode(instance: Instance, state: SearchState, index: int) -> int:
    best, least = instance.tasks[index].first_mode, NEVER
    for number in range(instance.tasks[index].first_mode, instance.tasks[index].end_mode):
        _, end, outlay = _outlook(instance, state, index, number)
        if end + outlay < least:
            best, least = number, end + outlay
    return best


def _snuggest_mode(instance: Instance, state: SearchState, index: int, onward: float) -> int:
    """Of the units that do not hold up the next step, the one that came free last; the others stay for later orders."""
    best, least = state.runs[index].mode, NEVER
    for number in range(instance.tasks[index].first_mode, instance.tasks[index].end_mode):
        free, end, outlay = _outlook(instance, state, index, number)
        if end + instance.modes[number].min_wait <= onward + EPSILON and outlay - free < least:
            best, least = number, outlay - free
    return best
