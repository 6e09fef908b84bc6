"""Annealing a list. A cursor sweeps it and moves begin there, so the items before it are never timed again."""

from random import random, seed

from core.solvers.annealing import anneal
from core.solvers.engine.kernel.batch_moves import regroup
from core.solvers.engine.kernel.dispatching import dispatch, queue_up
from core.solvers.engine.kernel.incumbent import copy_plan, remember
from core.solvers.engine.kernel.job_moves import propose
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Graph, Instance, Memory, SearchState
from core.solvers.engine.kernel.queue_moves import requeue
from core.solvers.engine.kernel.scoring import begins_group, close, place, time_plan
from core.solvers.engine.kernel.tabu import tabu_search
from core.solvers.engine.kernel.trail import copy_front, rewind

_TRIES_AT_CURSOR = 2


def improve(
    instance: Instance, state: SearchState, memory: Memory, graph: Graph, moves: int, random_seed: int
) -> float:
    """The one function that is compiled. It searches on from the state's plan, and gives the last plan's fault."""
    seed(random_seed)
    if state.params[0].tenure:
        return tabu_search(instance, state, memory, graph, moves)
    return sweep(instance, state, memory, moves)


def sweep(instance: Instance, state: SearchState, memory: Memory, moves: int) -> float:
    """Try some moves on the state's plan, and keep the best valid plan in memory. Gives the plan's fault."""
    params, plan = state.params[0], state.plan
    first, cursor = params.first + 0, max(params.first, params.cursor) + 0
    rewind(state, memory.empty)
    place(instance, state, 0, first)
    copy_front(state.front, memory.base)
    if params.dispatch_share == 1 and params.best == NEVER:  # a plan that was polished would shame every sketch
        queue_up(instance, state, memory, first, params.length)
        dispatch(instance, state, memory, first, params.length)
    while True:
        params.tried_objective, params.tried_fault, params.tried_spare = time_plan(instance, state, memory.base, first)
        _accept(instance, state, memory, first, params.length - 1)
        if moves <= 0:
            params.cursor = cursor
            return params.tried_fault
        if params.length == instance.terms[0].task_count and not instance.terms[0].batching and not first:
            _sort_by_start(instance.tasks, state.runs, plan.items, params.length)
        for at in range(params.length):
            memory.kept.items[at], memory.position[plan.items[at]] = plan.items[at], at
        rewind(state, memory.base)
        place(instance, state, first, cursor)
        while cursor < params.length and moves > 0:
            copy_front(state.front, memory.saved)
            params.cursor = cursor
            anneal(_propose, _worsening, _keep, _undo, instance, state, memory, params.temperature, _TRIES_AT_CURSOR)
            while True:
                place(instance, state, cursor, cursor + 1)
                params.value_sum += params.value
                cursor += 1
                if cursor == params.length or begins_group(instance, state, cursor):
                    break
            moves -= _TRIES_AT_CURSOR
        cursor = cursor if cursor < params.length else first


def _propose(instance: Instance, state: SearchState, memory: Memory) -> bool:
    params = state.params[0]
    params.placed = params.cursor
    if params.queue_share and random() < params.queue_share:
        params.touched = requeue(instance, state, memory, params.cursor)
    elif instance.terms[0].batching:
        params.touched = regroup(instance, state, params.cursor)
    else:
        params.touched = propose(instance, state, memory, params.cursor)
    return params.touched != NONE


def _worsening(instance: Instance, state: SearchState, memory: Memory, allowed: float) -> float:
    """Place the items from the cursor on, but give up once the value will hardly rise by as little as is `allowed`.

    From `touched` on, the same items have been placed as in the kept plan, so the two outlooks compare.
    """
    terms, params, tally = instance.terms[0], state.params[0], state.front.tally[0]
    for position in range(params.placed, params.length):
        place(instance, state, position, position + 1)
        so_far = terms.per_hour * tally.makespan + tally.cost + tally.lateness + terms.constant
        if so_far + params.penalty * tally.fault + params.spare > params.value + allowed:
            return NEVER
        setback = state.outlooks[position] - memory.outlooks[position]
        if position >= params.touched and setback - params.patience > allowed:
            return NEVER
    params.tried_objective, params.tried_fault, params.tried_spare = close(instance, state)
    return _tried_value(params) - params.value


def _tried_value(params: Array) -> float:
    return params.tried_objective + params.penalty * params.tried_fault + params.tried_spare


def _keep(instance: Instance, state: SearchState, memory: Memory) -> None:
    _accept(instance, state, memory, state.params[0].cursor, state.params[0].touched)
    memory.rules[1] = memory.rules[0]
    rewind(state, memory.saved)


def _undo(instance: Instance, state: SearchState, memory: Memory) -> None:
    params = state.params[0]
    copy_plan(instance, state, memory.kept, state.plan, params.cursor, params.touched)
    for at in range(params.cursor, params.touched + 1):
        memory.position[state.plan.items[at]] = at
    memory.rules[0] = memory.rules[1]
    rewind(state, memory.saved)


def _accept(instance: Instance, state: SearchState, memory: Memory, first: int, touched: int) -> None:
    params = state.params[0]
    # A move seldom lowers the small term by much, so counting most of it lets the timing give up sooner.
    params.value, params.spare = _tried_value(params), 0.97 * params.tried_spare
    remember(instance, state, memory, first, touched, params.tried_objective, params.tried_fault)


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
