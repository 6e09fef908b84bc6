"""The function that is compiled: the annealing loop with the moves on lots, and penalties that it sets as it goes."""

from math import exp
from random import random, seed

import numpy as np

from core.solvers.annealing import anneal
from core.solvers.lines.kernel.arrays import Instance, SearchState, Trail
from core.solvers.lines.kernel.costs import crew_cost, item_cost, line_cost, mend_order, set_quantity
from core.solvers.lines.kernel.moves import choose, move, reorder
from core.solvers.tolerances import DUST

_WEIGHT_STEP = 0.3
_MOST_WEIGHT = 50.0


def improve(
    instance: Instance, state: SearchState, trail: Trail, stages: np.ndarray, moves: int, rng_seed: int
) -> None:
    """Try so many moves at each stage."""
    seed(rng_seed)
    _improve(instance, state, trail, stages, moves)


def _improve(instance: Instance, state: SearchState, trail: Trail, stages: np.ndarray, moves: int) -> None:
    for number in range(len(stages)):
        temperature, overfull_share, least_weight = stages[number, 0], stages[number, 1], stages[number, 2]
        for item in range(len(instance.items)):
            state.item_cost[item] = item_cost(instance, state, item)
        for slot in range(len(instance.slots)):
            weight = _adapted(state.slot_weights[slot], -state.spare[slot], overfull_share)
            state.slot_weights[slot] = max(least_weight, weight)
        for period in range(len(instance.crew_hours)):
            for crew in range(len(instance.crew_prices)):
                excess = state.crew_used[period, crew] - instance.crew_hours[period, crew]
                weight = _adapted(state.crew_weights[period, crew], excess, overfull_share)
                state.crew_weights[period, crew] = max(least_weight, weight)
        for line in range(len(instance.lines)):
            state.line_cost[line] = line_cost(instance, state, line)
        anneal(_propose, _worsening, _keep, _undo, instance, state, trail, temperature, moves)


def _adapted(weight: float, excess: float, overfull_share: float) -> float:
    """A penalty weight settles where its slot or crew is overfull for a share of the time.

    No one weight suits all: too low a weight ends in a plan that does not fit, and too high a one freezes the search.
    """
    return min(_MOST_WEIGHT, weight * exp(_WEIGHT_STEP * ((excess > DUST) - overfull_share)))


def _propose(instance: Instance, state: SearchState, trail: Trail) -> bool:
    lot, target = choose(instance, state)
    trail.tally[0]["changes"] = 0
    for side in range(2):
        touched, slot = trail.sides[side], instance.lots[target if side else lot]["slot"]
        touched["slot"], touched["line"], touched["blocks"] = slot, instance.slots[slot]["line"], state.blocks[slot]
        for position in range(state.blocks[slot]):
            trail.orders[side, position] = state.order[slot, position]
    if trail.sides[0]["blocks"] > 1 and random() < 0.1:
        trail.tally[0]["rise"] = 0.0
        reorder(instance, state, lot, target)
        return True
    rise = -_crews_cost(instance, state, trail) + move(instance, state, trail, lot, target)
    trail.tally[0]["rise"] = rise + _crews_cost(instance, state, trail)
    return trail.tally[0]["changes"] > 0


def _worsening(instance: Instance, state: SearchState, trail: Trail, allowed: float) -> float:
    first, second = trail.sides[0], trail.sides[1]
    _copy_spare(instance, trail, state.spare, trail.spare)
    mend_order(instance, state, first["slot"])
    mend_order(instance, state, second["slot"])
    first["line_cost"] = second["line_cost"] = line_cost(instance, state, first["line"])
    rise = trail.tally[0]["rise"] + first["line_cost"] - state.line_cost[first["line"]]
    if second["line"] != first["line"]:
        second["line_cost"] = line_cost(instance, state, second["line"])
        rise += second["line_cost"] - state.line_cost[second["line"]]
    return rise


def _keep(instance: Instance, state: SearchState, trail: Trail) -> None:
    for side in range(2):
        state.line_cost[trail.sides[side]["line"]] = trail.sides[side]["line_cost"]


def _undo(instance: Instance, state: SearchState, trail: Trail) -> None:
    for undone in range(trail.tally[0]["changes"] - 1, -1, -1):
        set_quantity(instance, state, trail.lots[undone], trail.quantities[undone])
    for side in range(2):
        slot = trail.sides[side]["slot"]
        state.blocks[slot] = trail.sides[side]["blocks"]
        for position in range(state.blocks[slot]):
            state.order[slot, position] = trail.orders[side, position]
    _copy_spare(instance, trail, trail.spare, state.spare)


def _crews_cost(instance: Instance, state: SearchState, trail: Trail) -> float:
    period, other = instance.slots[trail.sides[0]["slot"]]["period"], instance.slots[trail.sides[1]["slot"]]["period"]
    return crew_cost(instance, state, period) + (crew_cost(instance, state, other) if other != period else 0.0)


def _copy_spare(instance: Instance, trail: Trail, source: np.ndarray, target: np.ndarray) -> None:
    for side in range(2):
        line = instance.lines[trail.sides[side]["line"]]
        for slot in range(line["first_slot"], line["end_slot"]):
            target[slot] = source[slot]
