"""What ties a task to the step before it and to the batches that it draws on: waits, overlap, vessels and pipes."""

from core.solvers.clock import before_working, latest_leave, next_stop
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.resources import mount
from core.solvers.engine.kernel.trail import LEAVES, TAKERS, change
from core.solvers.tolerances import EPSILON, SLACK

LATER_START, LATER_END, CLEAN_FIRST = range(3)
"""What an objection asks of an earlier task."""


def first_link(task: Array) -> int:
    """The links before a task's draws are to the step before: to its last task, or to all of its team."""
    return task.first_draw - (task.prior != NONE) - task.more_priors


def source_of(instance: Instance, state: SearchState, index: int, link: int) -> int:
    """The task at the other end of a link."""
    task = instance.tasks[index]
    if link < task.first_draw:
        return task.prior + 1 + link - task.first_draw
    return state.batches[state.supplies[link].source].end_task - 1


def filled_from(state: SearchState, prior: int, fill_time: float) -> float:
    return max(state.runs[prior].step_start, state.runs[prior].step_end - fill_time)


def drawn_ready(instance: Instance, state: SearchState, index: int) -> float:
    """When a task has its materials and the batches that it draws on."""
    task = instance.tasks[index]
    ready = task.ready
    for link in range(task.first_draw, task.end_draw):
        source = state.runs[source_of(instance, state, index, link)]
        ready = max(ready, source.step_end + source.min_wait)
    return ready


def after_prior(instance: Instance, state: SearchState, index: int, number: int) -> tuple[float, float]:
    """The earliest start and end that the step before allows a task in one mode."""
    task, mode = instance.tasks[index], instance.modes[number]
    if task.prior == NONE:
        return -NEVER, -NEVER
    prior = state.runs[task.prior]
    ready = prior.step_end + prior.min_wait
    if prior.next_after == NEVER or mode.holds:
        return ready, -NEVER
    least_end, hours = prior.step_end + prior.next_after, mode.hours + mode.hours_each * task.quantity
    behind = (
        before_working(instance.spans, instance.units[mode.unit], least_end, hours)
        if mode.may_pause
        else least_end - hours
    )
    overlapping = max(prior.step_start + prior.next_after, behind)
    return (overlapping, least_end) if overlapping < ready else (ready, -NEVER)


def add_to_step(instance: Instance, state: SearchState, index: int) -> None:
    run = state.runs[index]
    mode = instance.modes[run.mode]
    run.step_start, run.step_end = run.work_start, run.end
    run.min_wait, run.max_wait, run.next_after = mode.min_wait, mode.max_wait, mode.next_after
    if instance.tasks[index].step_first != index:
        part = state.runs[index - 1]
        run.step_start, run.step_end = min(run.step_start, part.step_start), max(run.step_end, part.step_end)
        run.min_wait, run.max_wait = max(run.min_wait, part.min_wait), min(run.max_wait, part.max_wait)
        run.next_after = max(run.next_after, part.next_after)


def objection(instance: Instance, state: SearchState, index: int) -> tuple[int, int, float, float]:
    """Which earlier task has to change for the one just timed to stand, how, to when, and by how much; or NONE."""
    task, run = instance.tasks[index], state.runs[index]
    mode = instance.modes[run.mode]
    if instance.terms[0].teams and not task.fixed:
        starts = state.runs[task.step_first].start
        if abs(run.start - starts) > SLACK / 10:
            return task.step_first + 0, LATER_START, max(run.start, starts), abs(run.start - starts)
    if mode.holds and task.prior != NONE:
        prior, early = state.runs[task.prior], run.start - filled_from(state, task.prior, mode.fill_time)
        if early > SLACK and prior.step_end - prior.step_start <= mode.fill_time:
            return instance.tasks[task.prior].step_first + 0, LATER_START, run.start, early
        if early > SLACK:
            return task.prior + 0, LATER_END, run.start + mode.fill_time, early
        if run.work_start > prior.step_end + SLACK:
            return task.prior + 0, LATER_END, run.work_start, run.work_start - prior.step_end
    for link in range(first_link(task), task.end_draw):
        source = source_of(instance, state, index, link)
        behind, how, when, excess = _objection_of(instance, state, index, source)
        if behind != NONE:
            return behind, how, when, excess
    return NONE, 0, 0.0, 0.0


def _objection_of(instance: Instance, state: SearchState, index: int, source: int) -> tuple[int, int, float, float]:
    run, held = state.runs[index], state.runs[source]
    mode, unit = instance.modes[held.mode], instance.units[held.unit]
    leaves = emptied_at(instance, state, index, source)
    excess = max(run.work_start - held.max_wait, leaves - mode.max_hold) - held.step_end
    if excess > SLACK / 10 + SLACK * instance.tasks[index].fixed:
        prior = instance.tasks[source].prior + 0
        if mode.holds and prior != NONE:
            return prior, LATER_END, state.runs[prior].step_end + excess, excess
        return source, LATER_END, held.step_end + excess, excess
    if leaves <= held.leaves + EPSILON:
        return NONE, 0, 0.0, 0.0
    limit = must_leave(instance, state, source)
    if leaves > limit + SLACK:
        waits = 0.0 if mode.holds else run.start - mode.min_wait
        return source, LATER_END, max(waits, limit + 3 * SLACK), leaves - limit
    if not instance.tasks[source].fixed and mode.holds and leaves - held.dirty_since > unit.clean_every + EPSILON:
        return source, CLEAN_FIRST, 0.0, leaves - held.dirty_since - unit.clean_every
    return NONE, 0, 0.0, 0.0


