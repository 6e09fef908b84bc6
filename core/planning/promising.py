"""When can we deliver this much of that product, without making any other order later?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from threading import Event

from core.planning.attempts import Attempts, Solver
from core.planning.comparing import moved_runs
from core.planning.editor import Editor
from core.planning.naming import known_name, unused_order_name
from core.planning.pins import pin_for
from core.planning.pushing import push_into_shape
from core.planning.timing import placed, whole_minute
from core.planning.what_if import rush_order
from core.plant import TOLERANCE, InputError, Objective, Plant, PlantType, Run, Schedule, Tables, build_plant
from core.plant.records import Order
from core.plant.words import moment
from core.reports import Listing
from core.rules import Review, check
from core.rules.checker import timeline_type
from core.solvers import Options

_MOST_REARRANGEMENTS = 6


@dataclass(frozen=True, slots=True)
class Promise:
    order: Order
    when: float
    """When the order is complete. It is due then, unless that would put it ahead of other orders of its product."""
    tables: Tables
    review: Review
    """To accept, store `tables` and this plan."""
    moved: Listing


def promise(
    tables: Tables,
    review: Review,
    product: str,
    quantity: float,
    solver: Solver,
    options: Options,
    *,
    name: str | None = None,
    rearrange: bool = True,
    stop: Event | None = None,
) -> Promise | None:
    """The earliest date found in the time allowed, or None. Raises InputError if the plan already breaks rules.

    The order first goes into the plan's gaps. With `rearrange`, runs then move if that gives an earlier date.
    """
    if not review.valid:
        raise InputError.because(f"No date can be promised on a plan that breaks a rule. {review.violations[0]}.")
    attempts = Attempts(solver, options, stop)
    product = known_name(product, review.plant.product, "product")
    plant = build_plant(rush_order(tables, product, quantity, name=name or unused_order_name(review.plant, "Promise")))
    enquiry = _Enquiry(review, plant)
    enquiry.offer(review.schedule)
    if plant.type == PlantType.STAGES:
        enquiry.offer(_threaded(plant, review.schedule, enquiry.order))
    so_far = (enquiry.best or review).schedule
    enquiry.offer(attempts.solve(enquiry.in_the_gaps(), so_far, enough=0.5 if rearrange else 1.0).schedule)
    if rearrange:
        enquiry.rearrange(attempts)
    if enquiry.best is None:
        return None
    order, editor = enquiry.best.plant.orders[-1], Editor(tables, review.plant)
    editor.add("orders", [replace(order, notes=f"Promised for {moment(plant, enquiry.when)}")])
    return Promise(
        order, enquiry.when, editor.tables, enquiry.best, moved_runs(review.schedule.runs, enquiry.best.schedule.runs)
    )


class _Enquiry:
    """The plan as it is, the plant with the new order last, and the best answer so far."""

    def __init__(self, review: Review, plant: Plant) -> None:
        self.review, self.plant, self.order = review, plant, plant.orders[-1]
        self.now = plant.now
        self.best: Review | None = None
        self.when = inf

    def offer(self, schedule: Schedule | None) -> bool:
        """Keep a plan if the checker finds that it serves the order sooner, and no other later."""
        if schedule is None:
            return False
        before = self.review.timeline.completions
        for when, due in self._dates(schedule):
            if when < self.when - TOLERANCE and (review := check(self._due_at(due), schedule)).valid:
                done = review.timeline.completions
                in_time = (
                    done.get(name, inf) <= by + TOLERANCE for name, by in (*before.items(), (self.order.name, when))
                )
                if all(in_time) and _bought(review) <= _bought(self.review) + TOLERANCE:
                    self.best, self.when = review, when
                    return True
        return False

    def in_the_gaps(self) -> Plant:
        """A plant whose best plan keeps every run, and makes the new order as early as it can."""
        return replace(self._hurried(), pins=tuple(pin_for(self.plant, run) for run in self.review.schedule.runs))

    def rearrange(self, attempts: Attempts) -> None:
        """Halve the time between the best date and one that has failed, with every other order due when it is done."""
        if self.plant.periods:
            self.offer(attempts.solve(self._hurried(guarded=True), (self.best or self.review).schedule).schedule)
            return
        failed = self.now
        for _ in range(_MOST_REARRANGEMENTS):
            latest = self.when if self.best else 2 * self.review.score.makespan
            aim = (failed + latest) / 2
            start_from = (self.best or self.review).schedule
            if not self.offer(attempts.solve(self._no_later(aim), start_from, patience=0.5, enough=0.0).schedule):
                failed = aim

    def _dates(self, schedule: Schedule) -> Iterator[tuple[float, float | None]]:
        """When the order could be complete, earliest first, and the due date that gives it that turn."""
        plant = self.plant
        if plant.periods:
            yield from ((end, end) for end in sorted(period.end for period in plant.periods) if end > self.now)
            return
        # Output serves the earliest due first, so the order must be due no sooner than those that it queues behind.
        rivals = [] if plant.type == PlantType.STAGES else plant.orders[:-1]
        dues = {order.deadline for order in rivals if order.product == self.order.product}
        for due in sorted({self.now, *dues}):
            timeline = timeline_type(plant.type)(self._due_at(due if due < inf else None), schedule)
            if (when := max(timeline.completions.get(self.order.name, inf), self.now)) < inf:
                yield when, max(whole_minute(when), due) if due < inf else None

    def _due_at(self, due: float | None) -> Plant:
        return replace(self.plant, orders=(*self.plant.orders[:-1], replace(self.order, due=due)))

    def _hurried(self, guarded: bool = False) -> Plant:
        """The plant with an objective that wants the new order's product early above all.

        Where runs are free to move, other products must be `guarded` against being left short for it.
        """
        plant, name = self._due_at(self.now), self.order.product
        if plant.periods:
            urgent = 10 * (self.review.score.cost + 1) / self.order.quantity
            others = 10 * urgent if guarded else 0.0
            products = (
                replace(row, backlog_cost=urgent, outsource_cost=row.outsource_cost and urgent * len(plant.periods))
                if row.name == name
                else replace(row, backlog_cost=row.backlog_cost and max(row.backlog_cost, others))
                for row in plant.products
            )
            others_vary = (row for row in plant.variations if row.what not in ("backlog_cost", "outsource_cost"))
            plant = replace(plant, products=tuple(products), variations=tuple(others_vary))
            return replace(plant, settings=replace(plant.settings, objective=Objective.COST))
        if plant.type != PlantType.STAGES:  # any batch of the product serves any of its orders
            orders = (replace(order, due=self.now if order.product == name else None) for order in plant.orders)
            plant = replace(plant, orders=tuple(orders))
        return _for_lateness(plant, "soft")

    def _no_later(self, due: float) -> Plant:
        done = self.review.timeline.completions
        orders = (replace(order, due=done.get(order.name, due)) for order in self.plant.orders)
        return _for_lateness(replace(self.plant, orders=tuple(orders)), "hard")


def _threaded(plant: Plant, schedule: Schedule, order: Order) -> Schedule:
    """Each step in the gap where it ends first: an answer at once, however large the plan."""
    runs = list(schedule.runs)
    for step in plant.steps_of(order):
        trials = []
        for unit, route in plant.options(order.product, step).items():
            if route.allows(order.quantity):
                blank = Run(
                    product=order.product,
                    unit=unit,
                    start=0,
                    end=0,
                    quantity=order.quantity,
                    step=step,
                    order=order.name,
                )
                new = placed(plant, blank, runs[-1].end if runs and runs[-1].order == order.name else 0.0)
                trials.append(push_into_shape(plant, [*runs, new], range(len(schedule.runs))))
        runs = min(trials, key=lambda trial: trial[-1].end)
    return Schedule(tuple(runs))


def _for_lateness(plant: Plant, due_dates: str) -> Plant:
    settings = replace(
        plant.settings, objective=Objective.LATENESS, earliness_cost=0.0, tardiness_cost=1.0, due_dates=due_dates
    )
    return replace(plant, settings=settings)


def _bought(review: Review) -> float:
    return sum(part.quantity for part in review.schedule.outsourced)
