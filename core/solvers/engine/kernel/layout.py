"""The arrays that the kernels work on.

A plan is a list of *items* and a choice for each task. Placing the items one after another gives a schedule.

Where the batches are given, an item is known by the index of its first task. It is a *leg* or, in a step-level plan,
one *chain* of tasks that a limited wait ties together. A leg is a whole job, unless a fixed task cuts that in two: the
steps before it and those after it can be placed in either sequence.

Where the plan chooses the batches, an item is a *demand*: an order, or a batch that is pinned or under way. Adjacent
items that are joined make a *group*, whose batches are formed when its turn comes, and written to spare task records.
Where units team up on a batch, `team_batches` does that in place of `forming`.

The given tasks come first, then one for each unit's starting state, then the spare ones.
"""

from typing import Any, NamedTuple

import numpy as np

Array = Any
"""A numpy array of numbers or records; for a kernel that runs as plain Python, records are a list of objects."""

NEVER = np.inf
NONE = -1


def record(*groups: str) -> np.dtype:
    """Each group is a type and names. What the fastest paths read comes first, so that it shares a cache line."""
    return np.dtype([(name, kind) for kind, *names in map(str.split, groups) for name in names], align=True)


TERMS = record(
    "f8 per_hour per_early per_changeover_hour left_out constant min_campaign warehouse horizon ban now",
    "f8 opens least_spell per_unit_hour",
    "i4 task_count most_retries most_tasks most_batches most_changes blank_choice product_count",
    "b1 minds_lateness blocking hard_due_dates untied batching delays has_pipes has_fixed changeovers_pause",
    "b1 unbroken has_changeovers graph_is_exact serves teams dedicated",
)
"""The objective as weights, and what the whole problem is like. `ban` is the fault, in hours, of a rule that is simply
broken. With `delays`, a pass from the end makes early orders wait. Where the `graph_is_exact`, a plan
has nothing to keep but the sequence of each job and of each unit. Where output `serves` pooled orders, their
lateness counts in place of the demands'."""
TASK = record(
    "f8 ready tail due",
    "i4 first_mode end_mode leg_end chain_end job number family",
    "b1 is_first is_last begins_leg fixed plain ends_step is_part was_there booked may_be_left_out",
    "f8 late_cost late_order_cost pinned_start quantity release supplied aim head_start strain",
    "i4 due_slot batch prior step_first choice first_draw end_draw more_priors",
    "b1 optional grows",
)
"""`tail` is the least time that the job needs afterwards. A `fixed` task has its unit and time from the outset. A step
that splits is several adjacent tasks, from `step_first` to the one that `ends_step`; `prior` ends the step before.
So is a team; the `more_priors` tasks before `prior` are the rest of the team before. A pinned batch has `optional`
tasks for the units that may join its teams, and `grows` if it may be larger than is given.
The changeover before a pinned task may begin `head_start` hours before now, where the floor has begun it.
In a `strained` search, the fault of an item counts `strain` times more."""
MODE = record(
    "f8 hours cost min_wait max_wait",
    "i4 unit kind row",
    "b1 may_pause holds splits",
    "f8 hours_each cost_each least most fill_time max_hold next_after size",
    "i4 crew changeover_crew tools block",
)
"""One way of doing a task. The changeover between two modes of a unit is at the `row` of the first plus the `kind` of
the second. `crew`, `changeover_crew` and `tools` are where a list of needs begins, or NONE. The runs of one `block`
other than 0 follow each other on their unit. In a team, the unit holds `size` of the batch."""
UNIT = record(
    "f8 final_cleaning cleaning_time clean_every clean_after_quantity",
    "i4 clean_after first_stop end_stop first_cleaning end_cleaning",
    "b1 has_stops has_pipes",
)
SPAN = record("f8 start end")
CHANGEOVER = record("f8 time cost")
"""One that is forbidden takes for ever. The cost includes that of its hours."""
CHANGEOVER_RULE = record("f8 time cost cleaned_time cleaned_cost", "b1 banned cleans cleaned_banned")
"""The same changeover in full, and what is left of it across downtime that cleans."""
NEED = record("f8 amount", "i4 resource")
"""A list of needs ends with the resource NONE."""
RANGE = record("i4 first end")
LEVEL = record("f8 time amount")

