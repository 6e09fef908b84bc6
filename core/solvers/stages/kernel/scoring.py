"""Timing a plan's list from some position on, and the value that the search makes small."""

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.delaying import delay
from core.solvers.stages.kernel.layout import NONE, Desk, Front, Shop
from core.solvers.stages.kernel.placing import campaign_shortfall, place_item


@inlined
def copy_front(source: Front, target: Front) -> None:
    old, new = source.tally[0], target.tally[0]
    new.makespan, new.cost, new.lateness, new.fault = old.makespan, old.cost, old.lateness, old.fault
    new.work, new.finishes, new.crew_rows = old.work, old.finishes, old.crew_rows
    for unit in range(len(source.last)):
        target.last[unit] = source.last[unit]
    for slot in range(len(source.stock)):
        target.stock[slot] = source.stock[slot]
    for column in range(source.crews.shape[1]):
        for row in range(old.crew_rows):
            target.crews[row, column] = source.crews[row, column]


@kernel
def place(shop: Shop, desk: Desk, begin: int, end: int) -> None:
    """Place the items between two positions, and note the outlook after each."""
    terms, dial, tally = shop.terms[0], desk.dial[0], desk.front.tally[0]
    for position in range(begin, end):
        place_item(shop, desk, desk.plan.items[position])
        incurred = terms.per_cost * tally.cost + terms.per_late * tally.lateness + dial.penalty * tally.fault
        desk.outlooks[position] = incurred + dial.work_weight * tally.work + dial.outlook_weight * tally.finishes


@kernel
def close(shop: Shop, desk: Desk) -> tuple[float, float, float]:
    """Once all items are placed: the objective, the fault, and a small term that prefers plans with room to spare."""
    terms, dial, tally = shop.terms[0], desk.dial[0], desk.front.tally[0]
    fault, finishes = tally.fault + max(0.0, tally.makespan - terms.horizon), 0.0
    for last in desk.front.last:
        finishes += desk.runs[last].leaves
        if terms.min_campaign:
            fault += campaign_shortfall(shop.tasks, desk.runs, terms.min_campaign, last, NONE, NONE)[0]
    lateness = delay(shop, desk) if terms.per_early else terms.per_late * tally.lateness
    objective = terms.per_hour * tally.makespan + terms.per_cost * tally.cost + lateness
    return objective, fault if fault > 1e-6 else 0.0, dial.work_weight * tally.work + dial.finish_weight * finishes


@kernel
def time_plan(shop: Shop, desk: Desk, empty: Front) -> tuple[float, float, float]:
    """Time the whole plan; the result is that of `close`."""
    copy_front(empty, desk.front)
    place(shop, desk, 0, desk.dial[0].length)
    return close(shop, desk)
