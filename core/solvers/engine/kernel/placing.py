"""Placing tasks behind what is already on the units, as early as every rule allows.

A rule that waiting cannot mend adds to the plan's *fault*, which the search then drives to zero.
"""

from core.solvers.engine.kernel.campaigns import splits_campaign, unbroken_objection
from core.solvers.engine.kernel.changeovers import pass_fixed
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.links import (
    CLEAN_FIRST,
    LATER_END,
    LATER_START,
    add_to_step,
    after_prior,
    drawn_ready,
    fits,
    hold_sources,
    is_fed,
    leads_on,
    must_leave,
    objection,
    stay_until,
)
from core.solvers.engine.kernel.plain import place_plain
from core.solvers.engine.kernel.resources import book_crew, crew_shortage, mount, store, take_off, warehouse_opens
from core.solvers.engine.kernel.timing import time_in_mode
from core.solvers.engine.kernel.trail import unwind
from core.solvers.tolerances import SLACK

_FAULT_HOURS = 1e4
# As a share of `ban`: what a strained search adds to any fault, so that it mends the slight ones too.
_LEAST_BLAME = 0.15
_THRIFT = 5.0
# In choosing a vessel, as shares of `ban`: what it weighs that it is left half empty, or still has something in it.
_EMPTY_ROOM, _POURED_AWAY = 0.1, 10.0


def item_end(instance: Instance, state: SearchState, item: int) -> int:
    return instance.tasks[item].leg_end if state.params[0].whole_jobs else instance.tasks[item].chain_end


def is_left_out(instance: Instance, state: SearchState, item: int) -> bool:
    return instance.terms[0].left_out < NEVER and state.plan.choices[item].left_out


def place_item(instance: Instance, state: SearchState, first: int) -> None:
    """Place an item of a problem whose batches are given."""
    end, tally = item_end(instance, state, first), state.front.tally[0]
    if is_left_out(instance, state, first):
        tally.lateness += instance.terms[0].left_out * instance.tasks[first].is_first
        return
    if instance.tasks[first].plain:
        place_plain(instance, state, first, end)
    else:
        for index in range(first, end):
            state.queue[index - first] = index
        place_queue(instance, state, 0, end - first)
    fault = tally.fault
    for index in range(first, end):
        settle(instance, state, index)
    if state.params[0].strained:
        blame = state.runs[first].blame = tally.fault - fault
        if blame > 0:
            tally.fault += instance.tasks[first].strain * (blame + _LEAST_BLAME * instance.terms[0].ban)


def place_queue(instance: Instance, state: SearchState, first: int, end: int) -> None:
    """Place each task in turn; where an earlier one is in the way of a rule, go back and let that one wait."""
    runs, queue, tally = state.runs, state.queue, state.front.tally[0]
    for turn in range(first, end):
        run = runs[queue[turn]]
        run.least_start, run.least_end, run.must_clean, run.turn = -NEVER, -NEVER, False, turn
    turn, retries = first, instance.terms[0].most_retries + 2 * (end - first)
    while turn < end:
        index = queue[turn]
        run = runs[index]
        run.trail_mark, run.booking_mark = tally.changes, tally.bookings
        if instance.tasks[index].fixed:
            _time_fixed(instance, state, index)
        else:
            _time_best(instance, state, index)
        behind, how, when, excess = _objection(instance, state, index)
        if behind != NONE and retries and _can_move(instance, state, behind, how, first, turn):
            _go_back(instance, state, turn, behind, how, when)
            turn, retries = runs[behind].turn + 0, retries - 1
        else:
            run.fault += excess
            _take(instance, state, index)
            turn += 1


def _objection(instance: Instance, state: SearchState, index: int) -> tuple[int, int, float, float]:
    task, run, terms = instance.tasks[index], state.runs[index], instance.terms[0]
    behind, how, when, excess = NONE, 0, 0.0, 0.0
    if not terms.untied:
        behind, how, when, excess = objection(instance, state, index)
    if behind == NONE and state.params[0].one_group:
        behind, how, when, excess = unbroken_objection(instance, state, index)
    if behind == NONE and task.is_last and terms.warehouse < NEVER:
        opens = warehouse_opens(instance.dues, state.front.stock, terms.warehouse, task, run.end)
        if opens > run.end:
            return index + 0, LATER_END, opens, opens - run.end
    return behind, how, when, excess


def _can_move(instance: Instance, state: SearchState, behind: int, how: int, first: int, turn: int) -> bool:
    run = state.runs[behind]
    is_queued = first <= run.turn <= turn and state.queue[run.turn] == behind
    return is_queued and not instance.tasks[behind].fixed and not (how == CLEAN_FIRST and run.must_clean)


