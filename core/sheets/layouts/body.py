"""The rows under a header, without the totals, notes and repeated headers that lie among them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import chain, pairwise, takewhile
from math import isclose

from core.plant import Kind
from core.plant.words import listing
from core.sheets import limits
from core.sheets.findings import Findings
from core.sheets.layouts.outline import Outline, line_of
from core.sheets.mapping import Layout
from core.sheets.sheet import Raw, text_of
from core.sheets.values.numbers import read_number

Rows = dict[int, list[Raw]]

_TOTAL_WORD = r"(?:(?:grand|sub|overall)[- ]?)?(?:totals?|sum|result)|summe|gesamt\w*|ergebnis|totaal|totale|σ"
_TOTAL = re.compile(rf"[* ]*(?:{_TOTAL_WORD})[ :*]*", re.IGNORECASE)
_SUBTOTAL = re.compile(rf"\b(?:{_TOTAL_WORD})\b", re.IGNORECASE)
_NOTE = re.compile(r"^[*#(]|:|\S+\s+\S+\s+\S+")
_RULE = re.compile(r"[-=_+| ]{3,}")


def is_total(raw: Raw) -> bool:
    return isinstance(raw, str) and bool(_TOTAL.fullmatch(raw))


def rows_under(outline: Outline, findings: Findings) -> Rows:
    """Every row under the header, with a merged cell's value in each row that it spans."""
    sheet, last = outline.sheet, max(outline.header_row, outline.last_header_row)
    rows = {number: cells for number, cells in sheet.rows.items() if number > last}
    numbers, filled = list(rows), 0
    for top, left, bottom, right in sheet.merged:
        value = sheet.at(top, left)
        if top <= last or value is None:
            continue
        # Text merged across is a caption, not a value of each column.
        is_caption = isinstance(value, str) and (outline.layout == Layout.LIST or not value[0].isdigit())
        width = 1 if is_caption else right - left + 1
        for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            cells = rows[number] + [None] * (left + width - len(rows[number]))
            cells[left : left + width] = [value] * width
            rows[number] = cells
            if (filled := filled + len(cells)) > limits.MAX_CELLS:
                raise limits.too_large("Merged cells make the sheet", limits.MAX_CELLS, "cells", sheet.label)
    if hidden := sorted(sheet.hidden_rows & rows.keys()):
        message = f"Hidden rows are read like the others: {listing(map(str, hidden))}. Delete any that do not count."
        findings.warn(sheet.place(hidden[0]), message)
    return rows


def records_and_notes(outline: Outline, findings: Findings, is_used: Callable[[str], bool]) -> tuple[Rows, list[str]]:
    """A list's rows, and the notes under it. `is_used` tells whether other tables have a text as a name."""
    sheet = outline.sheet
    rows = rows_under(outline, findings)
    header = sheet.rows.get(outline.header_row)
    titles = [cells for number, cells in sheet.rows.items() if number < outline.header_row and len(header or ()) > 1]
    for number in [number for number, cells in rows.items() if cells == header or cells in titles or _is_rule(cells)]:
        del rows[number]
    notes = []
    for number in _footnotes(rows, is_used):
        notes.append(line_of(rows.pop(number)))
        findings.warn(sheet.place(number), f'"{notes[-1][:60]}" is taken for a note and is not read.')
    if totals := _totals(outline, rows, is_used):
        where = "This row is" if len(totals) == 1 else f"Rows {listing(map(str, totals))} are"
        findings.warn(sheet.place(totals[0]), f"{where} taken for totals and not read.")
        for number in totals:
            del rows[number]
    _refuse_split_numbers(outline, rows, findings)
    _warn_of_records_above(outline, findings)
    return rows, notes


def _warn_of_records_above(outline: Outline, findings: Findings) -> None:
    """Sorting a sheet can carry its header down among the records, which would then pass for titles."""
    columns = outline.table.columns
    own = [(heading, columns[heading.field]) for heading in outline.headings if heading.field in columns]
    for number, cells in takewhile(lambda row: row[0] < outline.header_row, outline.sheet.rows.items()):
        filled = [(column, heading.cells_in([cells])) for heading, column in own]
        has_figure = any(
            column.kind != Kind.NAME and found and text_of(found[0])[0].isdigit() for column, found in filled
        )
        if has_figure and all(found for column, found in filled if column.required):
            message = (
                f"Rows above the header in row {outline.header_row} are not read, though this looks like a record."
            )
            findings.warn(outline.sheet.place(number), message)
            return


