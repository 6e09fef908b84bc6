"""Batches that go through steps and vessels.

A process plant has all of it. A batch of a tanks plant has one vessel between two steps, and the team of a campaigns
plant is a step of several runs.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from math import inf
from operator import attrgetter
from typing import Generic, NamedTuple, TypeVar

from core.plant import Run
from core.plant.grouping import grouped
from core.plant.records import Content, Route
from core.rules.timeline import Timeline

_STEP = attrgetter("step")


def title_of(product: str, batch: str | None) -> str:
    """How a sentence names a batch."""
    return f"{product} batch {batch}" if batch else product


@dataclass(slots=True, eq=False)
class Step:
    """One step of one batch. For a vessel, `start` and `end` are those of its own work."""

    batch: str
    number: int
    runs: tuple[Run, ...]
    """By start. Empty for a step that was done before the plan began."""
    routes: Mapping[str, Route]
    """By unit."""
    quantity: float
    start: float
    end: float
    ready: float
    expires: float
    vessel: Run | None = None
    filled_from: float = inf
    """From when the vessel is needed."""

    @property
    def name(self) -> str:
        return self.runs[0].name if self.runs else f"Batch {self.batch}"

    @property
    def next_after(self) -> float:
        return max(inf if route.next_after is None else route.next_after for route in self.routes.values())


@dataclass(slots=True, eq=False)
class Batch:
    name: str
    """Empty if its runs name none."""
    product: str
    steps: Sequence[Step]
    content: Content | None = None
    """Where the batch is at the start, if it is under way: at the first of `steps`."""

    @property
    def title(self) -> str:
        return title_of(self.product, self.name)

    @property
    def quantity(self) -> float:
        return self.steps[0].quantity

    @property
    def runs(self) -> tuple[Run, ...]:
        return tuple(run for step in self.steps for run in step.runs)

    @property
    def ready(self) -> float:
        return self.steps[-1].ready

    @property
    def units(self) -> frozenset[tuple[int, str]]:
        """Each unit with the step that it does."""
        return frozenset((step.number, unit) for step in self.steps for unit in step.routes)

    @property
    def to_do(self) -> Mapping[int, Step]:
        """The steps that have still to take their ingredients, by number."""
        return {step.number: step for step in self.steps[self.content is not None :]}


class Handover(NamedTuple):
    """A step takes over from the one before it in its batch, or `draws` on the last step of another batch."""

    source: Step
    taker: Step
    draws: bool = False

    @property
    def runs(self) -> tuple[Run, ...]:
        return (*self.source.runs, *self.taker.runs)

    @property
    def too_soon(self) -> float:
        """Hours by which the taker starts before the source is ready, unless it overlaps it as its route allows."""
        source, taker, draws = self
        short = source.ready - taker.start
        if short <= 0 or draws:
            return short
        return min(short, max(source.start - taker.start, source.end - taker.end) + source.next_after)

    @property
    def too_late(self) -> float:
        """Hours by which the taker's last run starts after the source has expired."""
        return max(self.taker.start, self.taker.runs[-1].start) - self.source.expires


Key = TypeVar("Key", bound=Hashable)
B = TypeVar("B", bound=Batch)


class FlowTimeline(Timeline, Generic[Key, B]):
    changes_after_now = True

    @cached_property
    def batches(self) -> Mapping[Key, B]:
        raise NotImplementedError

    @cached_property
    def by_label(self) -> Mapping[tuple[str, str | None], list[Run]]:
        """The runs of each (product, batch), by step. The batches come in the order in which they start."""
        found = grouped(self.runs, attrgetter("product", "batch"))
        return {key: sorted(runs, key=_STEP) for key, runs in found.items()}

    @cached_property
    def handovers(self) -> list[Handover]:
        return [Handover(*pair) for batch in self.batches.values() for pair in pairwise(batch.steps)]

    @cached_property
    def held(self) -> list[tuple[B, Step, Run]]:
        """Each step that is a vessel, between its batch and its run."""
        return [(batch, step, step.vessel) for batch in self.batches.values() for step in batch.steps if step.vessel]

    def steps_of(self, name: str, runs: Iterable[Run], first: Step | None = None) -> list[Step]:
        """The steps that a batch's runs make up, after the one at which it is at the start. The runs come by step."""
        steps, last = [first] if first else [], first
        for _, own in groupby(runs, _STEP):
            steps.append(last := self.step(name, tuple(own), last))
        return steps

    def step_at_start(self, name: str, content: Content, hold: Run | None) -> Step:
        route = self.plant.route[content.product, content.step or 0, content.unit]
        start, end, ready = content.times(route)
        runs, times = (hold,) if hold else (), (start, end, ready, end + route.max_wait)
        return Step(name, route.step, runs, {content.unit: route}, content.quantity, *times, hold, max(0.0, start))

    def step(self, name: str, runs: tuple[Run, ...], before: Step | None) -> Step:
        first = runs[0]
        route = self.plant.route[first.product, first.step, first.unit]
        start, end, wait, keeps = first.start, first.end, route.min_wait, route.max_wait
        routes, quantity = {first.unit: route}, first.quantity
        for run in runs[1:]:
            other = routes[run.unit] = self.route(run)
            end, quantity = max(end, run.end), quantity + run.quantity
            wait, keeps = max(wait, other.min_wait), min(keeps, other.max_wait)
        vessel, filled_from = None, inf
        if self.only_holds(first):
            vessel, filled_from = first, max(before.start, before.end - route.fill_time, 0.0) if before else start
            start = before.end if before else start
            end = start + (route.work(first.quantity) if route.holds else 0.0)
        return Step(name, first.step, runs, routes, quantity, start, end, end + wait, end + keeps, vessel, filled_from)
