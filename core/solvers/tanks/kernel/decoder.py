"""Kernels that turn a plan into a timetable, placing its fills and packs one by one, each as early as it can be.

A pack may show that an earlier run must wait: a fill, for shelf life, or the first pack of an unbroken campaign.
The decoder then takes back the runs from there on and tries again.
"""

from core.solvers.compiled import inlined, kernel
from core.solvers.tanks.kernel.clock import next_span
from core.solvers.tanks.kernel.placing import PLACED, STUCK, best_fill, occupy, place_fill, place_pack
from core.solvers.tanks.kernel.records import (
    CLAIMS,
    FILLING,
    HOLDING,
    NEVER,
    NONE,
    PACKING,
    SLIVER,
    Board,
    Plan,
    Scope,
    Shop,
    Slot,
)


@kernel
def decode(shop: Shop, plan: Plan, board: Board, scope: Scope) -> int:
    """Fill in the board, and say how many of the fills and packs are left without a place."""
    position, stuck_at = _resume(shop, plan, board, scope.same_until), len(plan.order)
    for index in range(scope.beyond - 1, scope.first - 1, -1):
        run = plan.order[index]
        board.slots[run].next_in_queue = board.queue_of[packer_of(shop, plan, run)]
        board.queue_of[packer_of(shop, plan, run)] = run
    streak, delay = 0, 0.0
    while position < len(plan.order):
        if scope.first <= position < scope.beyond:
            plan.order[position] = _dispatch(shop, plan, board)
        run = plan.order[position]
        slot = board.slots[run]
        slot.position, outcome = position, PLACED
        if position < stuck_at and _is_real(plan, run):
            outcome = place_pack(shop, plan, board, run) if run % 3 == PACKING else place_fill(shop, plan, board, run)
            behind = slot.end - board.accepted[run].end
            streak = streak + 1 if position >= scope.same_from and behind > -SLIVER else 0
            delay = max(delay, behind) if streak > len(shop.machines) else 0.0
        if outcome == STUCK:
            stuck_at = position
        elif outcome != PLACED:
            slot.reaches = min(slot.reaches, outcome)
            _go_back(shop, plan, board, scope, position, outcome)
            position = outcome - 1
        elif streak > 2 * len(shop.machines) and delay > scope.tolerated:
            return len(plan.order)
        position += 1
    return len(plan.order) - stuck_at


@inlined
def packer_of(shop: Shop, plan: Plan, run: int) -> int:
    return shop.ways[plan.choices[run - run % 3 + PACKING].way].unit


@inlined
def _is_real(plan: Plan, run: int) -> bool:
    """Spares have no runs, and contents no fill."""
    load = plan.loads[run // 3]
    return load.quantity > 0 and (load.is_filled or run % 3 == PACKING)


@kernel
def _resume(shop: Shop, plan: Plan, board: Board, position: int) -> int:
    """Take over the accepted slots before a position, but for those that later runs have moved. Gives their end."""
    for later in range(len(plan.order) - 1, -1, -1):
        if later >= position:
            position = min(position, board.accepted[plan.order[later]].reaches)
    position = max(position, 0)
    for unit in range(len(shop.machines)):
        board.last_on[unit] = board.queue_of[unit] = NONE
    for run in range(len(board.slots)):
        slot, pinned = board.slots[run], plan.choices[run].pinned_start
        slot.way, slot.floor, slot.retries, slot.reaches = NONE, pinned if pinned < NEVER else 0.0, 0, len(plan.order)
        if run % 3 == HOLDING and not plan.loads[run // 3].is_filled:
            occupy(shop, plan, board, run, plan.choices[run].way, pinned, NEVER)
    for earlier in range(position):
        run = plan.order[earlier]
        for kept in range(run, run + _runs_in(plan, run)):
            copy_slot(board.accepted[kept], board.slots[kept])
            board.last_on[shop.ways[board.slots[kept].way].unit] = kept
        if _is_real(plan, run):
            board.slots[run - run % 3 + HOLDING].end = board.slots[run].end if run % 3 == PACKING else NEVER
    return position


@inlined
def _runs_in(plan: Plan, run: int) -> int:
    """A fill brings its vessel's run with it."""
    return _is_real(plan, run) * (2 if run % 3 == FILLING else 1)


@kernel
def copy_slot(source: Slot, target: Slot) -> None:
    target.way, target.product, target.start, target.end = source.way, source.product, source.start, source.end
    target.follows, target.position, target.reaches = source.follows, source.position, source.reaches
    target.cost, target.breach, target.takes_crew = source.cost, source.breach, source.takes_crew
    target.floor, target.retries, target.idle = source.floor, source.retries, source.idle


@kernel
def _go_back(shop: Shop, plan: Plan, board: Board, scope: Scope, last: int, first: int) -> None:
    for position in range(last, first - 1, -1):
        run = plan.order[position]
        if scope.first <= position < scope.beyond:
            board.queue_of[packer_of(shop, plan, run)] = run
        for taken in range(run, run + _runs_in(plan, run)):
            slot = board.slots[taken]
            board.last_on[shop.ways[slot.way].unit] = slot.follows
            slot.way = NONE
        if run % 3 == PACKING:
            board.slots[run - PACKING + HOLDING].end = NEVER


@kernel
def _dispatch(shop: Shop, plan: Plan, board: Board) -> int:
    """Take the most pressing run from the heads of the packers' queues."""
    chosen, lowest = NONE, 8 * NEVER
    for packer in range(len(shop.machines)):
        run = board.queue_of[packer]
        if run != NONE:
            is_fill = run % 3 == FILLING and _is_real(plan, run)
            priority = _priority(shop, plan, board, run, packer) if is_fill else -NEVER
            if priority < lowest:
                chosen, lowest = packer, priority
            if not is_fill:
                break
    run = board.queue_of[chosen]
    board.queue_of[chosen] = board.slots[run].next_in_queue
    return run


@kernel
def _priority(shop: Shop, plan: Plan, board: Board, fill: int, packer: int) -> float:
    line, vessel, start, changeover, harm = best_fill(shop, plan, board, fill)
    if line == NONE:
        return NEVER
    if plan.choices[fill].pinned_start < NEVER:
        return plan.choices[fill].pinned_start
    style, way, last = plan.style[0], shop.ways[line], board.last_on[packer]
    runs_dry = shop.machines[packer].available_from if last == NONE else board.slots[last].end
    claim, _ = next_span(shop.tracks[3 * packer + CLAIMS], shop.spans, runs_dry)
    if abs(claim - plan.choices[fill + PACKING].pinned_start) <= SLIVER and claim < NEVER:
        runs_dry = claim
    needed = runs_dry - shop.ways[vessel].ageing - way.hours - way.hours_each * plan.loads[fill // 3].quantity
    favour = style.favour if packer == style.favourite else 0.0
    return start + style.urgency * (needed - start) + style.loyalty * changeover + harm - favour
