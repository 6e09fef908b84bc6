"""Where a quantity comes from: stock, what earlier batches have left, or a new batch, and how large that is."""

from math import ceil, floor

from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.links import feeds_any, fits, must_leave
from core.solvers.engine.kernel.trail import DRAWN, LEFT, change
from core.solvers.tolerances import DUST, SLACK

OWN_FRESH, ALL_FRESH = 1, 2


def in_stock(instance: Instance, state: SearchState, product: int, with_deliveries: bool) -> float:
    recipe = instance.recipes[product]
    total = instance.arrivals[recipe.end_arrival - 1].amount if with_deliveries else recipe.opening_stock
    return max(0.0, total - state.stores[product].drawn)


def draw_stock(instance: Instance, state: SearchState, product: int, quantity: float) -> float:
    """Take a quantity out of stock, after all that has been taken so far. Gives the time from which it is there."""
    if quantity <= 0:
        return -NEVER
    change(state, DRAWN, product, state.stores[product].drawn + quantity)
    recipe, drawn = instance.recipes[product], state.stores[product].drawn
    arrival = recipe.first_arrival + 0
    while arrival < recipe.end_arrival - 1 and instance.arrivals[arrival].amount < drawn - DUST:
        arrival += 1
    return instance.arrivals[arrival].time


def supply(state: SearchState, source: int, most: float, taker: int, demand: int) -> float:
    """Let a batch supply another, or an order, with what it has left up to `most`. Gives the quantity."""
    tally, left = state.front.tally[0], state.batches[source].left
    entry = state.supplies[tally.supplies]
    entry.source, entry.taker, entry.demand, entry.quantity = source, taker, demand, min(most, left)
    tally.supplies += 1
    change(state, LEFT, source, left - entry.quantity)
    return entry.quantity


def next_source(
    instance: Instance, state: SearchState, product: int, row: int, after: int, release: float, is_fresh: bool
) -> int:
    """The oldest batch later than `after` that can supply an input's `row` or, if that is NONE, an order; or NONE."""
    forming, found, index = state.forming[0], NONE, state.stores[product].newest + 0
    while index > after:
        batch = state.batches[index]
        is_own = batch.turn >= forming.first_turn and not batch.given
        if batch.left > DUST and (is_own or not is_fresh):
            usable = (
                _starts(instance, state, index) >= release - SLACK
                if row == NONE
                else _can_feed(instance, state, index, row)
            )
            found = index if usable else found
        index = batch.older + 0
    if found != NONE and row != NONE and (state.batches[found].given or state.batches[found].turn < forming.first_turn):
        forming.borrowed = True
    return found


def _is_placed(state: SearchState, index: int) -> bool:
    return state.batches[index].turn != NONE and state.batches[index].turn < state.forming[0].first_turn


def _starts(instance: Instance, state: SearchState, index: int) -> float:
    """No earlier than when a batch starts; for one that was under way at the start, infinity."""
    batch = state.batches[index]
    if not _is_placed(state, index) or batch.release == NEVER:
        return max(batch.release, instance.terms[0].opens) if not batch.given else batch.release
    first = batch.first_task + 0
    while not instance.tasks[first].ends_step:
        first += 1
    return state.runs[first].step_start


def _can_feed(instance: Instance, state: SearchState, index: int, input_index: int) -> bool:
    """Whether a batch has a pipe to the step that takes it and, as far as its times are known, lasts until then."""
    row, last = instance.inputs[input_index], state.batches[index].end_task - 1
    task, run, batch = instance.tasks[last], state.runs[last], state.batches[index]
    if batch.left < row.crumb - DUST and instance.recipes[row.product].held and not batch.given:
        return False
    if not _is_placed(state, index) and not task.booked:
        piped = not instance.terms[0].has_pipes
        for number in range(task.first_mode, task.first_mode if piped else task.end_mode):
            is_fit = fits(instance, number, task.quantity, task.is_part)
            piped = piped or (
                is_fit and feeds_any(instance, state, instance.modes[number].unit, row.first_mode, row.end_mode)
            )
        return piped
    if not feeds_any(instance, state, run.unit, row.first_mode, row.end_mode):
        return False
    starts = row.pinned_start
    for number in range(row.first_mode, row.end_mode if starts == NEVER else row.first_mode):
        starts = min(
            starts, max(instance.terms[0].opens, state.runs[state.front.last[instance.modes[number].unit]].leaves)
        )
    if starts > run.step_end + run.max_wait + SLACK or row.pinned_start < run.step_end + run.min_wait - 2 * SLACK:
        return False
    mode = instance.modes[run.mode]
    if not mode.holds:
        return True
    limit = min(must_leave(instance, state, last), run.step_end + mode.max_hold)
    return limit > max(starts, run.step_end + run.min_wait) and limit > run.leaves