RECIPE = record(
    "f8 multiple grain opening_stock",
    "i4 family first_step end_step first_input end_input first_size end_size first_arrival end_arrival",
    "b1 held",
    "i4 first_want end_want",
)
"""One for each product, each before its ingredients. A batch of one that is `held` ends in a vessel. Where an order is
cut into batches, they are whole numbers of the `grain`."""
STEP = record("f8 most", "i4 number first_mode end_mode", "b1 splits")
TEAMS = record("f8 least usual most head hours", "i8 everyone pinned", "i4 product largest choice")
"""For a step that teams do: the sizes of its product's batches, and the hours of a usual one before the step and in it.
No team has more than `largest` units. A dedicated team is kept in one `choice`, and has the `pinned` units."""
INPUT = record("f8 amount crumb pinned_start", "i4 product number source first_size end_size first_mode end_mode")
"""An ingredient, with the modes of the step that takes it, and the sizes of the batches that can feed those; a bought
one has no sizes. `source` is the given batch that is set aside for it, or NONE.
No vessel is kept for less than a `crumb`."""
DEMAND = record(
    "f8 quantity release due late_cost late_order_cost pinned_start",
    "i4 product batch family clan first_choice end_choice last_choice first_mode end_mode",
)
"""An order, or a given `batch`. Those of a `family` can share batches; a `clan` changes over quickly. `pinned_start` is
by when a batch has to begin, to keep its pins. The last three are of its last step, were it made in one batch."""
WANT = record("f8 quantity due late_cost late_order_cost")
"""A pooled order. Those of a product lie together, the earliest due first."""

RUN = record(
    "f8 ready start end leaves cost fault changeover hours",
    "i4 mode unit row kind before displaced next_fixed",
    "f8 campaign late_start late_end latest_start least_start least_end changeover_start changeover_end dirty_since",
    "f8 blame burden passed work_start step_start step_end min_wait max_wait next_after",
    "f8 dirty_quantity",
    "i4 dirty_runs takers turn trail_mark booking_mark",
    "b1 cleaning must_clean",
)
"""A placed task. `before` is the run before it on its unit, and `displaced` the last of those that is not fixed. A
vessel `end`s with its own work and `leaves` once its `takers` have emptied it. `late_start` and `late_end` are the
times after waiting on purpose. `passed` is the hours of changeover of the fixed runs since `displaced`. From
`step_start` to `next_after` are the figures of its step so far. `blame` is the fault of its item."""
KEPT = record("f8 start end hours mounted dirty_since clean_by quantity_ahead", "i4 before runs_ahead", "b1 cleaning")
"""For a fixed task, the changeover whose crew is set aside for it from the outset, and since when its tools are.
`clean_by`, `runs_ahead` and `quantity_ahead` sum up the fixed runs from it on with no room to clean in between."""
BOOKING = record("f8 start end amount earliest latest", "i4 pile below")
"""Each resource has a pile of these. `earliest` and `latest` span this one and all below it."""
BATCH = record(
    "f8 quantity left release",
    "i4 product first_task end_task first_input end_input turn older parent",
    "b1 given",
    "f8 output ready",
    "i4 next_want",
)
"""`turn` is NONE until it is formed. `older` is the product's batch before it that may have something `left`. The
last three say how the product's pooled orders stood once this batch had served them."""
SUPPLY = record("f8 quantity", "i4 source taker demand")
STORE = record("f8 drawn wanted piece", "i4 newest served", "i8 piece_of")
"""For each product: what has been taken from stock, its newest batch, and the last that has served pooled orders.
The rest is room for forming a group."""
CHANGE = record("f8 old", "i4 kind index")
FORMING = record("f8 need", "i4 at end first_turn choice end_choice fresh source_pieces", "i8 count", "b1 borrowed")
"""Where the forming of a group stands: at which item, which still needs so much. `count` tells the groups apart."""

