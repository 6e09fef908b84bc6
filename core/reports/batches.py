"""What the plants whose batches go through steps and vessels share in their reports."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

from core.plant import Kind, Run
from core.plant.grouping import grouped
from core.reports.report import Report
from core.reports.shapes import Listing
from core.reports.vessels import Stay, Transfer, transfers
from core.rules.batches import B, Batch, FlowTimeline, Handover, Step

T = TypeVar("T", bound=FlowTimeline)
Column = tuple[str, Kind, Callable[[B], str | float | None]]
"""A title, a kind, and the cell of a batch."""

PRODUCT: Column[Batch] = ("Product", Kind.NAME, lambda batch: batch.product)
NAME: Column[Batch] = ("Batch", Kind.NAME, lambda batch: batch.name or None)
QUANTITY: Column[Batch] = ("Quantity", Kind.QUANTITY, lambda batch: batch.quantity)
START: Column[Batch] = ("Start", Kind.MOMENT, lambda batch: batch.steps[0].start)


def batch_listing(batches: Iterable[B], columns: Sequence[Column[B]]) -> Listing:
    rows = [[cell(batch) for _, _, cell in columns] for batch in batches]
    return Listing("Batches", [(title, kind) for title, kind, _ in columns], rows)


class VesselReport(Report[T]):
    @cached_property
    def vessels(self) -> list[str]:
        holding = {unit for (product, step, unit) in self.plant.route if self.plant.holds(product, step)}
        return [unit for unit in self.plant.unit if unit in holding]

    @cached_property
    def stays(self) -> Mapping[Run, Stay]:
        onward = grouped(self.timeline.handovers, lambda handover: handover.source)
        return {
            hold: Stay(hold, _fills(batch, step), step.ready, list(self._draws(onward.get(step, ()))))
            for batch, step, hold in self.timeline.held
        }

    def handed_over(self, handover: Handover) -> float:
        return handover.source.quantity

    def _draws(self, handovers: Iterable[Handover]) -> Iterator[Transfer]:
        """Each run of a step that draws on the vessel takes its share."""
        for handover in handovers:
            taker, amount = handover.taker, self.handed_over(handover)
            for run in taker.runs if taker.quantity > 0 else ():
                yield from transfers(self.timeline.works(run), amount * run.quantity / taker.quantity)


def _fills(batch: Batch, step: Step) -> list[Transfer]:
    """Each run of the step before brings its part. What begins in the vessel is there from the first."""
    opens, at = step.filled_from, batch.steps.index(step)
    fillers = batch.steps[at - 1].runs if at else ()
    parts = [Transfer(max(run.start, opens), max(run.end, opens), run.quantity) for run in fillers]
    return parts or [Transfer(opens, opens, step.quantity)]
