"""When can we deliver this much of that product, without making any other order late, or later if it is late?"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from math import inf
from threading import Event

from core.planning.attempts import Attempts, Solver
from core.planning.comparing import compare, moved_runs
from core.planning.editor import Editor
from core.planning.inserting import ahead_of_others, in_gaps
from core.planning.naming import known_name, unused_order_name
from core.planning.pins import pin_for
from core.planning.timing import whole_minute
from core.planning.what_if import rush_order
from core.plant import TOLERANCE, InputError, Objective, Plant, Schedule, Tables, build_plant, words
from core.plant.calendar import WEEK
from core.plant.columns import SUPPLYING_TYPES
from core.plant.makeable import unmakeable_orders
from core.plant.records import Order, Priority
from core.reports import Listing
from core.rules import Review, check
from core.rules.checker import timeline_type
from core.solvers import Options, Solution

_MOST_REARRANGEMENTS = 6
_FIRST, _KEPT = " first", " kept"
"""Priorities that no table can have."""
_WEIGHT = 1000.0
"""How much more an hour weighs that must not be lost."""
_MILD_WEIGHT = 15.0
"""The same while an earlier date is sought. The search's temperature goes by it, and more would melt the whole plan."""
_HOURS_WORTH_THE_COST = 200.0
"""A date that is so much earlier would be worth doubling the plan's cost."""


@dataclass(frozen=True, slots=True)
class Promise:
    """When a new order can be ready, with the plan that shows it."""

    order: Order
    when: float
    """When the order is complete. It is due then, or on the wanted date if that is met, unless that would put it
    ahead of other orders of its product."""
    tables: Tables
    review: Review
    """To accept, store `tables` and this plan."""
    moved: Listing
    harmless: bool = True
    """No other order is late for it, or later than it was if it is late."""
    as_wanted: "Promise | None" = None
    """If this misses the wanted date: the cheapest plan found that meets it, at the cost of other orders."""

    def meets(self, wanted: float | None) -> bool:
        return wanted is not None and self.when <= wanted + TOLERANCE


def promise(
    tables: Tables,
    review: Review,
    product: str,
    quantity: float,
    solver: Solver,
    options: Options,
    *,
    name: str | None = None,
    wanted: float | None = None,
    rearrange: bool = True,
    on_progress: Callable[[Promise], None] | None = None,
    stop: Event | None = None,
) -> Promise | None:
    """The earliest date found in the time allowed, or None. Raises InputError if the plan already breaks rules.

    The order first goes into the plan's gaps. With `rearrange`, runs then move if that gives an earlier date. The
    search ends once a `wanted` date is met. `on_progress` hears of each harmless answer on the way.
    """
    if not review.valid:
        raise InputError.because(f"No date can be promised on a plan that breaks a rule. {review.violations[0]}.")
    attempts = Attempts(solver, options, stop)
    product = known_name(product, review.plant.product, "product")
    plant = build_plant(rush_order(tables, product, quantity, name=name or unused_order_name(review.plant, "Promise")))
    if cause := unmakeable_orders(plant).get(plant.orders[-1].name):
        raise InputError.because(f"That cannot be made. {cause}")

    def answer(found: _Found, harmless: bool, as_wanted: Promise | None = None) -> Promise:
        order, editor = found.review.plant.orders[-1], Editor(tables, review.plant)
        promised = found.when if wanted is None else max(found.when, wanted)
        editor.add("orders", [replace(order, notes=f"Promised for {words.due_date(plant, promised)}")])
        moved = moved_runs(review.schedule.runs, found.review.schedule.runs)
        return Promise(order, found.when, editor.tables, found.review, moved, harmless, as_wanted)

    enquiry = _Enquiry(review, plant, wanted, attempts, lambda found: on_progress and on_progress(answer(found, True)))
    enquiry.fill_gaps(share=0.5 if rearrange else 1.0)
    if rearrange:
        enquiry.rearrange()
    costly = answer(enquiry.costly, harmless=False) if enquiry.costly and not enquiry.is_met else None
    return answer(enquiry.best, True, costly) if enquiry.best else costly


