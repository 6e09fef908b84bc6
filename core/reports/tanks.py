"""What a `tanks` plant adds to the report: what happens in each vessel, and the shelf life left."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import inf

from core.plant import TOLERANCE, Kind, Run, words
from core.plant.types.tanks import HOLD, vessels_of
from core.reports.report import Report
from core.reports.shapes import Listing
from core.reports.vessels import Stay, Transfer, transfers
from core.rules.tanks import Batch, TanksTimeline


class TanksReport(Report[TanksTimeline]):
    @cached_property
    def vessels(self) -> list[str]:
        return list(filter(vessels_of(self.plant).__contains__, self.plant.unit))

    @cached_property
    def stays(self) -> Mapping[Run, Stay]:
        return {
            batch.hold: _stay_of(batch, self.timeline.works(batch.pack)) for batch in self.timeline.batches.values()
        }

    def details(self, run: Run) -> list[tuple[str, str]]:
        details = super().details(run)
        if batch := self._batch_of(run):
            if run.step != HOLD:
                details.append(("Vessel", batch.hold.unit))
            details.append(
                ("Aged", words.moment(self.plant, batch.aged_at) if batch.aged_at > 0 else "Before the start")
            )
            if batch.expires_at < inf:
                left = batch.shelf_life_left
                details.append(("Pack by", words.moment(self.plant, batch.expires_at)))
                details.append(("Shelf life left" if left >= -TOLERANCE else "Past shelf life", words.duration(left)))
        return details

    def is_late(self, run: Run) -> bool:
        batch = self._batch_of(run)
        return super().is_late(batch.pack if batch else run)

    def listings(self) -> Iterator[Listing]:
        yield from super().listings()
        columns = [
            ("Product", Kind.NAME),
            ("Batch", Kind.NAME),
            ("Quantity", Kind.QUANTITY),
            ("Process line", Kind.NAME),
            ("Vessel", Kind.NAME),
            ("Packer", Kind.NAME),
            ("Filling starts", Kind.MOMENT),
            ("Aged", Kind.MOMENT),
            ("Packing starts", Kind.MOMENT),
            ("Packing ends", Kind.MOMENT),
            ("Hours waiting", Kind.DURATION),
            ("Shelf life left", Kind.DURATION),
        ]
        batches = sorted(self.timeline.batches.values(), key=lambda batch: batch.hold.start)
        yield Listing("Batches", columns, [_row_of(batch) for batch in batches])

    def _batch_of(self, run: Run) -> Batch | None:
        return self.timeline.batches.get((run.product, run.batch))


def _stay_of(batch: Batch, packing: Sequence[tuple[float, float]]) -> Stay:
    hold, pack = batch.hold, batch.pack
    fill = Transfer(batch.arrives, batch.fill.end if batch.fill else batch.arrives, hold.quantity)
    return Stay(hold, [fill], batch.aged_at, transfers(packing, pack.quantity))


def _row_of(batch: Batch) -> list[str | float | None]:
    fill, hold, pack = batch.fill, batch.hold, batch.pack
    units = [fill.unit if fill else None, hold.unit, pack.unit]
    times = [fill.start if fill else None, batch.aged_at or None, pack.start, pack.end]
    left = batch.shelf_life_left if batch.expires_at < inf else None
    return [hold.product, hold.batch, hold.quantity, *units, *times, max(0.0, pack.start - batch.aged_at), left]


REPORT = TanksReport
