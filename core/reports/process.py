"""What a `process` plant adds to the report: what supplies what, vessels, materials and surplus."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from math import inf

from core.plant import TOLERANCE, Kind, Run, Supply, words
from core.plant.calendar import Calendar
from core.plant.grouping import dustless, grouped
from core.plant.records import Order
from core.reports.batches import NAME, PRODUCT, QUANTITY, START, Column, VesselReport, batch_listing
from core.reports.materials import Materials
from core.reports.shapes import HOURS_LATE, Listing, Profile
from core.rules.batches import Batch, Handover
from core.rules.process import ProcessTimeline


class ProcessReport(VesselReport[ProcessTimeline]):
    def calendar(self, unit: str) -> Calendar:
        return self.plant.vessel_calendar(unit) if unit in self.vessels else super().calendar(unit)

    def profiles(self) -> Iterator[Profile]:
        yield from super().profiles()
        yield from self._materials.profiles()

    def listings(self) -> Iterator[Listing]:
        yield from super().listings()
        yield self.batches()
        if (surplus := self.surplus()).rows:
            yield surplus
        if self._materials.names:
            yield self._materials.balance()
            yield self._materials.by_day()

    def batches(self) -> Listing:
        timeline = self.timeline
        columns: list[Column[Batch]] = [
            NAME,
            PRODUCT,
            QUANTITY,
            ("Units", Kind.TEXT, lambda batch: " → ".join(" + ".join(step.routes) for step in batch.steps)),
            START,
            ("Ready", Kind.MOMENT, lambda batch: batch.ready),
            ("Made from", Kind.TEXT, lambda batch: _each_once(self._sources(batch.name))),
            ("Supplies", Kind.TEXT, lambda batch: _each_once(map(_taker, timeline.given.get(batch.name, ())))),
            ("Surplus", Kind.QUANTITY, self._surplus),
            (HOURS_LATE, Kind.DURATION, lambda batch: self._hours_late.get(batch.name)),
        ]
        return batch_listing(sorted(timeline.batches.values(), key=lambda batch: batch.steps[0].start), columns)

    def surplus(self) -> Listing:
        """What is made and supplies nothing, by product."""
        columns = [("Product", Kind.NAME), ("Made", Kind.QUANTITY), ("Surplus", Kind.QUANTITY), ("Batches", Kind.TEXT)]
        rows: list[list[str | float | None]] = []
        for product, batches in grouped(self.timeline.batches.values(), lambda batch: batch.product).items():
            if over := {batch.name: amount for batch in batches if (amount := self._surplus(batch))}:
                made = dustless(sum(batch.quantity for batch in batches))
                rows.append([product, made, dustless(sum(over.values())), words.listing(over, 20)])
        return Listing("Surplus", columns, rows)

    def path(self, run: Run) -> list[Run]:
        """The runs of its batch, of all that it is made from, and of all that is made from it."""
        if run.batch is None or run.batch not in self.timeline.batches:
            return super().path(run)
        return self._runs_of(_reach([run.batch], self._sources) | _reach([run.batch], self._takers))

    def runs_for(self, order: Order) -> list[Run]:
        return self._runs_of(_reach((part.batch for part in self.timeline.to_order.get(order.name, ())), self._sources))

    def links(self, runs: Sequence[Run]) -> Iterator[tuple[Run, Run]]:
        among = set(runs)
        for source, taker, _ in self.timeline.handovers:
            yield from ((one, other) for one in source.runs if one in among for other in taker.runs if other in among)

    def is_late(self, run: Run) -> bool:
        """Whether the run's batch is ready after an order that it supplies is due."""
        return run.batch in self._hours_late

    def details(self, run: Run) -> list[tuple[str, str]]:
        details = super().details(run)
        if (batch := self.timeline.batches.get(run.batch or "")) is None:
            return details
        plant, last, surplus = self.plant, batch.steps[-1], self._surplus(batch)
        given, taken = self.timeline.given.get(batch.name, ()), self.timeline.to_batch.get(batch.name, ())
        orders = [plant.order[part.order] for part in given if part.order and part.order in plant.order]
        due = min((order.deadline for order in orders), default=inf)
        more = {
            "Whole batch": abs(batch.quantity - run.quantity) > TOLERANCE and words.quantity(plant, batch.quantity),
            "Made from": words.listing(map(self._source_of, taken)),
            "Supplies": words.listing(f"{_taker(part)} ({words.number(part.quantity)})" for part in given),
            "Customer": words.listing(dict.fromkeys(order.customer for order in orders if order.customer)),
            "Surplus": surplus and words.quantity(plant, surplus),
            "Ready": abs(batch.ready - run.end) > TOLERANCE and words.moment(plant, batch.ready),
            "Expires": last.expires < inf and words.moment(plant, last.expires),
            "Due": due < inf and words.due_date(plant, due),
            "Late by": self.is_late(run) and words.duration(self._hours_late[batch.name]),
        }
        return [*details, *((label, text) for label, text in more.items() if text and isinstance(text, str))]

    def handed_over(self, handover: Handover) -> float:
        source, taker, draws = handover
        parts = (part for part in self.timeline.given.get(source.batch, ()) if part.to_batch == taker.batch)
        return sum(part.quantity for part in parts) if draws else source.quantity

    @cached_property
    def _materials(self) -> Materials:
        return Materials(self.timeline)

    @cached_property
    def _hours_late(self) -> dict[str, float]:
        found: dict[str, float] = {}
        for name in self.timeline.late_orders:
            for part in self.timeline.to_order.get(name, ()):
                late = self.timeline.batches[part.batch].ready - self.plant.order[name].deadline
                if late > found.get(part.batch, TOLERANCE):
                    found[part.batch] = late
        return found

    def _sources(self, batch: str) -> Iterable[str]:
        return (part.batch for part in self.timeline.to_batch.get(batch, ()))

    def _takers(self, batch: str) -> Iterable[str]:
        return (part.to_batch for part in self.timeline.given.get(batch, ()) if part.to_batch)

    def _runs_of(self, batches: Iterable[str]) -> list[Run]:
        runs = (run for name in batches for run in self.timeline.by_batch.get(name, ()))
        return sorted(runs, key=lambda run: (run.start, run.step, run.unit))

    def _surplus(self, batch: Batch) -> float | None:
        return dustless(surplus) if (surplus := self.timeline.surplus(batch)) > 10 * TOLERANCE else None

    def _source_of(self, part: Supply) -> str:
        source = self.timeline.batches[part.batch]
        vessel = source.steps[-1].vessel
        return f"{source.product} {source.name}{f' in {vessel.unit}' if vessel else ''}"


def _taker(part: Supply) -> str:
    return part.order or part.to_batch or ""


def _each_once(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))


def _reach(batches: Iterable[str], beside: Callable[[str], Iterable[str]]) -> set[str]:
    """These batches, and all that can be reached from them."""
    found, waiting = set(), list(batches)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += beside(name)
    return found


REPORT = ProcessReport
