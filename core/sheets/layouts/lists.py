"""Recognising a table laid out as a list: a header, and one record in each row."""

from dataclasses import replace
from itertools import islice

from core.plant import Column, Kind, Table
from core.plant.names import is_slip
from core.plant.schema import choice_among, fold, own_column
from core.sheets.headers import column_mistyped, column_named, setting_called, split_unit, squeezed
from core.sheets.layouts.outline import HEADER_SEARCH_ROWS, Heading, Known, Outline, bare_headings
from core.sheets.mapping import ACROSS, DAY, MEASURE, OWN, PERIOD, SKIP, Layout, SheetChoices
from core.sheets.sheet import Raw, Sheet, text_of
from core.sheets.values.durations import read_clock
from core.sheets.values.measures import is_measure

CLOCK = " time"
"""After a moment's name, the field of a column that holds its time of day: `due time`."""

_MEASURE_HEADERS = frozenset({"uom", "um", "unit", "units", "unitofmeasure", "baseunit", "salesunit", "quantityunit"})
_PERIOD_HEADERS = frozenset({"period", "week", "day", "dueperiod", "dueweek"})
_WIDEST_HEADER = 500


def fields_of(table: Table) -> dict[str, Column]:
    """What a column of a sheet can be read as: the table's columns, and those that complete one of them."""
    fields = dict(table.columns)
    for name, column in table.columns.items():
        if column.kind == Kind.MOMENT:
            fields[name + CLOCK] = Column(name + CLOCK, "", Kind.DURATION, f'The time of day of "{name}".')
            fields[DAY] = Column(DAY, "", Kind.DATE, "The date on which the row's clock times lie.")
    if "quantity" in fields:
        fields[MEASURE] = Column(MEASURE, "", Kind.TEXT, "What the row's quantity is measured in.")
    if table.name == "orders":
        fields[PERIOD] = Column(PERIOD, "", Kind.NAME, "The period at whose end the order is due.")
    if table.keeps_own_columns:
        fields[OWN] = own_column(OWN)
    return fields


def missing_fields(outline: Outline) -> list[str]:
    """Orders that have no numbers are given names."""
    required = [name for name, column in outline.table.columns.items() if column.required and name != "order"]
    return [name for name in required + ["value"] * (outline.table.name == "settings") if name not in outline.fields]


def list_outline(sheet: Sheet, choices: SheetChoices, table: Table, known: Known) -> Outline | None:
    """The row that names the most of the table's columns is its header."""
    best, best_merit = None, (0, 0, 0)
    for number in [choices.header_row] if choices.header_row else islice(sheet.rows, HEADER_SEARCH_ROWS):
        texts = [text_of(cell) for cell in sheet.rows.get(number, ())[:_WIDEST_HEADER]]
        headings = [matched(heading, table, choices) for heading in bare_headings(texts)]
        found = [heading for heading in headings if heading.field in table.columns]
        if not choices.header_row:  # a choice for "column C" would fit every row
            found = [heading for heading in found if heading.key == heading.text]
        names = {heading.field or "" for heading in found}
        merit = (sum(table.columns[name].required for name in names), len(names), -sum(h.doubt for h in found))
        if merit > best_merit or choices.header_row:
            best, best_merit = number, merit
    if table.name == "settings" and not choices.header_row and best_merit[1] < 2:
        return _headless_settings(sheet, choices, table)
    if best is None and choices.table:  # the planner has yet to say what the columns are
        top = islice(sheet.rows.items(), HEADER_SEARCH_ROWS)
        best = max(top, key=lambda row: len(row[1]) - row[1].count(None))[0]
    return None if best is None else _outline_at(best, sheet, choices, table, known)


def matched(heading: Heading, table: Table, choices: SheetChoices) -> Heading:
    chosen = choices.column(heading.key).field
    if chosen is not None:
        is_valid = chosen in (SKIP, ACROSS, *fields_of(table))
        return replace(heading, field=chosen if is_valid else None, measure=split_unit(heading.text)[1], doubt=-1)
    if match := column_named(table.name, heading.text):
        return replace(heading, field=match.column.name, measure=match.unit, doubt=match.doubt)
    return heading


