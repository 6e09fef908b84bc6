"""Timing one task in one mode: behind what is on the unit, as early as calendar, cleaning, crews and tools allow."""

from core.solvers.clock import before_working, next_cleaning, next_stop
from core.solvers.engine.kernel.campaigns import splits_campaign
from core.solvers.engine.kernel.changeovers import (
    can_clean,
    change_to_fixed,
    changeover_terms,
    falls_due,
    get_dirty,
    may_begin,
)
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.links import filled_from
from core.solvers.engine.kernel.resources import first_manned, mount
from core.solvers.tolerances import EPSILON, SLACK

# A run that pauses for longer than its unit may stay uncleaned tries so many later shifts.
_MOST_SHIFTS = 25


def time_in_mode(instance: Instance, state: SearchState, index: int, number: int, least_end: float) -> None:
    """Time a task in the first gap between fixed runs that is enough, from its run's `ready` on."""
    task, runs, run, mode = instance.tasks[index], state.runs, state.runs[index], instance.modes[number]
    run.mode, run.unit, run.row, run.kind = number, mode.unit, mode.row, mode.kind
    run.hours, ready = mode.hours + mode.hours_each * task.quantity, run.ready
    if state.plan.choices[task.choice].waits and task.aim < NEVER:
        least_end = max(least_end, task.aim - (0.0 if task.batch == NONE else mode.min_wait))
    if least_end > ready:
        unit = instance.units[mode.unit]
        pauses = mode.may_pause and unit.has_stops
        ready = max(
            ready, before_working(instance.spans, unit, least_end, run.hours) if pauses else least_end - run.hours
        )
    before = run.displaced = state.front.last[mode.unit]
    while True:
        fixed = run.next_fixed = runs[before].next_fixed
        if fixed == NONE or ready <= runs[fixed].start:
            _time_after(instance, state, index, before, ready, least_end)
            if fixed == NONE:
                return
            fits = not run.fault and run.end <= runs[fixed].start + SLACK / 10
            fits = fits and not (mode.block and splits_campaign(instance, state, index))
            if fits and not change_to_fixed(instance, state, index, fixed, False)[1]:
                return
        change_to_fixed(instance, state, before, fixed, False)
        before = fixed


def _time_after(
    instance: Instance, state: SearchState, index: int, before: int, ready: float, least_end: float
) -> None:
    """Time a task behind another. The unit is cleaned, or waits for downtime that cleans, where it has to be."""
    previous, run, ban = state.runs[before], state.runs[index], instance.terms[0].ban
    mode, unit = instance.modes[run.mode], instance.units[run.unit]
    choice = state.plan.choices[instance.tasks[index].choice]
    stop = instance.spans[next_cleaning(instance.spans, unit, previous.leaves)]
    may_clean = can_clean(instance, state, before)
    chosen = may_clean and (choice.cleans or run.must_clean)
    cleaning, shifts, possible = chosen, 0, True
    cleaned = stop.end < NEVER and (choice.after_cleaning or (run.must_clean and not may_clean))
    while True:
        run.changeover, cost, banned, cleans = changeover_terms(
            instance, previous.row + mode.kind, run.unit, cleaned, cleaning
        )
        broken = banned or (not cleans and falls_due(instance, state, before, index))
        if not broken or not (may_clean or (stop.end < NEVER and not cleaned)):
            possible = _time_both(instance, state, index, before, ready, least_end, stop.end if cleaned else -NEVER)
            if not cleaned and run.start > stop.start + EPSILON:
                cleaned, cleaning = True, chosen
                continue
            get_dirty(instance, state, before, index, cleans)
            broken = broken or run.end - run.dirty_since > unit.clean_every + EPSILON
            if (
                run.hours <= unit.clean_every < run.end - run.start - EPSILON
                and shifts < _MOST_SHIFTS
                and not mode.holds
            ):
                ready, shifts = instance.spans[next_stop(instance.spans, unit, run.start)].end, shifts + 1
                continue
        if broken and may_clean and not cleaning and (banned or not cleans):
            cleaning = True
        elif broken and stop.end < NEVER and not cleaned and (banned or not cleans):
            cleaned = True
        else:
            break
    run.before, run.cleaning, run.leaves = before, cleaning, run.end
    run.cost = cost + mode.cost + mode.cost_each * instance.tasks[index].quantity
    run.fault = (ban if broken or not possible else 0.0) + (ban if previous.takers else 0.0)


