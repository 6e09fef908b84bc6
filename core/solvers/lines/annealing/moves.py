"""The ways to change a draft's lots. A move touches two slots at most."""

from core.solvers.compiled import inlined, kernel
from core.solvers.lines.annealing.arrays import CHANGES, RANDOM, Draft, Sketch
from core.solvers.lines.annealing.costs import NOTHING, set_quantity, shift

_MODULUS = 2147483647
_ALL = 1e18
# Lots are in order of time, and most good moves are to one of the nearest.
_REACH = 7


@inlined
def chance(draft: Draft) -> float:
    draft.counters[RANDOM] = draft.counters[RANDOM] * 48271 % _MODULUS
    return draft.counters[RANDOM] / _MODULUS


@inlined
def below(draft: Draft, count: int) -> int:
    return int(chance(draft) * count)


@kernel
def _add(sketch: Sketch, draft: Draft, lot: int, amount: float) -> float:
    """Change a lot by about so much, keeping it empty or of a size that its route allows."""
    before, changes = draft.quantity[lot], draft.counters[CHANGES]
    draft.changed_lots[changes], draft.old_quantities[changes] = lot, before
    draft.counters[CHANGES] += 1
    after = max(before + amount, sketch.lots[lot]["least"]) if before + amount > NOTHING else 0.0
    return set_quantity(sketch, draft, lot, after)


@kernel
def _transfer(sketch: Sketch, draft: Draft, source: int, target: int, amount: float) -> float:
    before = draft.quantity[source]
    if target < 0 or min(amount, before) <= NOTHING:
        return 0.0
    change = _add(sketch, draft, source, -amount)
    return change + _add(sketch, draft, target, before - draft.quantity[source])


@kernel
def _stock(sketch: Sketch, draft: Draft, item: int, period: int) -> float:
    """At a period's end; below zero by what is owed or bought in."""
    stock = 0.0
    for earlier in range(period + 1):
        if stock < 0:
            stock *= sketch.items[item]["stays_owed"]
        stock += draft.made[item, earlier] - sketch.due[item, earlier]
    return stock


@kernel
def _timely(sketch: Sketch, draft: Draft, source: int, target: int) -> float:
    """The part of a lot that is better made in another's period: what it makes too early, or too late."""
    lot, period = sketch.lots[source], sketch.lots[target]["period"]
    if period > lot["period"]:
        return _stock(sketch, draft, lot["item"], period - 1)
    return -_stock(sketch, draft, lot["item"], period) if period < lot["period"] else _ALL


@inlined
def _fitting(sketch: Sketch, draft: Draft, lot: int) -> float:
    """How much more of a lot its slot has room for, and at times its crews; below zero where they are overfull."""
    about = sketch.lots[lot]
    hours = draft.spare[about["slot"]]
    for crew in range(len(sketch.crew_prices) if chance(draft) < 0.5 else 0):
        if sketch.needs[lot, crew]:
            spare = sketch.crew_hours[about["period"], crew] - draft.crew_used[about["period"], crew]
            hours = min(hours, spare / sketch.needs[lot, crew])
    hours -= about["run_hours"] if draft.quantity[lot] == 0 else 0.0
    return hours / about["unit_hours"] if about["unit_hours"] else 0.0


@kernel
def _running_lot(sketch: Sketch, draft: Draft, slot: int) -> int:
    """Any lot that runs in a slot, or -1."""
    count = 0
    for position in range(draft.blocks[slot]):
        count += draft.block_lots[slot, draft.order[slot, position]]
    skip = below(draft, count)
    for position in range(sketch.slot_lots.shape[1] if count else 0):
        lot = sketch.slot_lots[slot, position]
        if lot >= 0 and draft.quantity[lot] > 0:
            if skip == 0:
                return lot
            skip -= 1
    return -1


@kernel
def _move_groups(sketch: Sketch, draft: Draft, slot: int, group: int, other: int, all_of_it: bool) -> float:
    """Move a group's lots to another slot, whole or only the parts that are better made there."""
    change = 0.0
    for position in range(sketch.slot_lots.shape[1]):
        lot = sketch.slot_lots[slot, position]
        if lot >= 0 and sketch.lots[lot]["group"] == group and draft.quantity[lot] > 0:
            target = sketch.lot_at[other, sketch.lots[lot]["item"]]
            if target >= 0:
                amount = _ALL if all_of_it else _timely(sketch, draft, lot, target)
                change += _transfer(sketch, draft, lot, target, amount)
    return change


@inlined
def _swap_slots(sketch: Sketch, draft: Draft, slot: int, other: int) -> float:
    """Two slots trade all the lots that both can make."""
    change = 0.0
    for position in range(sketch.slot_lots.shape[1]):
        lot = sketch.slot_lots[slot, position]
        twin = sketch.lot_at[other, sketch.lots[lot]["item"]] if lot >= 0 else -1
        if twin >= 0 and draft.quantity[lot] != draft.quantity[twin]:
            more = draft.quantity[twin] - draft.quantity[lot]
            change += _add(sketch, draft, lot, more) + _add(sketch, draft, twin, -more)
    return change


