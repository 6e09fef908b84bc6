"""What a draft costs, and the one way to change a lot, which keeps all sums right."""

from math import ceil

from core.solvers.compiled import inlined, kernel
from core.solvers.lines.annealing.arrays import AT_START, FREE, Draft, Sketch

NOTHING = 1e-6


@kernel
def item_cost(sketch: Sketch, draft: Draft, item: int) -> float:
    stock, cost = 0.0, 0.0
    for period in range(sketch.due.shape[1]):
        prices = sketch.stocks[item, period]
        stock += draft.made[item, period] - sketch.due[item, period]
        if stock >= 0:
            cost += stock * prices["holding_cost"] + max(0.0, stock - prices["most"]) * sketch.excess_cost
        else:
            cost -= stock * prices["short_cost"]
            stock *= sketch.items[item]["stays_owed"]
    return cost


@inlined
def _store(sketch: Sketch, draft: Draft, item: int, sign: int) -> float:
    """Put an item's stock into the warehouses, or take it out. Gives the change in what their overflow costs."""
    stock, overflow = 0.0, 0.0
    for period in range(len(sketch.room)):
        stock += draft.made[item, period] - sketch.due[item, period]
        if stock > 0:
            overflow -= max(0.0, draft.stored[period] - sketch.room[period])
            draft.stored[period] += sign * stock
            overflow += max(0.0, draft.stored[period] - sketch.room[period])
        else:
            stock *= sketch.items[item]["stays_owed"]
    return overflow * sketch.excess_cost


@kernel
def line_cost(sketch: Sketch, draft: Draft, line: int) -> float:
    """Changeovers, periods in use, and a price for each hour by which a slot is overfull. Notes the spare hours."""
    about = sketch.lines[line]
    state, cleaned, idle, cost = AT_START, 0, 0.0, 0.0
    for index in range(about["first_slot"], about["end_slot"]):
        slot = sketch.slots[index]
        if slot["follows"] != FREE:
            state, cleaned, idle = slot["follows"], 0, 0.0
        cleaned |= slot["cleaned"]
        clock = -idle - slot["lead"]
        for position in range(draft.blocks[index]):
            group = draft.order[index, position]
            cost += sketch.change_costs[line, cleaned, state, group]
            clock = max(clock + sketch.change_hours[line, cleaned, state, group], sketch.ready[index, group])
            clock += max(draft.block_hours[index, group], sketch.least_campaign)
            state, cleaned = group, 0
        if draft.blocks[index]:
            cost += slot["use_cost"]
        if slot["precedes"] != FREE:
            cleaned |= slot["cleaned_after"]
            cost += sketch.change_costs[line, cleaned, state, slot["precedes"]]
            clock += max(0.0, sketch.change_hours[line, cleaned, state, slot["precedes"]] - slot["tail"])
        draft.spare[index] = slot["hours"] - max(clock, 0.0)
        cost += max(0.0, clock - slot["hours"]) * about["hour_price"] * draft.slot_tolls[index]
        idle = max(0.0, slot["hours"] - clock)
    return cost


@inlined
def crew_cost(sketch: Sketch, draft: Draft, period: int) -> float:
    """A price for each hour that the period's runs need of a crew beyond those that it has."""
    cost = 0.0
    for crew in range(len(sketch.crew_prices)):
        excess = max(0.0, draft.crew_used[period, crew] - sketch.crew_hours[period, crew])
        cost += excess * sketch.crew_prices[crew] * draft.crew_tolls[period, crew]
    return cost


@inlined
def _base_cost(sketch: Sketch, draft: Draft, index: int) -> float:
    base, packed = sketch.bases[index], draft.packed[index]
    misfit = (
        max(0.0, base["least"] - packed) * base["waste_cost"] + max(0.0, packed - base["most"]) * sketch.excess_cost
    )
    return base["cost"] + misfit if packed > 100 * NOTHING else 0.0


@kernel
def set_quantity(sketch: Sketch, draft: Draft, index: int, quantity: float) -> float:
    """Gives the change in all costs but the crews' and the line's, whose order is left to the caller."""
    lot, before = sketch.lots[index], draft.quantity[index]
    item, slot, group = lot["item"], lot["slot"], lot["group"]
    more = quantity - before
    more_lots = int(quantity > 0) - int(before > 0)
    more_runs = more_lots
    if max(quantity, before) > lot["most"]:
        more_runs = ceil(quantity / lot["most"]) - ceil(before / lot["most"])
    change = more * lot["unit_cost"] + more_runs * lot["run_cost"]
    change -= draft.item_cost[item] + _base_cost(sketch, draft, lot["base"])
    draft.quantity[index] = quantity
    change += _store(sketch, draft, item, -1)
    draft.made[item, lot["period"]] += more
    change += _store(sketch, draft, item, 1)
    draft.packed[lot["base"]] += more
    draft.block_lots[slot, group] += more_lots
    more_hours = more * lot["unit_hours"] + more_runs * lot["run_hours"]
    draft.block_hours[slot, group] += more_hours
    for crew in range(len(sketch.crew_prices)):
        draft.crew_used[lot["period"], crew] += more_hours * sketch.needs[index, crew]
    draft.item_cost[item] = item_cost(sketch, draft, item)
    return change + draft.item_cost[item] + _base_cost(sketch, draft, lot["base"])


@kernel
def mend_order(sketch: Sketch, draft: Draft, slot: int) -> None:
    """Take out the groups that no longer run in a slot, and put each new one where it costs least."""
    kept = running = 0
    for position in range(draft.blocks[slot]):
        if draft.block_lots[slot, draft.order[slot, position]]:
            draft.order[slot, kept] = draft.order[slot, position]
            kept += 1
    draft.blocks[slot] = kept
    for group in range(draft.order.shape[1]):
        running += draft.block_lots[slot, group] > 0
    for group in range(draft.order.shape[1] if running > kept else 0):
        missing = draft.block_lots[slot, group] > 0
        for position in range(draft.blocks[slot]):
            missing &= draft.order[slot, position] != group
        if missing:
            _insert(sketch, draft, slot, group)


@inlined
def _insert(sketch: Sketch, draft: Draft, slot: int, group: int) -> None:
    last = draft.blocks[slot]
    draft.order[slot, last] = group
    draft.blocks[slot] += 1
    best, least = 0, 1e300
    for position in range(last, -1 if last else 0, -1):
        if position < last:
            shift(draft, slot, position + 1, position)
        cost = line_cost(sketch, draft, sketch.slots[slot]["line"])
        if cost < least:
            best, least = position, cost
    shift(draft, slot, 0, best)


@inlined
def shift(draft: Draft, slot: int, source: int, target: int) -> None:
    """Move a group to another position in its slot."""
    group, step = draft.order[slot, source], 1 if target > source else -1
    for position in range(source, target, step):
        draft.order[slot, position] = draft.order[slot, position + step]
    draft.order[slot, target] = group
