"""Waiting on purpose: from the last item to the first, move each as late as it can go without making an order later."""

from core.solvers.clock import after_working, last_fit, latest_leave, next_stop
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.placing import is_left_out, item_end
from core.solvers.engine.kernel.resources import book_crew, crew_shortage, take_off
from core.solvers.tolerances import EPSILON, SLACK

_MOST_RETRIES = 50


def delay(instance: Instance, state: SearchState) -> float:
    """Fill in the late times of all runs, and give the lateness that they have. It uses up the front."""
    tasks, runs, terms, params = instance.tasks, state.runs, instance.terms[0], state.params[0]
    following = state.front.last
    for unit in range(len(following)):
        following[unit] = NONE
    lateness, early_bookings = 0.0, state.front.tally[0].bookings + 0
    for position in range(params.length - 1, -1, -1):
        first = state.plan.items[position]
        end = item_end(instance, state, first)
        if is_left_out(instance, state, first):
            lateness += terms.left_out * tasks[first].is_first
            continue
        if not tasks[first].plain:
            take_off(state, runs[first].booking_mark, early_bookings)
            early_bookings = runs[first].booking_mark + 0
        _delay_item(instance, state, first, end)
        if not tasks[first].plain:
            _book_late(instance, state, first, end)
        for index in range(end - 1, first - 1, -1):
            if not tasks[index].fixed:
                following[runs[index].unit] = index
        if tasks[end - 1].is_last and tasks[end - 1].due < NEVER:
            late = runs[end - 1].late_end - tasks[end - 1].due
            lateness += max(late * tasks[end - 1].late_cost, -late * terms.per_early)
            lateness += tasks[end - 1].late_order_cost if late > 2.5 * SLACK else 0.0
    return lateness


def _book_late(instance: Instance, state: SearchState, first: int, end: int) -> None:
    for index in range(first, end):
        run = state.runs[index]
        crew = instance.modes[run.mode].crew
        if crew != NONE and not instance.tasks[index].fixed:
            book_crew(instance, state, crew, run.unit, run.late_start, run.late_end, len(state.front.piles) // 2)


def _delay_item(instance: Instance, state: SearchState, first: int, end: int) -> None:
    """From the last task back; where the next would keep one waiting too long, go on again and start that earlier."""
    runs = state.runs
    for index in range(first, end):
        runs[index].latest_start = NEVER
    index, retries = end - 1, 0
    while index >= first:
        latest_next = _delay_task(instance, state, index, end)
        if index + 1 == end or runs[index + 1].late_start <= latest_next + 1e-5:
            index -= 1
        elif retries < _MOST_RETRIES:
            index, retries = index + 1, retries + 1
            runs[index].latest_start = latest_next
        else:
            for index in range(first, end):
                runs[index].late_start, runs[index].late_end = runs[index].start, runs[index].end
            return


def _delay_task(instance: Instance, state: SearchState, index: int, end_task: int) -> float:
    """Set a task's late times, and give the latest start of its order's next step."""
    task, run, runs = instance.tasks[index], state.runs[index], state.runs
    mode, unit = instance.modes[run.mode], instance.units[run.unit]
    leave = _latest_leave(instance, state, index, end_task)
    if task.is_last:
        end = run.end if task.due == NEVER else task.due + state.plan.choices[index].aim
    else:
        end = runs[index + 1].late_start - mode.min_wait
    end = min(end, leave, run.latest_start + mode.hours) if not mode.may_pause else min(end, leave)
    if mode.may_pause and run.latest_start < NEVER:
        end = min(end, after_working(instance.spans, unit, run.latest_start, mode.hours))
    start = end - mode.hours
    if end > run.end and (unit.has_stops or mode.crew != NONE):
        start, end = _last_manned(instance, state, index, end)
    stays = end <= run.end + EPSILON or task.pinned_start < NEVER
    run.late_start, run.late_end = (run.start, run.end) if stays else (start, end)
    latest_next = run.late_end + mode.max_wait
    if instance.terms[0].blocking:
        latest_next = min(latest_next, leave, instance.spans[next_stop(instance.spans, unit, run.late_end)].start)
    return latest_next


def _latest_leave(instance: Instance, state: SearchState, index: int, end_task: int) -> float:
    """By when a task must have left its unit, for the run that follows it there."""
    runs, run = state.runs, state.runs[index]
    if instance.tasks[index].fixed:
        return run.leaves
    following = state.front.last[run.unit]
    for later in range(end_task - 1, index, -1):
        if runs[later].unit == run.unit and not instance.tasks[later].fixed:
            following = later
    start = NEVER if following == NONE else runs[following].late_start
    if run.next_fixed != NONE and runs[run.next_fixed].start < start:
        following, start = run.next_fixed, runs[run.next_fixed].start
    if following == NONE:
        return NEVER
    changeover = instance.changeovers[run.row + runs[following].kind]
    return latest_leave(instance.spans, instance.units[run.unit], changeover.time, start)


def _last_manned(instance: Instance, state: SearchState, index: int, end: float) -> tuple[float, float]:
    """The last start and end at which the unit works and the crew is free, giving up at the run's early times."""
    run, start = state.runs[index], end
    mode = instance.modes[run.mode]
    while end > run.end:
        start, end = last_fit(instance.spans, instance.units[run.unit], end, mode.hours, mode.may_pause)
        short_from = NEVER if mode.crew == NONE else crew_shortage(instance, state, mode.crew, run.unit, start, end)[0]
        if short_from == NEVER:
            break
        end = min(short_from, end - 2 * SLACK)
    return start, end
