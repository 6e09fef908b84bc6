"""The floor sheet as a listing."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from operator import itemgetter

from core.plant import Kind, Run, words
from core.plant.grouping import dustless, grouped
from core.reports.floor.columns import FIXED, NOTE, QUANTITY, FloorColumn, Ties, Value, picked_columns
from core.reports.floor.lines import Line, Lines, Work
from core.reports.floor.serving import orders_served
from core.reports.report import Report
from core.reports.shapes import Listing

_FIXED_KINDS = (Kind.DATE, Kind.NAME, Kind.TEXT, Kind.MOMENT, Kind.MOMENT, Kind.TEXT)
_few_names = partial(words.listing, most=3)


class FloorSheet:
    def __init__(self, report: Report) -> None:
        self._report = report
        self.served = orders_served(report)
        links = list(report.links(report.timeline.runs))
        self._into, self._out_of = grouped(links, itemgetter(1)), grouped(links, itemgetter(0))
        self._ties: dict[Run, Ties] = {}

    def listing(self, titles: Iterable[str] | None = None) -> Listing:
        """By day, then by unit, then by time. After the fixed columns come those named, or else the usual ones."""
        plant = self._report.plant
        picked, measure = picked_columns(plant, titles), plant.settings.quantity_unit
        rows = [
            [line.shift.day, unit, line.shift.name, line.start, line.end, line.work.value, *self._cells(line, picked)]
            for unit, line in self._lines
        ]
        heads = [
            (f"{it.title} ({measure})" if it.title == QUANTITY and measure else it.title, it.kind) for it in picked
        ]
        return Listing("Dispatch", [*zip(FIXED, _FIXED_KINDS, strict=True), *heads], rows)

    def cell(self, column: FloorColumn, run: Run, joined: Callable[[list[str]], str] = _few_names) -> Value:
        """Of several orders, it has the texts of all and the earliest date."""
        found = dict.fromkeys(column.values(run, self._ties_of(run)))
        texts = [value for value in found if isinstance(value, str)]
        return joined(texts) if texts else next(iter(found), None)

    def _ties_of(self, run: Run) -> Ties:
        if (ties := self._ties.get(run)) is None:
            sources = [before.unit for before, _ in self._into.get(run, ())]
            targets = [after.unit for _, after in self._out_of.get(run, ())]
            ties = self._ties[run] = Ties(self.served.get(run, ()), sources, targets)
        return ties

    @cached_property
    def _lines(self) -> list[tuple[str, Line]]:
        lines = ((unit, line) for unit, own in Lines(self._report).by_unit().items() for line in own)
        return sorted(lines, key=lambda entry: entry[1].shift.day)

    def _cells(self, line: Line, picked: list[FloorColumn]) -> Iterable[Value]:
        for column in picked:
            if column.title == QUANTITY:
                yield line.quantity and (round(line.quantity, 2) or dustless(line.quantity))
            elif column.title == NOTE:
                yield ". ".join(line.notes) or None
            elif line.run and (column.of_product or line.work in (Work.RUN, Work.HOLD)):
                yield self.cell(column, line.run)
            else:
                yield None
