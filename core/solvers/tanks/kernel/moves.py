"""Kernels that change a plan at random. Each gives the part of the order to dispatch afresh, which may be empty."""

from core.solvers.compiled import kernel
from core.solvers.tanks.kernel.clock import next_span
from core.solvers.tanks.kernel.decoder import packer_of
from core.solvers.tanks.kernel.records import (
    CLEANINGS,
    HOLDING,
    NEVER,
    NONE,
    PACKING,
    SLIVER,
    Board,
    Load,
    Plan,
    Shop,
    Walk,
)

UNCHANGED = (NONE, NONE)
_PRIME = 2**31 - 1


@kernel
def chance(walk: Walk) -> float:
    """Park and Miller's generator: its numbers stay small enough to be the same in Python and compiled."""
    walk.dice = walk.dice * 48271 % _PRIME
    return walk.dice / _PRIME


@kernel
def _pick(walk: Walk, count: int) -> int:
    return int(chance(walk) * count)


@kernel
def move(shop: Shop, plan: Plan, board: Board, walk: Walk) -> tuple[int, int]:
    at = _trouble_spot(shop, plan, board, walk) if chance(walk) < 0.6 else _pick(walk, len(plan.order))
    lot = plan.order[at] // 3
    if plan.loads[lot].quantity == 0:
        return UNCHANGED
    roll = chance(walk) * (0.45 if walk.sketching and chance(walk) < 0.3 else 1.0)
    if roll < 0.22:
        return _move_campaign(shop, plan, board, walk, at)
    if roll < 0.28:
        return _restyle(shop, plan, walk, at)
    if roll < 0.3 and shop.policy[0].min_campaign > 0:
        return _change_surplus(shop, plan, walk, lot)
    if roll < 0.34:
        return _pour(shop, plan, board, walk, at)
    if roll < 0.39:
        return _change_unit(shop, plan, walk, lot)
    if roll < 0.45:
        return _hold_back(shop, plan, board, walk, lot)
    reach = 2 + _pick(walk, 6 if chance(walk) < 0.7 else 24)
    target = min(max(at + (reach if chance(walk) < 0.5 else -reach), 0), len(plan.order))
    _unmark(board)
    if roll < 0.5:
        board.marks[at] = 1
    else:
        _mark_lots(shop, plan, board, at, 1 if roll < 0.85 else 2 + _pick(walk, 3), False)
    _gather(plan, board, target)
    return 0, 0


@kernel
def _trouble_spot(shop: Shop, plan: Plan, board: Board, walk: Walk) -> int:
    """A position shortly before a run that breaks a rule, or for which a packer waits."""
    at, total, hours = _pick(walk, len(plan.order)), 0.0, shop.policy[0].batch_hours
    for run in range(len(board.accepted)):
        slot = board.accepted[run]
        weight = (10 * hours if slot.breach > 0 else 0.0) + (min(slot.idle, hours) if run % 3 == PACKING else 0.0)
        if slot.way != NONE and weight > SLIVER:
            total += weight
            if chance(walk) * total < weight:
                at = board.accepted[run - int(run % 3 == HOLDING)].position
    return max(0, at - int(chance(walk) * chance(walk) * 2 * len(shop.machines)))


