"""Simulated annealing. A cursor sweeps the list and moves begin at it, so the items before it are never timed again."""

from math import log
from random import random

from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.layout import NONE, Array, Instance, Memory, SearchState
from core.solvers.engine.kernel.moves import propose
from core.solvers.engine.kernel.regrouping import regroup
from core.solvers.engine.kernel.remembering import copy_plan, remember
from core.solvers.engine.kernel.scoring import begins_group, close, place, time_plan
from core.solvers.engine.kernel.trail import copy_front, rewind

_TRIES_AT_CURSOR = 2


@kernel
def anneal(instance: Instance, state: SearchState, memory: Memory, moves: int) -> float:
    """Try some moves on the state's plan, and keep the best valid plan in memory. Gives the plan's fault."""
    params, plan = state.params[0], state.plan
    first, cursor = params.first + 0, max(params.first, params.cursor) + 0
    rewind(state, memory.empty)
    place(instance, state, 0, first)
    copy_front(state.front, memory.base)
    while True:
        objective, fault, spare = time_plan(instance, state, memory.base, first)
        _accept(instance, state, memory, first, params.length - 1, objective, fault, spare)
        if moves <= 0:
            return fault
        if params.length == instance.terms[0].task_count and not instance.terms[0].batching and not first:
            _sort_by_start(instance.tasks, state.runs, plan.items, params.length)
        for at in range(params.length):
            memory.kept.items[at], memory.position[plan.items[at]] = plan.items[at], at
        rewind(state, memory.base)
        place(instance, state, first, cursor)
        while cursor < params.length and moves > 0:
            copy_front(state.front, memory.saved)
            for _ in range(_TRIES_AT_CURSOR):
                _try_move(instance, state, memory, cursor)
            while True:
                place(instance, state, cursor, cursor + 1)
                params.value_sum += params.value
                cursor += 1
                if cursor == params.length or begins_group(instance, state, cursor):
                    break
            moves -= _TRIES_AT_CURSOR
        cursor = params.cursor = cursor if cursor < params.length else first


@inlined
def _try_move(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> None:
    params = state.params[0]
    if instance.terms[0].batching:
        touched = regroup(instance, state, cursor)
    else:
        touched = propose(instance, state, memory, cursor)
    if touched == NONE:
        return
    limit = params.value - params.temperature * log(1 - random())
    accepted = False
    if _place_while_hopeful(instance, state, memory, cursor, touched, limit):
        objective, fault, spare = close(instance, state)
        accepted = objective + params.penalty * fault + spare <= limit
        if accepted:
            _accept(instance, state, memory, cursor, touched, objective, fault, spare)
    if not accepted:
        copy_plan(instance, state, memory.kept, state.plan, cursor, touched)
        for at in range(cursor, touched + 1):
            memory.position[state.plan.items[at]] = at
    rewind(state, memory.saved)


@inlined
def _place_while_hopeful(
    instance: Instance, state: SearchState, memory: Memory, cursor: int, touched: int, limit: float
) -> bool:
    """Place the items from the cursor on. Gives up, with False, once the value will hardly stay below `limit`.

    From `touched` on, the same items have been placed as in the kept plan, so the two outlooks compare.
    """
    terms, params, tally = instance.terms[0], state.params[0], state.front.tally[0]
    for position in range(cursor, params.length):
        place(instance, state, position, position + 1)
        so_far = terms.per_hour * tally.makespan + tally.cost + tally.lateness + terms.constant
        if so_far + params.penalty * tally.fault + params.spare > limit:
            return False
        setback = state.outlooks[position] - memory.outlooks[position]
        if position >= touched and params.value + setback - params.patience > limit:
            return False
    return True


@inlined
def _accept(
    instance: Instance,
    state: SearchState,
    memory: Memory,
    cursor: int,
    touched: int,
    objective: float,
    fault: float,
    spare: float,
) -> None:
    params = state.params[0]
    # A move seldom lowers the small term by much, so counting most of it lets `place` give up sooner.
    params.value, params.spare = objective + params.penalty * fault + spare, 0.97 * spare
    remember(instance, state, memory, cursor, touched, objective, fault)


@kernel
def _sort_by_start(tasks: Array, runs: Array, items: Array, length: int) -> None:
    """Keep neighbours in time near each other in the list. It is nearly sorted, so insertion is quick."""
    for at in range(1, length):
        item = items[at]
        while at > 0 and runs[items[at - 1]].start > runs[item].start:
            if tasks[items[at - 1]].job == tasks[item].job:  # a pinned step may start before the one it follows
                break
            items[at] = items[at - 1]
            at -= 1
        items[at] = item
