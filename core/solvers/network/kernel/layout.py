"""The arrays that a network adds to the engine's: materials, the flows of each task, and plans as lists of batches.

A batch is timed as one of the engine's tasks: that of its pin, or else the free one at its position in the list.
"""

from typing import NamedTuple

from core.solvers.engine.kernel.layout import Array, Front, record

RECIPE = record("i4 first_flow flow_count first_mode end_mode family")
"""One for each task of the network. Its modes are the engine's."""
FLOW = record("f8 low high", "i4 material", "b1 gives flexible")
"""`material` is NONE where the stock is not counted."""
MATERIAL = record("f8 opening room ordered closing", "b1 fleeting")
WANT = record("f8 quantity due late_cost late_order_cost", "i4 material", "b1 left_out")
"""An order. Those of one material are adjacent, in the sequence in which they are served."""
BATCH = record("f8 quantity start end hold", "i4 recipe mode pin", "b1 cleans keeps_start keeps_unit keeps_quantity")
"""`start` and `end` only put the batches in order. `hold` is a start before which the batch waits on purpose,
and with `cleans` its unit is cleaned first, due or not."""
ENTRY = record("f8 amount time", "i4 batch")
ARC = record("i4 to next", "b1 makes_room")
NODE = record("i4 first_arc pushes")
MEMBER = record("f8 ratio", "i4 batch material")
"""A batch that a move takes along, by which material, and how much it changes for each unit of the first batch."""
PARAMS = record(
    "f8 value trial_value rank best_rank grain usual_hours hour_worth end_weight", "i4 first_free retries more_retries"
)
"""Where the search stands, and the scales on which it moves. A move may take `more_retries` than the kept plan does."""


class BatchList(NamedTuple):
    batches: Array
    """The first `count[0]` are in use, in order of start. The last is spare."""
    amounts: Array
    """By batch, then by flow of its recipe."""
    count: Array
    left_out: Array
    """For each want, whether it is left out even if it could be served."""


class NetworkState(NamedTuple):
    """What one thread works with, beside the engine's instance and state."""

    params: Array
    recipes: Array
    flows: Array
    plain: Array
    """For each mode, whether it meets no stop, cleaning or crew."""
    materials: Array
    wants: Array
    empty: Front
    plan: BatchList
    kept: BatchList
    best: BatchList
    sides: Array
    """Two ranges of `entries` for each material: the batches that take it, and those that give it."""
    entries: Array
    nodes: Array
    arcs: Array
    group: Array
