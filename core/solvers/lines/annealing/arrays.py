"""The sketch as arrays. A lot is an item in a slot, and groups are numbered per line."""

from typing import NamedTuple

import numpy as np

AT_START, FREE = -1, -2
"""A line's state is a group, or one of these: on what it made before the plan, or whatever comes about."""

LINE = np.dtype([("first_slot", "i8"), ("end_slot", "i8"), ("hour_price", "f8")])
SLOT = np.dtype(
    [
        *((name, "i8") for name in ("line", "period", "follows", "precedes", "cleaned", "cleaned_after")),
        *((name, "f8") for name in ("hours", "lead", "tail", "use_cost")),
    ]
)
"""`follows` and `precedes` are the groups of the pinned runs around it; `tail` is like `lead`."""
ITEM = np.dtype([("first_lot", "i8"), ("end_lot", "i8"), ("stays_owed", "f8")])
STOCK = np.dtype([("holding_cost", "f8"), ("short_cost", "f8"), ("most", "f8")])
LOT = np.dtype(
    [
        *((name, "i8") for name in ("item", "slot", "group", "base", "period")),
        *((name, "f8") for name in ("run_hours", "unit_hours", "run_cost", "unit_cost", "least", "most")),
    ]
)
BASE = np.dtype([("cost", "f8"), ("least", "f8"), ("waste_cost", "f8"), ("most", "f8")])
STAGE = np.dtype([("temperature", "f8"), ("overfull_share", "f8"), ("least_toll", "f8")])
"""One step of a cooling. Tolls settle where a slot or a crew is overfull for that share of the time."""


class Sketch(NamedTuple):
    lines: np.ndarray
    slots: np.ndarray
    items: np.ndarray
    lots: np.ndarray
    """Item by item, in order of time."""
    bases: np.ndarray
    """A base in a site and period. The first stands for none."""
    due: np.ndarray
    """By item and the period that must make it."""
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
    """By line, whether it has been cleaned since, state before and group after."""
    change_costs: np.ndarray
    needs: np.ndarray
    """By lot and crew."""
    crew_hours: np.ndarray
    """By period and crew."""
    crew_prices: np.ndarray
    """Of an hour too many."""
    least_campaign: float


class Draft(NamedTuple):
    """A plan on the sketch, with the sums that moves keep up to date, and the record that undoes the last move."""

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
    slot_tolls: np.ndarray
    """The price of an hour too many, as a share of the price of lacking its output."""
    crew_tolls: np.ndarray
    item_cost: np.ndarray
    line_cost: np.ndarray
    changed_lots: np.ndarray
    old_quantities: np.ndarray
    old_orders: np.ndarray
    old_spare: np.ndarray
    counters: np.ndarray


RANDOM, CHANGES = range(2)
"""The places in `counters`."""
_FIRST_TOLL = 0.5


def empty_sketch() -> Sketch:
    """A plant with nothing in it, but of the same types as any other."""
    table, cube = np.zeros((0, 0)), np.zeros((0, 0, 0, 0))
    lines, slots, items, lots, bases = (np.zeros(0, record) for record in (LINE, SLOT, ITEM, LOT, BASE))
    return Sketch(
        lines,
        slots,
        items,
        lots,
        bases,
        due=table,
        stocks=np.zeros((0, 0), STOCK),
        room=np.zeros(0),
        excess_cost=0.0,
        lot_at=table.astype("i4"),
        slot_lots=table.astype("i8"),
        ready=table,
        change_hours=cube,
        change_costs=cube,
        needs=table,
        crew_hours=table,
        crew_prices=np.zeros(0),
        least_campaign=0.0,
    )


def empty_draft(sketch: Sketch, seed: int) -> Draft:
    slots, groups = sketch.ready.shape
    most_changes = 4 * sketch.slot_lots.shape[1] + 8
    return Draft(
        quantity=np.zeros(len(sketch.lots)),
        made=np.zeros_like(sketch.due),
        stored=np.zeros_like(sketch.room),
        packed=np.zeros(len(sketch.bases)),
        order=np.zeros((slots, groups), np.int64),
        blocks=np.zeros(slots, np.int64),
        block_lots=np.zeros((slots, groups), np.int64),
        block_hours=np.zeros((slots, groups)),
        spare=np.zeros(slots),
        crew_used=np.zeros_like(sketch.crew_hours),
        slot_tolls=np.full(slots, _FIRST_TOLL),
        crew_tolls=np.full_like(sketch.crew_hours, _FIRST_TOLL),
        item_cost=np.zeros(len(sketch.items)),
        line_cost=np.zeros(len(sketch.lines)),
        changed_lots=np.zeros(most_changes, np.int64),
        old_quantities=np.zeros(most_changes),
        old_orders=np.zeros((2, groups + 1), np.int64),
        old_spare=np.zeros(slots),
        counters=np.array([1 + seed % 2147483646, 0], np.int64),
    )
