"""The plant and a plan as arrays of records, which the kernels read alike in Python and as machine code."""

from typing import Any, NamedTuple

import numpy as np

from core.plant import TOLERANCE
from core.solvers.clock import Clock, Span

DUST = 1e-5
"""A quantity this small is left over from arithmetic."""
PLAY = 0.4 * TOLERANCE
"""How far a run may lie from its pin, whose start may have been rounded to the second."""

RUNNING, CHANGING, MOUNTED = range(3)
"""During what a resource is taken."""

Records = Any
"""A numpy array of records, or one record."""


def _record(integers: str, reals: str) -> np.dtype[Any]:
    return np.dtype([*((name, np.int64) for name in integers.split()), *((name, float) for name in reals.split())])


# An option's flows lie in `flows` from first_flow on; its task's other options follow first_sibling.
OPTION = _record(
    "unit family place pauses crewed has_tools first_flow flow_count first_sibling sibling_count",
    "low high hours hours_per_quantity cost cost_per_quantity",
)
# `material` is -1 where the stock is not counted.
FLOW = _record("material gives flexible", "low high")
MATERIAL = _record("fleeting", "opening room ordered")
UNIT = _record(
    "has_made clean_after dirty_runs", "available opens final_cleaning cleaning_time clean_every dirty_since"
)
CHANGE = _record("forbidden", "hours cost")
# A changeover in full, and what is left of it across downtime that cleans.
RULE = _record("forbidden cleans cleaned_forbidden", "hours cost cleaned_hours cleaned_cost")
CLOCK = _record(" ".join(Clock._fields), "")
SPAN = _record("", " ".join(Span._fields))
LEVEL = _record("", "start level")
ORDER = _record("material", "due wanted late_cost late_order_cost")
TERMS = _record(
    "hard_due repeats changeovers_pause",
    "least_spell changeover_hour makespan earliness cost min_campaign grain usual_hours usual_worth",
)
# `wish` puts the batches in order; `hold` is a start before which the batch waits on purpose.
BATCH = _record(
    "option pinned keeps_start keeps_unit keeps_size cleaning", "size wish hold start end change_start change_end"
)
TIMING = _record("before next first_arc pushes dirty_runs", "hours floor end_floor reach dirty_since cost breach")
ENTRY = _record("batch", "amount time")
ARC = _record("to next room", "")
TALLY = _record("last", "finish campaign")


class Layout(NamedTuple):
    options: Records
    flows: Records
    materials: Records
    units: Records
    changes: Records
    """[option before, or the count of options plus the unit for its last product; place of the option after]"""
    rules: Records
    """The same where changeovers are timed with the batches, which leaves `changes` blank; otherwise empty."""
    clocks: Records
    """By unit. These and the spans are lists, whose attributes Python reads fastest, until they go to machine code."""
    spans: Records
    needs: Records
    """[during, option, resource]; without `rules`, only while RUNNING"""
    crews: Records
    orders: Records
    terms: Records


class Plan(NamedTuple):
    batches: Records
    """The first `count[0]` are in use, and the last is spare."""
    amounts: Records
    """[batch, flow of its option]"""
    count: Records


class Scratch(NamedTuple):
    timings: Records
    entries: Records
    """[2 × material, plus 1 for those that give it; position]"""
    entry_counts: Records
    arcs: Records
    tallies: Records