CHOICE = record(
    "f8 aim more",
    "i4 mode",
    "b1 after_cleaning cleans waits left_out",
    "i4 used first_mode end_mode",
    "i1 joins pieces source_pieces parts fresh thrift",
    "i8 pool usable picked",
    "f8 give unmade",
    "i4 made",
)
"""`mode` NONE takes the unit that serves best, with its cost weighing more or less as `thrift` is 1 or -1. `aim` is how
far past its due date an early order may be held. The first choice of an item also says whether it is `left_out`, how
its batches are formed (see `forming`) and, where orders are pooled, how much `more` it makes. For the fields from
`pool` on, see `team_selection` and `team_batches`."""
TALLY = record(
    "f8 makespan cost lateness fault work finishes changeovers",
    "i4 bookings changes queued tasks batches supplies",
)
"""`cost` and `lateness` are in the objective's terms, the latter with the orders left out. The whole numbers say how
full the arrays are."""
PARAMS = record(
    "f8 temperature penalty thrift hours_per_cost work_weight finish_weight campaign_share job_share choice_share",
    "f8 exchange_share stretch_share outlook_weight patience tenure value value_sum spare best best_changeovers",
    "i4 first length cursor touched placed reach moves_made kept_queue",
    "f8 run_weight queue_share dispatch_share tried_objective tried_fault tried_spare",
    "b1 whole_jobs anywhere strained one_group",
)
"""What steers a search, and where it stands. It moves the items from `first` on, and times those before `length`.
The move on trial has changed the list from the `cursor` to `touched`, and the items before `placed` are placed. The
list is `one_group` while campaigns are kept unbroken, since a run may then wait for the sake of a much later one."""
RULE = record("f8 urgency loyalty favour", "i4 favourite")
"""How `dispatching` weighs when an item is needed against when it can start, the hours of a changeover, and by how
many hours it prefers the `favourite` unit."""


class Instance(NamedTuple):
    """The problem. Only `tasks` changes, where batches are formed; each thread then has its own."""

    terms: Array
    tasks: Array
    modes: Array
    units: Array
    """Each unit, and then each unit again with the stops that it has as a vessel."""
    spans: Array
    """Each unit's stops, then its cleanings; each list begins at minus infinity and ends at infinity."""
    changeovers: Array
    changeover_rules: Array
    kept: Array
    feeds: Array
    """By the unit that feeds, then the unit that is fed."""
    needs: Array
    resources: Array
    """Each one's range of `levels`: how much the fixed runs leave of it, from each moment on."""
    levels: Array
    dues: Array
    """The distinct due dates, rising."""
    recipes: Array
    steps: Array
    inputs: Array
    sizes: Array
    """Spans of the quantities that a batch can have, rising."""
    arrivals: Array
    """How much of a product has come into stock by each moment."""
    demands: Array
    wants: Array
    teams: Array
    """For each of the `steps`, if teams do them."""


class Front(NamedTuple):
    """All that the items placed so far mean for the rest, beside what `trail` can undo."""

    tally: Array
    last: Array
    """The last task on each unit that is not fixed."""
    stock: Array
    """What the warehouse holds just before each due date."""
    piles: Array
    """The top booking of each resource; then of each resource at the late times."""


class Plan(NamedTuple):
    items: Array
    choices: Array


class SearchState(NamedTuple):
    """What one thread works with."""

    params: Array
    runs: Array
    outlooks: Array
    """For each position, how the plan stood once the item there was placed: a guess at the value, less a constant."""
    front: Front
    plan: Plan
    queue: Array
    """Tasks in the sequence in which they are placed."""
    queued: Array
    """For each position, the length of the queue once the item there was placed."""
    bookings: Array
    overlapping: Array
    trail: Array
    batches: Array
    supplies: Array
    stores: Array
    forming: Array
    listed: Array
    """Room for the products of one group."""
    done: Array
    """When each demand is complete."""
    served: Array
    """Whether each pooled order is made."""
    before_group: Front


class Memory(NamedTuple):
    """What a search returns to."""

    empty: Front
    base: Front
    """Once the items that the search leaves alone are placed."""
    saved: Front
    kept: Plan
    best: Plan
    outlooks: Array
    """Of the kept plan."""
    position: Array
    """Of each item in the list."""
    group: Array
    """Room for the items that one move takes along."""
    queues: Array
    """Each unit's range of `waiting`."""
    waiting: Array
    queue_of: Array
    """For each position, the unit whose queue its item is in."""
    rules: Array
    """The rule on trial, and the kept one."""


NODE = record(
    "f8 head wait ready changeover hours job_head",
    "i4 prior before after position",
    "f8 tail job_tail final_cleaning",
    "i4 mode unit row kind tabu_until",
    "b1 carried",
)
"""A task in the graph of a step-level plan. `head` runs from the start of the plan to the task's end, and `tail` from
its start to the end of the plan; `job_head` and `job_tail` are the same for the job's steps on either side. `wait`
is the least before the job's next step; it is minus infinity if there is none, and at the `prior` of a first step."""
MOVE = record("f8 value", "i4 task mode before after")


class Graph(NamedTuple):
    """What the tabu search works with."""

    nodes: Array
    last: Array
    """The last task on each unit."""
    move: Array
    """The best move so far of one iteration."""
