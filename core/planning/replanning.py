"""Planning again from now, disturbing the published plan as little as the planner asks."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from math import inf
from threading import Event

from core.planning.attempts import Attempts, Solver
from core.planning.comparing import moved_runs
from core.planning.excerpts import CAMPAIGN_RULES
from core.planning.links import is_vessel, job_of
from core.planning.order_book import close_orders, update_orders
from core.planning.pins import pin_for
from core.planning.pushing import push_into_shape
from core.planning.reconciling import reconcile
from core.planning.rolling import roll_forward
from core.planning.timing import placed
from core.planning.trimming import surplus_runs, without_cancelled, without_surplus
from core.plant import TOLERANCE, Plant, Row, Run, Schedule, Tables, build_plant
from core.plant.records import Closed, Pin
from core.plant.words import moment
from core.reports import Listing
from core.rules import Review, check
from core.rules.matching import match_pins
from core.solvers import Options, Solution, Status

_SLIP = 2.0
"""A run that is put off by no more working hours than this keeps its place; one put off further is planned afresh."""
_LAST_SECONDS = 3.0


@dataclass(frozen=True, slots=True)
class Replan:
    tables: Tables
    plant: Plant
    solution: Solution
    """For `plant`; without a schedule if none was found."""
    closed: tuple[Closed, ...]
    order_changes: Listing | None
    moved: Listing | None
    notes: tuple[str, ...]
    reconciliation: Listing | None = None
    """For each order: ordered, made, planned, left out and closed unmade."""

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


def solve_steadily(
    plant: Plant,
    published: Schedule,
    steadiness: float,
    attempts: Attempts,
    on_progress: Callable[[Solution], None] | None,
) -> tuple[Solution, tuple[str, ...]]:
    """Pin the runs to keep, for this solve only; if no plan is found, fewer of them."""
    now = plant.now
    mended, steady = mended_plan(plant, published)
    review = check(plant, mended)
    serves_all = len(review.timeline.completions) == len(plant.orders)
    settled = {*steady, *(run for _, run in review.timeline.pinned)} if steadiness == 1 and serves_all else set()
    if review.valid and (not plant.orders or (settled and settled.issuperset(mended.runs))):
        return Solution(Status.FEASIBLE, mended, review.score), ()
    span = max((run.end for run in mended.runs), default=now) - now
    hear = None if on_progress is None else lambda solution: on_progress(_unproven(solution))
    asked = None
    for share in (steadiness, steadiness / 2, steadiness / 8):
        kept = [run for run in steady if run.start < now + share * span]
        # The last seconds are for a free solve, since any plan is better than none.
        if not kept or kept == asked or (asked and attempts.seconds_left < _LAST_SECONDS):
            continue
        asked = kept
        solution = attempts.solve(_keeping(plant, kept), mended, patience=1 / 3, on_progress=hear)
        if solution.schedule is not None and (review := _without_the_pins(plant, solution.schedule)).valid:
            solution = replace(solution, schedule=review.schedule, score=review.score)
            until = moment(plant, now + share * span)
            notes = () if share == steadiness else (f"To fit everything in, runs are kept only until {until}.",)
            return _unproven(solution), notes
    solution = attempts.solve(plant, mended, on_progress=on_progress)
    gave_way = asked and solution.schedule is not None
    return solution, ("No plan was found that keeps the published runs, so all were free to move.",) if gave_way else ()


def _keeping(plant: Plant, runs: Sequence[Run]) -> Plant:
    """The plant with these runs pinned, in place of the pins without a time that they keep."""
    met = {id(pin) for pin, run in match_pins([pin for pin in plant.pins if pin.start is None], runs) if run}
    pins = (*(pin for pin in plant.pins if id(pin) not in met), *(pin_for(plant, run) for run in runs))
    return replace(plant, pins=pins)


def _without_the_pins(plant: Plant, schedule: Schedule) -> Review:
    """A batch that supplies nothing was in the plan only because it was pinned."""
    lean = without_cancelled(plant, schedule)
    if len(lean.runs) < len(schedule.runs):
        pinned = check(plant, lean).timeline.pinned_in_time
        fixed = [n for n, run in enumerate(lean.runs) if run in pinned]
        lean = replace(lean, runs=tuple(push_into_shape(plant, lean.runs, fixed, lean)))
    return check(plant, lean)


def _unproven(solution: Solution) -> Solution:
    """What is proven with the kept runs pinned says nothing of the plant without those pins."""
    return replace(solution, status=Status.UNKNOWN if solution.schedule is None else Status.FEASIBLE, bound=None)


def mended_plan(plant: Plant, published: Schedule) -> tuple[Schedule, list[Run]]:
    """The published plan pushed into today's plant, and its runs that are worth keeping and not yet pinned."""
    pins = {(pin.order, pin.step): pin for pin in plant.pins if pin.order}
    published = without_cancelled(plant, published)
    wanted = (run for run in published.runs if run.unit in plant.options(run.product, run.step))
    runs = [_updated(plant, run, pins.get((run.order or "", run.step), Pin())) for run in wanted]
    timed = {run for pin, run in check(plant, Schedule(tuple(runs))).timeline.pinned if pin.start is not None}
    pushed = push_into_shape(plant, runs, [n for n, run in enumerate(runs) if run in timed], published)
    review = check(plant, replace(published, runs=tuple(pushed)))
    pinned, surplus = review.timeline.pinned_in_time, set(surplus_runs(review))
    unfit = surplus | {new for old, new in zip(runs, pushed, strict=True) if _slip(plant, old, new) > _SLIP}
    unfit.update(run for found in review.violations if found.rule not in CAMPAIGN_RULES for run in found.runs)
    unfit.update(_drawing_on(published, {run.batch for run in unfit}, pushed))
    # A batch stands or falls as one; an order's earlier steps can stay though a later one cannot.
    first_unfit = {job_of(run) or run: run.step if run.order else 0 for run in sorted(unfit, key=lambda run: -run.step)}
    steady = [run for run in pushed if run not in pinned and run.step < first_unfit.get(job_of(run) or run, inf)]
    return without_surplus(review, surplus), steady


def _slip(plant: Plant, old: Run, new: Run) -> float:
    """A vessel follows the steps that fill and empty it."""
    return 0.0 if is_vessel(plant, new) else plant.calendar(new.unit).working_hours(old.start, new.start)


def _drawing_on(plan: Schedule, batches: set[str | None], runs: Sequence[Run]) -> list[Run]:
    """The runs of the batches that these supply, directly or through others."""
    takers: set[str | None] = set()
    while batches := {part.to_batch for part in plan.supplies if part.batch in batches and part.to_batch} - takers:
        takers |= batches
    return [run for run in runs if run.batch in takers]


def _updated(plant: Plant, run: Run, pin: Pin) -> Run:
    """The run where its order's pin now puts it, and as long as its route and its order now make it."""
    quantity = plant.order[run.order].quantity if run.order else None
    new = placed(plant, run, run.start if pin.start is None else pin.start, pin.unit, quantity)
    return run if abs(new.end - run.end) <= TOLERANCE / 2 and replace(new, end=run.end) == run else new
