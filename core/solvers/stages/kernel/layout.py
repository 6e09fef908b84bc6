"""The arrays that the kernels work on.

An *item* is what a plan's list holds, under the index of its first task: a *leg* or, in a step-level plan, one
*chain* of tasks that a limited wait ties together. A leg is a whole order, unless a fixed task cuts that in two: the
steps before it and those after it can be placed in either sequence. Each unit's starting state is a task after the real
ones.
"""

from typing import Any, NamedTuple

import numpy as np

Array = Any
"""A numpy array of numbers or records; for a kernel that runs as plain Python, records are a list of objects."""

EPSILON = 1e-7
NEVER = np.inf
NONE = -1


def _record(**kinds: str) -> np.dtype:
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


TASK = _record(
    f8="ready pinned_start tail due quantity",
    i4="order number kind row family crew first_option end_option leg_end chain_end due_slot",
    b1="is_first is_last begins_leg fixed plain",
)
"""`tail` is the least time that the order needs afterwards. A `fixed` task has its unit and time from the outset."""
OPTION = _record(f8="hours cost min_wait max_wait", i4="unit table", b1="may_pause")
UNIT = _record(f8="final_cleaning", i4="table first_stop end_stop first_cleaning end_cleaning", b1="has_stops")
SPAN = _record(f8="start end")
CHANGEOVER = _record(f8="time cost")
"""One that is forbidden takes for ever."""
TERMS = _record(
    f8="per_hour per_cost per_early per_late min_campaign warehouse horizon ban",
    i4="task_count",
    b1="blocking hard_due_dates untied",
)
"""The objective as weights, and the plant's settings. `ban` is the fault, in hours, of a forbidden changeover."""
RUN = _record(
    f8="ready start end leaves least_end cost fault changeover campaign late_start late_end latest_start",
    i4="option unit before displaced next_fixed",
)
"""A placed task. `late_start` and `late_end` are its times after waiting on purpose."""
CHOICE = _record(f8="aim", i4="option", b1="after_cleaning")
"""`option` NONE takes the unit that finishes first, and is replaced by it once the plan is kept. `aim` is how far past
its due date an early order may be held."""
TALLY = _record(f8="makespan cost lateness fault work finishes", i4="crew_rows")
DIAL = _record(
    f8="temperature penalty thrift hours_per_cost work_weight finish_weight campaign_share order_share"
    " choice_share exchange_share stretch_share outlook_weight patience tenure value value_sum spare best",
    i4="length cursor reach moves_made",
    b1="whole_orders",
)
"""What steers a search, and where it stands."""


class Shop(NamedTuple):
    """The plant. Nothing changes it, so threads share it."""

    terms: Array
    tasks: Array
    options: Array
    units: Array
    spans: Array
    """Each unit's stops, then its cleanings; each list begins at minus infinity and ends at infinity."""
    changeovers: Array
    """At the unit's `table`, plus the `row` of the task before, plus the `kind` of the task after."""
    needs: Array
    """By `task.crew` and resource."""
    dues: Array
    """The distinct due dates, rising."""


class Front(NamedTuple):
    """All that the items placed so far mean for the rest."""

    tally: Array
    last: Array
    """The last task on each unit."""
    stock: Array
    """What the warehouse holds just before each due date."""
    crews: Array
    """Rows of a time and of how much of each resource is free from then on."""


class Plan(NamedTuple):
    items: Array
    choices: Array


class Desk(NamedTuple):
    """What one thread works with."""

    dial: Array
    runs: Array
    outlooks: Array
    """For each position, how the plan stood once the item there was placed: a guess at the value, less a constant."""
    front: Front
    plan: Plan


class Memory(NamedTuple):
    """What a search returns to."""

    empty: Front
    saved: Front
    kept: Plan
    best: Plan
    outlooks: Array
    """Of the kept plan."""
    position: Array
    """Of each item in the list."""
    group: Array
    """Room for the items that one move takes along."""


NODE = _record(
    f8="hours head tail order_head order_tail",
    i4="before after unmet tabu_until",
)
"""A task in the graph of a step-level plan. `head` runs from the start of the plan to the task's end, and `tail` from
its start to the end of the plan; `order_head` and `order_tail` are the same for the order's steps on either side."""
MOVE = _record(f8="value", i4="task option before after")


class Graph(NamedTuple):
    """What the tabu search works with."""

    nodes: Array
    first: Array
    """The first task on each unit."""
    move: Array
    """The best move so far of one iteration."""