def _headless_settings(sheet: Sheet, choices: SheetChoices, table: Table) -> Outline | None:
    for number, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
        first = next(index for index, cell in enumerate(cells) if cell is not None)
        if setting_called(text_of(cells[first])):
            headings = bare_headings([""] * (first + 2))
            headings[first:] = [replace(headings[first], field="setting"), replace(headings[-1], field="value")]
            return Outline(sheet, choices, table, Layout.LIST, 0, tuple(headings), last_header_row=number - 1)
    return None


def _outline_at(number: int, sheet: Sheet, choices: SheetChoices, table: Table, known: Known) -> Outline:
    texts = [text_of(cell) for cell in sheet.rows.get(number, ())]
    texts += [""] * (max(map(len, sheet.rows.values()), default=0) - len(texts))
    headings = [matched(heading, table, choices) for heading in bare_headings(texts)]
    under = [text_of(cell) for cell in sheet.rows.get(number + 1, ())]
    has_measures = _is_row_of_measures(under, headings, table)
    if has_measures:
        headings[: len(under)] = [
            replace(h, measure=text or h.measure) for h, text in zip(headings, under, strict=False)
        ]
    sample = list(islice((cells for row, cells in sheet.rows.items() if row > number + has_measures), 20))
    headings = [_second_look(heading, headings, table, sample, known) for heading in headings]
    if table.keeps_own_columns:
        headings = [replace(h, field=OWN) if _is_own(h, table, known) else h for h in headings]
    return Outline(sheet, choices, table, Layout.LIST, number, tuple(headings), number + has_measures)


def _is_own(heading: Heading, table: Table, known: Known) -> bool:
    """A header that means nothing known and is no slip, or one that a changeover names, whatever else it could mean."""
    if heading.doubt < 0 or heading.key != heading.text or choice_among(tuple(table.columns), heading.text):
        return False
    if table.name == "products" and fold(heading.text) in known.attributes:
        return True
    return heading.field is None and not is_slip(heading.text, table) and not column_mistyped(table.name, heading.text)


def _is_row_of_measures(texts: list[str], headings: list[Heading], table: Table) -> bool:
    filled = [(heading, text) for heading, text in zip(headings, texts, strict=False) if text and text != "-"]
    columns = [table.columns.get(heading.field or "") for heading, _ in filled]
    if any(column and column.kind in (Kind.NAME, Kind.CHOICE) for column in columns):
        return False
    has_figures = any(text[0].isdigit() and not is_measure(text) for _, text in filled)
    return not has_figures and any(is_measure(text) for _, text in filled)


def _second_look(
    heading: Heading, headings: list[Heading], table: Table, sample: list[list[Raw]], known: Known
) -> Heading:
    """Columns that only their cells tell apart: `Unit` may hold kg, and `Due time` may complete `Due date`."""
    if heading.doubt < 0:
        return heading
    cells = heading.cells_in(sample)
    word = squeezed(heading.text)
    has_rival = any(other is not heading and other.field == heading.field for other in headings)
    if word in _MEASURE_HEADERS and heading.field is None and "quantity" in table.columns:
        return replace(heading, field=MEASURE)
    if word in _MEASURE_HEADERS and has_rival and cells and all(is_measure(text_of(cell)) for cell in cells):
        return replace(heading, field=MEASURE if "quantity" in table.columns else None)
    if word in _PERIOD_HEADERS and table.name == "orders" and known.periods:
        return heading if any(other.field == "due" for other in headings) else replace(heading, field=PERIOD)
    fields = fields_of(table)
    if has_rival and word.endswith("time") and f"{heading.field}{CLOCK}" in fields and all(map(_is_clock, cells)):
        return replace(heading, field=f"{heading.field}{CLOCK}")
    if word in ("date", "day") and heading.field is None:
        moments = [cell for other in headings if f"{other.field}{CLOCK}" in fields for cell in other.cells_in(sample)]
        return replace(heading, field=DAY) if moments and all(map(_is_clock, moments)) else heading
    return heading


def _is_clock(raw: Raw) -> bool:
    return read_clock(text_of(raw)) is not None
