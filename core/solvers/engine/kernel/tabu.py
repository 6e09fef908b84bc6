"""Tabu search on the critical path, for the makespan of plants whose orders can wait between steps.

A move takes a critical task to another place on any of its units. Heads and tails estimate each move in constant
time, after Mastrolilli and Gambardella. Where the graph holds all the rules, the chosen move only updates those;
elsewhere it is timed in full.

A *block* is a stretch of the path on one unit. On its own unit, a task can shorten the path only by a move to or from
the end of its block (Zhang's neighbourhood N7), or by one to any place that saves a changeover.
"""

from random import random

from core.solvers.engine.kernel.graph import (
    changeover_hours,
    measure,
    relink,
    relist,
    tail_from,
    update_heads,
    update_tails,
)
from core.solvers.engine.kernel.incumbent import copy_plan, remember
from core.solvers.engine.kernel.layout import NEVER, NONE, Graph, Instance, Memory, SearchState
from core.solvers.engine.kernel.scoring import time_plan
from core.solvers.tolerances import TIE

_TABU = 1e6


def tabu_search(instance: Instance, state: SearchState, memory: Memory, graph: Graph, moves: int) -> float:
    """Make some moves on the state's plan, and keep the best valid plan in memory. Gives the plan's fault."""
    params, terms, kept_fault = state.params[0], instance.terms[0], NEVER
    while True:
        objective, fault, _ = time_plan(instance, state, memory.empty, 0)
        if fault > kept_fault:
            copy_plan(instance, state, memory.kept, state.plan, 0, params.length - 1)
            continue
        kept_fault = fault
        remember(instance, state, memory, 0, params.length - 1, objective, fault)
        if moves == 0:
            return fault
        measure(instance, state, graph)
        while True:
            first, last = _move(instance, state, graph)
            moves -= 1
            if fault or not terms.graph_is_exact or moves == 0:
                break
            if first != NONE:
                update_heads(state, graph, first)
                update_tails(state, graph, last)
                if terms.constant + terms.per_hour * _ending(graph)[1] < params.best - 2 * TIE * terms.per_hour:
                    break


def _move(instance: Instance, state: SearchState, graph: Graph) -> tuple[int, int]:
    """Make the best move that is not tabu. Gives what `relist` does."""
    params, move, nodes = state.params[0], graph.move[0], graph.nodes
    params.moves_made += 1
    length = _weigh_critical_path(instance, state, graph)
    if move.task == NONE:
        return NONE, NONE
    nodes[move.task].tabu_until = params.moves_made + 2 + int(params.tenure * length * random())
    first, last = relist(state, graph)
    if first != NONE:
        relink(instance, state, graph)
    return first, last


def _ending(graph: Graph) -> tuple[int, float]:
    """The task that ends the plan, or any one of them, and when."""
    index, latest = NONE, -NEVER
    for last in graph.last:
        node = graph.nodes[last]
        if node.position != NONE and node.head + node.final_cleaning + TIE > latest:
            end = node.head + node.final_cleaning + TIE * random()
            if end > latest:
                index, latest = last + 0, end
    return index, latest


def _weigh_critical_path(instance: Instance, state: SearchState, graph: Graph) -> int:
    """Weigh the moves of each task on one longest path, taking any branch at random, and count those tasks."""
    tasks, nodes, count = instance.tasks, graph.nodes, state.params[0].length
    graph.move[0].value, graph.move[0].task = NEVER, NONE
    last, length = _ending(graph)[0], 0
    while 0 <= last < count and not tasks[last].fixed:
        first = last
        while nodes[first].before < count and _waits_for_unit(graph, first):
            first = nodes[first].before + 0
        index = last
        while index != nodes[first].before:
            for mode in range(tasks[index].first_mode, tasks[index].end_mode):
                if mode != nodes[index].mode:
                    _weigh_other_unit(instance, state, graph, index, mode)
            _weigh_later_places(instance, state, graph, index, first, last)
            _weigh_earlier_places(instance, state, graph, index, first, last)
            index, length = nodes[index].before + 0, length + 1
        last = count if _waits_for_unit(graph, first) and nodes[first].before >= count else nodes[first].prior + 0
    return length


def _waits_for_unit(graph: Graph, index: int) -> bool:
    node = graph.nodes[index]
    longer = graph.nodes[node.before].head + node.changeover - node.job_head
    return longer > TIE or (longer > -TIE and random() < 0.5)


def _may_follow(instance: Instance, graph: Graph, index: int, other: int) -> bool:
    """Whether a task can go after another without a cycle: the other surely does not wait for its next step."""
    if instance.tasks[index].is_last:
        return True
    following, node = graph.nodes[index + 1], graph.nodes[other]
    clear = node.head - node.hours < following.head - TIE or node.tail > following.tail - following.hours + TIE
    return clear and other != index + 1


def _may_precede(instance: Instance, graph: Graph, index: int, other: int) -> bool:
    if instance.tasks[index].is_first or other == NONE:
        return True
    previous, node = graph.nodes[index - 1], graph.nodes[other]
    clear = node.head > previous.head - previous.hours + TIE or node.tail - node.hours < previous.tail - TIE
    return clear and other != index - 1


