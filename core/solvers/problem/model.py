"""The problem: what has to be scheduled, free of plant types and of solvers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from core.plant import Objective, Plant, Run, Schedule
from core.plant.records import Content, During, Order, Route
from core.rules.checker import lateness_of
from core.solvers.demand import Want
from core.solvers.problem.teams import TeamRecipe

Sizes = tuple[tuple[float, float], ...]
"""The quantities that a batch can have, as rising spans that do not touch."""
_OUTWEIGHS = 20.0


@dataclass(frozen=True, slots=True)
class Weights:
    """The objective. Each named one is a point among these."""

    makespan: float = 0.0
    cost: float = 0.0
    lateness: float = 0.0
    changeover_hour: float = 0.0
    left_out: float = inf
    makespan_sum: float = 0.0

    @classmethod
    def of(cls, plant: Plant) -> "Weights":
        settings, objective = plant.settings, plant.settings.objective
        return cls(
            makespan=1.0 if objective == Objective.MAKESPAN else settings.cost_per_hour * objective.counts_cost,
            cost=float(objective.counts_cost),
            lateness=float(objective.counts_lateness),
            changeover_hour=settings.changeover_hour_cost * objective.counts_cost,
            left_out=inf if settings.unplanned_cost is None else settings.unplanned_cost,
            makespan_sum=float(objective == Objective.MAKESPAN_SUM),
        )

    def applied(self, makespan: Any, cost: Any, lateness: Any) -> Any:
        """The objective of figures, or of a model's expressions for them."""
        return self.makespan * makespan + self.cost * cost + self.lateness * lateness


@dataclass(frozen=True, slots=True)
class Input:
    """What a step takes of an ingredient."""

    product: str
    step: int
    amount: float
    """For each unit of the batch."""
    sizes: Sizes = ()
    """Of the new batches that can feed the step; none if the ingredient cannot be made."""
    source: str | None = None
    """The job that is set aside for it."""


@dataclass(frozen=True, slots=True)
class Recipe:
    """How new batches of a product are made, if they can be, and what there is of it without."""

    product: str
    steps: Mapping[int, Mapping[str, Route]]
    """Each step's routes by unit. Their least and largest quantities take in all that limits a run."""
    sizes: Sizes
    inputs: tuple[Input, ...]
    opening_stock: float
    arrivals: tuple[tuple[float, float], ...]
    """From each moment on, how much can have been taken from stock."""

    @property
    def main_input(self) -> Input | None:
        """Of those that are made, the one of which it takes most."""
        return max((row for row in self.inputs if row.sizes), key=lambda row: row.amount, default=None)


@dataclass(frozen=True, slots=True, eq=False)
class Job:
    """A batch that is given: an order that flows as one, or a batch that is pinned or under way."""

    name: str
    product: str
    quantity: float
    order: Order | None = None
    inputs: tuple[Input, ...] = ()
    set_aside: float = 0.0
    """How much of it other jobs have among their inputs."""
    grows: bool = False
    """Whether its teams may make more than its quantity."""


@dataclass(frozen=True, slots=True, eq=False)
class Task:
    """One run of a job."""

    index: int
    """The tasks of a job have consecutive indices."""
    job: Job
    step: int
    routes: Mapping[str, Route]
    """By unit: those that take the quantity, keep a pin, and have a long enough spell of working time."""
    quantity: float
    ready: float
    """No start is earlier."""
    pinned_start: float | None
    is_first: bool
    is_last: bool
    content: Content | None = None
    """For the step at which a batch is at the start."""
    any_size: bool = False
    """The search sets the quantity before it times the task, so `quantity` is only a usual one."""
    optional: bool = False
    """Whether it is only room for one more unit in a team."""

    @property
    def order(self) -> Order:
        assert self.job.order is not None
        return self.job.order

    @property
    def product(self) -> str:
        return self.job.product

    @property
    def holds(self) -> bool:
        return any(route.holds for route in self.routes.values())

    def hours(self, unit: str) -> float:
        route = self.routes[unit]
        return route.work(self.quantity) if route.holds else route.duration(self.quantity)

    @property
    def least_hours(self) -> float:
        return min(map(self.hours, self.routes))

    def run(self, unit: str, start: float, end: float) -> Run:
        start, end, job = round(float(start), 6), round(float(end), 6), self.job
        order, batch = (job.name, None) if job.order else (None, job.name)
        return Run(
            order=order,
            batch=batch,
            product=job.product,
            step=self.step,
            unit=unit,
            start=start,
            end=end,
            quantity=self.quantity,
        )