def sentences(before: Review, answer: Promise, wanted: float | None, with_hour: bool = False) -> list[str]:
    """The date; whether that is as wanted; and if not, what meeting the wanted date would cost, and whom."""
    plant, order = before.plant, answer.order
    what = f"{words.quantity(plant, order.quantity)} of {order.product}"
    when = f"{what} can be complete on {words.moment(plant, answer.when)}"
    when += f" (hour {words.number(answer.when)})" * with_hour
    said = [f"{when}.", "No order that was in time gets late, and no late one gets later."] if answer.harmless else []
    if answer.harmless and (moved := sum(row[1] not in ("New", "Gone") for row in answer.moved.rows)):
        said.append(f"It moves {words.counted(moved, 'run')}{_in_figures(before, answer.review, ', and takes ')}.")
    if wanted is None or (answer.harmless and answer.meets(wanted)):
        return said + ["That meets the wanted date."] * (wanted is not None)
    if (costly := answer.as_wanted if answer.harmless else answer) is None:
        return [*said, f"No plan was found that has it by {words.due_date(plant, wanted)}, at any cost."]
    return [
        *(said or ["No date was found that makes no other order late."]),
        f"It can be had by {words.due_date(plant, wanted)} at a price{_in_figures(before, costly.review, ': ')}.",
        compare(before, costly.review).summary,
    ]


def _in_figures(before: Review, after: Review, lead_in: str) -> str:
    old, new, currency = before.score, after.score, before.plant.settings.currency
    changes = (
        ("hours late in all", _hours_late(before), _hours_late(after), ""),
        *[("the cost of lateness", old.lateness, new.lateness, currency)] * (new.lateness != _hours_late(after)),
        ("the cost of production", old.cost, new.cost, currency),
    )
    said = [
        f"{name} from {words.number(was, 1)} to {words.number(now, 1)} {measure}".rstrip()
        for name, was, now, measure in changes
        if abs(now - was) > 0.05
    ]
    return lead_in + words.listing(said) if said else ""


def _hours_late(review: Review) -> float:
    return sum(review.timeline.hours_late[name] for name in review.timeline.late_orders)


@dataclass(frozen=True, slots=True)
class _Found:
    when: float
    review: Review


