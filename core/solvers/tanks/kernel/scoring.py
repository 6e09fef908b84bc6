"""Kernels that rate a decoded plan."""

from core.solvers.compiled import kernel
from core.solvers.tanks.kernel.decoder import decode
from core.solvers.tanks.kernel.records import NEVER, NONE, PACKING, SLIVER, Board, Plan, Scope, Shop

# What the search sees besides the objective, in hours.
_PER_MEAN_END = 0.06
_PER_BATCH = 0.1
_PER_BREACH_HOUR = 10.0


@kernel
def rate(shop: Shop, plan: Plan, board: Board, scope: Scope) -> tuple[float, float]:
    """Decode a plan, and give (its objective, or NEVER if it breaks a rule; the guide that the search follows).

    The guide also sees the packers that do not end last, dislikes needless batches, and weighs broken rules.
    """
    policy = shop.policy[0]
    unplaced = decode(shop, plan, board, scope)
    if unplaced:
        return NEVER, NEVER * (1 + unplaced) * policy.hour_worth
    makespan = cost = breach = ends = 0.0
    packers = packs = 0
    for run in range(len(board.slots)):
        slot = board.slots[run]
        if slot.way != NONE:
            cost, breach, packs = cost + slot.cost, breach + slot.breach, packs + int(run % 3 == PACKING)
    for unit in range(len(shop.machines)):
        last = board.last_on[unit]
        if last != NONE:
            makespan = max(makespan, board.slots[last].end + shop.machines[unit].final_cleaning)
            if last % 3 == PACKING:
                ends, packers = ends + board.slots[last].end, packers + 1
            if policy.min_campaign > 0 or (policy.single and not shop.machines[unit].is_vessel):
                breach += _campaign_breach(shop, board, last)
    early = late = 0.0
    if policy.hard_dues or policy.per_hour_early > 0 or policy.per_hour_late > 0:
        early, late = _hours_off(shop, plan, board)
    breach += late if policy.hard_dues else 0.0
    objective = makespan * policy.per_hour + cost * policy.per_cost
    objective += early * policy.per_hour_early + late * policy.per_hour_late
    hours = _PER_BATCH * packs + (_PER_BREACH_HOUR * (breach + policy.batch_hours / 4) if breach > 0 else 0.0)
    spread = ends / max(packers, 1) * (_PER_MEAN_END * policy.per_hour + 1e-3 * policy.hour_worth)
    return NEVER if breach > 0 else objective, objective + spread + hours * policy.hour_worth


@kernel
def _campaign_breach(shop: Shop, board: Board, run: int) -> float:
    """Hours for the campaigns on a unit that are too short, or that come back; `run` is the unit's last."""
    policy = shop.policy[0]
    for product in range(len(shop.recipes)):
        board.marks[product] = 0
    breach, hours, packing = 0.0, 0.0, NONE
    while run != NONE:
        slot = board.slots[run]
        if policy.single and run % 3 == PACKING and slot.product != packing:
            breach += 4 * policy.batch_hours * board.marks[slot.product]
            board.marks[slot.product], packing = 1, slot.product
        hours += slot.end - slot.start
        run = slot.follows
        if run == NONE or shop.recipes[board.slots[run].product].family != shop.recipes[slot.product].family:
            breach += policy.min_campaign - hours if hours < policy.min_campaign - SLIVER else 0.0
            hours = 0.0
    return breach


@kernel
def _hours_off(shop: Shop, plan: Plan, board: Board) -> tuple[float, float]:
    """The hours by which orders are early and late. Each product's packs serve its orders as they end."""
    for unit in range(len(shop.machines)):
        board.queue_of[unit] = NONE
        run = NONE if shop.machines[unit].is_vessel else board.last_on[unit]
        while run != NONE:
            if run % 3 == PACKING:
                board.slots[run].next_in_queue, board.queue_of[unit] = board.queue_of[unit], run
            run = board.slots[run].follows
    for product in range(len(shop.recipes)):
        board.marks[product], board.amounts[product] = shop.recipes[product].first_due, 0.0
    early = late = 0.0
    run = _next_to_end(board)
    while run != NONE:
        product, end = board.slots[run].product, board.slots[run].end
        board.amounts[product] += plan.loads[run // 3].quantity
        while board.marks[product] < shop.recipes[product].beyond_dues:
            due = shop.dues[board.marks[product]]
            if board.amounts[product] < due.quantity * (1 - 1e-6) - 1e-3:
                break
            early += max(0.0, due.moment - end)
            late += end - due.moment if end > due.moment + SLIVER else 0.0
            board.marks[product] += 1
        run = _next_to_end(board)
    return early, late


@kernel
def _next_to_end(board: Board) -> int:
    packer, soonest = NONE, NEVER
    for unit in range(len(board.queue_of)):
        if board.queue_of[unit] != NONE and board.slots[board.queue_of[unit]].end < soonest:
            packer, soonest = unit, board.slots[board.queue_of[unit]].end
    if packer == NONE:
        return NONE
    run = board.queue_of[packer]
    board.queue_of[packer] = board.slots[run].next_in_queue
    return run