def emptied_at(instance: Instance, state: SearchState, index: int, source: int) -> float:
    """Until when a task keeps the unit of a step that it takes over from."""
    if instance.modes[state.runs[source].mode].holds:
        return state.runs[index].end
    return state.runs[index].start if instance.terms[0].blocking else -NEVER


def must_leave(instance: Instance, state: SearchState, index: int) -> float:
    """Until when a batch can stay inside its unit: up to the next stop or fixed run, unless another has followed."""
    run = state.runs[index]
    last, mode = state.front.last[run.unit], instance.modes[run.mode]
    if last != index and state.runs[last].start >= run.start:
        return run.leaves
    clock = instance.units[run.unit + len(state.front.last) * mode.holds]
    limit = instance.spans[next_stop(instance.spans, clock, run.leaves - SLACK)].start
    if instance.tasks[index].fixed and mode.holds and not instance.tasks[index].was_there:
        limit = min(limit, instance.kept[index].dirty_since + instance.units[run.unit].clean_every)
    if run.next_fixed != NONE:
        fixed = state.runs[run.next_fixed]
        hours = instance.changeover_rules[run.row + instance.modes[fixed.mode].kind].time
        hours = 0.0 if instance.tasks[run.next_fixed].was_there else hours
        limit = min(limit, latest_leave(instance.spans, instance.units[run.unit], hours, fixed.start))
    return limit


def hold_sources(instance: Instance, state: SearchState, index: int) -> float:
    """Keep the units that a task empties for as long as that takes. Gives the fault of doing so."""
    task, fault = instance.tasks[index], 0.0
    for link in range(first_link(task), task.end_draw):
        source = source_of(instance, state, index, link)
        fault += stay_until(instance, state, source, emptied_at(instance, state, index, source))
        if task.ends_step and not task.fixed and state.runs[source].takers:
            change(state, TAKERS, source, state.runs[source].takers - 1.0)
        if instance.terms[0].blocking and not task.fixed and state.runs[index].before == source:
            fault += state.runs[index].changeover  # the job is still inside, so the unit cannot be changed over
    return fault


def stay_until(instance: Instance, state: SearchState, index: int, leaves: float) -> float:
    """Let a run leave its unit later. Gives the fault of keeping its tools for so long."""
    run, fault = state.runs[index], 0.0
    if leaves > run.leaves:
        tools = instance.modes[run.mode].tools
        if tools != NONE and mount(instance, state, tools, NONE, run.leaves, leaves, True) > 0:
            fault = instance.terms[0].ban
        change(state, LEAVES, index, leaves)
    return fault


def fits(instance: Instance, number: int, quantity: float, is_part: bool) -> bool:
    mode = instance.modes[number]
    return mode.least - 1e-6 <= quantity <= mode.most + 1e-6 and (mode.splits or not is_part)


def feeds(instance: Instance, state: SearchState, unit: int, other: int) -> bool:
    return instance.feeds[unit * len(state.front.last) + other]


def feeds_any(instance: Instance, state: SearchState, unit: int, first_mode: int, end_mode: int) -> bool:
    found = False
    for number in range(first_mode, end_mode):
        found = found or feeds(instance, state, unit, instance.modes[number].unit)
    return found


def is_fed(instance: Instance, state: SearchState, index: int, unit: int) -> bool:
    """Whether pipes lead to a unit from all that a task takes over from."""
    task = instance.tasks[index]
    for link in range(first_link(task), task.end_draw):
        source = source_of(instance, state, index, link)
        for part in range(instance.tasks[source].step_first, source + 1):
            if not feeds(instance, state, state.runs[part].unit, unit):
                return False
    return True


def leads_on(instance: Instance, state: SearchState, index: int, unit: int) -> bool:
    """Whether pipes lead from a unit to some mode of each queued task that takes over from this one."""
    step = instance.tasks[index].step_first
    for turn in range(state.runs[index].turn + 1, state.front.tally[0].queued):
        taker = state.queue[turn]
        task = instance.tasks[taker]
        for link in range(first_link(task), task.end_draw):
            if instance.tasks[source_of(instance, state, taker, link)].step_first == step:
                found = False
                for number in range(task.first_mode, task.end_mode):
                    is_piped = feeds(instance, state, unit, instance.modes[number].unit)
                    found = found or (is_piped and fits(instance, number, task.quantity, task.is_part))
                if not found:
                    return False
    return True
