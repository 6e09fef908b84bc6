"""A plan as a workbook for the floor, and back. The writers load openpyxl, which is slow, only when called."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from core.plant import Plant
from core.reports import Listing, Report, report_on
from core.reports.floor import FloorSheet
from core.rules import Review
from core.sheets.export import for_erp
from core.sheets.export.reading import read_plan

__all__ = ["dispatch_listing", "read_plan", "write_csv", "write_listings", "write_plan"]


def dispatch_listing(report: Report, columns: Iterable[str] | None = None) -> Listing:
    """The rows of the floor sheet: by day, then by unit, then by time. Raises InputError for an unknown column."""
    return FloorSheet(report).listing(columns)


def write_plan(
    review: Review, path: Path, *, bound: float | None = None, stale: bool = False, columns: Iterable[str] | None = None
) -> None:
    """A plan that breaks rules, or is stale, says so on every sheet. `columns` are the floor sheet's.

    Raises FileError.
    """
    from core.sheets.export.plan_workbook import write_workbook

    write_workbook(review, path, bound, stale, columns)


def write_csv(review: Review, path: Path, *, per: Literal["run", "order"] = "run") -> None:
    """For another program, such as the ERP. Raises FileError."""
    rows = for_erp.per_order if per == "order" else for_erp.per_run
    for_erp.write_listing(rows(report_on(review)), review.plant, path)


def write_listings(listings: Iterable[Listing], plant: Plant, path: Path) -> None:
    """One sheet for each listing, such as those of a comparison. Raises FileError."""
    from core.sheets.export.book import new_book
    from core.sheets.export.tables import add_table

    with new_book(plant, path) as book:
        for listing in listings:
            add_table(book, listing)
