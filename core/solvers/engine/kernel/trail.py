"""Going back to an earlier state of placing. What a later item changes of an earlier one is noted on a trail."""

from core.solvers.engine.kernel.layout import Front, SearchState

LEAVES, TAKERS, LEFT, TURN, DRAWN, NEWEST, SERVED = range(7)


def change(state: SearchState, kind: int, index: int, value: float) -> None:
    """Set a run's `leaves` or `takers`, a batch's `left` or `turn`, or a store's `drawn`, `newest` or `served`."""
    tally = state.front.tally[0]
    entry = state.trail[tally.changes]
    entry.kind, entry.index, entry.old = kind, index, _exchange(state, kind, index, value)
    tally.changes += 1


def unwind(state: SearchState, changes: int) -> None:
    tally = state.front.tally[0]
    while tally.changes > changes:
        tally.changes -= 1
        entry = state.trail[tally.changes]
        _exchange(state, entry.kind, entry.index, entry.old)


def _exchange(state: SearchState, kind: int, index: int, value: float) -> float:
    if kind == LEAVES:
        old, state.runs[index].leaves = state.runs[index].leaves, value
    elif kind == TAKERS:
        old, state.runs[index].takers = float(state.runs[index].takers), int(value)
    elif kind == LEFT:
        old, state.batches[index].left = state.batches[index].left, value
    elif kind == TURN:
        old, state.batches[index].turn = float(state.batches[index].turn), int(value)
    elif kind == DRAWN:
        old, state.stores[index].drawn = state.stores[index].drawn, value
    elif kind == NEWEST:
        old, state.stores[index].newest = float(state.stores[index].newest), int(value)
    else:
        old, state.stores[index].served = float(state.stores[index].served), int(value)
    return old


def copy_front(source: Front, target: Front) -> None:
    target.tally[0] = source.tally[0]
    for unit in range(len(source.last)):
        target.last[unit] = source.last[unit]
    for slot in range(len(source.stock)):
        target.stock[slot] = source.stock[slot]
    for pile in range(len(source.piles)):
        target.piles[pile] = source.piles[pile]


def rewind(state: SearchState, front: Front) -> None:
    """Go back to a front that was copied on the way here."""
    if state.front.tally[0].changes > front.tally[0].changes:
        unwind(state, front.tally[0].changes)
    copy_front(front, state.front)
