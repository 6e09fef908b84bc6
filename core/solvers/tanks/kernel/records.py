"""What the search kernels work on.

Each table is a list of records in Python and a structured array in compiled code, so that one kernel serves both.
Units, products and lots are numbers here. The runs of lot `n` are `3n + FILLING`, `3n + HOLDING` and `3n + PACKING`.
"""

from dataclasses import dataclass
from typing import NamedTuple

FILLING, HOLDING, PACKING = range(3)
NONE = -1
NEVER = 1e9
SLIVER = 1e-5
"""Well inside the checker's tolerance, and well above the error of sums."""


@dataclass(slots=True)
class Span:
    start: float
    end: float


@dataclass(slots=True)
class Track:
    """Where a sorted list of spans lies in `Shop.spans`. From `settled` on, it repeats every week."""

    first: int
    beyond: int
    settled: float


STOPS, CLEANINGS, CLAIMS = range(3)
"""Unit `n` has the tracks `3n + STOPS`, `3n + CLEANINGS`, and `3n + CLAIMS`, which marks its pinned starts."""


@dataclass(slots=True)
class Machine:
    available_from: float
    last_product: int
    final_cleaning: float
    is_vessel: bool


@dataclass(slots=True)
class Way:
    """A route on one unit."""

    unit: int
    least: float
    most: float
    hours: float
    hours_each: float
    cost: float
    cost_each: float
    ageing: float
    shelf_life: float
    may_pause: bool


@dataclass(slots=True)
class Recipe:
    family: int
    first_due: int
    beyond_dues: int
    grain: float
    ordered: float


@dataclass(slots=True)
class Change:
    hours: float
    cost: float
    banned: bool


@dataclass(slots=True)
class Due:
    quantity: float
    """Of this order and those of its product that are due before it."""
    moment: float


@dataclass(slots=True)
class Level:
    until: float
    present: float


@dataclass(slots=True)
class Policy:
    now: float
    single: bool
    unbroken: bool
    min_campaign: float
    hard_dues: bool
    per_hour: float
    """The objective is the sum of the makespan, the costs and the hours early and late, each times its weight."""
    per_cost: float
    per_hour_early: float
    per_hour_late: float
    hour_worth: float
    """Roughly what an hour's delay adds to the objective."""
    batch_hours: float
    """How long a usual batch takes to pack."""
    waiting_pays: bool
    only_time_counts: bool


class Shop(NamedTuple):
    """The plant."""

    policy: list[Policy]
    machines: list[Machine]
    recipes: list[Recipe]
    ways: list[Way]
    first_way: list[int]
    """By `3 * product + step`; the next entry is where those ways end."""
    changes: list[Change]
    """By unit, product before and product after."""
    tracks: list[Track]
    spans: list[Span]
    dues: list[Due]
    needs: list[float]
    """By resource and product."""
    levels: list[Level]
    first_level: list[int]


@dataclass(slots=True)
class Load:
    """A lot. One without a quantity is a spare, into which another can be split."""

    product: int
    quantity: float
    is_filled: bool
    is_pinned: bool
    size_is_fixed: bool
    filled_at: float
    """For contents that still have to age, when their filling ended; otherwise NEVER."""


@dataclass(slots=True)
class Choice:
    """How a run is to be placed."""

    way: int
    """NONE leaves it to the decoder; packing always has one."""
    not_before: float
    way_is_pinned: bool
    pinned_start: float
    """NEVER if it is free."""
    crew_is_booked: bool


@dataclass(slots=True)
class Style:
    """How the process lines choose which packer to serve next."""

    urgency: float = 0.5
    """0 serves the packer whose fill can start first, 1 the one that runs dry first."""
    loyalty: float = 1.0
    """The weight of an hour of changeover."""
    favourite: int = NONE
    favour: float = 0.0
    """The hours by which the favourite packer is preferred."""


class Plan(NamedTuple):
    """What the search changes. The decoder turns it into times."""

    order: list[int]
    """The fills and packs, in the order in which they are placed on their units."""
    loads: list[Load]
    choices: list[Choice]
    style: list[Style]


@dataclass(slots=True)
class Slot:
    """A run as it is placed."""

    way: int = NONE
    product: int = NONE
    start: float = 0.0
    end: float = 0.0
    follows: int = NONE
    """The run before it on its unit."""
    cost: float = 0.0
    breach: float = 0.0
    """Hours by which it breaks rules."""
    idle: float = 0.0
    """Hours for which its unit was ready before it."""
    takes_crew: bool = False
    position: int = NONE
    floor: float = 0.0
    """What later runs have shown: the earliest start or, for a vessel, the earliest end."""
    retries: int = 0
    reaches: int = NONE
    """The earliest position to which placing it has sent the decoder back."""
    next_in_queue: int = NONE
    is_picked: bool = False


class Scope(NamedTuple):
    """What the decoder has to do, as positions in the order."""

    same_until: int
    """Up to here the plan is the accepted one."""
    first: int
    beyond: int
    """From `first` to `beyond`, runs are dispatched: each packer's keep their order, but the plan's style decides how
    the packers take turns, and the order is rewritten to match."""
    same_from: int
    tolerated: float
    """From `same_from` on it is the accepted plan again, and is given up if it stays more hours behind than this."""


class Board(NamedTuple):
    """The decoder's timetable, and its scratch space."""

    slots: list[Slot]
    accepted: list[Slot]
    """The slots of the plan that the trial was made from."""
    last_on: list[int]
    queue_of: list[int]
    """For each packer, the first fill or pack that waits to be dispatched."""
    marks: list[int]
    amounts: list[float]


@dataclass(slots=True)
class Walk:
    """Where one round of annealing stands."""

    dice: int
    heat: float
    cooling: float
    sketching: bool
    """While sketching, more moves are of whole campaigns, and all that follows a move is dispatched afresh."""
    objective: float = NEVER
    guide: float = NEVER
    best_objective: float = NEVER
    best_guide: float = NEVER


class Findings(NamedTuple):
    walk: list[Walk]
    best_slots: list[Slot]


def board_for(shop: Shop, plan: Plan) -> Board:
    units, products = len(shop.machines), len(shop.recipes)
    marks = [0] * max(len(plan.order), products)
    slots, accepted = ([Slot() for _ in plan.choices] for _ in range(2))
    return Board(slots, accepted, [NONE] * units, [NONE] * units, marks, [0.0] * products)