@dataclass(frozen=True, slots=True)
class Problem:
    plant: Plant
    """For its calendars, changeovers, needs and settings. Nothing that takes a problem asks for the plant's type."""
    weights: Weights
    tasks: Sequence[Task]
    demands: Sequence[Order] = ()
    """The orders whose batches the plan chooses."""
    recipes: Mapping[str, Recipe] = field(default_factory=dict)
    """Each product before its ingredients. Empty where all batches are given."""
    left_out: Mapping[str, str] = field(default_factory=dict)
    """The orders that no plan can make, each with the cause."""
    doubtful: Mapping[str, str] = field(default_factory=dict)
    """The orders for which no material is left, if it goes to those that are due first; each with the cause."""
    from_stock: Sequence[Order] = ()
    """The orders that the opening stock fills."""
    pooled: Sequence[Want] = ()
    """The orders that a product's output serves in turn. If there are any, the demands only say what is to be made."""
    earlier: Schedule | None = None
    """The plan to start from, where it had to be put in the problem's terms."""
    as_plan: Callable[[Schedule], Schedule] | None = None
    """Turns a schedule of the problem into one of the plant, where the two differ."""
    teams: Sequence[TeamRecipe] = ()
    """For each recipe, if units team up on its steps."""

    def next_step(self, task: Task) -> Task | None:
        """The first task of the job's next step."""
        while not task.is_last and self.tasks[task.index + 1].step == task.step:
            task = self.tasks[task.index + 1]
        return None if task.is_last else self.tasks[task.index + 1]

    def late_costs(self, order: Order) -> tuple[float, float]:
        """What each hour late adds to the objective, and what being late at all does."""
        per_hour, once = self.plant.late_costs(order)
        return self.weights.lateness * per_hour, self.weights.lateness * once

    @property
    def per_early(self) -> float:
        return self.weights.lateness * self.plant.settings.earliness_cost

    @property
    def is_make_and_pack(self) -> bool:
        """Whether each demand is one batch that goes through a vessel to its last unit, and draws on no other."""
        routes = (
            route for recipe in self.recipes.values() for step in recipe.steps.values() for route in step.values()
        )
        return bool(self.pooled) and any(route.holds for route in routes)

    @property
    def can_delay(self) -> bool:
        """Whether a run can be moved later, into a gap, without changing anything but when it ends."""
        plant, settings = self.plant, self.plant.settings
        cleans = any(unit.minds_cleaning for unit in plant.units) or plant.changeover_table.has_mechanical
        times_changeovers = any(need.during != During.RUN for need in plant.needs) or not settings.changeovers_pause
        costs_move = self.weights.makespan or (self.weights.cost and any(stop.cleans for stop in plant.downtime))
        return not (self.recipes or cleans or times_changeovers or costs_move or settings.min_shift_left)

    def with_tie_break(self) -> "Problem":
        """The same problem, where the objective far outweighs the changeover hours, and those the makespan."""
        weights = self.weights
        scaled = Weights(
            makespan=_OUTWEIGHS * weights.makespan + (0.0 if self.per_early else 1 / _OUTWEIGHS),
            cost=_OUTWEIGHS * weights.cost,
            lateness=_OUTWEIGHS * weights.lateness,
            changeover_hour=_OUTWEIGHS * weights.changeover_hour + 1,
            left_out=_OUTWEIGHS * weights.left_out,
            makespan_sum=_OUTWEIGHS * weights.makespan_sum,
        )
        return replace(self, weights=scaled)

    @property
    def constant(self) -> float:
        """The part of the objective that is the same in every plan."""
        late = sum(
            lateness_of(self.plant, order.name, -order.due) for order in self.from_stock if order.due is not None
        )
        return self.weights.lateness * late + (self.weights.left_out * len(self.left_out) if self.left_out else 0.0)


def ends_in_vessel(plant: Plant, product: str) -> bool:
    return any(plant.holds(product, step) for step in plant.steps(product)[-1:])


def run_end(plant: Plant, route: Route, unit: str, start: float, quantity: float) -> float:
    return plant.calendar(unit).run_end(start, route.duration(quantity), route.may_pause)


def quantity_within(route: Route, hours: float) -> float:
    """The most that one run can make in so many hours, whatever its limits; below zero if it cannot even begin."""
    spare = hours - route.duration(0)
    if route.rate is None:
        return inf if spare >= -1e-9 else -1.0
    return -1.0 if route.min_rate and hours < route.setup_time + route.min_time - 1e-9 else spare * route.rate


def least_need(plant: Plant, resource: str, product: str, step: int, units: Iterable[str]) -> float:
    return min((plant.needs_of(product, step, unit).get(resource, 0.0) for unit in units), default=0.0)


def numbered_tasks(tasks: Sequence[Task]) -> list[Task]:
    """The tasks of whole jobs, each with its place in the list and in its job."""
    jobs = [None, *(task.job for task in tasks), None]
    return [
        replace(task, index=index, is_first=jobs[index] is not task.job, is_last=jobs[index + 2] is not task.job)
        for index, task in enumerate(tasks)
    ]
