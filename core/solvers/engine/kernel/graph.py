"""A step-level plan as a graph: each task follows its order's step before and the task before it on its unit.

The plan's list stays in a sequence in which every task comes after those it follows. So a move changes only the heads
from its first position on, and the tails up to its last.
"""

from core.solvers.engine.kernel.layout import NEVER, NONE, Graph, Instance, SearchState


def changeover_hours(instance: Instance, graph: Graph, row: int, after: int) -> float:
    """From a mode's `row` to a task on the same unit, which may be NONE."""
    return 0.0 if after == NONE else instance.changeovers[row + graph.nodes[after].kind].time


def tail_from(instance: Instance, graph: Graph, row: int, after: int) -> float:
    """From the end of a task in the mode of this `row` to the end of the plan, by way of the next on its unit."""
    return -NEVER if after == NONE else changeover_hours(instance, graph, row, after) + graph.nodes[after].tail


def measure(instance: Instance, state: SearchState, graph: Graph) -> None:
    """Link the tasks of a timed plan and find their heads and tails.

    Time lost to stops, crews and pins counts as part of the task that waits for them, so paths still add up.
    """
    tasks, runs, nodes, count = instance.tasks, state.runs, graph.nodes, state.params[0].length
    for unit in range(len(graph.last)):
        node, run, graph.last[unit] = nodes[count + unit], runs[count + unit], count + unit
        node.head, node.row, node.after, node.wait, node.position = run.leaves, run.row, NONE, -NEVER, NONE
    for position in range(count):
        index = state.plan.items[position]
        task, run, node = tasks[index], runs[index], nodes[index]
        _take_mode(instance, graph, index, run.mode)
        node.head, node.position, node.changeover = run.end, position, run.changeover
        node.ready, node.prior = task.ready, count if task.is_first else index - 1
        node.job_head, node.before, node.after = task.ready, count + run.unit, NONE
        if not task.is_first:
            node.job_head = max(task.ready, runs[index - 1].end + instance.modes[runs[index - 1].mode].min_wait)
        could_start = run.start
        if not task.fixed:
            node.before, nodes[run.displaced].after, graph.last[run.unit] = run.displaced, index, index
            could_start = max(node.job_head, runs[run.displaced].leaves + run.changeover)
        node.hours = run.end - min(run.start, could_start)
    update_tails(state, graph, count - 1)


def _take_mode(instance: Instance, graph: Graph, index: int, number: int) -> None:
    node, mode = graph.nodes[index], instance.modes[number]
    node.mode, node.unit, node.row, node.kind, node.hours = number, mode.unit, mode.row, mode.kind, mode.hours
    node.wait = -NEVER if instance.tasks[index].is_last else mode.min_wait
    node.final_cleaning = instance.units[mode.unit].final_cleaning


def update_heads(state: SearchState, graph: Graph, first: int) -> None:
    nodes = graph.nodes
    for position in range(first, state.params[0].length):
        node = nodes[state.plan.items[position]]
        node.job_head = _later(node.ready, nodes[node.prior].head + nodes[node.prior].wait)
        node.head = _later(node.job_head, nodes[node.before].head + node.changeover) + node.hours


def update_tails(state: SearchState, graph: Graph, last: int) -> None:
    nodes = graph.nodes
    for position in range(last, -1, -1):
        index = state.plan.items[position]
        node = nodes[index]
        onward = node.job_tail = _later(node.final_cleaning, node.wait + nodes[index + 1].tail)
        if node.after != NONE:
            onward = _later(onward, nodes[node.after].changeover + nodes[node.after].tail)
        node.tail = node.hours + onward


def _later(one: float, other: float) -> float:
    """One instruction, where `max` takes several to mind values that are not numbers."""
    return one if one > other else other


def relist(state: SearchState, graph: Graph) -> tuple[int, int]:
    """Change the list to suit the graph's move, and give the first and last position that this touches.

    They are NONE if the move would make tasks wait for each other in a circle.
    """
    nodes, move = graph.nodes, graph.move[0]
    first = last = target = nodes[move.task].position + 0
    if nodes[move.before].position > last:
        last = target = nodes[move.before].position + 0
    elif move.after != NONE and nodes[move.after].position < first:
        first = target = nodes[move.after].position + 0
    return (first, last) if _carry_past(state, graph, target) else (NONE, NONE)


def _carry_past(state: SearchState, graph: Graph, target: int) -> bool:
    """Take the move's task past a position, with the tasks on the way that are bound to stay on its far side."""
    nodes, items, mover = graph.nodes, state.plan.items, graph.move[0].task
    source = nodes[mover].position + 0
    step = 1 if target > source else -1
    nodes[mover].carried = True
    for position in range(source + step, target + step, step):
        index = items[position]
        node = nodes[index]
        if step > 0:
            by_job, by_unit = nodes[node.prior].carried, node.before + 0
        else:
            by_job, by_unit = nodes[index + 1].carried and node.wait > -NEVER, node.after + 0
        node.carried = by_job or (by_unit != NONE and by_unit != mover and nodes[by_unit].carried)
    possible = target == source or not nodes[items[target]].carried
    free, carried = source, 0
    for position in range(source, target + step, step):
        index = items[position]
        if nodes[index].carried and possible:
            state.queue[carried], carried = index, carried + 1
        else:
            items[free], nodes[index].position, free = index, free, free + step
        nodes[index].carried = False
    for turn in range(carried):
        items[free], nodes[state.queue[turn]].position, free = state.queue[turn], free, free + step
    return possible


def relink(instance: Instance, state: SearchState, graph: Graph) -> None:
    """Make the graph's move."""
    move = graph.move[0]
    node = graph.nodes[move.task]
    _link(instance, graph, node.unit, node.before, node.after)
    _take_mode(instance, graph, move.task, move.mode)
    _link(instance, graph, node.unit, move.before, move.task)
    _link(instance, graph, node.unit, move.task, move.after)
    state.plan.choices[move.task].mode = move.mode


def _link(instance: Instance, graph: Graph, unit: int, before: int, after: int) -> None:
    graph.nodes[before].after = after
    if after == NONE:
        graph.last[unit] = before
    else:
        graph.nodes[after].before = before
        graph.nodes[after].changeover = changeover_hours(instance, graph, graph.nodes[before].row, after)
