"""The best plan of a `dairies.tiny` plant, by trying every team at every whole hour. It shares no solver's code."""

from itertools import combinations, pairwise, product
from math import inf
from typing import NamedTuple

HOURS = 22


class Way(NamedTuple):
    """One way to make one batch."""

    end: int
    product: str
    size: float
    teams: tuple
    cost: float
    holds: list
    """(unit, start, leaves)"""
    taken: int
    """A bit for each hour of each unit."""


def best_objective(plant):
    ways = {name: sorted(_ways(plant, name)) for name in "AB"}
    demand = sum(order.quantity for order in plant.orders if order.product == "A")
    best = inf

    def extend(chosen, taken, options):
        nonlocal best
        for way in options:
            if way.taken & taken or not _dedication_allows(plant, chosen, way):
                continue
            plan = [*chosen, way]
            if _objective(plant, plan, 0) >= best:
                continue
            if sum(way.size for way in plan if way.product == "A") < demand:
                later = [other for other in ways["A"] if way.product == "B" or other.end >= way.end]
                extend(plan, taken | way.taken, later)
            else:
                best = min(best, _objective(plant, plan, _changeover_cost(plant, plan)))

    extend([], 0, ways["B"])
    return best


def _ways(plant, name):
    first, second = (plant.options(name, step) for step in (1, 2))
    for teams in product(*([*combinations(units, 1), *combinations(units, 2)] for units in (first, second))):
        size = min(sum(plant.unit[unit].capacity for unit in team) for team in teams)
        cost = sum(first[unit].setup_cost for unit in teams[0]) + sum(second[unit].setup_cost for unit in teams[1])
        for start in range(HOURS):
            for moves_on in range(start + max(int(first[unit].time) for unit in teams[0]), HOURS):
                holds = [(unit, start, moves_on) for unit in teams[0]]
                holds += [(unit, moves_on, moves_on + int(second[unit].time)) for unit in teams[1]]
                if all(_is_open(plant, *hold) for hold in holds):
                    taken = sum(1 << 32 * int(unit[1]) + hour for unit, a, b in holds for hour in range(a, b))
                    yield Way(max(hold[2] for hold in holds), name, size, teams, cost, holds, taken)


def _is_open(plant, unit, start, end):
    stopped = any(stop.unit == unit and start < stop.end and stop.start < end for stop in plant.downtime)
    return start >= plant.unit[unit].available_from and not stopped


def _dedication_allows(plant, chosen, way):
    def agree(other):
        if other.product == way.product:
            return other.teams == way.teams
        return {hold[0] for hold in other.holds}.isdisjoint(hold[0] for hold in way.holds)

    return plant.settings.sharing == "shared" or all(map(agree, chosen))


def _changeover_cost(plant, plan):
    """Infinite if there is no time for one."""
    rows, cost = {(row.before, row.after): row for row in plant.changeovers}, 0
    holds = sorted((*hold, way.product) for way in plan for hold in way.holds)
    for (unit, _, left, before), (next_unit, start, _, after) in pairwise(holds):
        if unit == next_unit and (row := rows.get((before, after))):
            hours = sum(_is_open(plant, unit, hour, hour + 1) for hour in range(left, start))
            cost += row.cost if hours >= row.time else inf
    return cost


def _objective(plant, plan, changeover_cost):
    """For part of a plan, the least that the whole can score."""
    makespan = max(way.end for way in plan)
    if changeover_cost == inf:
        return inf
    if plant.settings.objective == "makespan":
        return makespan
    if plant.settings.objective == "cost":
        return changeover_cost + sum(way.cost for way in plan) + makespan * plant.settings.cost_per_hour
    late = 0
    for name in {way.product for way in plan}:
        own, wanted = [way for way in plan if way.product == name], 0
        for order in sorted((order for order in plant.orders if order.product == name), key=lambda order: order.due):
            wanted += order.quantity
            late += max(0, (own[0] if own[0].size >= wanted else own[-1]).end - order.due)
    return late
