"""A plan as a workbook for the floor, and back. The writers load openpyxl, which is slow, only when called."""

from collections.abc import Iterable
from pathlib import Path

from core.plant import Plant
from core.reports import Listing, Report
from core.rules import Review
from core.sheets.export.reading import read_plan

__all__ = ["dispatch_listing", "read_plan", "write_listings", "write_plan"]


def dispatch_listing(report: Report) -> Listing:
    """The rows of the workbook's dispatch list: by day, then by unit, then by time."""
    from core.sheets.export.floor import FloorLists

    return FloorLists(report).dispatch_listing()


def write_plan(review: Review, path: Path, *, bound: float | None = None, stale: bool = False) -> None:
    """A plan that breaks rules, or is stale, says so on every sheet. Raises FileError."""
    from core.sheets.export.plan_workbook import write_workbook

    write_workbook(review, path, bound, stale)


def write_listings(listings: Iterable[Listing], plant: Plant, path: Path) -> None:
    """One sheet for each listing, such as those of a comparison. Raises FileError."""
    from core.sheets.export.book import new_book
    from core.sheets.export.tables import add_table

    with new_book(plant, path) as book:
        for listing in listings:
            add_table(book, listing)
