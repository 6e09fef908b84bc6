"""What a plan costs, and the one way to change a lot, which keeps all sums right."""

from math import ceil

from core.solvers.lines.kernel.arrays import FREE, Instance, SearchState
from core.solvers.tolerances import DUST


def item_cost(instance: Instance, state: SearchState, item: int) -> float:
    stock, cost = 0.0, 0.0
    for period in range(instance.due.shape[1]):
        prices = instance.stocks[item, period]
        stock += state.made[item, period] - instance.due[item, period]
        if stock >= 0:
            cost += stock * prices["holding_cost"] + max(0.0, stock - prices["most"]) * instance.excess_cost
        else:
            cost -= stock * prices["short_cost"]
            stock *= instance.items[item]["stays_owed"]
    return cost


def _store(instance: Instance, state: SearchState, item: int, sign: int) -> float:
    """Put an item's stock into the warehouses, or take it out. Gives the change in what their overflow costs."""
    stock, overflow = 0.0, 0.0
    for period in range(len(instance.room)):
        stock += state.made[item, period] - instance.due[item, period]
        if stock > 0:
            overflow -= max(0.0, state.stored[period] - instance.room[period])
            state.stored[period] += sign * stock
            overflow += max(0.0, state.stored[period] - instance.room[period])
        else:
            stock *= instance.items[item]["stays_owed"]
    return overflow * instance.excess_cost


def line_cost(instance: Instance, state: SearchState, line: int) -> float:
    """Changeovers, periods in use, and a price for each hour by which a slot is overfull. Notes the spare hours."""
    about = instance.lines[line]
    last, cleaned, idle, cost = state.order.shape[1], 0, 0.0, 0.0
    for index in range(about["first_slot"], about["end_slot"]):
        slot = instance.slots[index]
        if slot["follows"] != FREE:
            last, cleaned, idle = slot["follows"], 0, 0.0
        cleaned |= slot["cleaned"]
        clock = -idle - slot["lead"]
        for position in range(state.blocks[index]):
            group = state.order[index, position]
            cost += instance.change_costs[line, cleaned, last, group]
            clock = max(clock + instance.change_hours[line, cleaned, last, group], instance.ready[index, group])
            clock += max(state.block_hours[index, group], instance.least_campaign)
            last, cleaned = group, 0
        if state.blocks[index]:
            cost += slot["use_cost"]
        if slot["precedes"] != FREE:
            cleaned |= slot["cleaned_after"]
            cost += instance.change_costs[line, cleaned, last, slot["precedes"]]
            clock += max(0.0, instance.change_hours[line, cleaned, last, slot["precedes"]] - slot["tail"])
        state.spare[index] = slot["hours"] - max(clock, 0.0)
        cost += max(0.0, clock - slot["hours"]) * about["hour_price"] * state.slot_weights[index]
        idle = max(0.0, slot["hours"] - clock)
    return cost


def crew_cost(instance: Instance, state: SearchState, period: int) -> float:
    """A price for each hour that the period's runs need of a crew beyond those that it has."""
    cost = 0.0
    for crew in range(len(instance.crew_prices)):
        excess = max(0.0, state.crew_used[period, crew] - instance.crew_hours[period, crew])
        cost += excess * instance.crew_prices[crew] * state.crew_weights[period, crew]
    return cost


def _base_cost(instance: Instance, state: SearchState, index: int) -> float:
    base, packed = instance.bases[index], state.packed[index]
    misfit = (
        max(0.0, base["least"] - packed) * base["waste_cost"] + max(0.0, packed - base["most"]) * instance.excess_cost
    )
    return base["cost"] + misfit if packed > 10 * DUST else 0.0


def set_quantity(instance: Instance, state: SearchState, index: int, quantity: float) -> float:
    """Gives the change in all costs but the crews' and the line's, whose order is left to the caller."""
    lot, before = instance.lots[index], state.quantity[index]
    item, slot, group = lot["item"], lot["slot"], lot["group"]
    more = quantity - before
    more_lots = int(quantity > 0) - int(before > 0)
    more_runs = more_lots
    if max(quantity, before) > lot["most"]:
        more_runs = ceil(quantity / lot["most"]) - ceil(before / lot["most"])
    change = more * lot["unit_cost"] + more_runs * lot["run_cost"]
    change -= state.item_cost[item] + _base_cost(instance, state, lot["base"])
    state.quantity[index] = quantity
    change += _store(instance, state, item, -1)
    state.made[item, lot["period"]] += more
    change += _store(instance, state, item, 1)
    state.packed[lot["base"]] += more
    state.block_lots[slot, group] += more_lots
    more_hours = more * lot["unit_hours"] + more_runs * lot["run_hours"]
    state.block_hours[slot, group] += more_hours
    for crew in range(len(instance.crew_prices)):
        state.crew_used[lot["period"], crew] += more_hours * instance.needs[index, crew]
    state.item_cost[item] = item_cost(instance, state, item)
    return change + state.item_cost[item] + _base_cost(instance, state, lot["base"])


def mend_order(instance: Instance, state: SearchState, slot: int) -> None:
    """Take out the groups that no longer run in a slot, and put each new one where it costs least."""
    kept = running = 0
    for position in range(state.blocks[slot]):
        if state.block_lots[slot, state.order[slot, position]]:
            state.order[slot, kept] = state.order[slot, position]
            kept += 1
    state.blocks[slot] = kept
    for group in range(state.order.shape[1]):
        running += state.block_lots[slot, group] > 0
    for group in range(state.order.shape[1] if running > kept else 0):
        missing = state.block_lots[slot, group] > 0
        for position in range(state.blocks[slot]):
            missing &= state.order[slot, position] != group
        if missing:
            _insert(instance, state, slot, group)


def _insert(instance: Instance, state: SearchState, slot: int, group: int) -> None:
    last = state.blocks[slot]
    state.order[slot, last] = group
    state.blocks[slot] += 1
    best, least = 0, 1e300
    for position in range(last, -1 if last else 0, -1):
        if position < last:
            shift(state, slot, position + 1, position)
        cost = line_cost(instance, state, instance.slots[slot]["line"])
        if cost < least:
            best, least = position, cost
    shift(state, slot, 0, best)


def shift(state: SearchState, slot: int, source: int, target: int) -> None:
    """Move a group to another position in its slot."""
    group, step = state.order[slot, source], 1 if target > source else -1
    for position in range(source, target, step):
        state.order[slot, position] = state.order[slot, position + step]
    state.order[slot, target] = group
