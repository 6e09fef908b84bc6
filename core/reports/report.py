"""What a planner is shown of a plan, whatever the plant type."""

from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from typing import Generic, TypeVar, cast

from core.plant import TOLERANCE, Kind, Objective, Run, words
from core.plant.records import Order
from core.reports.shapes import Activity, Figure, Listing, Phase, Profile
from core.rules import Review
from core.rules.timeline import Timeline, Transition

T = TypeVar("T", bound=Timeline)


class Report(Generic[T]):
    """Each plant type has a subclass, which adds its own profiles, listings and details."""

    def __init__(self, review: Review) -> None:
        self.review = review
        self.plant = review.plant
        self.timeline = cast(T, review.timeline)

    def figures(self, bound: float | None = None) -> list[Figure]:
        """The headline figures, the objective first."""
        score, settings = self.review.score, self.plant.settings
        makespan = Figure("Makespan", score.makespan, "h")
        figures = {
            Objective.MAKESPAN: [makespan],
            Objective.LATENESS: [Figure("Lateness", score.lateness), makespan],
            Objective.COST: [Figure("Cost", score.cost, settings.currency), makespan],
            Objective.TOTAL: [Figure("Total", score.objective, settings.currency), makespan],
        }[settings.objective]
        if bound is not None and self.review.valid:
            figures.insert(1, Figure("Gap to bound", 100 * self.review.score.gap_to(bound), "%"))
        figures += Figure("Late orders", score.late_orders), Figure("Changeovers", score.changeover_hours, "h")
        if empty := sum(map(self.is_empty, self.timeline.runs)):
            figures.append(Figure("Empty runs", empty))
        return figures

    def profiles(self) -> Iterator[Profile]:
        for name in self.plant.resource_names:
            yield Profile(
                "Crews",
                name,
                "",
                self.timeline.usage(name),
                self.plant.capacity(name, self.timeline.makespan),
                "Present",
            )

    def listings(self) -> Iterator[Listing]:
        yield self.orders()
        if costs := [(kind, cost) for kind, cost in self.review.score.costs.items() if cost]:
            yield Listing("Costs", [("Kind", Kind.TEXT), ("Cost", Kind.MONEY)], costs, "bars")

    def orders(self) -> Listing:
        columns = [
            ("Order", Kind.NAME),
            ("Product", Kind.NAME),
            ("Quantity", Kind.QUANTITY),
            ("Customer", Kind.TEXT),
            ("Due", Kind.MOMENT),
            ("Complete", Kind.MOMENT),
            ("Hours late", Kind.DURATION),
            ("Hours early", Kind.DURATION),
        ]
        return Listing("Orders", columns, [self._order_row(order) for order in self.plant.orders])

    def path(self, run: Run) -> list[Run]:
        """The runs that belong with this one: those of its order, else of its batch, else of its product."""
        identity = (run.order, run.product, run.batch)
        return [other for other in self.timeline.runs if (other.order, other.product, other.batch) == identity]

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
                begins, ends = gap.span
                done = self.plant.calendar(gap.after.unit).after_working(begins, gap.changeover.time)
                yield gap, begins, max(begins, min(done, ends))

    def details(self, run: Run) -> list[tuple[str, str]]:
        """(label, text) for the inspector and the tooltip."""
        plant = self.plant
        order = plant.order.get(run.order or "")
        gap = self.timeline.transition_to.get(run)
        changes = gap and gap.changeover.time and f"{words.duration(gap.changeover.time)} from {gap.from_product}"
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
            "Changeover": changes,
            "Due": order and order.due is not None and words.moment(plant, order.due),
            "Late by": order and self.is_late(run) and words.duration(self.timeline.hours_late[order.name]),
        }
        return [(label, text) for label, text in details.items() if isinstance(text, str)]

    def _order_row(self, order: Order) -> list[str | float | None]:
        late = self.timeline.hours_late.get(order.name)
        lateness = [None, None] if late is None else [max(late, 0.0), max(-late, 0.0)]
        done = self.timeline.completions.get(order.name)
        return [order.name, order.product, order.quantity, order.customer, order.due, done, *lateness]

    @cached_property
    def _late_completions(self) -> set[tuple[str, float]]:
        late = self.timeline.late_orders
        return {(self.plant.order[name].product, self.timeline.completions[name]) for name in late}


def report_on(review: Review) -> Report[Timeline]:
    """Each plant type has a module of its name here, with a `REPORT`."""
    return import_module(f"core.reports.{review.plant.type}").REPORT(review)