def _go_back(instance: Instance, state: SearchState, turn: int, behind: int, how: int, when: float) -> None:
    run = state.runs[behind]
    vacate(instance, state, run.turn, turn)
    unwind(state, run.trail_mark)
    if how == LATER_START:
        run.least_start = when
    elif how == LATER_END:
        run.least_end = when
    else:
        run.must_clean = True


def vacate(instance: Instance, state: SearchState, first: int, end: int) -> None:
    """Take the last tasks that were placed, a range of the queue, off their units, and free their crews and tools."""
    tally, mark = state.front.tally[0], state.runs[state.queue[first]].booking_mark
    for undone in range(end - 1, first - 1, -1):
        if not instance.tasks[state.queue[undone]].fixed:
            state.front.last[state.runs[state.queue[undone]].unit] = state.runs[state.queue[undone]].displaced
    take_off(state, mark, tally.bookings)
    tally.bookings = mark


def _time_best(instance: Instance, state: SearchState, index: int) -> None:
    """Time a task in its chosen mode or, if it has none that can be used, in the one that serves it best."""
    task, run = instance.tasks[index], state.runs[index]
    ready = max(drawn_ready(instance, state, index), state.runs[task.step_first].least_start)
    chosen = state.plan.choices[task.choice].mode + 0
    if task.first_mode <= chosen < task.end_mode and fits(instance, chosen, task.quantity, task.is_part):
        weigh(instance, state, index, chosen, ready)
        if not run.fault or task.batch == NONE:
            return
    best, tried, least = NONE, NONE, NEVER
    for number in range(task.first_mode, task.end_mode):
        if (
            fits(instance, number, task.quantity, task.is_part)
            and _least_burden(instance, state, index, number, ready) < least
        ):
            burden, tried = weigh(instance, state, index, number, ready), number
            if burden < least:
                best, least = number, burden
    if best == NONE:
        weigh(instance, state, index, task.first_mode, ready)
        run.fault += instance.terms[0].ban
    elif best != tried:
        weigh(instance, state, index, best, ready)


def _least_burden(instance: Instance, state: SearchState, index: int, number: int, ready: float) -> float:
    mode = instance.modes[number]
    hours = mode.hours + mode.hours_each * instance.tasks[index].quantity
    return max(ready, state.runs[state.front.last[mode.unit]].leaves) + (1 + state.params[0].thrift) * hours


def weigh(instance: Instance, state: SearchState, index: int, number: int, ready: float) -> float:
    """Time a task in one mode, and say in hours how badly that serves the plan."""
    run, mode, params, terms = state.runs[index], instance.modes[number], state.params[0], instance.terms[0]
    earliest, least_end = after_prior(instance, state, index, number)
    run.ready = max(ready, earliest)
    time_in_mode(instance, state, index, number, max(least_end, run.least_end))
    thrift = state.plan.choices[instance.tasks[index].choice].thrift
    weight = _THRIFT if thrift > 0 else 1 / _THRIFT if thrift < 0 else 1.0
    burden = run.end + params.thrift * (run.changeover + run.hours) + params.hours_per_cost * weight * run.cost
    if terms.has_pipes:
        is_dead_end = instance.units[mode.unit].has_pipes and not leads_on(instance, state, index, mode.unit)
        run.fault += terms.ban if is_dead_end or not is_fed(instance, state, index, mode.unit) else 0.0
    if mode.block and splits_campaign(instance, state, index):
        run.fault += terms.ban
    if mode.holds:
        burden += terms.ban * _EMPTY_ROOM * (1 - instance.tasks[index].quantity / mode.most)
        if run.next_fixed != NONE:  # it may not be empty in time
            burden += max(0.0, run.end + mode.min_wait + terms.ban - state.runs[run.next_fixed].start)
        batch = instance.tasks[run.before].batch
        if batch != NONE and state.batches[batch].given and state.batches[batch].end_task == run.before + 1:
            burden += terms.ban * _POURED_AWAY * state.batches[batch].left / state.batches[batch].quantity
    return burden + _FAULT_HOURS * run.fault


def _time_fixed(instance: Instance, state: SearchState, index: int) -> None:
    """A fixed task stays where it is, but the work of a vessel goes with the step that fills it."""
    task, run = instance.tasks[index], state.runs[index]
    run.cost = run.fault = 0.0
    if task.was_there:
        return
    ready, least_end = after_prior(instance, state, index, run.mode)
    ready = max(ready, drawn_ready(instance, state, index))
    if instance.modes[run.mode].holds and task.prior != NONE:
        run.work_start = max(ready, state.runs[task.prior].step_end)
        run.end = run.work_start + run.hours
    short = max(ready - run.work_start, least_end - run.end)
    run.fault = short if short > 2 * SLACK else 0.0
    if instance.terms[0].has_pipes and not is_fed(instance, state, index, run.unit):
        run.fault += instance.terms[0].ban


