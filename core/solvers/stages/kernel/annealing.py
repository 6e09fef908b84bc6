"""Simulated annealing. A cursor sweeps the list and moves begin at it, so the items before it are never timed again."""

from math import log
from random import random

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.layout import NONE, Array, Desk, Memory, Shop
from core.solvers.stages.kernel.moves import propose
from core.solvers.stages.kernel.remembering import copy_plan, remember
from core.solvers.stages.kernel.scoring import close, copy_front, place, time_plan

_TRIES_AT_CURSOR = 2


@kernel
def anneal(shop: Shop, desk: Desk, memory: Memory, moves: int) -> float:
    """Try some moves on the desk's plan, and keep the best valid plan in memory. Gives the plan's fault."""
    dial, plan = desk.dial[0], desk.plan
    cursor = dial.cursor
    while True:
        objective, fault, spare = time_plan(shop, desk, memory.empty)
        _accept(shop, desk, memory, 0, dial.length - 1, objective, fault, spare)
        if moves <= 0:
            return fault
        if dial.length == shop.terms[0].task_count:
            _sort_by_start(shop.tasks, desk.runs, plan.items, dial.length)
        for at in range(dial.length):
            memory.kept.items[at], memory.position[plan.items[at]] = plan.items[at], at
        copy_front(memory.empty, desk.front)
        place(shop, desk, 0, cursor)
        while cursor < dial.length and moves > 0:
            copy_front(desk.front, memory.saved)
            for _ in range(_TRIES_AT_CURSOR):
                _try_move(shop, desk, memory, cursor)
            place(shop, desk, cursor, cursor + 1)
            dial.value_sum += dial.value
            cursor, moves = cursor + 1, moves - _TRIES_AT_CURSOR
        cursor = dial.cursor = cursor % dial.length


@inlined
def _try_move(shop: Shop, desk: Desk, memory: Memory, cursor: int) -> None:
    dial = desk.dial[0]
    touched = propose(shop, desk, memory, cursor)
    if touched == NONE:
        return
    limit = dial.value - dial.temperature * log(1 - random())
    accepted = False
    if _place_while_hopeful(shop, desk, memory, cursor, touched, limit):
        objective, fault, spare = close(shop, desk)
        accepted = objective + dial.penalty * fault + spare <= limit
        if accepted:
            _accept(shop, desk, memory, cursor, touched, objective, fault, spare)
    if not accepted:
        copy_plan(shop.tasks, dial, memory.kept, desk.plan, cursor, touched)
        for at in range(cursor, touched + 1):
            memory.position[desk.plan.items[at]] = at
    copy_front(memory.saved, desk.front)


@inlined
def _place_while_hopeful(shop: Shop, desk: Desk, memory: Memory, cursor: int, touched: int, limit: float) -> bool:
    """Place the items from the cursor on. Gives up, with False, once the value will hardly stay below `limit`.

    From `touched` on, the same items have been placed as in the kept plan, so the two outlooks compare.
    """
    terms, dial, tally = shop.terms[0], desk.dial[0], desk.front.tally[0]
    for position in range(cursor, dial.length):
        place(shop, desk, position, position + 1)
        so_far = terms.per_hour * tally.makespan + terms.per_cost * tally.cost + terms.per_late * tally.lateness
        if so_far + dial.penalty * tally.fault + dial.spare > limit:
            return False
        setback = desk.outlooks[position] - memory.outlooks[position]
        if position >= touched and dial.value + setback - dial.patience > limit:
            return False
    return True


@inlined
def _accept(
    shop: Shop, desk: Desk, memory: Memory, cursor: int, touched: int, objective: float, fault: float, spare: float
) -> None:
    dial = desk.dial[0]
    # A move seldom lowers the small term by much, so counting most of it lets `place` give up sooner.
    dial.value, dial.spare = objective + dial.penalty * fault + spare, 0.97 * spare
    remember(shop, desk, memory, cursor, touched, objective, fault)


@kernel
def _sort_by_start(tasks: Array, runs: Array, items: Array, length: int) -> None:
    """Keep neighbours in time near each other in the list. It is nearly sorted, so insertion is quick."""
    for at in range(1, length):
        item = items[at]
        while at > 0 and runs[items[at - 1]].start > runs[item].start:
            if tasks[items[at - 1]].order == tasks[item].order:  # a pinned step may start before the one it follows
                break
            items[at] = items[at - 1]
            at -= 1
        items[at] = item
