"""Planning again from now, disturbing the published plan as little as the planner asks."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple

from core.planning.attempts import Attempts, Solver
from core.planning.comparing import moved_runs
from core.planning.leaving_out import orders_in_the_way, plant_despite_orders
from core.planning.links import Job, is_vessel
from core.planning.order_book import OrderUpdate, close_orders, update_orders
from core.planning.reconciling import reconcile
from core.planning.rolling import Rolled, roll_forward
from core.planning.spoiling import Danger
from core.planning.steadiness import mended_plan, solve_steadily
from core.plant import Plant, Row, Schedule, Tables
from core.plant.columns import SUPPLYING_TYPES
from core.plant.records import Closed
from core.reports import Listing
from core.rules import check
from core.solvers import Options, Solution

_MOST_SCRAPPINGS = 4
_SHARE_TO_SAVE = 0.25
"""Of the time left, for finding a plan that finishes a batch in danger."""


@dataclass(frozen=True, slots=True)
class Replan:
    """The result of replanning: new tables, their plan, and what changed."""

    tables: Tables
    plant: Plant
    solution: Solution
    """For `plant`; without a schedule if none was found."""
    closed: tuple[Closed, ...]
    order_changes: Listing | None
    moved: Listing | None
    notes: tuple[str, ...]
    reconciliation: Listing | None = None
    """For each order: ordered, made, planned, left out and given up."""
    scrapped: int = 0
    """How many batches under way could not be finished within their limits. The first notes name them."""

    @property
    def could_leave_out(self) -> bool:
        """Whether no plan was found, in a plant that would plan the rest if it had a price for leaving orders out."""
        has_price = self.plant.settings.unplanned_cost is not None
        return self.solution.schedule is None and self.plant.type in SUPPLYING_TYPES and not has_price

    @property
    def finished(self) -> list[str]:
        """The orders of which nothing is left to make since this replanning."""
        still_open = {order.origin for order in self.plant.orders}
        return list(dict.fromkeys(row.order for row in self.closed if row.order not in still_open))


def replan(
    tables: Tables,
    published: Schedule,
    now: float,
    solver: Solver,
    options: Options,
    *,
    steadiness: float = 0.5,
    orders: Sequence[Row] | None = None,
    close: Collection[str] = (),
    on_progress: Callable[[Solution], None] | None = None,
    stop: Event | None = None,
) -> Replan:
    """Roll forward to now, take today's `orders` if there are any, `close` the rest of some, and solve.

    `steadiness` is the share of the published plan's remaining time in which runs stay where they are, if they can.
    """
    attempts = Attempts(solver, options, stop)

    def morning(scrapped: Mapping[Job, str]) -> _Morning:
        rolled = roll_forward(tables, published, now, scrapped)
        update = None if orders is None else update_orders(rolled.tables, orders, rolled.closed)
        todays = update.tables if update else rolled.tables
        todays = close_orders(todays, close) if close else todays
        plant = plant_despite_orders(todays) if update or close else rolled.plant
        return _Morning(rolled, update, todays, plant, scrapped)

    rolled, update, todays, plant, scrapped = _without_the_spoilt(morning, attempts)
    notes: tuple[str, ...] = ()
    if causes := orders_in_the_way(todays, plant):
        solution = Solution(reasons=tuple(f"{name} cannot be made. {cause}" for name, cause in causes.items()))
    else:
        solution, notes = solve_steadily(plant, rolled.schedule, steadiness, attempts, on_progress)
    moved = None
    if solution.schedule is not None:
        before, after = (
            [run for run in plan.runs if not is_vessel(plant, run)] for plan in (rolled.schedule, solution.schedule)
        )
        moved = moved_runs(before, after, ("published", "new"))
    changes = update.changes if update else None
    review = None if solution.schedule is None else check(plant, solution.schedule)
    accounts = reconcile(rolled.closed, rolled.plant, plant, review)
    notes = (*scrapped.values(), *notes, *rolled.notes)
    return Replan(todays, plant, solution, rolled.closed, changes, moved, notes, accounts, len(scrapped))


class _Morning(NamedTuple):
    """What there is to plan."""

    rolled: Rolled
    update: OrderUpdate | None
    tables: Tables
    plant: Plant
    scrapped: Mapping[Job, str]

    def danger(self) -> Danger:
        return Danger(check(self.plant, mended_plan(self.plant, self.rolled.schedule)), self.rolled.under_way)


_Scrapping = Callable[[Mapping[Job, str]], _Morning]


def _without_the_spoilt(morning: _Scrapping, attempts: Attempts) -> _Morning:
    """Scrap the batches under way that no plan finishes within their limits, but only if that gives a plan."""
    first = latest = morning({})
    for _ in range(_MOST_SCRAPPINGS):
        danger = None if orders_in_the_way(latest.tables, latest.plant) else latest.danger()
        if danger is None or not (danger.exists or latest.scrapped):
            return latest
        found = attempts.solve(latest.plant, danger.pushed.schedule, patience=_SHARE_TO_SAVE, enough=0.0)
        if found.schedule is not None:
            return _sparing(latest, morning)
        more = danger.spoilt(check(latest.plant, found.nearest) if found.nearest else None)
        if more.keys() <= latest.scrapped.keys() or not attempts.seconds_left:
            break
        latest = morning({**more, **latest.scrapped})
    return first


def _sparing(latest: _Morning, morning: _Scrapping) -> _Morning:
    """A batch may have been over its limit only because it queued behind one that is now scrapped."""
    for job in list(latest.scrapped):
        fewer = {other: why for other, why in latest.scrapped.items() if other != job}
        if fewer and not (spared := morning(fewer)).danger().exists:
            latest = spared
    return latest