def _take(instance: Instance, state: SearchState, index: int) -> None:
    """Once a task is timed: take the vessels that it empties, and its unit."""
    task, run, terms = instance.tasks[index], state.runs[index], instance.terms[0]
    mode = instance.modes[run.mode]
    add_to_step(instance, state, index)
    if not terms.untied:
        run.fault += hold_sources(instance, state, index)
    if task.fixed and mode.holds and run.end > run.leaves + SLACK:
        run.fault += max(0.0, run.end - must_leave(instance, state, index) - SLACK)
        run.fault += stay_until(instance, state, index, run.end)
    occupy(instance, state, index)


def occupy(instance: Instance, state: SearchState, index: int) -> None:
    """Put a timed task on its unit, and take its crews and tools."""
    task, run, terms = instance.tasks[index], state.runs[index], instance.terms[0]
    mode = instance.modes[run.mode]
    clock = run.unit + len(state.front.last) * mode.holds
    if mode.crew != NONE and not task.booked:
        if task.fixed and crew_shortage(instance, state, mode.crew, clock, run.work_start, run.end)[0] < NEVER:
            run.fault += terms.ban
        book_crew(instance, state, mode.crew, clock, run.work_start, run.end, 0)
    if task.fixed:
        return
    run.passed = 0.0
    if run.before != run.displaced:
        run.passed, cost, fault = pass_fixed(instance, state, run.displaced, run.before)
        run.cost, run.fault = run.cost + cost, run.fault + fault
    if mode.changeover_crew != NONE:
        book_crew(instance, state, mode.changeover_crew, run.unit, run.changeover_start, run.changeover_end, 0)
    if mode.tools != NONE:
        mount(instance, state, mode.tools, run.before, run.changeover_start, run.end, True)
    if run.start > task.pinned_start + SLACK:
        run.fault += run.start - task.pinned_start
    state.front.last[run.unit] = index


def settle(instance: Instance, state: SearchState, index: int) -> None:
    """Count a placed task in the tally and the warehouse."""
    task, run, terms, tally = instance.tasks[index], state.runs[index], instance.terms[0], state.front.tally[0]
    tally.makespan = max(tally.makespan, run.end + max(task.tail, instance.units[run.unit].final_cleaning))
    tally.fault += run.fault
    if not task.fixed:
        tally.cost += run.cost
        tally.work += run.changeover + run.hours
        tally.changeovers += run.changeover + (0.0 if task.plain else run.passed)
        tally.finishes += run.leaves - state.runs[run.displaced].leaves
        if terms.min_campaign:
            short, run.campaign = campaign_shortfall(instance, state, run.displaced, run.before, index)
            tally.fault += short
    if task.is_last:
        complete(instance, state, run.end - task.due, task.late_cost, task.late_order_cost)
        if terms.warehouse < NEVER:
            store(instance.dues, state.front.stock, task, run.end)


def complete(instance: Instance, state: SearchState, late: float, late_cost: float, late_order_cost: float) -> None:
    """Count an order that is so many hours late or, below zero, early."""
    terms, tally = instance.terms[0], state.front.tally[0]
    if late > 0:
        tally.lateness += late * late_cost + (late_order_cost if late > 2.5 * SLACK else 0.0)
        tally.fault += late if terms.hard_due_dates and late > SLACK else 0.0
    elif terms.per_early and not terms.delays and late > -NEVER:
        tally.lateness -= late * terms.per_early


def campaign_shortfall(
    instance: Instance, state: SearchState, last: int, before: int, index: int
) -> tuple[float, float]:
    """Walk from a unit's last task over the fixed runs up to `before`, and on to `index`, which may be NONE.

    Gives the hours by which the campaigns that end on the way are too short, and the length of the one left open.
    """
    tasks, runs, least = instance.tasks, state.runs, instance.terms[0].min_campaign
    short, hours = 0.0, runs[last].campaign
    while last != index:
        following = index if last == before or runs[last].next_fixed == NONE else runs[last].next_fixed
        if following == NONE or tasks[following].family != tasks[last].family:
            short += least - hours if least - hours > 1e-4 else 0.0
            hours = 0.0
        if following != NONE:
            run = runs[following]
            hours += (run.leaves if instance.modes[run.mode].holds else run.end) - run.start
        last = following
    return short, hours
