"""Timing a plan's list from some position on, and the value that the search makes small."""

from core.solvers.engine.kernel.changeovers import pass_fixed
from core.solvers.engine.kernel.editing import choice_at
from core.solvers.engine.kernel.forming import group_end, place_group
from core.solvers.engine.kernel.layout import NEVER, NONE, Front, Instance, SearchState
from core.solvers.engine.kernel.placing import campaign_shortfall, place_item
from core.solvers.engine.kernel.right_shift import delay
from core.solvers.engine.kernel.serving import close_orders
from core.solvers.engine.kernel.team_batches import place_shares
from core.solvers.engine.kernel.trail import rewind


def begins_group(instance: Instance, state: SearchState, position: int) -> bool:
    """Where the batches are given, each item is a group."""
    if not instance.terms[0].batching or position == 0:
        return True
    return not (state.params[0].one_group or choice_at(instance, state, position).joins)


def place(instance: Instance, state: SearchState, begin: int, end: int) -> None:
    """Place the groups that begin between two positions, and note the outlook after each item."""
    terms, params, tally = instance.terms[0], state.params[0], state.front.tally[0]
    for position in range(begin, end):
        if not terms.batching:
            place_item(instance, state, state.plan.items[position])
        else:
            if begins_group(instance, state, position) and terms.teams:
                place_shares(instance, state, position, group_end(instance, state, position))
            elif begins_group(instance, state, position):
                place_group(instance, state, position, group_end(instance, state, position))
            state.queued[position] = tally.queued
        incurred = tally.cost + tally.lateness + params.penalty * tally.fault + params.run_weight * tally.queued
        state.outlooks[position] = incurred + params.work_weight * tally.work + params.outlook_weight * tally.finishes


def close(instance: Instance, state: SearchState) -> tuple[float, float, float]:
    """Once all items are placed: the objective, the fault, and a small term that prefers plans with room to spare."""
    terms, params, tally = instance.terms[0], state.params[0], state.front.tally[0]
    objective, fault, finishes = close_units(instance, state)
    lateness = delay(instance, state) if terms.delays else tally.lateness
    spare = params.work_weight * tally.work + params.finish_weight * finishes + params.run_weight * tally.queued
    return objective + lateness, fault, spare


def close_units(instance: Instance, state: SearchState) -> tuple[float, float, float]:
    """End each unit's plan. Gives the objective but for lateness, the fault, and the sum of the units' finishes."""
    terms, tally = instance.terms[0], state.front.tally[0]
    finishes = makespans = 0.0
    for last in state.front.last:
        finishes += state.runs[last].leaves
        if terms.min_campaign:
            tally.fault += campaign_shortfall(instance, state, last, NONE, NONE)[0]
        if terms.has_fixed or terms.batching:
            _close_unit(instance, state, last)
        if terms.per_unit_hour:
            makespans += _unit_makespan(instance, state, last)
    if terms.serves and terms.left_out < NEVER:
        close_orders(instance, state)
    fault = tally.fault + max(0.0, tally.makespan - terms.horizon)
    objective = terms.constant + terms.per_hour * tally.makespan + terms.per_unit_hour * makespans + tally.cost
    return objective, fault if fault > 1e-6 else 0.0, finishes


def _very_last(state: SearchState, last: int) -> int:
    """A unit's last run, which may be a fixed one after the last that has been placed."""
    while state.runs[last].next_fixed != NONE:
        last = state.runs[last].next_fixed + 0
    return last


def _unit_makespan(instance: Instance, state: SearchState, last: int) -> float:
    run = state.runs[_very_last(state, last)]
    return 0.0 if run.mode == NONE else run.end + instance.units[run.unit].final_cleaning


def _close_unit(instance: Instance, state: SearchState, last: int) -> None:
    """Make the changeovers of the fixed runs that are left, and count the time until a vessel is empty."""
    tally = state.front.tally[0]
    hours, cost, fault = pass_fixed(instance, state, last, NONE)
    tally.changeovers, tally.cost, tally.fault = tally.changeovers + hours, tally.cost + cost, tally.fault + fault
    run = state.runs[_very_last(state, last)]
    if run.mode != NONE and instance.modes[run.mode].holds:
        tally.makespan = max(tally.makespan, run.leaves + instance.units[run.unit].final_cleaning)


def time_plan(instance: Instance, state: SearchState, front: Front, first: int) -> tuple[float, float, float]:
    """Time the plan from a position on, given the front before it; the result is that of `close`."""
    rewind(state, front)
    place(instance, state, first, state.params[0].length)
    return close(instance, state)
