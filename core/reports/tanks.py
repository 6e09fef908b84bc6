"""What a `tanks` plant adds to the report: what happens in each vessel, and the shelf life left."""

from collections.abc import Iterator
from math import inf

from core.plant import TOLERANCE, Kind, Run, words
from core.plant.types.tanks import HOLD
from core.reports.batches import NAME, PRODUCT, QUANTITY, Column, VesselReport, batch_listing
from core.reports.shapes import Listing
from core.rules.tanks import Batch, TanksTimeline

_COLUMNS: list[Column[Batch]] = [
    PRODUCT,
    NAME,
    QUANTITY,
    ("Process line", Kind.NAME, lambda batch: batch.fill.unit if batch.fill else None),
    ("Vessel", Kind.NAME, lambda batch: batch.hold.unit),
    ("Packer", Kind.NAME, lambda batch: batch.pack.unit),
    ("Filling starts", Kind.MOMENT, lambda batch: batch.fill.start if batch.fill else None),
    ("Aged", Kind.MOMENT, lambda batch: batch.packing.source.ready or None),
    ("Packing starts", Kind.MOMENT, lambda batch: batch.pack.start),
    ("Packing ends", Kind.MOMENT, lambda batch: batch.pack.end),
    ("Hours waiting", Kind.DURATION, lambda batch: max(0.0, -batch.packing.too_soon)),
    ("Shelf life left", Kind.DURATION, lambda batch: left if (left := -batch.packing.too_late) < inf else None),
]


class TanksReport(VesselReport[TanksTimeline]):
    def details(self, run: Run) -> list[tuple[str, str]]:
        details = super().details(run)
        if batch := self._batch_of(run):
            if run.step != HOLD:
                details.append(("Vessel", batch.hold.unit))
            held, left = batch.packing.source, -batch.packing.too_late
            details.append(("Aged", words.moment(self.plant, held.ready) if held.ready > 0 else "Before the start"))
            if held.expires < inf:
                details.append(("Pack by", words.moment(self.plant, held.expires)))
                details.append(("Shelf life left" if left >= -TOLERANCE else "Past shelf life", words.duration(left)))
        return details

    def is_late(self, run: Run) -> bool:
        batch = self._batch_of(run)
        return super().is_late(batch.pack if batch else run)

    def listings(self) -> Iterator[Listing]:
        yield from super().listings()
        yield batch_listing(sorted(self.timeline.batches.values(), key=lambda batch: batch.hold.start), _COLUMNS)

    def _batch_of(self, run: Run) -> Batch | None:
        return self.timeline.batches.get((run.product, run.batch))


REPORT = TanksReport
