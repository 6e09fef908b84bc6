"""Keeping the plan that a search stands at, and the best that it has seen."""

from core.solvers.compiled import kernel
from core.solvers.stages.kernel.layout import Array, Desk, Memory, Plan, Shop
from core.solvers.stages.kernel.placing import item_end


@kernel
def remember(shop: Shop, desk: Desk, memory: Memory, first: int, touched: int, objective: float, fault: float) -> None:
    """Keep the desk's timed plan, which differs from the kept one only from position `first` to `touched`."""
    dial = desk.dial[0]
    for at in range(first, touched + 1):
        item = desk.plan.items[at]
        for index in range(item, item_end(shop, desk, item)):
            desk.plan.choices[index].option = desk.runs[index].option
    for at in range(first, dial.length):
        memory.outlooks[at] = desk.outlooks[at]
    copy_plan(shop.tasks, dial, desk.plan, memory.kept, first, touched)
    if not fault and objective < dial.best - 1e-9:
        dial.best = objective
        copy_plan(shop.tasks, dial, desk.plan, memory.best, 0, dial.length - 1)


@kernel
def copy_plan(tasks: Array, dial: Array, source: Plan, target: Plan, first: int, last: int) -> None:
    for at in range(first, last + 1):
        item = target.items[at] = source.items[at]
        for index in range(item, tasks[item].leg_end if dial.whole_orders else tasks[item].chain_end):
            old, new = source.choices[index], target.choices[index]
            new.option, new.aim, new.after_cleaning = old.option, old.aim, old.after_cleaning
