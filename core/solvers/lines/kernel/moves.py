"""The ways to change a plan's lots. A move touches two slots at most."""

from random import random

from core.solvers.annealing import below
from core.solvers.lines.kernel.arrays import Instance, SearchState, Trail
from core.solvers.lines.kernel.costs import set_quantity, shift
from core.solvers.tolerances import DUST

_ALL = 1e18
# Lots are in order of time, and most good moves are to one of the nearest.
_REACH = 7


def _add(instance: Instance, state: SearchState, trail: Trail, lot: int, amount: float) -> float:
    """Change a lot by about so much, keeping it empty or of a size that its route allows."""
    before, changes = state.quantity[lot], trail.tally[0]["changes"]
    trail.lots[changes], trail.quantities[changes] = lot, before
    trail.tally[0]["changes"] += 1
    after = max(before + amount, instance.lots[lot]["least"]) if before + amount > DUST else 0.0
    return set_quantity(instance, state, lot, after)


def _transfer(instance: Instance, state: SearchState, trail: Trail, source: int, target: int, amount: float) -> float:
    before = state.quantity[source]
    if target < 0 or min(amount, before) <= DUST:
        return 0.0
    change = _add(instance, state, trail, source, -amount)
    return change + _add(instance, state, trail, target, before - state.quantity[source])


def _stock(instance: Instance, state: SearchState, item: int, period: int) -> float:
    """At a period's end; below zero by what is owed or bought in."""
    stock = 0.0
    for earlier in range(period + 1):
        if stock < 0:
            stock *= instance.items[item]["stays_owed"]
        stock += state.made[item, earlier] - instance.due[item, earlier]
    return stock


def _timely(instance: Instance, state: SearchState, source: int, target: int) -> float:
    """The part of a lot that is better made in another's period: what it makes too early, or too late."""
    lot, period = instance.lots[source], instance.lots[target]["period"]
    if period > lot["period"]:
        return _stock(instance, state, lot["item"], period - 1)
    return -_stock(instance, state, lot["item"], period) if period < lot["period"] else _ALL


def _fitting(instance: Instance, state: SearchState, lot: int) -> float:
    """How much more of a lot its slot has room for, and at times its crews; below zero where they are overfull."""
    about = instance.lots[lot]
    hours = state.spare[about["slot"]]
    for crew in range(len(instance.crew_prices) if random() < 0.5 else 0):
        if instance.needs[lot, crew]:
            spare = instance.crew_hours[about["period"], crew] - state.crew_used[about["period"], crew]
            hours = min(hours, spare / instance.needs[lot, crew])
    hours -= about["run_hours"] if state.quantity[lot] == 0 else 0.0
    return hours / about["unit_hours"] if about["unit_hours"] else 0.0


def _running_lot(instance: Instance, state: SearchState, slot: int) -> int:
    """Any lot that runs in a slot, or -1."""
    count = 0
    for position in range(state.blocks[slot]):
        count += state.block_lots[slot, state.order[slot, position]]
    skip = below(count)
    for position in range(instance.slot_lots.shape[1] if count else 0):
        lot = instance.slot_lots[slot, position]
        if lot >= 0 and state.quantity[lot] > 0:
            if skip == 0:
                return lot
            skip -= 1
    return -1


def _move_groups(
    instance: Instance, state: SearchState, trail: Trail, slot: int, group: int, other: int, all_of_it: bool
) -> float:
    """Move a group's lots to another slot, whole or only the parts that are better made there."""
    change = 0.0
    for position in range(instance.slot_lots.shape[1]):
        lot = instance.slot_lots[slot, position]
        if lot >= 0 and instance.lots[lot]["group"] == group and state.quantity[lot] > 0:
            target = instance.lot_at[other, instance.lots[lot]["item"]]
            if target >= 0:
                amount = _ALL if all_of_it else _timely(instance, state, lot, target)
                change += _transfer(instance, state, trail, lot, target, amount)
    return change


def _swap_slots(instance: Instance, state: SearchState, trail: Trail, slot: int, other: int) -> float:
    """Two slots trade all the lots that both can make."""
    change = 0.0
    for position in range(instance.slot_lots.shape[1]):
        lot = instance.slot_lots[slot, position]
        twin = instance.lot_at[other, instance.lots[lot]["item"]] if lot >= 0 else -1
        if twin >= 0 and state.quantity[lot] != state.quantity[twin]:
            more = state.quantity[twin] - state.quantity[lot]
            change += _add(instance, state, trail, lot, more) + _add(instance, state, trail, twin, -more)
    return change


