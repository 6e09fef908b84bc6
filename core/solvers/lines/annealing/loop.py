"""The loop that keeps or undoes moves, and sets the price of overfilling as it goes."""

from math import exp, log

import numpy as np

from core.solvers.compiled import inlined
from core.solvers.lines.annealing.arrays import CHANGES, Draft, Sketch
from core.solvers.lines.annealing.costs import NOTHING, crew_cost, item_cost, line_cost, mend_order, set_quantity
from core.solvers.lines.annealing.moves import chance, choose, move, reorder

_TOLL_STEP = 0.3
_MOST_TOLL = 50.0


def anneal(sketch: Sketch, draft: Draft, stages: np.ndarray, moves: int) -> None:
    """Try so many moves at each stage."""
    for number in range(len(stages)):
        stage = stages[number]
        for item in range(len(sketch.items)):
            draft.item_cost[item] = item_cost(sketch, draft, item)
        _set_tolls(sketch, draft, stage["overfull_share"], stage["least_toll"])
        for line in range(len(sketch.lines)):
            draft.line_cost[line] = line_cost(sketch, draft, line)
        for _ in range(moves):
            _try(sketch, draft, stage["temperature"])


@inlined
def _set_tolls(sketch: Sketch, draft: Draft, overfull_share: float, least: float) -> None:
    """Each toll rises while its slot or crew is overfull, and else falls.

    No one toll suits all: too low a toll ends in a plan that does not fit, and too high a toll freezes the search.
    """
    rise, fall = exp(_TOLL_STEP * (1 - overfull_share)), exp(-_TOLL_STEP * overfull_share)
    for slot in range(len(sketch.slots)):
        toll = draft.slot_tolls[slot] * (rise if draft.spare[slot] < -NOTHING else fall)
        draft.slot_tolls[slot] = min(max(toll, least), _MOST_TOLL)
    for period in range(len(sketch.crew_hours)):
        for crew in range(len(sketch.crew_prices)):
            overfull = draft.crew_used[period, crew] > sketch.crew_hours[period, crew] + NOTHING
            toll = draft.crew_tolls[period, crew] * (rise if overfull else fall)
            draft.crew_tolls[period, crew] = min(max(toll, least), _MOST_TOLL)


@inlined
def _try(sketch: Sketch, draft: Draft, temperature: float) -> None:
    lot, target = choose(sketch, draft)
    slots = sketch.lots[lot]["slot"], sketch.lots[target]["slot"]
    line, other = sketch.slots[slots[0]]["line"], sketch.slots[slots[1]]["line"]
    _remember(draft, slots)
    change, blocks = -draft.line_cost[line] - _crews_cost(sketch, draft, slots), draft.blocks[slots[0]]
    if blocks > 1 and chance(draft) < 0.1:
        reorder(sketch, draft, lot, target)
    else:
        change += move(sketch, draft, lot, target)
        if not draft.counters[CHANGES]:
            return
    change += _crews_cost(sketch, draft, slots)
    _copy_spare(sketch, line, draft.spare, draft.old_spare)
    _copy_spare(sketch, other, draft.spare, draft.old_spare)
    for slot in slots:
        mend_order(sketch, draft, slot)
    first = second = line_cost(sketch, draft, line)
    if other != line:
        second = line_cost(sketch, draft, other)
        change += second - draft.line_cost[other]
    if change + first <= -temperature * log(chance(draft)):
        draft.line_cost[line], draft.line_cost[other] = first, second
    else:
        _undo(sketch, draft, slots)
        _copy_spare(sketch, line, draft.old_spare, draft.spare)
        _copy_spare(sketch, other, draft.old_spare, draft.spare)


@inlined
def _crews_cost(sketch: Sketch, draft: Draft, slots: tuple[int, int]) -> float:
    period, other = sketch.slots[slots[0]]["period"], sketch.slots[slots[1]]["period"]
    return crew_cost(sketch, draft, period) + (crew_cost(sketch, draft, other) if other != period else 0.0)


@inlined
def _copy_spare(sketch: Sketch, line: int, source: np.ndarray, target: np.ndarray) -> None:
    for slot in range(sketch.lines[line]["first_slot"], sketch.lines[line]["end_slot"]):
        target[slot] = source[slot]


@inlined
def _remember(draft: Draft, slots: tuple[int, int]) -> None:
    draft.counters[CHANGES] = 0
    for side in range(2):
        draft.old_orders[side, -1] = draft.blocks[slots[side]]
        for position in range(draft.blocks[slots[side]]):
            draft.old_orders[side, position] = draft.order[slots[side], position]


@inlined
def _undo(sketch: Sketch, draft: Draft, slots: tuple[int, int]) -> None:
    for undone in range(draft.counters[CHANGES] - 1, -1, -1):
        set_quantity(sketch, draft, draft.changed_lots[undone], draft.old_quantities[undone])
    for side in range(2):
        draft.blocks[slots[side]] = draft.old_orders[side, -1]
        for position in range(draft.blocks[slots[side]]):
            draft.order[slots[side], position] = draft.old_orders[side, position]