def _time_both(
    instance: Instance, state: SearchState, index: int, before: int, ready: float, least_end: float, opens: float
) -> bool:
    """Time the changeover, then the run from `opens` on. False if a crew or tool never comes."""
    task, run, terms = instance.tasks[index], state.runs[index], instance.terms[0]
    mode, free = instance.modes[run.mode], state.runs[before].leaves
    is_filled = mode.holds and task.prior != NONE
    wanted = max(filled_from(state, task.prior, mode.fill_time), run.least_start) if is_filled else ready
    begins = may_begin(instance, index, free, wanted, task.pinned_start < NEVER)
    if mode.tools != NONE:  # they are taken from the start of the changeover, so that is as late as can be
        begins = max(begins, before_working(instance.spans, instance.units[run.unit], wanted, run.changeover))
    while True:
        changed, manned = max(free, opens), True
        if run.changeover:
            run.changeover_start, run.changeover_end, manned = first_manned(
                instance, state, mode.changeover_crew, run.unit, begins, run.changeover, terms.changeovers_pause, 0.0
            )
            changed = max(changed, run.changeover_end)
        if mode.holds:
            manned = _time_vessel(instance, state, index, max(wanted, changed), ready) and manned
        else:
            manned = _time_run(instance, state, index, max(wanted, changed), least_end) and manned
        if not run.changeover:
            run.changeover_start = run.changeover_end = run.start
        if mode.tools == NONE or not manned:
            return manned
        relieved = mount(instance, state, mode.tools, before, run.changeover_start, run.end, False)
        if relieved == NEVER or relieved == -NEVER:
            return relieved < 0
        begins, wanted = relieved, max(wanted, relieved)


def _time_run(instance: Instance, state: SearchState, index: int, start: float, least_end: float) -> bool:
    run, manned = state.runs[index], True
    mode, end = instance.modes[run.mode], start + run.hours
    least_spell = instance.terms[0].least_spell if instance.tasks[index].pinned_start == NEVER else 0.0
    while instance.units[run.unit].has_stops or mode.crew != NONE:
        start, end, manned = first_manned(
            instance, state, mode.crew, run.unit, start, run.hours, mode.may_pause, least_spell
        )
        if end >= least_end - EPSILON:
            break
        start += 0.011  # a run that pauses cannot end within a stop, so it ends just after it
    run.start, run.work_start, run.end = start, start, end
    return manned


def _time_vessel(instance: Instance, state: SearchState, index: int, start: float, ready: float) -> bool:
    """Time a vessel that can be had from `start`, and whose work can begin when it is `ready`.

    The step before may have to move to suit the times found.
    """
    run, prior = state.runs[index], instance.tasks[index].prior
    mode, clock = instance.modes[run.mode], len(state.front.last) + run.unit
    filling = 0.0 if prior == NONE else state.runs[prior].step_end - filled_from(state, prior, mode.fill_time)
    # A fill that has to move may lose its pause, so only the least of it is counted on.
    if prior != NONE and start > state.runs[prior].step_end - filling + EPSILON:
        filling = min(filling, state.runs[prior].hours)
    while True:
        work_start, end, manned = first_manned(
            instance, state, mode.crew, clock, max(ready, start + filling), run.hours, False, 0.0
        )
        start = work_start if prior == NONE else start
        stop = instance.spans[next_stop(instance.spans, instance.units[clock], start)]
        if stop.start >= end - SLACK:
            break
        start = stop.end
    run.start, run.work_start, run.end = start, work_start, end
    return manned
