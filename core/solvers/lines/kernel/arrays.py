"""The annealing's arrays. A lot is an item in a slot, and groups are numbered per line."""

from typing import NamedTuple

import numpy as np

from core.solvers.engine.kernel.layout import record

FREE = -1
"""In place of a group: whatever comes about."""

LINE = record("i8 first_slot end_slot", "f8 hour_price")
SLOT = record("i8 line period follows precedes cleaned cleaned_after", "f8 hours lead tail use_cost")
"""`follows` and `precedes` are the groups of the pinned runs around it; `tail` is like `lead`."""
ITEM = record("i8 first_lot end_lot", "f8 stays_owed")
STOCK = record("f8 holding_cost short_cost most")
LOT = record("i8 item slot group base period", "f8 run_hours unit_hours run_cost unit_cost least most")
BASE = record("f8 cost least waste_cost most")
SIDE = record("i8 slot line blocks", "f8 line_cost")
"""One of the two slots of a move: how many groups it had before, and what its line costs after."""
TALLY = record("i8 changes", "f8 rise")
"""How many lots a move has changed, and what that adds to all costs but the lines'."""
_FIRST_WEIGHT = 0.5


class Instance(NamedTuple):
    lines: np.ndarray
    slots: np.ndarray
    items: np.ndarray
    lots: np.ndarray
    """Item by item, in order of time."""
    bases: np.ndarray
    """A base in a site and period. The first stands for none."""
    due: np.ndarray
    """By item and the period that must make it; below zero where fixed runs make up for earlier periods."""
    stocks: np.ndarray
    """By item and the period that makes it."""
    room: np.ndarray
    """What the warehouses can take beyond the stock that they hold anyway, by period. Empty without a limit."""
    excess_cost: float
    """Of a unit more than the warehouses can take, or than there is of a base."""
    lot_at: np.ndarray
    """By slot and item; -1 where there is none."""
    slot_lots: np.ndarray
    """Each slot's lots, followed by -1."""
    ready: np.ndarray
    """By slot and group."""
    change_hours: np.ndarray
    """By line, whether it has been cleaned since, group before and group after. The last before is the plan's start."""
    change_costs: np.ndarray
    needs: np.ndarray
    """By lot and crew."""
    crew_hours: np.ndarray
    """By period and crew."""
    crew_prices: np.ndarray
    """Of an hour too many."""
    least_campaign: float


class SearchState(NamedTuple):
    """A plan, with the sums that moves keep up to date."""

    quantity: np.ndarray
    made: np.ndarray
    """By item and period."""
    stored: np.ndarray
    """By period, where the warehouses have a limit."""
    packed: np.ndarray
    order: np.ndarray
    """Each slot's groups."""
    blocks: np.ndarray
    """How many groups each slot has."""
    block_lots: np.ndarray
    block_hours: np.ndarray
    spare: np.ndarray
    """Each slot's free hours; below zero where it is overfull."""
    crew_used: np.ndarray
    """Hours, by period and crew."""
    slot_weights: np.ndarray
    """The penalty for an hour too many, as a share of the price of lacking its output."""
    crew_weights: np.ndarray
    item_cost: np.ndarray
    line_cost: np.ndarray


class Trail(NamedTuple):
    """What undoes the last move."""

    tally: np.ndarray
    sides: np.ndarray
    lots: np.ndarray
    quantities: np.ndarray
    orders: np.ndarray
    spare: np.ndarray


def empty_state(instance: Instance) -> tuple[SearchState, Trail]:
    (slots, groups), changes = instance.ready.shape, 4 * instance.slot_lots.shape[1] + 8
    state = SearchState(
        quantity=np.zeros(len(instance.lots)),
        made=np.zeros_like(instance.due),
        stored=np.zeros_like(instance.room),
        packed=np.zeros(len(instance.bases)),
        order=np.zeros((slots, groups), np.int64),
        blocks=np.zeros(slots, np.int64),
        block_lots=np.zeros((slots, groups), np.int64),
        block_hours=np.zeros((slots, groups)),
        spare=np.zeros(slots),
        crew_used=np.zeros_like(instance.crew_hours),
        slot_weights=np.full(slots, _FIRST_WEIGHT),
        crew_weights=np.full_like(instance.crew_hours, _FIRST_WEIGHT),
        item_cost=np.zeros(len(instance.items)),
        line_cost=np.zeros(len(instance.lines)),
    )
    lots, orders = np.zeros(changes, np.int64), np.zeros((2, groups), np.int64)
    return state, Trail(np.zeros(1, TALLY), np.zeros(2, SIDE), lots, np.zeros(changes), orders, np.zeros(slots))
