"""The lists that go to the floor: each unit's runs, and each day's work unit by unit."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time
from math import floor

from core.plant import TOLERANCE, Kind, Run
from core.plant.grouping import grouped
from core.reports import Listing, Report
from core.sheets.export.book import Book
from core.sheets.export.schedule_sheets import naming_cells, naming_columns
from core.sheets.export.tables import add_table

_TAB = "#44BB99"
_MOMENT = "ddd d mmm hh:mm"
MOST_UNIT_SHEETS = 60
"""More units share one sheet, on pages of their own."""
_MOST_DAYS_OF_A_RUN = 31

Cells = list[str | float | None]


class FloorLists:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._plant = plant = report.plant
        self._naming = naming_columns(plant, report.review.schedule)
        runs = grouped(sorted(report.review.schedule.runs, key=lambda run: run.start), lambda run: run.unit)
        self._by_unit = {unit: runs[unit] for unit in dict.fromkeys([*plant.unit, *runs]) if unit in runs}
        self._changeovers = {gap.after: gap.changeover.time for gap in report.timeline.transitions}
        self._broken = {run for violation in report.review.violations for run in violation.runs}
        measure = plant.settings.quantity_unit
        self._columns = [
            ("Start", Kind.MOMENT),
            ("End", Kind.MOMENT),
            *self._naming,
            (f"Quantity ({measure})" if measure else "Quantity", Kind.QUANTITY),
            ("Changeover (min)", Kind.WHOLE),
            ("Note", Kind.TEXT),
        ]

    def add_unit_lists(self, book: Book) -> None:
        if len(self._by_unit) <= MOST_UNIT_SHEETS:
            for unit, runs in self._by_unit.items():
                add_table(
                    book,
                    Listing(unit, self._columns, [self._cells(run) for run in runs]),
                    tab=_TAB,
                    moment_format=_MOMENT,
                )
            return
        rows = [[unit, *self._cells(run)] for unit, runs in self._by_unit.items() for run in runs]
        listing = Listing("By unit", [("Unit", Kind.NAME), *self._columns], rows)
        add_table(book, listing, tab=_TAB, moment_format=_MOMENT, pages=_beginnings(rows, 1))

    def dispatch_listing(self) -> Listing:
        """A run that goes on past midnight stands under each of its days."""
        rows: list[Cells] = [
            [day, unit, *self._cells(run, continued=turn > 0), None]
            for unit, runs in self._by_unit.items()
            for run in runs
            for turn, day in enumerate(self._days_of(run))
        ]
        rows.sort(key=lambda row: row[0] or 0)
        columns = [("Day", Kind.DATE), ("Unit", Kind.NAME), *self._columns, ("Done, signed", Kind.TEXT)]
        return Listing("Dispatch", columns, rows)

    def add_dispatch_list(self, book: Book) -> None:
        rows = (listing := self.dispatch_listing()).rows
        add_table(
            book, listing, tab=_TAB, moment_format=_MOMENT, pages=_beginnings(rows, 1), groups=_beginnings(rows, 2)
        )

    def _cells(self, run: Run, continued: bool = False) -> Cells:
        notes = {
            "Continued": continued,
            "Late": self._report.is_late(run),
            "Makes nothing": self._report.is_empty(run),
            "Breaks a rule": run in self._broken,
        }
        note = ", ".join(text for text, applies in notes.items() if applies).capitalize() or None
        minutes = None if continued else round(60 * self._changeovers.get(run, 0)) or None
        return [run.start, run.end, *naming_cells(run, self._naming), run.quantity, minutes, note]

    def _days_of(self, run: Run) -> Iterator[float]:
        """Each day's midnight, in hours."""
        midnight = self._plant.hours_of(datetime.combine(self._plant.settings.start, time()))
        first, last = (floor((hours - midnight) / 24) for hours in (run.start + TOLERANCE / 10, run.end - TOLERANCE))
        days = range(first, max(first, last) + 1)[:_MOST_DAYS_OF_A_RUN]
        return (midnight + 24 * day for day in days)


def _beginnings(rows: Sequence[Sequence[str | float | None]], columns: int) -> set[int]:
    """The rows whose first columns differ from those above."""
    return {at for at in range(1, len(rows)) if rows[at][:columns] != rows[at - 1][:columns]}
