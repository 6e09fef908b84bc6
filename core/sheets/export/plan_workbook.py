"""The sheets of an exported plan, in their order."""

from collections.abc import Iterable
from pathlib import Path

from core.reports import report_on
from core.reports.floor import FloorSheet
from core.rules import Review
from core.sheets.export.book import new_book
from core.sheets.export.floor import add_floor_sheets
from core.sheets.export.gantt import GanttSheet
from core.sheets.export.looks import RED
from core.sheets.export.profiles import add_profiles
from core.sheets.export.schedule_sheets import EXACT, LEFT_OUT, schedule_listings
from core.sheets.export.summary import add_summary, broken_rules, mark_of
from core.sheets.export.tables import add_table

_EDITABLE_TAB = "#EE8866"


def write_workbook(review: Review, path: Path, bound: float | None, stale: bool, columns: Iterable[str] | None) -> None:
    report = report_on(review)
    editable = list(schedule_listings(review.plant, review.schedule))
    listings = list(report.listings())
    if with_causes := next((listing for listing in listings if listing.title == LEFT_OUT), None):
        editable = [with_causes if listing.title == LEFT_OUT else listing for listing in editable]
        listings.remove(with_causes)
    with new_book(review.plant, path, mark_of(report, stale)) as book:
        add_summary(book, report, None if stale else bound, [listing.title for listing in editable])
        if not review.valid:
            add_table(book, broken_rules(report), tab=RED)
        GanttSheet(book, report).write()
        for listing in editable:
            add_table(book, listing, tab=_EDITABLE_TAB, hidden=EXACT.values(), seconds=True)
        for listing in listings:
            add_table(book, listing)
        add_profiles(book, report)
        add_floor_sheets(book, FloorSheet(report).listing(columns))
