"""A step-level plan as a graph: each task follows its order's step before and the task before it on its unit."""

from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.layout import NEVER, NONE, Graph, Instance, SearchState


@inlined
def changeover_hours(instance: Instance, state: SearchState, row: int, after: int) -> float:
    """From a mode's `row` to a task on the same unit, which may be NONE."""
    return 0.0 if after == NONE else instance.changeovers[row + state.runs[after].kind].time


@kernel
def measure(instance: Instance, state: SearchState, graph: Graph) -> None:
    """Link the tasks of a timed plan and find their heads and tails.

    Time lost to stops, crews and pins counts as part of the task that waits for them, so paths still add up.
    """
    tasks, runs, nodes, count = instance.tasks, state.runs, graph.nodes, state.params[0].length
    for unit in range(len(graph.first)):
        graph.first[unit] = NONE
        nodes[count + unit].head = runs[count + unit].leaves
    for position in range(count - 1, -1, -1):
        index = state.plan.items[position]
        task, run, node = tasks[index], runs[index], nodes[index]
        node.head, node.job_head, node.after = run.end, task.ready, NONE
        if not task.is_first:
            node.job_head = max(task.ready, runs[index - 1].end + instance.modes[runs[index - 1].mode].min_wait)
        node.job_tail = instance.units[run.unit].final_cleaning
        if not task.is_last:
            node.job_tail = max(node.job_tail, instance.modes[run.mode].min_wait + nodes[index + 1].tail)
        onward, could_start = node.job_tail, run.start
        if not task.fixed:
            node.before, node.after, graph.first[run.unit] = run.displaced, graph.first[run.unit], index
            could_start = max(node.job_head, runs[run.displaced].leaves + run.changeover)
            if node.after != NONE:
                onward = max(onward, runs[node.after].changeover + nodes[node.after].tail)
        node.hours = run.end - min(run.start, could_start)
        node.tail = node.hours + onward


@kernel
def relink(instance: Instance, state: SearchState, graph: Graph) -> bool:
    """Make the graph's move, and list the tasks so that each comes after those it follows. False if none can."""
    tasks, nodes, move, count = instance.tasks, graph.nodes, graph.move[0], state.params[0].length
    node = nodes[move.task]
    nodes[node.before].after = node.after
    if node.after != NONE:
        nodes[node.after].before = node.before
    node.before, node.after, nodes[move.before].after = move.before, move.after, move.task
    if move.after != NONE:
        nodes[move.after].before = move.task
    state.plan.choices[move.task].mode = move.mode
    items, listed = state.plan.items, 0
    for index in range(count):
        on_unit = not tasks[index].fixed and nodes[index].before < count
        nodes[index].unmet = (0 if tasks[index].is_first else 1) + (1 if on_unit else 0)
        if not nodes[index].unmet:
            items[listed], listed = index, listed + 1
    for position in range(count):
        if position == listed:
            return False
        index = items[position]
        for following in (NONE if tasks[index].is_last else index + 1, nodes[index].after + 0):
            if following != NONE:
                nodes[following].unmet -= 1
                if not nodes[following].unmet:
                    items[listed], listed = following, listed + 1
    return True


@inlined
def tail_from(instance: Instance, state: SearchState, graph: Graph, row: int, after: int) -> float:
    """From the end of a task in the mode of this `row` to the end of the plan, by way of the next on its unit."""
    return -NEVER if after == NONE else changeover_hours(instance, state, row, after) + graph.nodes[after].tail
