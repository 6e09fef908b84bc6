"""A schedule of a process plant as batches, their steps, and what passes between them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf
from operator import attrgetter
from typing import NamedTuple

from core.plant import TOLERANCE, Run, Supply
from core.plant.calendar import Calendar
from core.plant.grouping import grouped, levels
from core.plant.records import Content, Route
from core.rules.timeline import Timeline


@dataclass(frozen=True, slots=True)
class Step:
    """One step of one batch. For a vessel, `start` and `end` are those of its own work."""

    batch: str
    number: int
    runs: tuple[Run, ...]
    """Empty for a step that was done before the plan began."""
    routes: Mapping[str, Route]
    """By unit."""
    quantity: float
    start: float
    end: float
    ready: float
    expires: float
    filled_from: float = inf
    """From when a vessel is needed."""

    @property
    def name(self) -> str:
        return self.runs[0].name if self.runs else f"Batch {self.batch}"

    @property
    def vessel(self) -> Run | None:
        return self.runs[0] if self.runs and self.routes[self.runs[0].unit].holds else None

    @property
    def last_start(self) -> float:
        return max((self.start, *(run.start for run in self.runs)))

    @property
    def next_after(self) -> float:
        return max(inf if route.next_after is None else route.next_after for route in self.routes.values())


@dataclass(frozen=True, slots=True)
class Batch:
    name: str
    product: str
    steps: tuple[Step, ...]
    content: Content | None = None
    """Where the batch is at the start, if it is under way: at the first of `steps`."""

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
    def to_do(self) -> Mapping[int, Step]:
        """The steps that have still to take their ingredients, by number."""
        return {step.number: step for step in self.steps[self.content is not None :]}


class Handover(NamedTuple):
    """A step takes over from the one before it in its batch, or draws on the last step of another batch."""

    source: Step
    taker: Step
    draws: bool


class Movement(NamedTuple):
    """A change in the stock of a product."""

    when: float
    quantity: float
    taker: Step | None = None
    order: str | None = None


class BatchTimeline(Timeline):
    changes_after_now = True

    def only_holds(self, run: Run) -> bool:
        return self.route(run).holds

    def calendar_of(self, run: Run) -> Calendar:
        return self.plant.vessel_calendar(run.unit) if self.only_holds(run) else super().calendar_of(run)

    def works(self, run: Run) -> list[tuple[float, float]]:
        step = self.step_of.get(run)
        if step is None or step.vessel is None:
            return super().works(run)
        begins = max(step.start, self.plant.now) if self.was_there(run) else step.start
        return [(begins, step.end)] if step.end > begins else []

    def was_there(self, run: Run) -> bool:
        batch = self.batches.get(run.batch or "") if self.plant.contents else None
        return batch is not None and batch.content is not None and run == batch.steps[0].vessel

    @cached_property
    def by_batch(self) -> Mapping[str | None, list[Run]]:
        return grouped(sorted(self.runs, key=attrgetter("step")), attrgetter("batch"))

    @cached_property
    def batches(self) -> Mapping[str, Batch]:
        """The batches that have the right steps, by name. One that was finished before the plan began has no run."""
        waiting, found = dict(self.plant.under_way), {}
        for name in dict.fromkeys((*filter(None, self.by_batch), *waiting)):
            runs = self.by_batch.get(name, [])
            content = waiting.pop(name if name in waiting else self._content_under_another_name(runs, waiting), None)
            if (runs or content) and (batch := self._batch(name, runs, content)):
                found[name] = batch
        return found

    @cached_property
    def step_of(self) -> Mapping[Run, Step]:
        return {run: step for batch in self.batches.values() for step in batch.steps for run in step.runs}

    @cached_property
    def given(self) -> Mapping[str, list[Supply]]:
        """What each batch supplies."""
        return grouped(self._supplies, attrgetter("batch"))

    @cached_property
    def to_batch(self) -> Mapping[str | None, list[Supply]]:
        return grouped(self._supplies, attrgetter("to_batch"))

    @cached_property
    def to_order(self) -> Mapping[str | None, list[Supply]]:
        return grouped(self._supplies, attrgetter("order"))

    def surplus(self, batch: Batch) -> float:
        return batch.quantity - sum(supply.quantity for supply in self.given.get(batch.name, ()))

    def drawn(self, batch: Batch, ingredient: str) -> list[Supply]:
        """The supplies of one ingredient to a batch."""
        return [part for part in self.to_batch.get(batch.name, ()) if self.batches[part.batch].product == ingredient]

    @cached_property
    def handovers(self) -> list[Handover]:
        found: list[Handover] = []
        for batch in self.batches.values():
            found += (Handover(step, following, False) for step, following in pairwise(batch.steps))
            for row in self.plant.recipe(batch.product):
                if taker := batch.to_do.get(row.step or 0):
                    sources = dict.fromkeys(supply.batch for supply in self.drawn(batch, row.ingredient))
                    found += (Handover(self.batches[source].steps[-1], taker, True) for source in sources)
        return found

    @cached_property
    def movements(self) -> Mapping[str, list[Movement]]:
        """What comes into the stock of each product and goes out of it. What a batch supplies is never in stock."""
        found = {product.name: [Movement(0.0, product.opening_stock)] for product in self.plant.products}
        for row in self.plant.deliveries:
            found[row.product].append(Movement(max(0.0, row.arrives), row.quantity))
        for product, movement in self._withdrawals():
            if movement.quantity < -TOLERANCE:
                found[product].append(movement)
        return found

    def stock(self, product: str) -> list[tuple[float, float]]:
        """As (from when, quantity)."""
        return levels((movement.when, movement.quantity) for movement in self.movements[product])

    @cached_property
    def completions(self) -> Mapping[str, float]:
        """An order that its batches and the opening stock do not cover is never complete."""
        done, stock = {}, {product.name: product.opening_stock for product in self.plant.products}
        for order in sorted(self.orders, key=attrgetter("deadline")):
            supplies = self.to_order.get(order.name, ())
            rest = max(0.0, order.quantity - sum(supply.quantity for supply in supplies))
            if rest <= stock[order.product] + 10 * TOLERANCE:
                stock[order.product] -= rest * (rest > TOLERANCE)
                done[order.name] = max((0.0, *(self.batches[supply.batch].ready for supply in supplies)))
        return done

    @cached_property
    def _supplies(self) -> list[Supply]:
        return [supply for supply in self.schedule.supplies if supply.batch in self.batches]

    def _withdrawals(self) -> Iterator[tuple[str, Movement]]:
        for batch in self.batches.values():
            for row in self.plant.recipe(batch.product):
                if step := batch.to_do.get(row.step or 0):
                    supplied = sum(supply.quantity for supply in self.drawn(batch, row.ingredient))
                    yield row.ingredient, Movement(max(0.0, step.start), supplied - row.amount * step.quantity, step)
        for order in self.orders:
            if order.name in self.completions:
                supplied = sum(supply.quantity for supply in self.to_order.get(order.name, ()))
                yield order.product, Movement(0.0, supplied - order.quantity, order=order.name)

    def _content_under_another_name(self, runs: Sequence[Run], waiting: Mapping[str, Content]) -> str:
        """A row of contents that names no batch is the batch that begins in its vessel with its quantity."""
        for name, row in waiting.items() if runs else ():
            is_there = (row.product, row.step, row.unit) == (runs[0].product, runs[0].step, runs[0].unit)
            is_free = row.batch is None and name not in self.by_batch and self.only_holds(runs[0])
            if is_there and is_free and abs(row.quantity - runs[0].quantity) <= TOLERANCE:
                return name
        return ""

    def _batch(self, name: str, runs: Sequence[Run], content: Content | None) -> Batch | None:
        product = content.product if content else runs[0].product
        by_step, needed = grouped(runs, attrgetter("step")), self.plant.steps(product)
        steps = []
        if content:
            at = content.step or 0
            hold = by_step.pop(at, []) if self.plant.holds(product, at) else []
            if self.plant.holds(product, at) and [run.unit for run in hold] != [content.unit]:
                return None
            steps.append(self._step_at_start(name, content, hold))
            needed = needed[needed.index(at) + 1 :]
        if tuple(by_step) != needed or any(run.product != product for run in runs):
            return None
        for group in by_step.values():
            steps.append(self._step(name, group, steps[-1] if steps else None))
        return Batch(name, product, tuple(steps), content)

    def _step(self, name: str, runs: Sequence[Run], before: Step | None) -> Step:
        routes = {run.unit: self.route(run) for run in runs}
        start, end, filled_from = min(run.start for run in runs), max(run.end for run in runs), inf
        if (route := routes[runs[0].unit]).holds:
            filled_from = max(before.start, before.end - route.fill_time, 0.0) if before else start
            start = before.end if before else start
            end = start + route.work(runs[0].quantity)
        ready = end + max(route.min_wait for route in routes.values())
        expires = end + min(route.max_wait for route in routes.values())
        quantity = sum(run.quantity for run in runs)
        return Step(name, runs[0].step, tuple(runs), routes, quantity, start, end, ready, expires, filled_from)

    def _step_at_start(self, name: str, content: Content, hold: Sequence[Run]) -> Step:
        route = self.plant.route[content.product, content.step or 0, content.unit]
        start, end, ready = content.times(route)
        filled_from = max(0.0, start) if hold else inf
        routes, expires = {content.unit: route}, end + route.max_wait
        return Step(name, route.step, tuple(hold), routes, content.quantity, start, end, ready, expires, filled_from)
