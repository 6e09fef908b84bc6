"""Tabu search on the critical path, for the makespan of plants whose orders can wait between steps.

A move takes a critical task to another place on any of its units. Heads and tails estimate each move in constant
time, after Mastrolilli and Gambardella; only the chosen one is timed in full, under all the rules.
"""

from random import random

from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.graph import changeover_hours, measure, relink, tail_from
from core.solvers.engine.kernel.layout import NEVER, NONE, Graph, Instance, Memory, SearchState
from core.solvers.engine.kernel.remembering import copy_plan, remember
from core.solvers.engine.kernel.scoring import time_plan

_TIE = 1e-6


@kernel
def tabu_search(instance: Instance, state: SearchState, memory: Memory, graph: Graph, moves: int) -> float:
    """Make some moves on the state's plan, and keep the best valid plan in memory. Gives the plan's fault."""
    params, move, kept_fault = state.params[0], graph.move[0], NEVER
    while True:
        objective, fault, _ = time_plan(instance, state, memory.empty, 0)
        if fault > kept_fault:
            copy_plan(instance, state, memory.kept, state.plan, 0, params.length - 1)
            continue
        kept_fault = fault
        remember(instance, state, memory, 0, params.length - 1, objective, fault)
        if moves == 0:
            return fault
        moves, params.moves_made = moves - 1, params.moves_made + 1
        measure(instance, state, graph)
        length = _weigh_critical_path(instance, state, graph)
        if move.task != NONE:
            graph.nodes[move.task].tabu_until = params.moves_made + 2 + int(params.tenure * length * random())
            if not relink(instance, state, graph):
                copy_plan(instance, state, memory.kept, state.plan, 0, params.length - 1)


@inlined
def _weigh_critical_path(instance: Instance, state: SearchState, graph: Graph) -> int:
    """Weigh the moves of each task on one longest path, taking any branch at random, and count those tasks."""
    tasks, nodes, count = instance.tasks, graph.nodes, state.params[0].length
    graph.move[0].value, graph.move[0].task = NEVER, NONE
    index, latest = NONE, -NEVER
    for last in range(count):
        if tasks[last].is_last or nodes[last].after == NONE:
            end = nodes[last].head + instance.units[state.runs[last].unit].final_cleaning + _TIE * random()
            if end > latest:
                index, latest = last, end
    length = 0
    while index < count and not tasks[index].fixed:
        node, length = nodes[index], length + 1
        for mode in range(tasks[index].first_mode, tasks[index].end_mode):
            if mode == state.runs[index].mode:
                _weigh_later_places(instance, state, graph, index)
                _weigh_earlier_places(instance, state, graph, index)
            else:
                _weigh_other_unit(instance, state, graph, index, mode)
        by_unit = nodes[node.before].head + state.runs[index].changeover + _TIE * (random() - 0.5)
        step_before = count if tasks[index].is_first else index - 1
        index = node.before if by_unit > node.job_head else step_before
    return length


@inlined
def _may_follow(instance: Instance, graph: Graph, index: int, other: int) -> bool:
    """Whether a task can go after another without a cycle: the other surely does not wait for its next step."""
    if instance.tasks[index].is_last:
        return True
    following, node = graph.nodes[index + 1], graph.nodes[other]
    clear = node.head - node.hours < following.head - _TIE or node.tail > following.tail - following.hours + _TIE
    return clear and other != index + 1


@inlined
def _may_precede(instance: Instance, graph: Graph, index: int, other: int) -> bool:
    if instance.tasks[index].is_first or other == NONE:
        return True
    previous, node = graph.nodes[index - 1], graph.nodes[other]
    clear = node.head > previous.head - previous.hours + _TIE or node.tail - node.hours < previous.tail - _TIE
    return clear and other != index - 1


