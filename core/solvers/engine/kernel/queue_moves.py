"""Random changes to the queues of `dispatching`, to the turns that they take, and to the sizes of their lots.

Where orders are pooled, only the sum of a product's lots is given. Each move gives the last position that it touched,
or NONE if it found nothing to do.
"""

from math import floor, log10
from random import random

from core.solvers.annealing import below
from core.solvers.engine.kernel.dispatching import dispatch, joins, last_mode, last_unit, queue_up
from core.solvers.engine.kernel.editing import choice_at, mode_on, rotate
from core.solvers.engine.kernel.forming import group_end
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, Memory, SearchState
from core.solvers.engine.kernel.pegging import size_down
from core.solvers.engine.kernel.scoring import place
from core.solvers.engine.kernel.trail import rewind
from core.solvers.tolerances import DUST

_POUR_SHARE = 0.2


def requeue(instance: Instance, state: SearchState, memory: Memory, cursor: int) -> int:
    """Where the list is one group, the cursor stays at its start, and so a move picks its own place."""
    params = state.params[0]
    first = cursor + below(params.length - cursor) if params.one_group else cursor
    touched = _pour(instance, state, first) if random() < _POUR_SHARE else NONE
    if touched != NONE:
        return _end_of_group(instance, state, touched)
    if random() >= params.dispatch_share:
        return _end_of_group(instance, state, _change_turns(instance, state, first))
    end = params.length + 0
    if random() >= params.stretch_share:
        end = min(end, first + 2 + int(4 * params.reach * random() ** 2))
    while end < params.length and joins(instance, state, state.plan.items[end]):
        end += 1
    queue_up(instance, state, memory, first, end)
    if random() < 0.25:
        _change_rule(instance, state, memory.rules[0], state.plan.items[first + below(end - first)])
    elif not _change_queues(instance, state, memory, state.plan.items[first + below(min(4, end - first))], end - first):
        return NONE
    one_group, params.one_group = params.one_group, False
    place(instance, state, cursor, first)
    dispatch(instance, state, memory, first, end)
    params.one_group, params.placed = one_group, cursor if one_group else end
    if one_group:
        rewind(state, memory.saved)
    return end - 1


def _end_of_group(instance: Instance, state: SearchState, position: int) -> int:
    return NONE if position == NONE else group_end(instance, state, position) - 1


def _change_turns(instance: Instance, state: SearchState, first: int) -> int:
    """The next few items of another queue, or of all the others, go first."""
    items, own = state.plan.items, last_unit(instance, state, state.plan.items[first])
    wanted, only, touched = 1 + int(4 * random() ** 3), NONE, NONE
    of_one = random() < 0.5
    for at in range(first + 1, min(state.params[0].length, first + state.params[0].reach)):
        unit = last_unit(instance, state, items[at])
        if wanted and unit != own and only in (NONE, unit) and not joins(instance, state, items[at]):
            rotate(items, first, at, at + 1)
            first, wanted, touched, only = first + 1, wanted - 1, at, unit if of_one else NONE
    return touched


def _change_rule(instance: Instance, state: SearchState, rule: Array, item: int) -> None:
    draw = random()
    if draw < 0.35:
        rule.urgency = random()
    elif draw < 0.7:
        rule.loyalty = 12 * random() * random() * random()
    else:
        rule.favourite, rule.favour = last_unit(instance, state, item), instance.terms[0].ban * random() / 2


def _change_queues(instance: Instance, state: SearchState, memory: Memory, item: int, count: int) -> bool:
    """Change the sequence near the head of an item's queue, or leave a stretch out, or give one to another unit."""
    unit, waiting, draw = last_unit(instance, state, item), memory.waiting, random()
    queue, whole = memory.queues[unit], instance.modes[last_mode(instance, state, item)].block > 0 or random() < 0.6
    if queue.first == queue.end or unit == state.params[0].kept_queue:
        return False
    head, last = queue.first + 0, state.runs[state.front.last[unit]]
    if whole and last.mode != NONE and last.kind == instance.modes[last_mode(instance, state, waiting[head])].kind:
        head = _campaign_end(instance, waiting, head, queue.end)
    if draw < 0.15:
        return _change_queue(instance, state, memory, below(count), whole)
    if head == queue.end:
        return False
    if draw < 0.3 and instance.terms[0].left_out < NEVER:
        left_out = not state.plan.choices[instance.demands[waiting[head]].first_choice].left_out
        for at in range(head, _stretch_end(instance, waiting, head, queue.end, random() < 0.5)):
            demand = instance.demands[waiting[at]]
            state.plan.choices[demand.first_choice].left_out = left_out and demand.batch == NONE
        return True
    middle = _stretch_end(instance, waiting, head, queue.end, whole)
    if middle == queue.end:
        return False
    anywhere = middle + below(queue.end - middle)
    if draw < 0.6:  # the first stretch goes behind a later one
        rotate(waiting, head, middle, _stretch_end(instance, waiting, anywhere, queue.end, whole))
        return True
    start = _campaign_start(instance, waiting, middle, anywhere) if whole else anywhere
    stop = _stretch_end(instance, waiting, start, queue.end, whole)
    while stop < queue.end and random() < 0.25:
        stop = _campaign_end(instance, waiting, stop, queue.end)
    rotate(waiting, head, start, stop)
    if draw > 0.9:  # and the first takes its place
        rotate(waiting, head + stop - start, middle + stop - start, stop)
    return True


