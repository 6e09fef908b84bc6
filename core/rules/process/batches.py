"""A schedule of a process plant as batches, what passes between them, and the stock."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from core.plant import TOLERANCE, Run, Supply
from core.plant.calendar import Calendar
from core.plant.grouping import grouped, levels
from core.plant.records import Content
from core.rules.batches import Batch, FlowTimeline, Handover, Step


class Movement(NamedTuple):
    """A change in the stock of a product."""

    when: float
    quantity: float
    taker: Step | None = None
    order: str | None = None


class BatchTimeline(FlowTimeline[str, Batch]):
    def only_holds(self, run: Run) -> bool:
        return self.plant.route[run.product, run.step, run.unit].holds

    def calendar_of(self, run: Run) -> Calendar:
        return self.plant.vessel_calendar(run.unit) if self.only_holds(run) else super().calendar_of(run)

    def works(self, run: Run) -> list[tuple[float, float]]:
        if not self.only_holds(run) or (step := self._vessel_steps.get(run)) is None:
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
            found += (Handover(*pair) for pair in pairwise(batch.steps))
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
    def _vessel_steps(self) -> Mapping[Run, Step]:
        return {hold: step for _, step, hold in self.held}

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
        for name, row in waiting.items() if runs and self.only_holds(runs[0]) else ():
            if row.batch is None and name not in self.by_batch and row.is_held_by(runs[0]):
                return name
        return ""

    def _batch(self, name: str, runs: Sequence[Run], content: Content | None) -> Batch | None:
        product = content.product if content else runs[0].product
        needed, first = self.plant.steps(product), None
        if any(run.product != product for run in runs):
            return None
        if content:
            at, hold = content.step or 0, None
            if self.plant.holds(product, at):
                if [run.unit for run in runs if run.step == at] != [content.unit]:
                    return None
                hold = next(run for run in runs if run.step == at)
            first, runs = self.step_at_start(name, content, hold), [run for run in runs if run is not hold]
            needed = needed[needed.index(at) + 1 :]
        if tuple(dict.fromkeys(run.step for run in runs)) != needed:
            return None
        return Batch(name, product, self.steps_of(name, runs, first), content)