def _refuse_split_numbers(outline: Outline, rows: Rows, findings: Findings) -> None:
    """Without quotation marks, `1,234` is two cells of a comma-separated file, and moves the rest of its row along."""
    sheet = outline.sheet
    if (width := sheet.widths.get(outline.header_row)) is None:
        return
    longer = [number for number in rows if sheet.widths[number] > width]
    for number in longer:
        is_habit = len(longer) == len(rows) and len(rows[number]) <= width  # a comma at the end of every row
        pairs = pairwise(map(text_of, rows[number]))
        if not is_habit and any(left[-1:].isdigit() and right[:1].isdigit() for left, right in pairs):
            message = "The row has more cells than the header. Put a number that has a comma in quotation marks."
            findings.refuse(sheet.place(number), message)


def _is_rule(cells: list[Raw]) -> bool:
    """A line of dashes, as under the header of a printed report."""
    return isinstance(last := cells[-1], str) and last[0] in "-=_+|" and bool(_RULE.fullmatch(line_of(cells)))


def _footnotes(rows: Rows, is_used: Callable[[str], bool]) -> list[int]:
    """Sentences at the bottom, each alone in its row, under an empty row."""
    found: list[int] = []
    for number in reversed(rows):
        text, *more = (cell for cell in rows[number] if cell is not None)
        if more or not isinstance(text, str) or not _NOTE.search(text) or is_used(text):
            break
        found.append(number)
    while found and (found[-1] - 1 in rows or len(found) == len(rows)):
        found.pop()
    return found[::-1]


def _totals(outline: Outline, rows: Rows, is_used: Callable[[str], bool]) -> list[int]:
    """A product may be called Total, so the word is not enough: the row must also fail as a record."""
    columns = outline.table.columns
    needed = [
        heading.index
        for heading in outline.headings
        if (column := columns.get(heading.field or "")) and column.required and not column.kind.numeric
    ]
    names = [h.index for h in outline.headings if h.field in columns and columns[h.field].kind == Kind.NAME]
    suspects = {
        cell for cell in set(chain.from_iterable(rows.values())) if isinstance(cell, str) and _SUBTOTAL.search(cell)
    }
    found = []
    for number, cells in rows.items():
        if suspects.isdisjoint(cells):
            continue
        labels = [text_of(cells[index]) for index in names if index < len(cells) and cells[index] is not None]
        if all(index < len(cells) and cells[index] is not None for index in needed):
            says_total = len(labels) == 1 and is_total(labels[0])
        else:
            says_total = any(map(_SUBTOTAL.search, labels)) or is_total(next(filter(None, cells)))
        if says_total and len(labels) <= 2 and not any(_SUBTOTAL.search(text) and is_used(text) for text in labels):
            found.append(number)
    last = next(reversed(rows), 0)
    if (
        rows
        and last not in found
        and needed
        and _is_sum(last, {n: c for n, c in rows.items() if n not in found}, needed)
    ):
        found.append(last)
    return found


def _is_sum(last: int, rows: Rows, needed: list[int]) -> bool:
    """Whether a row without a name holds only the sums of the columns above it."""
    filled = [index for index, cell in enumerate(rows[last]) if cell is not None]
    if set(filled) & set(needed) or len(rows) < 2:
        return False
    for decimal in ".,":
        columns = ([_amount(cells, index, decimal) for cells in rows.values()] for index in filled)
        if all(amounts[-1] and isclose(sum(amounts[:-1]), amounts[-1], rel_tol=1e-6) for amounts in columns):
            return True
    return False


def _amount(cells: list[Raw], index: int, decimal: str) -> float:
    cell = cells[index] if index < len(cells) else None
    if isinstance(cell, str):
        return read_number(cell, decimal) or 0.0
    return cell if isinstance(cell, float) else 0.0
