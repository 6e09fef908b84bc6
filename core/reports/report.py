"""What a planner is shown of a plan, whatever the plant type."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from importlib import import_module
from itertools import pairwise
from math import inf
from typing import Generic, TypeVar, cast

from core.plant import TOLERANCE, Kind, PlantType, Run, words
from core.plant.calendar import Calendar
from core.plant.grouping import grouped
from core.plant.makeable import why_left_out
from core.plant.records import During, Order
from core.plant.schema import own_column
from core.reports.shapes import HOURS_LATE, Activity, Figure, Listing, Phase, Profile
from core.reports.vessels import Stay, vessel_profiles
from core.rules import Review, Score
from core.rules.timeline import Timeline, Transition

T = TypeVar("T", bound=Timeline)
GAP, NO_BETTER = "Gap to bound", "No better plan for"
_WIDEST_USEFUL_GAP = 50
"""Per cent. A wider gap says more about the bound than about the plan."""
_Cells = list[str | float | None]


def room_to_improve(score: Score, bound: float, unbeaten: float | None) -> list[Figure]:
    """The gap to the bound. Where that says little, the seconds for which a search has found nothing better, if any."""
    if (gap := 100 * score.gap_to(bound)) <= _WIDEST_USEFUL_GAP:
        return [Figure(GAP, gap, "%")]
    return [] if unbeaten is None else [Figure(NO_BETTER, int(unbeaten), "s")]


class Report(Generic[T]):
    """Each plant type has a subclass, which adds its own profiles, listings and details."""

    def __init__(self, review: Review) -> None:
        self.review = review
        self.plant = review.plant
        self.timeline = cast(T, review.timeline)

    @cached_property
    def vessels(self) -> list[str]:
        """The units that hold batches between other steps."""
        return []

    @cached_property
    def stays(self) -> Mapping[Run, Stay]:
        """By the run that holds the batch."""
        return {}

    def calendar(self, unit: str) -> Calendar:
        """The stops to show on a unit's row."""
        return self.plant.calendar(unit)

    def figures(self, bound: float | None = None, unbeaten: float | None = None) -> list[Figure]:
        """The headline figures, the objective first. If it is a sum, its parts are among them.

        `bound` and `unbeaten` are as for `room_to_improve`.
        """
        score, currency = self.review.score, self.plant.settings.currency
        measures = {"Makespan": "h", "Sum of makespans": "h", "Lateness": currency if "Cost" in score.parts else ""}
        parts = [Figure(name, value, measures.get(name, currency)) for name, value in score.parts.items()]
        makespan = [] if "Makespan" in score.parts else [Figure("Makespan", score.makespan, "h")]
        counts = [Figure("Late orders", score.late_orders), Figure("Changeovers", score.changeover_hours, "h")]
        if left_out := len(self.plant.orders) - len(self.timeline.orders):
            counts.insert(0, Figure("Orders left out", left_out))
        if len(parts) == 1:
            figures = [*parts, *makespan, *counts]
        else:
            total = Figure("Total", score.objective, currency if "Cost" in score.parts else "")
            figures = [total, *counts, *parts, *makespan]
        if bound is not None and self.review.valid:
            figures[1:1] = room_to_improve(score, bound, unbeaten)
        if empty := sum(map(self.is_empty, self.timeline.runs)):
            figures.append(Figure("Empty runs", empty))
        return figures

    def profiles(self) -> Iterator[Profile]:
        yield from vessel_profiles(self.plant, self.vessels, list(self.stays.values()))
        tools = {need.resource for need in self.plant.needs if need.during == During.MOUNTED}
        for name in self.plant.resource_names:
            usage, capacity = self.timeline.usage(name), self.plant.capacity(name, self.timeline.makespan)
            yield Profile("Tools" if name in tools else "Crews", name, "", usage, capacity, "Present")

    def listings(self) -> Iterator[Listing]:
        yield self.orders()
        if len(self.timeline.orders) < len(self.plant.orders):
            yield self.left_out()
        if costs := [(kind, cost) for kind, cost in self.review.score.costs.items() if cost]:
            yield Listing("Costs", [("Kind", Kind.TEXT), ("Cost", Kind.MONEY)], costs, "bars")

    def orders(self) -> Listing:
        outcome = [("Complete", Kind.MOMENT), (HOURS_LATE, Kind.DURATION), ("Hours early", Kind.DURATION)]
        return self._order_listing("Orders", self.plant.orders, outcome, self._outcome)

    def left_out(self) -> Listing:
        names = set(self.review.schedule.unplanned)
        orders = [order for order in self.plant.orders if order.name in names]
        causes = why_left_out(self.plant, names)
        return self._order_listing("Left out", orders, [("Why", Kind.TEXT)], lambda it: [causes[it.name]])

    def path(self, run: Run) -> list[Run]:
        """The runs that belong with this one: those of its order, else of its batch, else of its product."""
        return [other for other in self._by_product.get(run.product, ()) if other.job == run.job]

    def runs_for(self, order: Order) -> list[Run]:
        """The runs of an order or, where runs have no orders, those of its product up to the one that completes it."""
        if self.plant.type == PlantType.STAGES:
            return self._by_order.get(order.name, [])
        done = self.timeline.completions.get(order.name, inf)
        return [run for run in self._by_product.get(order.product, ()) if run.start < done]

    def links(self, runs: Sequence[Run]) -> Iterator[tuple[Run, Run]]:
        """Which runs hand over to which, among these."""
        for own in grouped(runs, lambda run: run.job).values():
            yield from ((before, after) for before, after in pairwise(own) if before.step < after.step)

    def is_late(self, run: Run) -> bool:
        """Whether the run is part of a late order or, where runs have no orders, completes one."""
        if run.order is not None:
            return self.timeline.hours_late.get(run.order, 0) > TOLERANCE
        return (run.product, run.end) in self._late_completions

    def is_empty(self, run: Run) -> bool:
        """A run that makes nothing breaks no rule, but the floor would not make it, nor the changeovers round it."""
        return run.quantity <= TOLERANCE and run.order is None and not self.timeline.only_holds(run)

    def phases(self, run: Run) -> list[Phase]:
        """The parts of the run's bar, from its start until it frees its unit. Later ones are drawn over earlier."""
        phases = [Phase(run.start, run.end, Activity.RUNNING)]
        if self.stays and run in self.stays:
            return self.stays[run].phases() or phases
        if route := self.plant.route.get((run.product, run.step, run.unit)):
            if route.setup_time:
                set_up = min(self.plant.calendar(run.unit).after_working(run.start, route.setup_time), run.end)
                phases.append(Phase(run.start, set_up, Activity.SETUP))
            if route.may_pause:
                stops = self.plant.calendar(run.unit).stops(run.start, run.end)
                phases += (Phase(max(s.start, run.start), min(s.end, run.end), Activity.PAUSED) for s in stops)
            if (leaves := self.timeline.leaves(run)) > run.end + TOLERANCE:
                phases.append(Phase(run.end, leaves, Activity.WAITING))
        return phases

    def changeovers(self) -> Iterator[tuple[Transition, float, float]]:
        """Each changeover that takes time, with its start and end; unless the plan says, as soon as it may begin."""
        for gap in self.timeline.transitions:
            if gap.changeover.time:
                (begins, ends), calendar = gap.span, self.plant.calendar(gap.after.unit)
                if not self.plant.settings.changeovers_pause:
                    spells, hours = calendar.working_spans(begins, ends), gap.changeover.time - TOLERANCE
                    begins = next((opens for opens, closes in spells if closes - opens >= hours), begins)
                yield gap, begins, max(begins, min(calendar.after_working(begins, gap.changeover.time), ends))

    def details(self, run: Run) -> list[tuple[str, str]]:
        """(label, text) for the inspector and the tooltip."""
        plant = self.plant
        order = plant.order.get(run.order or "")
        gap, place = self.timeline.transition_to.get(run), (run.product, run.step, run.unit)
        changes = gap and gap.changeover.time and f"{words.duration(gap.changeover.time)} from {gap.from_product}"
        takes = {**plant.needs_of(*place, During.MOUNTED), **plant.needs_of(*place)} if run.unit in plant.unit else {}
        own = plant.product[run.product].own if run.product in plant.product else {}
        details = {
            "Order": run.order,
            "Customer": order and order.customer,
            "Product" if run.product in plant.product else "Task": run.product,
            "Family": plant.family(run.product) != run.product and plant.family(run.product),
            "Batch": run.batch,
            "Step": len(plant.steps(run.product)) > 1 and str(run.step),
            "Unit": run.unit,
            "Quantity": words.quantity(plant, run.quantity),
            "Start": words.moment(plant, run.start),
            "End": words.moment(plant, run.end),
            "Length": words.duration(run.end - run.start),
            "Cleaning" if gap and gap.changeover.cleans else "Changeover": changes,
            "Needs": words.listing(f"{name} ({words.number(amount)})" for name, amount in takes.items()) or None,
            "Priority": order and order.priority,
            "Due": order and order.due is not None and words.due_date(plant, order.due),
            "Late by": order and self.is_late(run) and words.duration(self.timeline.hours_late[order.name]),
        }
        owned = [(own_column(name).title, text) for name, text in (*own.items(), *(order.own.items() if order else ()))]
        return [*((label, text) for label, text in details.items() if isinstance(text, str)), *owned]

    def _order_listing(
        self, title: str, orders: Sequence[Order], more: list[tuple[str, Kind]], cells: Callable[[Order], _Cells]
    ) -> Listing:
        """What was ordered, then more, then the priority and the planner's own columns where any order has them."""
        own = dict.fromkeys(name for order in self.plant.orders for name in order.own)
        ranked = any(order.priority for order in self.plant.orders)
        columns = [
            ("Order", Kind.NAME),
            ("Product", Kind.NAME),
            ("Quantity", Kind.QUANTITY),
            ("Customer", Kind.TEXT),
            ("Due", Kind.DUE),
            *more,
            *[("Priority", Kind.NAME)] * ranked,
            *((own_column(name).title, Kind.TEXT) for name in own),
        ]

        def row(order: Order) -> _Cells:
            ordered = (order.name, order.product, order.quantity, order.customer, order.due)
            return [*ordered, *cells(order), *[order.priority] * ranked, *map(order.own.get, own)]

        return Listing(title, columns, list(map(row, orders)))

    def _outcome(self, order: Order) -> _Cells:
        late = self.timeline.hours_late.get(order.name)
        lateness = [None, None] if late is None else [max(late, 0.0), max(-late, 0.0)]
        return [self.timeline.completions.get(order.name), *lateness]

    @cached_property
    def _by_order(self) -> Mapping[str | None, list[Run]]:
        return grouped(self.timeline.runs, lambda run: run.order)

    @cached_property
    def _by_product(self) -> Mapping[str, list[Run]]:
        return grouped(self.timeline.runs, lambda run: run.product)

    @cached_property
    def _late_completions(self) -> set[tuple[str, float]]:
        late = self.timeline.late_orders
        return {(self.plant.order[name].product, self.timeline.completions[name]) for name in late}


def report_on(review: Review) -> Report[Timeline]:
    """Each plant type has a module of its name here, with a `REPORT`."""
    return import_module(f"core.reports.{review.plant.type}").REPORT(review)
