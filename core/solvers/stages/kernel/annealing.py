"""Simulated annealing. A cursor sweeps the list and moves begin at it, so the items before it are never timed again."""

from math import log
from random import random, seed

from core.solvers.compiled import inlined, kernel
from core.solvers.references import by_reference
from core.solvers.stages.kernel.layout import NEVER, NONE, Array, Desk, Memory, Plan, Shop
from core.solvers.stages.kernel.moves import propose
from core.solvers.stages.kernel.placing import item_end
from core.solvers.stages.kernel.scoring import close, copy_front, place

_TRIES_AT_CURSOR = 2


def anneal(shop: Shop, desk: Desk, memory: Memory, moves: int, random_seed: int) -> float:
    """Try some moves on the desk's plan, and keep the best valid plan in memory. Gives the plan's fault."""
    seed(random_seed)
    return _sweep(by_reference(shop), by_reference(desk), by_reference(memory), moves)


@kernel
def _sweep(shop: Shop, desk: Desk, memory: Memory, moves: int) -> float:
    dial, plan = desk.dial[0], desk.plan
    cursor = dial.cursor
    while True:
        copy_front(memory.empty, desk.front)
        place(shop, desk, 0, dial.length, NEVER)
        objective, fault, spare = close(shop, desk)
        _accept(shop, desk, memory, 0, dial.length - 1, objective, fault, spare)
        if moves <= 0:
            return fault
        if dial.length == shop.terms[0].task_count:
            _sort_by_start(desk.runs, plan.items, dial.length)
        for at in range(dial.length):
            memory.kept.items[at], memory.position[plan.items[at]] = plan.items[at], at
        copy_front(memory.empty, desk.front)
        place(shop, desk, 0, cursor, NEVER)
        while cursor < dial.length and moves > 0:
            copy_front(desk.front, memory.saved)
            for _ in range(_TRIES_AT_CURSOR):
                _try_move(shop, desk, memory, cursor)
            place(shop, desk, cursor, cursor + 1, NEVER)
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
    if place(shop, desk, cursor, dial.length, limit - dial.spare):
        objective, fault, spare = close(shop, desk)
        accepted = objective + dial.penalty * fault + spare <= limit
        if accepted:
            _accept(shop, desk, memory, cursor, touched, objective, fault, spare)
    if not accepted:
        _copy_plan(shop.tasks, dial, memory.kept, desk.plan, cursor, touched)
        for at in range(cursor, touched + 1):
            memory.position[desk.plan.items[at]] = at
    copy_front(memory.saved, desk.front)


@inlined
def _accept(
    shop: Shop, desk: Desk, memory: Memory, cursor: int, touched: int, objective: float, fault: float, spare: float
) -> None:
    dial = desk.dial[0]
    dial.value, dial.spare = objective + dial.penalty * fault + spare, 0.97 * spare
    for at in range(cursor, dial.length):
        item = desk.plan.items[at]
        for index in range(item, item_end(shop, desk, item)):
            memory.taken[index] = desk.runs[index].option
            if not dial.whole_orders:
                desk.plan.choices[index].option = desk.runs[index].option
    _copy_plan(shop.tasks, dial, desk.plan, memory.kept, cursor, touched)
    if not fault and objective < dial.best - 1e-9:
        dial.best = objective
        _copy_plan(shop.tasks, dial, desk.plan, memory.best, 0, dial.length - 1)


@kernel
def _copy_plan(tasks: Array, dial: Array, source: Plan, target: Plan, first: int, last: int) -> None:
    for at in range(first, last + 1):
        item = target.items[at] = source.items[at]
        for index in range(item, tasks[item].order_end if dial.whole_orders else tasks[item].chain_end):
            old, new = source.choices[index], target.choices[index]
            new.option, new.aim, new.after_cleaning = old.option, old.aim, old.after_cleaning


@kernel
def _sort_by_start(runs: Array, items: Array, length: int) -> None:
    """Keep neighbours in time near each other in the list. It is nearly sorted, so insertion is quick."""
    for at in range(1, length):
        item = items[at]
        while at > 0 and runs[items[at - 1]].start > runs[item].start:
            items[at] = items[at - 1]
            at -= 1
        items[at] = item