def _change_queue(instance: Instance, state: SearchState, memory: Memory, at: int, whole: bool) -> bool:
    """Give the stretch at a place in `waiting` to another unit, between two of that one's campaigns."""
    waiting, queues, demand, own = memory.waiting, memory.queues, instance.demands[memory.waiting[at]], 0
    while queues[own].end <= at:
        own += 1
    unit = instance.modes[demand.first_mode + below(demand.end_mode - demand.first_mode)].unit + 0
    if unit == own:
        return False
    start = _campaign_start(instance, waiting, queues[own].first, at) if whole and random() < 0.7 else at
    stop = _stretch_end(instance, waiting, start, queues[own].end, whole)
    for moved in range(start, stop):
        other = instance.demands[waiting[moved]]
        state.plan.choices[other.last_choice].mode = mode_on(instance, other, unit, NONE)
    target = queues[unit].first + below(queues[unit].end - queues[unit].first + 1)
    if target < queues[unit].end and random() < 0.7:
        target = _campaign_start(instance, waiting, queues[unit].first, target)
    else:
        target = queues[unit].end + 0
    if unit > own:
        rotate(waiting, start, stop, target)
    else:
        rotate(waiting, target, start, stop)
    for between in range(min(own, unit), max(own, unit)):
        queues[between].end += start - stop if unit > own else stop - start
        queues[between + 1].first = queues[between].end
    return True


def _stretch_end(instance: Instance, waiting: Array, at: int, end: int, whole: bool) -> int:
    """The end of a campaign or, unless it must stay `whole`, of a few of its items."""
    stop = _campaign_end(instance, waiting, at, end)
    return stop if whole else min(stop, at + 1 + int(6 * random() ** 2))


def _campaign_end(instance: Instance, waiting: Array, at: int, end: int) -> int:
    product = instance.demands[waiting[at]].product
    while at < end and instance.demands[waiting[at]].product == product:
        at += 1
    return at


def _campaign_start(instance: Instance, waiting: Array, first: int, at: int) -> int:
    while at > first and instance.demands[waiting[at - 1]].product == instance.demands[waiting[at]].product:
        at -= 1
    return at


def _pour(instance: Instance, state: SearchState, first: int) -> int:
    """Shift quantity between the lot at a position and a later one of its product, or let them change places.

    For a minimum campaign, also make more or less than is ordered. Gives the last position touched, or NONE.
    """
    items, demand = state.plan.items, instance.demands[state.plan.items[first]]
    recipe = instance.recipes[demand.product]
    is_sized = (
        demand.batch != NONE or instance.sizes[recipe.first_size].start == instance.sizes[recipe.end_size - 1].end
    )
    if not is_sized and instance.terms[0].min_campaign and random() < 0.4:
        amount, spare = _round_amount(instance, recipe), _surplus(instance, state, demand.product)
        less = min(amount, spare, _quantity(instance, state, first))
        choice_at(instance, state, first).more += amount if random() < 0.4 else -less
        return first
    other, skip = NONE, int(8 * random() ** 3)
    for at in range(first + 1, state.params[0].length):
        if skip >= 0 and instance.demands[items[at]].product == demand.product:
            other, skip = at, skip - 1
    if other == NONE:
        return NONE
    if demand.batch != NONE or instance.demands[items[other]].batch != NONE or (not is_sized and random() < 0.15):
        one, two = choice_at(instance, state, first), choice_at(instance, state, other)
        items[first], items[other], one.joins, two.joins = items[other], items[first], 0, 0
        return other
    return NONE if is_sized else _shift_quantity(instance, state, first, other)


def _shift_quantity(instance: Instance, state: SearchState, first: int, other: int) -> int:
    source, sink = (first, other) if random() < 0.6 else (other, first)
    demand = instance.demands[state.plan.items[sink]]
    had, has = _quantity(instance, state, source), _quantity(instance, state, sink)
    amount = min(had, _round_amount(instance, instance.recipes[demand.product])) if random() < 0.7 else had
    amount = size_down(instance, demand.product, has + amount) - has
    if amount <= DUST:
        return NONE
    choice_at(instance, state, source).more -= amount
    choice_at(instance, state, sink).more += amount
    if has <= DUST and sink == other:  # an empty spare comes in beside the lot that it relieves
        state.plan.choices[demand.last_choice].mode, state.plan.choices[demand.first_choice].joins = NONE, 0
        rotate(state.plan.items, first + below(2), other, other + 1)
    return other


def _round_amount(instance: Instance, recipe: Array) -> float:
    """Up to a full batch, most often a small part of one, in steps that a planner would choose."""
    most = instance.sizes[recipe.end_size - 1].end
    step = 10.0 ** floor(log10(most / 8))
    step *= 5 if 5 * step <= most / 8 else 1
    return step * (1 + int(most / step * random() ** 2))


def _quantity(instance: Instance, state: SearchState, position: int) -> float:
    return instance.demands[state.plan.items[position]].quantity + choice_at(instance, state, position).more


def _surplus(instance: Instance, state: SearchState, product: int) -> float:
    surplus = 0.0
    for want in range(instance.recipes[product].first_want, instance.recipes[product].end_want):
        surplus -= instance.wants[want].quantity
    for at in range(state.params[0].length):
        if instance.demands[state.plan.items[at]].product == product:
            surplus += _quantity(instance, state, at)
    return max(0.0, surplus)
