"""The first sheet: whether the plan can be run, and its figures."""

from collections.abc import Sequence
from datetime import datetime

from core.plant import Cell, Kind, words
from core.reports import Listing, Report
from core.reports.report import GAP
from core.sheets.export.book import Book
from core.sheets.export.looks import GREY, NOTE, RULE, WARNING, Look
from core.sheets.export.tables import decimals_for, number_format
from core.sheets.writing import MOMENT_FORMAT

_LABEL = Look(ink=GREY, bottom=RULE)


def mark_of(report: Report, stale: bool) -> str:
    """What every sheet says of a plan that is not fit to run; empty if it is."""
    broken = words.counted(len(report.review.violations), "broken rule")
    marks = {
        f"NOT VALID: {broken}.": not report.review.valid,
        "OUT OF DATE: the data has changed since this plan was made.": stale,
    }
    return " ".join(mark for mark, applies in marks.items() if applies)


def broken_rules(report: Report) -> Listing:
    columns = [("Rule", Kind.TEXT), ("What is wrong", Kind.TEXT), ("Unit", Kind.NAME), ("When", Kind.MOMENT)]
    rows = [
        (found.rule, found.message, *((found.runs[0].unit, found.runs[0].start) if found.runs else (None, None)))
        for found in report.review.violations
    ]
    return Listing("Broken rules", columns, rows)


def add_summary(book: Book, report: Report, bound: float | None, editable: Sequence[str]) -> None:
    sheet, grid = book.sheet("Summary", landscape=False, marked=False)
    sheet.sheet_view.showGridLines = False
    for letter, width in zip("ABC", (26, 24, 40), strict=True):
        sheet.column_dimensions[letter].width = width
    grid.append([(report.plant.settings.name, Look(size=18, bold=True))])
    verdict = (book.mark, WARNING) if book.mark else ("This plan keeps every rule.", Look(ink="#117733", bold=True))
    grid.append([verdict])
    figures = report.figures(bound)
    if bound is not None and figures[1].label == GAP:
        figures.insert(2, figures[0]._replace(label="No plan can be below", value=bound))
    for block in (figures, _facts(report)):
        grid.append()
        for label, value, measure in block:
            shown = (value, Look(_format(value, measure), bold=True, align="right", bottom=RULE))
            after = (measure or None, _LABEL._replace(align="indent"))
            grid.append([(label, _LABEL), shown, after])
    grid.append()
    for note in (
        f"To change the plan here, edit {words.listing(editable)}, and import this workbook as a schedule.",
        "Leave End blank to have it worked out. Changes to the other sheets are not read.",
    ):
        grid.append([(note, NOTE)])


def _facts(report: Report) -> list[tuple[str, Cell, str]]:
    plant, runs = report.plant, report.review.schedule.runs
    facts: list[tuple[str, Cell, str]] = [("Orders", len(plant.orders), ""), ("Runs", len(runs), "")]
    if runs:
        facts.append(("First start", plant.minute_of(min(run.start for run in runs)), ""))
        facts.append(("Last end", plant.minute_of(max(run.end for run in runs)), ""))
    return [*facts, ("Exported", datetime.now().replace(microsecond=0), "")]


def _format(value: Cell, measure: str) -> str:
    if isinstance(value, int | float):
        return number_format(decimals_for([value], 1 if measure == "%" else 2))
    return f"ddd {MOMENT_FORMAT}"
