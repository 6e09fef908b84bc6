"""Timing a list of batches: the engine places each on its unit, once the stocks allow its start and its end.

Each material passes first in, first out. That ties a batch to those whose output it takes, which must end before
it starts, and to those that make room for its own output, which must start before it ends. No storage, small tanks
and batches that split or merge all follow from these two kinds of arc.
"""

from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.placing import occupy, vacate
from core.solvers.engine.kernel.plain import put_on
from core.solvers.engine.kernel.timing import time_in_mode
from core.solvers.engine.kernel.trail import copy_front
from core.solvers.network.kernel.layout import NetworkState
from core.solvers.tolerances import EPSILON, SLACK


def time_batches(instance: Instance, state: SearchState, network: NetworkState, retries: int) -> bool:
    """Give each batch its earliest times. False if the quantities do not balance, or if batches wait for each other
    in a ring, which shows in one pushing others back more than `retries` times."""
    count, index = network.plan.count[0], 0
    for position in range(count):
        enqueue(instance, state, network, position)
    if not _tie_materials(state, network):
        return False
    copy_front(network.empty, state.front)
    while index < count:
        place_batch(instance, state, network, index)
        resume = _push_on(instance, state, network, index)
        if resume <= index:
            vacate(instance, state, resume, index + 1)
            network.nodes[index].pushes += 1
            if network.nodes[index].pushes > retries:
                return False
        index = resume
    return True


def enqueue(instance: Instance, state: SearchState, network: NetworkState, index: int) -> None:
    batch, node = network.plan.batches[index], network.nodes[index]
    task = state.queue[index] = network.params[0].first_free + index if batch.pin == NONE else batch.pin
    instance.tasks[task].family = network.recipes[batch.recipe].family
    state.runs[task].least_start, state.runs[task].least_end = max(batch.hold, instance.tasks[task].ready), -NEVER
    node.first_arc, node.pushes = NONE, 0


def place_batch(instance: Instance, state: SearchState, network: NetworkState, index: int) -> None:
    """It takes the engine's short cut where neither a pin nor the frozen time can be in its way either."""
    batch, task = network.plan.batches[index], state.queue[index]
    run, mode = state.runs[task], instance.modes[batch.mode]
    previous = state.runs[state.front.last[mode.unit]]
    run.booking_mark, run.ready = state.front.tally[0].bookings, run.least_start
    is_free = batch.pin == NONE and previous.next_fixed == NONE and previous.leaves >= instance.terms[0].now
    if is_free and network.plain[batch.mode]:
        hours = mode.hours + mode.hours_each * batch.quantity
        run.ready = max(run.ready, run.least_end - hours)
        put_on(instance, state, task, batch.mode)
        run.end = run.leaves = run.start + hours
        run.cost += mode.cost_each * batch.quantity
        run.next_fixed, run.dirty_runs, run.cleaning = NONE, 0, False
    elif not instance.tasks[task].fixed:
        instance.tasks[task].quantity, state.plan.choices[task].cleans = batch.quantity, batch.cleans
        time_in_mode(instance, state, task, batch.mode, run.least_end)
        occupy(instance, state, task)


def _push_on(instance: Instance, state: SearchState, network: NetworkState, index: int) -> int:
    """Pass a batch's times on to those that depend on it. Gives the first batch to place next."""
    run, resume, link = state.runs[state.queue[index]], index + 1, network.nodes[index].first_arc
    while link != NONE:
        arc = network.arcs[link]
        other = state.runs[state.queue[arc.to]]
        if arc.makes_room:
            other.least_end, early = max(other.least_end, run.start), run.start - other.end
        else:
            other.least_start, early = max(other.least_start, run.end), run.end - other.start
        if arc.to < resume and early > EPSILON and not instance.tasks[state.queue[arc.to]].fixed:
            resume = arc.to + 0
        link = arc.next
    return resume


def _tie_materials(state: SearchState, network: NetworkState) -> bool:
    """Make the arcs, and say whether each closing stock covers its orders and fits its storage."""
    list_entries(state, network, False)
    arc_count = 0
    for index in range(len(network.materials)):
        material, takers, givers = network.materials[index], network.sides[2 * index], network.sides[2 * index + 1]
        if not material.ordered - SLACK <= material.closing <= material.room + SLACK:
            return False
        arc_count = _peg(network, givers, takers, material.opening, False, arc_count)
        if material.room < NEVER:
            arc_count = _peg(network, takers, givers, material.room - material.opening, True, arc_count)
    return True


def list_entries(state: SearchState, network: NetworkState, timed: bool) -> None:
    """List who takes and who gives each material, in the order of the list or, if `timed`, of the times found."""
    plan, entries = network.plan, network.entries
    for side in network.sides:
        side.end = side.first
    for material in network.materials:
        material.closing = material.opening
    for index in range(plan.count[0]):
        batch, run = plan.batches[index], state.runs[state.queue[index]]
        recipe, (start, end) = (
            network.recipes[batch.recipe],
            (run.start, run.end) if timed else (batch.start, batch.end),
        )
        for place in range(recipe.flow_count):
            flow, amount = network.flows[recipe.first_flow + place], plan.amounts[index][place]
            if flow.material != NONE:
                side, time = network.sides[2 * flow.material + flow.gives], end if flow.gives else start
                network.materials[flow.material].closing += amount if flow.gives else -amount
                at, side.end = side.end + 0, side.end + 1
                while at > side.first and entries[at - 1].time > time:
                    entries[at] = entries[at - 1]
                    at -= 1
                entries[at].batch, entries[at].amount, entries[at].time = index, amount, time


def _peg(network: NetworkState, source: Array, target: Array, spare: float, makes_room: bool, arc_count: int) -> int:
    """Tie each entry of the target side to those of the source side that provide for it, once `spare` is used up."""
    entries, position = network.entries, source.first + 0
    for at in range(target.first, target.end):
        first = position - 1 if spare > SLACK and position > source.first else position
        spare -= entries[at].amount
        while spare < -SLACK and position < source.end:
            spare, position = spare + entries[position].amount, position + 1
        for provider in range(first, position):
            arc, node = network.arcs[arc_count], network.nodes[entries[provider].batch]
            arc.to, arc.makes_room, arc.next = entries[at].batch, makes_room, node.first_arc
            node.first_arc, arc_count = arc_count, arc_count + 1
    return arc_count
