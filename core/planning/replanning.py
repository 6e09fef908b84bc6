"""Planning again from now, disturbing the published plan as little as the planner asks."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from threading import Event

from core.planning.attempts import Attempts, Solver
from core.planning.comparing import moved_runs
from core.planning.leaving_out import orders_in_the_way
from core.planning.links import is_vessel
from core.planning.order_book import close_orders, update_orders
from core.planning.reconciling import reconcile
from core.planning.rolling import roll_forward
from core.planning.steadiness import solve_steadily
from core.plant import Plant, Row, Schedule, Tables, build_plant
from core.plant.columns import SUPPLYING_TYPES
from core.plant.records import Closed
from core.reports import Listing
from core.rules import check
from core.solvers import Options, Solution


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
    rolled = roll_forward(tables, published, now)
    update = None if orders is None else update_orders(rolled.tables, orders, rolled.closed)
    tables = update.tables if update else rolled.tables
    tables = close_orders(tables, close) if close else tables
    plant = build_plant(tables) if update or close else rolled.plant
    notes: tuple[str, ...] = ()
    if causes := orders_in_the_way(tables, plant):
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
    return Replan(tables, plant, solution, rolled.closed, changes, moved, notes + rolled.notes, accounts)
