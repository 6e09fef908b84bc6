"""What every plan has to do, whichever batches it chooses and wherever it puts them. The bounds start from this."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Plant
from core.plant.grouping import grouped
from core.plant.records import Order

SHORTFALL = 10 * TOLERANCE
"""The checker lets a supply fall short by so much."""
MOST_PAIRS = 60_000
"""No bound looks up the changeovers between more pairs of products."""


class Mode(NamedTuple):
    """The hours and the cost of work on one unit: for each run, and for each unit of quantity."""

    hours: float
    cost: float
    hours_each: float = 0.0
    cost_each: float = 0.0
    largest_run: float = inf

    @property
    def pace(self) -> float:
        """The hours for each unit of quantity, in full runs."""
        return self.hours_each + self.hours / (self.largest_run or inf)


class Work(NamedTuple):
    """One step of one product: a task, or a quantity that the plan may cut into so many runs or more."""

    product: str
    step: int
    modes: Mapping[str, Mode]
    runs: int
    quantity: float
    """0 for a task, whose modes have all of it."""
    hours: float
    """The least, on any units."""
    head: float
    """It cannot start before this."""
    tail: float
    """The least time from its end until its order is complete."""
    closing: float
    """The same, until the end of the plan."""
    order: Order | None = None
    holds: bool = False


class Workload(NamedTuple):
    works: Sequence[Work]
    """Those of a plan that makes every order. One of no runs is work that a plan may add."""
    by_order: Sequence[Work]
    """The part of that work which single orders are known to need."""
    soonest: Mapping[str, float]
    """When each order could be complete with the plant to itself."""
    costs: Mapping[str, float]
    """What each order adds to the cost at least."""
    last_end: float = 0.0
    """No plan that makes every order is shorter."""


def unit_sets(works: Sequence[Work]) -> Iterator[tuple[frozenset[str], list[Work]]]:
    """Each set of units that some work or some step can choose from, with all the work that has no unit outside it."""
    by_units = grouped(works, lambda work: frozenset(work.modes))
    by_step = grouped(by_units.values(), lambda own: own[0].step).values()
    wider = [frozenset(unit for own in step for unit in own[0].modes) for step in by_step]
    for units in dict.fromkeys([*by_units, *wider, frozenset().union(*wider)]) if works else ():
        yield units, [work for others, own in by_units.items() if others <= units for work in own]


def least_of(modes: Mapping[str, Mode]) -> Mode:
    return Mode(*map(min, zip(*modes.values(), strict=True)))


def changeover_pairs(plant: Plant, units: Iterable[str]) -> int:
    products = Counter(unit for _, _, unit in plant.route)
    return sum(products[unit] ** 2 for unit in units) if plant.changeovers else 0