def wanted_by_group(instance: Instance, state: SearchState, ingredient: int) -> float:
    """How much of an ingredient the rest of the group needs, once its orders have had what is there."""
    forming, count = state.forming[0], 0
    for at in range(forming.at, forming.end):
        demand = instance.demands[state.plan.items[at]]
        if demand.batch == NONE and not state.plan.choices[demand.first_choice].left_out:
            count = _want(state, count, demand.product, forming.need if at == forming.at else demand.quantity)
    own, turn = instance.demands[state.plan.items[forming.at]].product, 0
    while turn < count and state.listed[turn] < ingredient:
        product = state.listed[turn]
        recipe, net = instance.recipes[product], state.stores[product].wanted
        net -= 0.0 if product == own else _at_hand(instance, state, product)
        if net > DUST and recipe.first_size < recipe.end_size:
            net = max(net, _size_up(instance, product, recipe.first_size, recipe.end_size, net))
            for index in range(recipe.first_input, recipe.end_input):
                count = _want(state, count, instance.inputs[index].product, net * instance.inputs[index].amount)
        turn += 1
    return state.stores[ingredient].wanted if turn < count and state.listed[turn] == ingredient else 0.0


def _want(state: SearchState, count: int, product: int, quantity: float) -> int:
    """Add to what is wanted of a product, which is listed before its ingredients. Gives the length of the list."""
    at = count
    while at > 0 and state.listed[at - 1] > product:
        at -= 1
    if at > 0 and state.listed[at - 1] == product:
        state.stores[product].wanted += quantity
        return count
    for later in range(count, at, -1):
        state.listed[later] = state.listed[later - 1]
    state.listed[at], state.stores[product].wanted = product, quantity
    return count + 1


def _at_hand(instance: Instance, state: SearchState, product: int) -> float:
    found, index = in_stock(instance, state, product, False), state.stores[product].newest + 0
    while index != NONE:
        if not _is_placed(state, index) or not instance.recipes[product].held:
            found += state.batches[index].left
        index = state.batches[index].older + 0
    return found


def size_for(
    instance: Instance, product: int, first: int, end: int, wanted: float, pieces: int, piece: float
) -> tuple[float, float]:
    """The size of the next batch toward a quantity, and of the equal pieces if it is made in such."""
    least, most = instance.sizes[first].start, instance.sizes[end - 1].end
    if pieces and not piece:
        piece = wanted / (max(1, ceil(wanted / most - 1e-9)) + pieces - 1)
        grain = instance.recipes[product].grain
        piece = min(most, grain * ceil(piece / grain - 1e-9)) if grain else piece
    size = min(wanted, piece if pieces else most)
    if DUST < wanted - size < least:
        size = wanted if wanted <= most else wanted - least
    return _size_up(instance, product, first, end, size), piece


def _size_up(instance: Instance, product: int, first: int, end: int, quantity: float) -> float:
    """The smallest size that is no less than a quantity or, if there is none, the largest."""
    multiple = instance.recipes[product].multiple
    if multiple:
        quantity = multiple * max(1, ceil(quantity / multiple - 1e-9))
    for index in range(first, end):
        if quantity <= instance.sizes[index].end + 1e-7:
            return max(quantity, instance.sizes[index].start)
    return instance.sizes[end - 1].end


def size_down(instance: Instance, product: int, quantity: float) -> float:
    """The largest size that is no more than a quantity, or 0."""
    recipe = instance.recipes[product]
    if recipe.grain:
        quantity = recipe.grain * floor(quantity / recipe.grain + 1e-9)
    for index in range(recipe.end_size - 1, recipe.first_size - 1, -1):
        if quantity >= instance.sizes[index].start:
            return min(quantity, instance.sizes[index].end)
    return 0.0