@kernel
def _move_campaign(shop: Shop, plan: Plan, board: Board, walk: Walk, at: int) -> tuple[int, int]:
    """Pack some batches, a campaign or a few campaigns at another time, and perhaps on another packer."""
    run, size = plan.order[at], len(plan.order)
    product, packer, roll = plan.loads[run // 3].product, packer_of(shop, plan, run), chance(walk)
    first_way, beyond_ways = shop.first_way[3 * product + PACKING], shop.first_way[3 * product + PACKING + 1]
    way = first_way + _pick(walk, beyond_ways - first_way)
    emigrates = shop.ways[way].unit != packer and chance(walk) < 0.6
    _unmark(board)
    if roll < 0.3:
        _mark_lots(shop, plan, board, at, 1 if roll < 0.15 else size, True)
    elif roll < 0.85 or emigrates:
        _mark_lots(shop, plan, board, _campaign_start(shop, plan, at, packer), size, True)
    else:
        ends = _campaign_start(shop, plan, min(size, at + _pick(walk, size // 2 + 1)), packer)
        for position in range(_campaign_start(shop, plan, at, packer), ends):
            board.marks[position] = int(packer_of(shop, plan, plan.order[position]) == packer)
    target = _pick(walk, size + 1) if chance(walk) < 0.6 else min(max(at + _pick(walk, 81) - 40, 0), size)
    if emigrates:
        packer = shop.ways[way].unit
        for position in range(size):
            choice = plan.choices[plan.order[position] // 3 * 3 + PACKING]
            if board.marks[position] and not choice.way_is_pinned:
                choice.way = way
    if shop.policy[0].single or chance(walk) < 0.7:
        target = _campaign_start(shop, plan, target, packer)
    first, beyond = _gather(plan, board, target)
    return first, (size if emigrates or chance(walk) < 0.5 else beyond)


@kernel
def _campaign_start(shop: Shop, plan: Plan, at: int, packer: int) -> int:
    """The first position of the packer's campaign that is under way at a position, or that follows it."""
    while at < len(plan.order) and not _is_for(shop, plan, at, packer):
        at += 1
    if at == len(plan.order):
        return at
    product = plan.loads[plan.order[at] // 3].product
    for position in range(at - 1, -1, -1):
        if _is_for(shop, plan, position, packer):
            if plan.loads[plan.order[position] // 3].product != product:
                break
            at = position
    return at


@kernel
def _is_for(shop: Shop, plan: Plan, position: int, packer: int) -> bool:
    run = plan.order[position]
    return plan.loads[run // 3].quantity > 0 and packer_of(shop, plan, run) == packer


@kernel
def _unmark(board: Board) -> None:
    for position in range(len(board.marks)):
        board.marks[position] = 0


@kernel
def _mark_lots(shop: Shop, plan: Plan, board: Board, at: int, count: int, one_product: bool) -> None:
    """Mark the fills and packs of up to `count` lots that follow each other on a packer."""
    packer, product = packer_of(shop, plan, plan.order[at]), plan.loads[plan.order[at] // 3].product
    for lot in range(len(plan.loads)):
        board.slots[3 * lot].is_picked = False
    for position in range(at, len(plan.order)):
        lot = plan.order[position] // 3
        if _is_for(shop, plan, position, packer) and not board.slots[3 * lot].is_picked:
            if count == 0 or (one_product and plan.loads[lot].product != product):
                break
            board.slots[3 * lot].is_picked, count = True, count - 1
    for position in range(len(plan.order)):
        board.marks[position] = int(board.slots[plan.order[position] // 3 * 3].is_picked)


@kernel
def _gather(plan: Plan, board: Board, target: int) -> tuple[int, int]:
    """Move the marked runs to just before a position, and give the part of the order that this touches."""
    order, marks = plan.order, board.marks
    first = beyond = target
    taken = 0
    for position in range(len(order)):
        if marks[position]:
            first, beyond = min(first, position), max(beyond, position + 1)
            board.slots[taken].next_in_queue, taken = order[position], taken + 1
    low, high = first, beyond
    for position in range(first, target):
        if not marks[position]:
            order[low], low = order[position], low + 1
    for position in range(beyond - 1, target - 1, -1):
        if not marks[position]:
            high -= 1
            order[high] = order[position]
    for index in range(taken):
        order[low + index] = board.slots[index].next_in_queue
    return first, beyond


@kernel
def _restyle(shop: Shop, plan: Plan, walk: Walk, at: int) -> tuple[int, int]:
    style, roll = plan.style[0], chance(walk)
    if roll < 0.35:
        style.urgency = chance(walk)
    elif roll < 0.7:
        style.loyalty = 12 * chance(walk) * chance(walk) * chance(walk)
    else:
        style.favourite = packer_of(shop, plan, plan.order[at])
        style.favour = shop.policy[0].batch_hours * chance(walk)
    return at, min(len(plan.order), at + 4 + _pick(walk, 80))


@kernel
def _change_unit(shop: Shop, plan: Plan, walk: Walk, lot: int) -> tuple[int, int]:
    """Insist on a process line or a vessel, or leave it to the decoder again."""
    step = _pick(walk, 2)
    choice, index = plan.choices[3 * lot + step], 3 * plan.loads[lot].product + step
    first, count = shop.first_way[index], shop.first_way[index + 1] - shop.first_way[index]
    if choice.way_is_pinned or count < 2:
        return UNCHANGED
    choice.way = first + _pick(walk, count) if choice.way == NONE or chance(walk) < 0.3 else NONE
    return 0, 0


@kernel
def _pour(shop: Shop, plan: Plan, board: Board, walk: Walk, at: int) -> tuple[int, int]:
    """Shift quantity from a batch to another of its product, which may empty the one or bring in a spare."""
    lot = low = high = plan.order[at] // 3
    source = plan.loads[lot]
    while low > 0 and plan.loads[low - 1].product == source.product:
        low -= 1
    while high < len(plan.loads) and plan.loads[high].product == source.product:
        high += 1
    other, tries = low + _pick(walk, high - low), _pick(walk, 2) * (high - low)
    vessels = shop.first_way[3 * source.product + HOLDING]
    vessel = shop.ways[vessels + _pick(walk, shop.first_way[3 * source.product + PACKING] - vessels)]
    while plan.loads[other].quantity >= vessel.most and tries > 0:
        other, tries = low + (other + 1 - low) % (high - low), tries - 1
    sink, grain = plan.loads[other], shop.recipes[source.product].grain
    amount = min(source.quantity, vessel.most - sink.quantity)
    if chance(walk) < 0.6:
        amount = min(amount, grain * (1 + _pick(walk, int(source.quantity / grain) + 1)))
    left = source.quantity - amount
    if other == lot or source.size_is_fixed or sink.size_is_fixed or amount <= SLIVER:
        return UNCHANGED
    if not _may_be_left(source, left, grain):
        return UNCHANGED
    if sink.quantity == 0:
        plan.choices[3 * other + PACKING].way = plan.choices[3 * lot + PACKING].way
        for position in range(len(plan.order)):
            board.marks[position] = int(plan.order[position] // 3 == other)
        _gather(plan, board, at if plan.order[at] % 3 != PACKING else at + 1)
    source.quantity, sink.quantity = left if left > SLIVER else 0.0, sink.quantity + amount
    return 0, 0


@kernel
def _change_surplus(shop: Shop, plan: Plan, walk: Walk, lot: int) -> tuple[int, int]:
    """Make less of what only fills a minimum campaign or, while a rule is broken, more."""
    load = plan.loads[lot]
    recipe = shop.recipes[load.product]
    amount, surplus = recipe.grain * (1 + _pick(walk, int(load.quantity / recipe.grain) + 1)), -recipe.ordered
    for other in range(len(plan.loads)):
        surplus += plan.loads[other].quantity if plan.loads[other].product == load.product else 0.0
    adds = walk.objective >= NEVER and chance(walk) < 0.5
    left = load.quantity + (amount if adds else -min(amount, surplus, load.quantity))
    if load.size_is_fixed or abs(left - load.quantity) <= SLIVER or not _may_be_left(load, left, recipe.grain):
        return UNCHANGED
    load.quantity = left if left > SLIVER else 0.0
    return 0, 0


@kernel
def _may_be_left(load: Load, quantity: float, grain: float) -> bool:
    """No batch is left with a crumb, and no pinned one with nothing."""
    return quantity >= grain or (quantity <= SLIVER and not load.is_pinned)


@kernel
def _hold_back(shop: Shop, plan: Plan, board: Board, walk: Walk, lot: int) -> tuple[int, int]:
    """Let a run wait on purpose: to end at a due date, for a cleaning that saves a changeover, or a little longer."""
    policy, load, roll = shop.policy[0], plan.loads[lot], chance(walk)
    if not policy.waiting_pays:
        return UNCHANGED
    run = 3 * lot + (PACKING if policy.per_hour_early > 0 else _pick(walk, 2) * PACKING)
    choice, recipe, slot = plan.choices[run], shop.recipes[load.product], board.accepted[run]
    packer = shop.ways[plan.choices[3 * lot + PACKING].way]
    if roll < 0.2 or slot.way == NONE:
        choice.not_before = 0.0
    elif policy.per_hour_early == 0:
        _, cleaned = next_span(shop.tracks[3 * shop.ways[slot.way].unit + CLEANINGS], shop.spans, slot.start)
        choice.not_before = cleaned if cleaned < NEVER else 0.0
    elif roll < 0.6 and recipe.beyond_dues > recipe.first_due:
        due = shop.dues[recipe.first_due + _pick(walk, recipe.beyond_dues - recipe.first_due)]
        choice.not_before = due.moment - packer.hours - packer.hours_each * load.quantity
    else:
        choice.not_before = slot.start + (2 * chance(walk) - 1) * chance(walk) * chance(walk) * 4 * policy.batch_hours
    return 0, 0