class _Enquiry:
    """The plan as it is, the plant with the new order last, and the best answers so far."""

    def __init__(
        self,
        review: Review,
        plant: Plant,
        wanted: float | None,
        attempts: Attempts,
        on_progress: Callable[[_Found], object],
    ) -> None:
        self.review, self.plant, self.order, self.now = review, plant, plant.orders[-1], plant.now
        self._wanted, self._attempts, self._on_progress = wanted, attempts, on_progress
        self.best: _Found | None = None
        self.costly: _Found | None = None
        """It meets the wanted date, but others pay for that."""
        done = review.timeline.completions
        self._limits = {name: max(when, plant.order[name].due or 0.0) for name, when in done.items()}
        """By when each other order must be complete. One without a due date has no slack to give."""

    @property
    def when(self) -> float:
        return self.best.when if self.best else inf

    @property
    def is_met(self) -> bool:
        return self._wanted is not None and self.when <= self._wanted + TOLERANCE

    @property
    def _so_far(self) -> Schedule:
        return (self.best or self).review.schedule

    def fill_gaps(self, share: float) -> None:
        """Every run stays. Where there is an answer at once, the solver's time is kept for rearranging."""
        self._offer(self.review.schedule)
        if self.plant.type in SUPPLYING_TYPES and not self.best:
            for schedule in in_gaps(self.plant, self.review, self.order, lambda: self._attempts.seconds_left):
                self._offer(schedule)
        if not self.is_met and (share == 1 or not self.best):
            pins = tuple(pin_for(self.plant, run) for run in self.review.schedule.runs)
            self._offer(self._attempts.solve(replace(self._hurried(), pins=pins), self._so_far, enough=share).schedule)

    def rearrange(self) -> None:
        if self.best and not self.plant.periods:
            self._offer_all(ahead_of_others(self.plant, self.review, self._so_far))
        share = 1.0 if self._wanted is None else 0.6
        if self.is_met or self.when <= self.now:
            return
        if self.plant.periods:
            self._solve(self._hurried(guarded=True), self._so_far, share)
        elif self.plant.type in SUPPLYING_TYPES:
            self._solve(self._hurried(), self._so_far, share)
        else:
            self._halve(share)
        if self._wanted is not None and not self.is_met:
            self._solve(self._at_any_cost(self._wanted), self.costly.review.schedule if self.costly else self._so_far)

    def _offer_all(self, schedules: Iterable[Schedule]) -> None:
        """For a quarter of the time left at most."""
        found, kept_back = iter(schedules), self._attempts.seconds_left * 3 / 4
        while self._attempts.seconds_left > kept_back and not self.is_met and (schedule := next(found, None)):
            self._offer(schedule)

    def _offer(self, schedule: Schedule | None) -> bool:
        """Keep a plan if the checker finds that it serves the order sooner at nobody's cost, or as wanted for less."""
        wanted = -inf if self._wanted is None else self._wanted
        for when, due in self._dates(schedule) if schedule else ():
            is_sooner, is_as_wanted = when < self.when - TOLERANCE, when <= wanted + TOLERANCE
            if not (schedule and (is_sooner or is_as_wanted)):
                continue
            review = check(self._due_at(due), schedule)
            done = review.timeline.completions
            if not review.valid or done.get(self.order.name, inf) > max(when, wanted) + TOLERANCE:
                continue
            in_time = all(done.get(name, inf) <= by + TOLERANCE for name, by in self._limits.items())
            if is_sooner and in_time and _bought(review) <= _bought(self.review) + TOLERANCE:
                self.best = _Found(when, review)
                self._on_progress(self.best)
                return True
            if is_as_wanted and (self.costly is None or _price(review) < _price(self.costly.review)):
                self.costly = _Found(when, review)
        return False

    def _solve(self, plant: Plant, start_from: Schedule, share: float = 1.0) -> None:
        """A plan on the way may keep all dates where the last does not."""

        def hear(solution: Solution) -> bool:
            self._offer(solution.schedule)
            return self.is_met

        self._offer(self._attempts.solve(plant, start_from, share=share, until=hear).schedule)

    def _halve(self, share: float) -> None:
        """Halve the time between the best date and one that has failed, with every other order due at its limit."""
        failed, kept_back = self.now, (1 - share) * self._attempts.seconds_left
        for turn in range(_MOST_REARRANGEMENTS):
            if self.is_met or self._attempts.seconds_left <= kept_back:
                return
            aim = (failed + (self.when if self.best else 2 * self.review.score.makespan)) / 2
            aim = self._wanted if self._wanted is not None and not turn else aim
            plant = _for_lateness(self._due_by(self._limits, aim), "hard")
            if not self._offer(self._attempts.solve(plant, self._so_far, patience=share / 2, enough=0.0).schedule):
                failed = aim

    def _dates(self, schedule: Schedule) -> Iterator[tuple[float, float | None]]:
        """When the order could be complete, earliest first, and the due date that gives it that turn."""
        plant, wanted = self.plant, self.now if self._wanted is None else self._wanted
        if plant.periods:
            yield from ((end, end) for end in sorted(period.end for period in plant.periods) if end > self.now)
            return
        # Output serves the earliest due first, so the order must be due no sooner than those that it queues behind.
        rivals = [] if plant.type in SUPPLYING_TYPES else plant.orders[:-1]
        dues = {order.deadline for order in rivals if order.product == self.order.product}
        for due in sorted({wanted, *(due for due in dues if due > wanted)}):
            timeline = timeline_type(plant.type)(self._due_at(due if due < inf else None), schedule)
            if (when := max(timeline.completions.get(self.order.name, inf), self.now)) < inf:
                yield when, max(whole_minute(when), due) if due < inf else None

    def _due_at(self, due: float | None) -> Plant:
        return replace(self.plant, orders=(*self.plant.orders[:-1], replace(self.order, due=due)))

    def _due_by(self, limits: dict[str, float], due: float) -> Plant:
        """The plant with these due dates for the other orders, and that for the new one."""
        orders = (replace(order, due=limits.get(order.name, order.due)) for order in self.plant.orders[:-1])
        return replace(self.plant, orders=(*orders, replace(self.order, due=due)))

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
            return replace(plant, products=tuple(products), settings=replace(plant.settings, objective=Objective.COST))
        if plant.type in SUPPLYING_TYPES:
            aim = self.now if self._wanted is None else self._wanted
            hour = max(1.0, self.review.score.cost / _HOURS_WORTH_THE_COST)
            # One order that gets late costs more than the earliest date could gain.
            at_stake = max(min(self.when, 2 * self.review.score.makespan + WEEK) - aim, 0.0) + _MILD_WEIGHT
            kept = Priority(name=_KEPT, late_cost=_MILD_WEIGHT * hour, late_order_cost=at_stake * hour)
            return self._weighed(self._due_by(self._limits, aim), own=hour, others=kept)
        # Any batch of the product serves any of its orders.
        orders = (replace(order, due=self.now if order.product == name else None) for order in plant.orders)
        return _for_lateness(replace(plant, orders=tuple(orders)), "soft")

    def _at_any_cost(self, wanted: float) -> Plant:
        """The plant whose best plan meets the wanted date, and makes the others as little later as it can."""
        if self.plant.periods:
            return self._hurried()
        plant = self._due_by(self._limits, wanted)
        if plant.type not in SUPPLYING_TYPES:
            return _for_lateness(plant, "soft")
        late = (plant.late_costs(order) for order in plant.orders)
        return self._weighed(plant, own=_WEIGHT * max(1.0, self.review.score.cost / _WEIGHT, *map(sum, late)))

    def _weighed(self, plant: Plant, own: float, others: Priority | None = None) -> Plant:
        """The new order's lateness has one price, and the others' another or their own. Cost counts if it did."""
        rows = [*plant.priorities, Priority(name=_FIRST, late_cost=own, late_order_cost=0.0 if others else own)]
        orders = plant.orders[:-1]
        if others:
            rows.append(others)
            orders = tuple(replace(order, priority=_KEPT) for order in orders)
        objective = Objective.TOTAL if plant.settings.objective.counts_cost else Objective.LATENESS
        price = None if plant.settings.unplanned_cost is None else _WEIGHT**2 * own * (_WEIGHT if others else 1.0)
        settings = replace(
            plant.settings, objective=objective, earliness_cost=0.0, due_dates="soft", unplanned_cost=price
        )
        orders = (*orders, replace(plant.orders[-1], priority=_FIRST))
        return replace(plant, orders=orders, priorities=tuple(rows), settings=settings)


def _price(review: Review) -> tuple[int, float, float]:
    """Lateness counts here even where the objective leaves it out."""
    score, objective = review.score, review.plant.settings.objective
    return (
        len(review.schedule.unplanned),
        round(score.lateness + score.cost * objective.counts_cost, 3),
        score.objective,
    )


def _for_lateness(plant: Plant, due_dates: str) -> Plant:
    settings = replace(
        plant.settings, objective=Objective.LATENESS, earliness_cost=0.0, tardiness_cost=1.0, due_dates=due_dates
    )
    return replace(plant, settings=settings)


def _bought(review: Review) -> float:
    return sum(part.quantity for part in review.schedule.outsourced)