@inlined
def _weigh_other_unit(instance: Instance, state: SearchState, graph: Graph, index: int, number: int) -> None:
    nodes, node, mode = graph.nodes, graph.nodes[index], instance.modes[number]
    left_behind = nodes[node.before].head + tail_from(instance, state, graph, state.runs[node.before].row, node.after)
    before, after = state.params[0].length + mode.unit, graph.first[mode.unit] + 0
    while True:
        # Places that end well before the task is ready are no better than the last of them.
        if (after == NONE or nodes[after].head > node.job_head - node.hours) and _may_precede(
            instance, graph, index, after
        ):
            start = max(
                node.job_head, nodes[before].head + instance.changeovers[state.runs[before].row + mode.kind].time
            )
            onward = max(node.job_tail, tail_from(instance, state, graph, mode.row, after))
            _consider(
                instance, state, graph, index, number, before, after, max(left_behind, start + mode.hours + onward)
            )
        if after == NONE or not _may_follow(instance, graph, index, after):
            return
        before, after = after, nodes[after].after


@inlined
def _weigh_later_places(instance: Instance, state: SearchState, graph: Graph, index: int) -> None:
    nodes, node, number = graph.nodes, graph.nodes[index], state.runs[index].mode
    runs, before, passed = state.runs, node.before + 0, node.after + 0
    head, longest = nodes[before].head, 0.0
    for _ in range(state.params[0].reach):
        if passed == NONE or not _may_follow(instance, graph, index, passed):
            return
        head = (
            max(nodes[passed].job_head, head + changeover_hours(instance, state, runs[before].row, passed))
            + nodes[passed].hours
        )
        longest = max(longest, head + nodes[passed].job_tail)
        before, passed = passed, nodes[passed].after
        start = max(node.job_head, head + changeover_hours(instance, state, runs[before].row, index))
        onward = max(node.job_tail, tail_from(instance, state, graph, runs[index].row, passed))
        _consider(instance, state, graph, index, number, before, passed, max(longest, start + node.hours + onward))


@inlined
def _weigh_earlier_places(instance: Instance, state: SearchState, graph: Graph, index: int) -> None:
    nodes, node, number = graph.nodes, graph.nodes[index], state.runs[index].mode
    runs, passed, after = state.runs, node.before + 0, node.after + 0
    tail, longest = -NEVER if after == NONE else nodes[after].tail, 0.0
    for _ in range(state.params[0].reach):
        if passed >= state.params[0].length or not _may_precede(instance, graph, index, passed):
            return
        tail = (
            max(nodes[passed].job_tail, tail + changeover_hours(instance, state, runs[passed].row, after))
            + nodes[passed].hours
        )
        longest = max(longest, nodes[passed].job_head + tail)
        passed, after = nodes[passed].before, passed
        start = max(node.job_head, nodes[passed].head + changeover_hours(instance, state, runs[passed].row, index))
        onward = max(node.job_tail, tail + changeover_hours(instance, state, runs[index].row, after))
        _consider(instance, state, graph, index, number, passed, after, max(longest, start + node.hours + onward))


@inlined
def _consider(
    instance: Instance,
    state: SearchState,
    graph: Graph,
    index: int,
    number: int,
    before: int,
    after: int,
    makespan: float,
) -> None:
    """Keep a move if it is the best so far. Of two with the same makespan, the one with less work leaves more room."""
    params, node, move = state.params[0], graph.nodes[index], graph.move[0]
    if node.tabu_until > params.moves_made and makespan >= params.best - _TIE:
        makespan += 1e6
    work = _work(instance, state, number, before, after) - _work(
        instance, state, state.runs[index].mode, node.before, node.after
    )
    value = makespan + params.work_weight * work
    if value < move.value + params.temperature:
        value += params.temperature * random()
        if value < move.value:
            move.value, move.task, move.mode, move.before, move.after = value, index, number, before, after


@inlined
def _work(instance: Instance, state: SearchState, number: int, before: int, after: int) -> float:
    """The hours that a task adds to a unit between two others."""
    mode, row = instance.modes[number], state.runs[before].row
    detour = instance.changeovers[row + mode.kind].time + changeover_hours(instance, state, mode.row, after)
    return mode.hours + detour - min(detour, changeover_hours(instance, state, row, after))
