"""Rolling a `tanks` plant forward: packed batches serve the orders, and filled ones stay in their vessels."""

from collections.abc import Iterator
from dataclasses import replace

from core.planning.links import job_of
from core.planning.rolling.vessels import Lot, VesselRoll
from core.plant import Run
from core.plant.records import Actual, Content, Unit
from core.plant.types.tanks import FILL, HOLD, PACK


class TanksRoll(VesselRoll):
    def lots_at_start(self) -> Iterator[Lot]:
        """Contents names no batch: it is the one that the plan packs from that vessel without filling it."""
        runs = (*self.done, *self.running, *self.ahead)
        unfilled = {job_of(run) for run in runs if run.step == PACK} - {job_of(run) for run in runs if run.step == FILL}
        names = {(run.unit, run.product): run.batch for run in runs if run.step == HOLD and job_of(run) in unfilled}
        for row, content in enumerate(self.plant.contents):
            yield Lot(content.product, names.get((content.unit, content.product)), replace(content, step=HOLD), row)

    def use_batches(self) -> None:
        packed = [lot for lot in self.lots.values() if self.is_finished(lot)]
        self.serve((lot.product, lot.quantity) for lot in packed)
        for lot in packed:
            lot.content = None

    def least_size(self, lot: Lot) -> float:
        return max(super().least_size(lot), self.route_at(lot.content).least_quantity if lot.content else 0.0)

    def carry(self) -> None:
        """Only a pin on its vessel says that a batch that is being packed is that vessel's contents."""
        super().carry()
        packing = {job_of(run) for run in self.kept}
        self.kept += (run for run in self.standing if job_of(run) in packing)
        self.standing = [run for run in self.standing if job_of(run) not in packing and run.batch]

    def as_row(self, lot: Lot, content: Content) -> Content:
        return replace(content, step=None)

    def unit(self, unit: Unit, past: list[Run], kept: list[Run], changeovers: list[Actual]) -> Unit:
        if any(lot.content and lot.content.unit == unit.name for lot in self.lots.values()):
            return replace(unit, last_product=None, available_from=0.0)
        return super().unit(unit, past, kept, changeovers)