@inlined
def _resize(sketch: Sketch, draft: Draft, lot: int) -> float:
    """Make up a shortage or cut a surplus, as far as there is room; or just fit the slot."""
    about, periods = sketch.lots[lot], sketch.due.shape[1]
    period = periods - 1 if chance(draft) < 0.5 else min(about["period"] + below(draft, 3), periods - 1)
    amount = -_stock(sketch, draft, about["item"], period)
    if chance(draft) < 0.5:
        amount = min(amount, _fitting(sketch, draft, lot))
    return _add(sketch, draft, lot, amount)


@inlined
def _move_lot(sketch: Sketch, draft: Draft, lot: int, target: int) -> float:
    """Move some of a lot; where that overfills the other slot, perhaps move some of another product back."""
    choice, room = chance(draft), _fitting(sketch, draft, target)
    if choice < 0.35:
        amount = _ALL
    elif choice < 0.6:
        amount = _timely(sketch, draft, lot, target)
    elif choice < 0.75:
        amount = min(room, _timely(sketch, draft, lot, target))
    elif choice < 0.9:
        too_much = -_fitting(sketch, draft, lot)
        amount = too_much if too_much > 0 else room
    else:
        amount = sketch.due[sketch.lots[lot]["item"], sketch.lots[lot]["period"]]
    excess = (min(amount, draft.quantity[lot]) - room) * sketch.lots[target]["unit_hours"]
    back = _running_lot(sketch, draft, sketch.lots[target]["slot"]) if excess > 0 and chance(draft) < 0.7 else -1
    change = _transfer(sketch, draft, lot, target, amount)
    if back >= 0 and back != target and sketch.lots[back]["unit_hours"]:
        twin = sketch.lot_at[sketch.lots[lot]["slot"], sketch.lots[back]["item"]]
        amount = excess / sketch.lots[back]["unit_hours"] if chance(draft) < 0.5 else _ALL
        change += _transfer(sketch, draft, back, twin, amount)
    return change


@inlined
def move(sketch: Sketch, draft: Draft, lot: int, target: int) -> float:
    slot, other, choice = sketch.lots[lot]["slot"], sketch.lots[target]["slot"], chance(draft)
    if choice < 0.15 or draft.quantity[lot] == 0:
        return _resize(sketch, draft, lot)
    if slot == other:
        return 0.0
    if choice < 0.8:
        return _move_lot(sketch, draft, lot, target)
    if choice < 0.82:
        return _swap_slots(sketch, draft, slot, other)
    back = draft.order[other, below(draft, draft.blocks[other])] if draft.blocks[other] and choice < 0.9 else -1
    change = _move_groups(sketch, draft, slot, sketch.lots[lot]["group"], other, chance(draft) < 0.6)
    return change + (_move_groups(sketch, draft, other, back, slot, chance(draft) < 0.8) if back >= 0 else 0.0)


@inlined
def reorder(sketch: Sketch, draft: Draft, lot: int, target: int) -> None:
    """Move one group in a slot; or rotate it and its neighbour, so that a group runs on from one into the other."""
    slot, other, group = sketch.lots[lot]["slot"], sketch.lots[target]["slot"], sketch.lots[lot]["group"]
    if chance(draft) < 0.4:
        shift(draft, slot, below(draft, draft.blocks[slot]), below(draft, draft.blocks[slot]))
    elif abs(slot - other) == 1 and sketch.slots[slot]["line"] == sketch.slots[other]["line"]:
        _rotate(draft, min(slot, other), group, draft.blocks[min(slot, other)] - 1)
        _rotate(draft, max(slot, other), group, 0)
    else:
        _rotate(draft, slot, group, 0)


@kernel
def _rotate(draft: Draft, slot: int, group: int, position: int) -> None:
    """Bring a group to a position, if it runs in the slot. All changeovers but one stay as they are."""
    while draft.block_lots[slot, group] and draft.order[slot, position] != group:
        shift(draft, slot, 0, draft.blocks[slot] - 1)


@inlined
def choose(sketch: Sketch, draft: Draft) -> tuple[int, int]:
    """A lot, most often one that runs, and another of its item."""
    lot = below(draft, len(sketch.lots))
    for _ in range(20 if chance(draft) < 0.92 else 0):
        if draft.quantity[lot] > 0:
            break
        lot = below(draft, len(sketch.lots))
    item = sketch.items[sketch.lots[lot]["item"]]
    reach = _REACH if chance(draft) < 0.8 else len(sketch.lots)
    first, end = max(item["first_lot"], lot - reach), min(item["end_lot"], lot + reach + 1)
    return lot, first + below(draft, end - first)
