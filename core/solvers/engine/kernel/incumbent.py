"""Keeping the plan that a search stands at, and the best that it has seen."""

from core.solvers.engine.kernel.editing import slots_of
from core.solvers.engine.kernel.layout import NONE, Instance, Memory, Plan, SearchState
from core.solvers.engine.kernel.placing import item_end
from core.solvers.tolerances import TIE

_RUN_HOURS = 1e-4


def remember(
    instance: Instance, state: SearchState, memory: Memory, first: int, touched: int, objective: float, fault: float
) -> None:
    """Keep the state's timed plan, which differs from the kept one only from position `first` to `touched`.

    Of two plans with one objective, the better has fewer hours of changeover, and then fewer runs.
    """
    params, changeovers = state.params[0], state.front.tally[0].changeovers + _RUN_HOURS * state.front.tally[0].queued
    is_better = objective < params.best - TIE
    if not fault and (is_better or (objective < params.best + TIE and changeovers < params.best_changeovers - 1e-6)):
        params.best, params.best_changeovers = objective, changeovers
        if not instance.terms[0].batching:
            _note_modes(instance, state, first, touched)
        copy_plan(instance, state, state.plan, memory.best, params.first, params.length - 1)
    if instance.terms[0].batching:
        _note_formed_modes(instance, state, first, touched)
    else:
        _note_modes(instance, state, first, touched)
    for at in range(first, params.length):
        memory.outlooks[at] = state.outlooks[at]
    copy_plan(instance, state, state.plan, memory.kept, first, touched)


def _note_modes(instance: Instance, state: SearchState, first: int, touched: int) -> None:
    """The mode that served a task best becomes its choice."""
    for at in range(first, touched + 1):
        item = state.plan.items[at]
        for index in range(item, item_end(instance, state, item)):
            state.plan.choices[index].mode = state.plan.choices[index].used = state.runs[index].mode


def _note_formed_modes(instance: Instance, state: SearchState, first: int, touched: int) -> None:
    """Tell each choice which task it was for, so that a move can change it, and let it keep that task's mode.

    A vessel is chosen afresh each time: which one is free changes with every move before it.
    """
    for at in range(first, touched + 1):
        demand = instance.demands[state.plan.items[at]]
        for slot in range(demand.first_choice, demand.end_choice):
            state.plan.choices[slot].used = NONE
    for turn in range(state.queued[first - 1] if first else 0, state.queued[touched]):
        task, mode = instance.tasks[state.queue[turn]], state.runs[state.queue[turn]].mode
        if task.choice != instance.terms[0].blank_choice:
            choice = state.plan.choices[task.choice]
            choice.used, choice.first_mode, choice.end_mode = mode, task.first_mode, task.end_mode
            if not instance.modes[mode].holds:
                choice.mode = mode


def copy_plan(instance: Instance, state: SearchState, source: Plan, target: Plan, first: int, last: int) -> None:
    for at in range(first, last + 1):
        target.items[at] = source.items[at]
        low, high = slots_of(instance, state, source.items[at])
        for slot in range(low, high):
            target.choices[slot] = source.choices[slot]
