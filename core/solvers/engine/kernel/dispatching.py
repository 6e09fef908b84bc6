"""Dispatching, for plants whose last units, such as packers, take turns at what comes before them.

Each of those units has a queue of items. A new sequence in one queue upsets the turns of all, which no move of a few
items can mend. So the list is merged afresh from the queues, the most pressing item first.
"""

from core.solvers.clock import first_fit
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, Memory, SearchState
from core.solvers.engine.kernel.scoring import place


def last_mode(instance: Instance, state: SearchState, item: int) -> int:
    """The mode of an item's last step, which says whose queue it is in."""
    demand = instance.demands[item]
    mode = state.plan.choices[demand.last_choice].mode
    return mode + 0 if demand.first_mode <= mode < demand.end_mode else demand.first_mode + 0


def last_unit(instance: Instance, state: SearchState, item: int) -> int:
    return instance.modes[last_mode(instance, state, item)].unit + 0


def joins(instance: Instance, state: SearchState, item: int) -> bool:
    return state.plan.choices[instance.demands[item].first_choice].joins > 0


def queue_up(instance: Instance, state: SearchState, memory: Memory, first: int, end: int) -> None:
    """Sort the groups between two positions into the queues, which lie one behind the other in `waiting`."""
    queues, items, unit, total = memory.queues, state.plan.items, 0, 0
    for unit in range(len(state.front.last)):
        queues[unit].end = 0
    for at in range(first, end):
        if at == first or not joins(instance, state, items[at]):
            unit = last_unit(instance, state, items[at])
        memory.queue_of[at] = unit
        queues[unit].end += 1
    for unit in range(len(state.front.last)):
        count, queues[unit].first, queues[unit].end = queues[unit].end, total, total
        total += count
    for at in range(first, end):
        queue = queues[memory.queue_of[at]]
        memory.waiting[queue.end] = items[at]
        queue.end += 1


def dispatch(instance: Instance, state: SearchState, memory: Memory, first: int, end: int) -> None:
    """Write the queues to the list between two positions, and place each group as it comes."""
    params, items, choices = state.params[0], state.plan.items, state.plan.choices
    length, one_group, params.one_group = params.length + 0, params.one_group, False
    while first < end:
        queue, stop = memory.queues[_most_pressing(instance, state, memory)], first
        while stop == first or (queue.first < queue.end and joins(instance, state, memory.waiting[queue.first])):
            item = items[stop] = memory.waiting[queue.first]
            for slot in range(instance.demands[item].first_choice, instance.demands[item].last_choice):
                choices[slot].mode = NONE
            queue.first, stop = queue.first + 1, stop + 1
        choices[instance.demands[items[first]].first_choice].joins = 0
        params.length = stop  # what follows in the list is not known yet
        place(instance, state, first, stop)
        first = stop
    params.length, params.one_group = length, one_group


def _most_pressing(instance: Instance, state: SearchState, memory: Memory) -> int:
    chosen, least = NONE, NEVER
    for unit in range(len(state.front.last)):
        queue = memory.queues[unit]
        if queue.first < queue.end:
            priority = _priority(instance, state, memory, memory.waiting[queue.first])
            if chosen == NONE or priority < least:
                chosen, least = unit, priority
    return chosen


def _priority(instance: Instance, state: SearchState, memory: Memory, item: int) -> float:
    """A moment between when the item can start and when it must, to keep its last unit busy. Sooner goes first."""
    demand, rule = instance.demands[item], memory.rules[0]
    if demand.pinned_start < NEVER:
        return demand.pinned_start
    recipe = instance.recipes[demand.product]
    quantity = min(
        demand.quantity + state.plan.choices[demand.first_choice].more, instance.sizes[recipe.end_size - 1].end
    )
    start, lead, changing = instance.terms[0].opens, 0.0, 0.0
    for number in range(recipe.first_step, recipe.end_step - 1):
        step, soonest, hours, changeover = instance.steps[number], NEVER, 0.0, 0.0
        for own in range(step.first_mode, step.end_mode):
            if quantity <= instance.modes[own].most:
                free, own_hours, own_changeover = _next_run(instance, state, own, quantity, start + lead)
                if free < soonest:
                    soonest, hours, changeover = free, own_hours, own_changeover
        holds = instance.modes[step.first_mode].holds  # a vessel is needed while the step before it works
        start, lead, changing = max(start, soonest - (0.0 if holds else lead)), lead + hours, changing + changeover
    last = last_mode(instance, state, item)
    needed = _next_run(instance, state, last, quantity, -NEVER)[0] - lead
    favour = rule.favour if instance.modes[last].unit == rule.favourite else 0.0
    return (1 - rule.urgency) * start + rule.urgency * needed + rule.loyalty * changing - favour


def _next_run(
    instance: Instance, state: SearchState, number: int, quantity: float, ready: float
) -> tuple[float, float, float]:
    """About when a run could start in a mode, how long until the next step can, and the changeover before it."""
    mode = instance.modes[number]
    before, unit = state.runs[state.front.last[mode.unit]], instance.units[mode.unit]
    changeover = instance.changeover_rules[before.row + mode.kind].time
    start, hours = before.leaves + changeover, mode.hours + mode.hours_each * quantity
    if unit.has_stops and not mode.holds:
        start = first_fit(instance.spans, unit, max(start, ready), hours, mode.may_pause)[0]
    return start, hours + mode.min_wait, changeover
