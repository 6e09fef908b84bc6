"""Tabu search on the critical path, for the makespan of plants whose orders can wait between steps.

A move takes a critical task to another place on any of its units. Heads and tails estimate each move in constant
time, after Mastrolilli and Gambardella; only the chosen one is timed in full, under all the rules.
"""

from random import random

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.graph import changeover_hours, measure, relink, tail_from
from core.solvers.stages.kernel.layout import NEVER, NONE, Desk, Graph, Memory, Shop
from core.solvers.stages.kernel.remembering import copy_plan, remember
from core.solvers.stages.kernel.scoring import time_plan

_TIE = 1e-6


@kernel
def tabu_search(shop: Shop, desk: Desk, memory: Memory, graph: Graph, moves: int) -> float:
    """Make some moves on the desk's plan, and keep the best valid plan in memory. Gives the plan's fault."""
    dial, move, kept_fault = desk.dial[0], graph.move[0], NEVER
    while True:
        objective, fault, _ = time_plan(shop, desk, memory.empty)
        if fault > kept_fault:
            copy_plan(shop.tasks, dial, memory.kept, desk.plan, 0, dial.length - 1)
            continue
        kept_fault = fault
        remember(shop, desk, memory, 0, dial.length - 1, objective, fault)
        if moves == 0:
            return fault
        moves, dial.moves_made = moves - 1, dial.moves_made + 1
        measure(shop, desk, graph)
        length = _weigh_critical_path(shop, desk, graph)
        if move.task != NONE:
            graph.nodes[move.task].tabu_until = dial.moves_made + 2 + int(dial.tenure * length * random())
            if not relink(shop, desk, graph):
                copy_plan(shop.tasks, dial, memory.kept, desk.plan, 0, dial.length - 1)


@inlined
def _weigh_critical_path(shop: Shop, desk: Desk, graph: Graph) -> int:
    """Weigh the moves of each task on one longest path, taking any branch at random, and count those tasks."""
    tasks, nodes, count = shop.tasks, graph.nodes, desk.dial[0].length
    graph.move[0].value, graph.move[0].task = NEVER, NONE
    index, latest = NONE, -NEVER
    for last in range(count):
        if tasks[last].is_last or nodes[last].after == NONE:
            end = nodes[last].head + shop.units[desk.runs[last].unit].final_cleaning + _TIE * random()
            if end > latest:
                index, latest = last, end
    length = 0
    while index < count and not tasks[index].fixed:
        node, length = nodes[index], length + 1
        for option in range(tasks[index].first_option, tasks[index].end_option):
            if option == desk.runs[index].option:
                _weigh_later_places(shop, desk, graph, index)
                _weigh_earlier_places(shop, desk, graph, index)
            else:
                _weigh_other_unit(shop, desk, graph, index, option)
        by_unit = nodes[node.before].head + desk.runs[index].changeover + _TIE * (random() - 0.5)
        step_before = count if tasks[index].is_first else index - 1
        index = node.before if by_unit > node.order_head else step_before
    return length


@inlined
def _may_follow(shop: Shop, graph: Graph, index: int, other: int) -> bool:
    """Whether a task can go after another without a cycle: the other surely does not wait for its next step."""
    if shop.tasks[index].is_last:
        return True
    following, node = graph.nodes[index + 1], graph.nodes[other]
    clear = node.head - node.hours < following.head - _TIE or node.tail > following.tail - following.hours + _TIE
    return clear and other != index + 1


@inlined
def _may_precede(shop: Shop, graph: Graph, index: int, other: int) -> bool:
    if shop.tasks[index].is_first or other == NONE:
        return True
    previous, node = graph.nodes[index - 1], graph.nodes[other]
    clear = node.head > previous.head - previous.hours + _TIE or node.tail - node.hours < previous.tail - _TIE
    return clear and other != index - 1