def _weigh_other_unit(instance: Instance, state: SearchState, graph: Graph, index: int, number: int) -> None:
    nodes, node, mode = graph.nodes, graph.nodes[index], instance.modes[number]
    left_behind = nodes[node.before].head + tail_from(instance, graph, nodes[node.before].row, node.after)
    before = state.params[0].length + mode.unit
    after = nodes[before].after + 0
    while True:
        # Places that end well before the task is ready are no better than the last of them.
        if (after == NONE or nodes[after].head > node.job_head - node.hours) and _may_precede(
            instance, graph, index, after
        ):
            start = max(node.job_head, nodes[before].head + instance.changeovers[nodes[before].row + mode.kind].time)
            onward = max(node.job_tail, tail_from(instance, graph, mode.row, after))
            _consider(
                instance, state, graph, index, number, before, after, max(left_behind, start + mode.hours + onward)
            )
        if after == NONE or not _may_follow(instance, graph, index, after):
            return
        before, after = after, nodes[after].after


def _weigh_later_places(
    instance: Instance, state: SearchState, graph: Graph, index: int, first: int, last: int
) -> None:
    """For a task in the block from `first` to `last`."""
    params, nodes, node = state.params[0], graph.nodes, graph.nodes[index]
    may_leave = instance.terms[0].has_changeovers or params.anywhere
    before, passed = node.before + 0, node.after + 0
    head, longest = nodes[before].head, 0.0
    for _ in range(params.reach):
        if (
            passed == NONE
            or (not may_leave and last in (index, before))
            or not _may_follow(instance, graph, index, passed)
        ):
            return
        head += changeover_hours(instance, graph, nodes[before].row, passed)
        head = max(nodes[passed].job_head, head) + nodes[passed].hours
        longest = max(longest, head + nodes[passed].job_tail)
        before, passed = passed, nodes[passed].after + 0
        if index == first or before == last or _is_worth_weighing(instance, state, graph, index, before, passed):
            start = max(node.job_head, head + changeover_hours(instance, graph, nodes[before].row, index))
            onward = max(node.job_tail, tail_from(instance, graph, node.row, passed))
            makespan = max(longest, start + node.hours + onward)
            _consider(instance, state, graph, index, node.mode, before, passed, makespan)


def _weigh_earlier_places(
    instance: Instance, state: SearchState, graph: Graph, index: int, first: int, last: int
) -> None:
    params, nodes, node = state.params[0], graph.nodes, graph.nodes[index]
    may_leave = instance.terms[0].has_changeovers or params.anywhere
    passed, after = node.before + 0, node.after + 0
    tail, longest = -NEVER if after == NONE else nodes[after].tail, 0.0
    for _ in range(params.reach):
        if (
            passed >= params.length
            or (not may_leave and first in (index, after))
            or not _may_precede(instance, graph, index, passed)
        ):
            return
        tail += changeover_hours(instance, graph, nodes[passed].row, after)
        tail = max(nodes[passed].job_tail, tail) + nodes[passed].hours
        longest = max(longest, nodes[passed].job_head + tail)
        passed, after = nodes[passed].before + 0, passed
        if index == last or after == first or _is_worth_weighing(instance, state, graph, index, passed, after):
            start = max(node.job_head, nodes[passed].head + changeover_hours(instance, graph, nodes[passed].row, index))
            onward = max(node.job_tail, tail + changeover_hours(instance, graph, node.row, after))
            makespan = max(longest, start + node.hours + onward)
            _consider(instance, state, graph, index, node.mode, passed, after, makespan)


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
    if node.tabu_until > params.moves_made and makespan >= params.best - TIE:
        if move.value < _TABU:
            return
        makespan = _TABU * (2 + random())
    work = _work(instance, graph, number, before, after) - _work(instance, graph, node.mode, node.before, node.after)
    value = makespan + params.work_weight * work
    if value < move.value + params.temperature:
        value += params.temperature * random()
        if value < move.value:
            move.value, move.task, move.mode, move.before, move.after = value, index, number, before, after


def _work(instance: Instance, graph: Graph, number: int, before: int, after: int) -> float:
    """The hours that a task adds to a unit between two others."""
    mode, row = instance.modes[number], graph.nodes[before].row
    detour = instance.changeovers[row + mode.kind].time + changeover_hours(instance, graph, mode.row, after)
    return mode.hours + detour - min(detour, changeover_hours(instance, graph, row, after))


def _is_worth_weighing(
    instance: Instance, state: SearchState, graph: Graph, index: int, before: int, after: int
) -> bool:
    """For a move on the task's own unit that is not to or from the end of its block."""
    if state.params[0].anywhere or not instance.terms[0].has_changeovers:
        return state.params[0].anywhere
    node = graph.nodes[index]
    return (
        _work(instance, graph, node.mode, before, after)
        < _work(instance, graph, node.mode, node.before, node.after) - TIE
    )