def _resize(instance: Instance, state: SearchState, trail: Trail, lot: int) -> float:
    """Make up a shortage or cut a surplus, as far as there is room; or just fit the slot."""
    about, periods = instance.lots[lot], instance.due.shape[1]
    period = periods - 1 if random() < 0.5 else min(about["period"] + below(3), periods - 1)
    amount = -_stock(instance, state, about["item"], period)
    if random() < 0.5:
        amount = min(amount, _fitting(instance, state, lot))
    return _add(instance, state, trail, lot, amount)


def _move_lot(instance: Instance, state: SearchState, trail: Trail, lot: int, target: int) -> float:
    """Move some of a lot; where that overfills the other slot, perhaps move some of another product back."""
    choice, room = random(), _fitting(instance, state, target)
    if choice < 0.35:
        amount = _ALL
    elif choice < 0.6:
        amount = _timely(instance, state, lot, target)
    elif choice < 0.75:
        amount = min(room, _timely(instance, state, lot, target))
    elif choice < 0.9:
        too_much = -_fitting(instance, state, lot)
        amount = too_much if too_much > 0 else room
    else:
        amount = instance.due[instance.lots[lot]["item"], instance.lots[lot]["period"]]
    excess = (min(amount, state.quantity[lot]) - room) * instance.lots[target]["unit_hours"]
    back = _running_lot(instance, state, instance.lots[target]["slot"]) if excess > 0 and random() < 0.7 else -1
    change = _transfer(instance, state, trail, lot, target, amount)
    if back >= 0 and back != target and instance.lots[back]["unit_hours"]:
        twin = instance.lot_at[instance.lots[lot]["slot"], instance.lots[back]["item"]]
        amount = excess / instance.lots[back]["unit_hours"] if random() < 0.5 else _ALL
        change += _transfer(instance, state, trail, back, twin, amount)
    return change


def move(instance: Instance, state: SearchState, trail: Trail, lot: int, target: int) -> float:
    slot, other, choice = instance.lots[lot]["slot"], instance.lots[target]["slot"], random()
    if choice < 0.15 or state.quantity[lot] == 0:
        return _resize(instance, state, trail, lot)
    if slot == other:
        return 0.0
    if choice < 0.8:
        return _move_lot(instance, state, trail, lot, target)
    if choice < 0.82:
        return _swap_slots(instance, state, trail, slot, other)
    back = state.order[other, below(state.blocks[other])] if state.blocks[other] and choice < 0.9 else -1
    change = _move_groups(instance, state, trail, slot, instance.lots[lot]["group"], other, random() < 0.6)
    return change + (_move_groups(instance, state, trail, other, back, slot, random() < 0.8) if back >= 0 else 0.0)


def reorder(instance: Instance, state: SearchState, lot: int, target: int) -> None:
    """Move one group in a slot; or rotate it and its neighbour, so that a group runs on from one into the other."""
    slot, other, group = instance.lots[lot]["slot"], instance.lots[target]["slot"], instance.lots[lot]["group"]
    if random() < 0.4:
        shift(state, slot, below(state.blocks[slot]), below(state.blocks[slot]))
    elif abs(slot - other) == 1 and instance.slots[slot]["line"] == instance.slots[other]["line"]:
        _rotate(state, min(slot, other), group, state.blocks[min(slot, other)] - 1)
        _rotate(state, max(slot, other), group, 0)
    else:
        _rotate(state, slot, group, 0)


def _rotate(state: SearchState, slot: int, group: int, position: int) -> None:
    """Bring a group to a position, if it runs in the slot. All changeovers but one stay as they are."""
    while state.block_lots[slot, group] and state.order[slot, position] != group:
        shift(state, slot, 0, state.blocks[slot] - 1)


def choose(instance: Instance, state: SearchState) -> tuple[int, int]:
    """A lot, most often one that runs, and another of its item."""
    lot = below(len(instance.lots))
    for _ in range(20 if random() < 0.92 else 0):
        if state.quantity[lot] > 0:
            break
        lot = below(len(instance.lots))
    item = instance.items[instance.lots[lot]["item"]]
    reach = _REACH if random() < 0.8 else len(instance.lots)
    first, end = max(item["first_lot"], lot - reach), min(item["end_lot"], lot + reach + 1)
    return lot, first + below(end - first)