@inlined
def _weigh_other_unit(shop: Shop, desk: Desk, graph: Graph, index: int, number: int) -> None:
    nodes, node, option = graph.nodes, graph.nodes[index], shop.options[number]
    left_behind = nodes[node.before].head + tail_from(
        shop, graph, shop.options[desk.runs[index].option].table, node.before, node.after
    )
    before, after = desk.dial[0].length + option.unit, graph.first[option.unit] + 0
    while True:
        # Places that end well before the task is ready are no better than the last of them.
        if (after == NONE or nodes[after].head > node.order_head - node.hours) and _may_precede(
            shop, graph, index, after
        ):
            start = max(node.order_head, nodes[before].head + changeover_hours(shop, option.table, before, index))
            onward = max(node.order_tail, tail_from(shop, graph, option.table, index, after))
            _consider(shop, desk, graph, index, number, before, after, max(left_behind, start + option.hours + onward))
        if after == NONE or not _may_follow(shop, graph, index, after):
            return
        before, after = after, nodes[after].after


@inlined
def _weigh_later_places(shop: Shop, desk: Desk, graph: Graph, index: int) -> None:
    nodes, node, number = graph.nodes, graph.nodes[index], desk.runs[index].option
    table, before, passed = shop.options[number].table, node.before + 0, node.after + 0
    head, longest = nodes[before].head, 0.0
    for _ in range(desk.dial[0].reach):
        if passed == NONE or not _may_follow(shop, graph, index, passed):
            return
        head = max(nodes[passed].order_head, head + changeover_hours(shop, table, before, passed)) + nodes[passed].hours
        longest = max(longest, head + nodes[passed].order_tail)
        before, passed = passed, nodes[passed].after
        start = max(node.order_head, head + changeover_hours(shop, table, before, index))
        onward = max(node.order_tail, tail_from(shop, graph, table, index, passed))
        _consider(shop, desk, graph, index, number, before, passed, max(longest, start + node.hours + onward))


@inlined
def _weigh_earlier_places(shop: Shop, desk: Desk, graph: Graph, index: int) -> None:
    nodes, node, number = graph.nodes, graph.nodes[index], desk.runs[index].option
    table, passed, after = shop.options[number].table, node.before + 0, node.after + 0
    tail, longest = -NEVER if after == NONE else nodes[after].tail, 0.0
    for _ in range(desk.dial[0].reach):
        if passed >= desk.dial[0].length or not _may_precede(shop, graph, index, passed):
            return
        tail = max(nodes[passed].order_tail, tail + changeover_hours(shop, table, passed, after)) + nodes[passed].hours
        longest = max(longest, nodes[passed].order_head + tail)
        passed, after = nodes[passed].before, passed
        start = max(node.order_head, nodes[passed].head + changeover_hours(shop, table, passed, index))
        onward = max(node.order_tail, tail + changeover_hours(shop, table, index, after))
        _consider(shop, desk, graph, index, number, passed, after, max(longest, start + node.hours + onward))


@inlined
def _consider(
    shop: Shop, desk: Desk, graph: Graph, index: int, number: int, before: int, after: int, makespan: float
) -> None:
    """Keep a move if it is the best so far. Of two with the same makespan, the one with less work leaves more room."""
    dial, node, move = desk.dial[0], graph.nodes[index], graph.move[0]
    if node.tabu_until > dial.moves_made and makespan >= dial.best - _TIE:
        makespan += 1e6
    work = _work(shop, number, before, index, after) - _work(
        shop, desk.runs[index].option, node.before, index, node.after
    )
    value = makespan + dial.work_weight * work
    if value < move.value + dial.temperature:
        value += dial.temperature * random()
        if value < move.value:
            move.value, move.task, move.option, move.before, move.after = value, index, number, before, after


@inlined
def _work(shop: Shop, number: int, before: int, index: int, after: int) -> float:
    """The hours that a task adds to a unit between two others."""
    table = shop.options[number].table
    detour = changeover_hours(shop, table, before, index) + changeover_hours(shop, table, index, after)
    return shop.options[number].hours + detour - min(detour, changeover_hours(shop, table, before, after))
