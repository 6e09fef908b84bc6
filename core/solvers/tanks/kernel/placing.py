"""Kernels that put one fill or one pack behind what is already on its units."""

from core.solvers.compiled import inlined, kernel
from core.solvers.tanks.kernel.clock import (
    after_working,
    change_over,
    crew_free_from,
    fit_run,
    fit_stay,
    next_span,
    working_hours,
)
from core.solvers.tanks.kernel.records import (
    CLAIMS,
    CLEANINGS,
    HOLDING,
    NEVER,
    NONE,
    PACKING,
    SLIVER,
    STOPS,
    Board,
    Plan,
    Shop,
    Way,
)

PLACED, STUCK = -1, -2
"""What placing gives, unless it is the position in the order from which to try again."""
_RETRIES = 4
# Counted in hours of delay, when units are chosen and when rules are broken.
_GRAVE = 24.0


@inlined
def admits(way: Way, quantity: float) -> bool:
    return way.least - SLIVER <= quantity <= way.most + SLIVER


@inlined
def ways_of(shop: Shop, plan: Plan, run: int) -> tuple[int, int]:
    """The range of ways that a run may take."""
    if plan.choices[run].way != NONE:
        return plan.choices[run].way, plan.choices[run].way + 1
    index = 3 * plan.loads[run // 3].product + run % 3
    return shop.first_way[index], shop.first_way[index + 1]


@kernel
def best_fill(shop: Shop, plan: Plan, board: Board, fill: int) -> tuple[int, int, float, float, float]:
    """(The process line's way, the vessel's way, the start, the hours of changeover, hours of harm to pins).

    The ways are NONE if no vessel is empty.
    """
    load, choice, policy = plan.loads[fill // 3], plan.choices[fill], shop.policy[0]
    packer = shop.ways[plan.choices[fill + PACKING].way]
    packing, cost_hours = packer.hours + packer.hours_each * load.quantity, policy.per_cost / policy.hour_worth
    earliest = earliest_of(shop, plan, board, fill)
    pinned = min(choice.pinned_start, plan.choices[fill + HOLDING].pinned_start)
    last_pack = board.last_on[packer.unit]
    packs_from = max(board.slots[fill + PACKING].floor, 0.0 if last_pack == NONE else board.slots[last_pack].end)
    best, lowest = (NONE, NONE, NEVER, 0.0, 0.0), 4 * NEVER
    first_line, beyond_lines = ways_of(shop, plan, fill)
    first_vessel, beyond_vessels = ways_of(shop, plan, fill + HOLDING)
    for line in range(first_line, beyond_lines):
        way = shop.ways[line]
        if not admits(way, load.quantity):
            continue
        hours = way.hours + way.hours_each * load.quantity
        line_free, line_ready, _, line_cost, line_ban = change_over(shop, board, way.unit, load.product)
        line_claim, _ = next_span(shop.tracks[3 * way.unit + CLAIMS], shop.spans, line_free)
        line_cost += way.cost + way.cost_each * load.quantity
        for vessel in range(first_vessel, beyond_vessels):
            tank = shop.ways[vessel]
            free, ready, _, cost, ban = change_over(shop, board, tank.unit, load.product)
            if free >= NEVER or not admits(tank, load.quantity):
                continue
            # Of vessels that are equally good, the smallest is taken, which keeps the large ones for large batches.
            rating = tank.ageing - 1e-3 * load.quantity / tank.most
            start = max(earliest, line_ready, ready)
            if start + hours + rating >= lowest:
                continue
            stay = hours + tank.ageing + packing
            start = fit_stay(shop.tracks, shop.spans, tank, start, stay, board.slots[fill + HOLDING].floor)
            start, end = fit_run(shop.tracks, shop.spans, way, start, hours)
            claim, _ = next_span(shop.tracks[3 * tank.unit + CLAIMS], shop.spans, free)
            leaves = max(start + stay, packs_from + packing)
            in_the_way = (end > line_claim + SLIVER and abs(line_claim - choice.pinned_start) > SLIVER) or (
                leaves > claim + SLIVER and abs(claim - pinned) > SLIVER
            )
            harm = _GRAVE * (int(in_the_way) + int(ban) + int(line_ban))
            cost += line_cost + tank.cost + tank.cost_each * load.quantity
            rating += end + harm + cost * cost_hours
            if rating < lowest:
                best, lowest = (line, vessel, start, line_ready - line_free, harm), rating
    return best


@inlined
def earliest_of(shop: Shop, plan: Plan, board: Board, run: int) -> float:
    choice = plan.choices[run]
    if choice.pinned_start < NEVER:
        return choice.pinned_start
    held_from = plan.choices[run - run % 3 + HOLDING].pinned_start
    return max(shop.policy[0].now, choice.not_before, board.slots[run].floor, held_from if held_from < NEVER else 0.0)


@kernel
def place_fill(shop: Shop, plan: Plan, board: Board, fill: int) -> int:
    line, vessel, start, _, _ = best_fill(shop, plan, board, fill)
    if line == NONE or start >= NEVER or not _place_run(shop, plan, board, fill, line, start):
        return STUCK
    occupy(shop, plan, board, fill + HOLDING, vessel, board.slots[fill].start, NEVER)
    return PLACED


@kernel
def place_pack(shop: Shop, plan: Plan, board: Board, pack: int) -> int:
    fill, load = pack - PACKING, plan.loads[pack // 3]
    slot, stay, packer = board.slots[pack], board.slots[fill + HOLDING], plan.choices[pack].way
    if stay.way == NONE or not admits(shop.ways[packer], load.quantity):
        return STUCK
    tank = shop.ways[stay.way]
    filled = board.slots[fill].end if load.is_filled else load.filled_at
    filled, aged = (filled, filled + tank.ageing) if filled < NEVER else (0.0, 0.0)
    start = max(earliest_of(shop, plan, board, pack), aged)
    if not _place_run(shop, plan, board, pack, packer, start):
        return STUCK
    stay.end = slot.end

    can_refill = load.is_filled and plan.choices[fill].pinned_start >= NEVER and stay.retries < _RETRIES
    stale = slot.start - filled - tank.shelf_life
    barrier, _ = next_span(
        shop.tracks[3 * tank.unit + (CLEANINGS if tank.may_pause else STOPS)], shop.spans, stay.start
    )
    overstays = stay.end - barrier
    if can_refill and (stale > SLIVER or overstays > SLIVER):
        stay.retries += 1
        if stale > SLIVER:
            board.slots[fill].floor = board.slots[fill].start + stale
        else:
            stay.floor = stay.end
        return board.slots[fill].position
    # A vessel that pauses is not given up within a stop, so its packing ends just after that.
    closes, opens = next_span(shop.tracks[3 * tank.unit + STOPS], shop.spans, stay.end - 0.002)
    if tank.may_pause and closes < stay.end - SLIVER and overstays <= SLIVER:
        overstays = stay.end - closes
        if plan.choices[pack].pinned_start >= NEVER and stay.retries < _RETRIES and opens < NEVER:
            stay.retries += 1
            slot.floor = slot.start + opens + 0.01 - stay.end
            return slot.position
    slot.breach += (stale if stale > SLIVER else 0.0) + (min(overstays, _GRAVE) if overstays > SLIVER else 0.0)
    return _close_gap(shop, plan, board, pack) if shop.policy[0].unbroken else PLACED


@kernel
def _close_gap(shop: Shop, plan: Plan, board: Board, pack: int) -> int:
    """Where a packer would wait within an unbroken campaign, start the campaign that much later."""
    slots, slot = board.slots, board.slots[pack]
    first = slot.follows
    if first == NONE or first % 3 != PACKING or slots[first].product != slot.product:
        return PLACED
    stops = shop.tracks[3 * shop.ways[slot.way].unit + STOPS]
    idle = working_hours(stops, shop.spans, slots[first].end, slot.start)
    if idle <= 10 * SLIVER:
        return PLACED
    while plan.choices[first].pinned_start >= NEVER:
        before = slots[first].follows
        if before != NONE and before % 3 == PACKING and slots[before].product == slot.product:
            first = before
        elif slot.retries < 2:
            slot.retries += 1
            slots[first].floor = after_working(stops, shop.spans, slots[first].start, idle)
            return slots[first].position
        else:
            break
    slot.breach += idle
    return PLACED


@kernel
def _place_run(shop: Shop, plan: Plan, board: Board, run: int, way: int, start: float) -> bool:
    """Put a fill or a pack at the first moment that its unit and its crew allow, if there is one."""
    load, route = plan.loads[run // 3], shop.ways[way]
    hours = route.hours + route.hours_each * load.quantity
    _, ready, _, _, _ = change_over(shop, board, route.unit, load.product)
    start, end = fit_run(shop.tracks, shop.spans, route, max(start, ready), hours)
    while len(shop.first_level) > 1 and start < NEVER and not plan.choices[run].crew_is_booked:
        later = crew_free_from(shop, board, load.product, start, end)
        if later == start:
            break
        start, end = fit_run(shop.tracks, shop.spans, route, later, hours)
    if start >= NEVER:
        return False
    occupy(shop, plan, board, run, way, start, end)
    return True


@kernel
def occupy(shop: Shop, plan: Plan, board: Board, run: int, way: int, start: float, end: float) -> None:
    """Enter a run on its unit. One that is too late for its pin is put there all the same, so that the breach does
    not spread to all that follows."""
    load, slot, route, pinned = plan.loads[run // 3], board.slots[run], shop.ways[way], plan.choices[run].pinned_start
    _, ready, cleaned, cost, banned = change_over(shop, board, route.unit, load.product)
    late = (ready if run % 3 == HOLDING else start) - pinned
    slot.breach = late if late > 50 * SLIVER else 0.0
    if pinned < NEVER:
        start, end = pinned, end if run % 3 == HOLDING else end - late
    slot.cost = route.cost + route.cost_each * load.quantity
    if start < cleaned - SLIVER:
        slot.cost += cost
        slot.breach += _GRAVE if banned else 0.0
    slot.way, slot.product, slot.start, slot.end = way, load.product, start, end
    slot.idle, slot.takes_crew = start - ready, not plan.choices[run].crew_is_booked
    slot.follows = board.last_on[route.unit]
    board.last_on[route.unit] = run
