"""A table laid out as a list: a header, and one record in each row."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from itertools import islice

from core.plant import Column, Kind, Table
from core.plant.names import did_you_mean
from core.plant.words import listing
from core.sheets.findings import Findings
from core.sheets.guide import SETTING_HELP
from core.sheets.headers import column_named, measures_in, setting_called, split_unit, squeezed
from core.sheets.layouts.body import Rows, records_and_notes
from core.sheets.layouts.outline import (
    HEADER_SEARCH_ROWS,
    Extract,
    Heading,
    Known,
    Origin,
    Outline,
    Series,
    bare_headings,
)
from core.sheets.mapping import ACROSS, MEASURE, PERIOD, SKIP, Layout, Question, SheetChoices
from core.sheets.sheet import Raw, Sheet, letters, text_of
from core.sheets.values.durations import read_clock
from core.sheets.values.measures import hours_in, is_measure, plain_unit, ratio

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
    if "quantity" in fields:
        fields[MEASURE] = Column(MEASURE, "", Kind.TEXT, "What the row's quantity is measured in.")
    if table.name == "orders":
        fields[PERIOD] = Column(PERIOD, "", Kind.NAME, "The period at whose end the order is due.")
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
    return Outline(sheet, choices, table, Layout.LIST, number, tuple(headings), number + has_measures)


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
    cells = [row[heading.index] for row in sample if heading.index < len(row) and row[heading.index] is not None]
    word = squeezed(heading.text)
    has_rival = any(other is not heading and other.field == heading.field for other in headings)
    if word in _MEASURE_HEADERS and heading.field is None and "quantity" in table.columns:
        return replace(heading, field=MEASURE)
    if word in _MEASURE_HEADERS and has_rival and cells and all(is_measure(text_of(cell)) for cell in cells):
        return replace(heading, field=MEASURE if "quantity" in table.columns else None)
    if word in _PERIOD_HEADERS and table.name == "orders" and known.periods:
        return heading if any(other.field == "due" for other in headings) else replace(heading, field=PERIOD)
    is_clock = all(isinstance(cell, timedelta) or read_clock(text_of(cell)) is not None for cell in cells)
    if has_rival and is_clock and word.endswith("time") and f"{heading.field}{CLOCK}" in fields_of(table):
        return replace(heading, field=f"{heading.field}{CLOCK}")
    return heading


def extract_list(outline: Outline, findings: Findings, is_used: Callable[[str], bool], is_update: bool) -> Extract:
    """An update needs only the columns that tell which row is meant."""
    rows, notes = records_and_notes(outline, findings, is_used)
    headings = chosen_headings(outline, rows, findings)
    is_keyed = outline.table.key and outline.fields.issuperset(outline.table.key) and outline.table.name != "settings"
    if rows and not (is_update and is_keyed):
        _report_missing(outline, findings)
    indexes = [heading.index for heading in headings.values()]
    rows = {n: cells for n, cells in rows.items() if any(i < len(cells) and cells[i] is not None for i in indexes)}
    spots: dict[str, tuple[int | None, int]] = {name: (None, heading.index) for name, heading in headings.items()}
    extract = Extract(outline, [Origin(outline.sheet, number, spots) for number in rows])
    fields = fields_of(outline.table)
    for name, heading in headings.items():
        at = heading.index
        raws: dict[int, Raw] = {
            n: row[at] for n, row in enumerate(rows.values()) if at < len(row) and row[at] is not None
        }
        extract.series.append(Series(name, fields[name], heading.key, heading.measure, raws))
    _apply_measures(extract, [outline.sheet.name, *outline.titles, *notes], findings)
    if outline.table.name == "settings" and not missing_fields(outline):
        _split_settings(extract)
    return extract


def chosen_headings(outline: Outline, rows: Rows, findings: Findings) -> dict[str, Heading]:
    """One heading for each field. Every other column that holds anything is reported."""
    sheet, fields = outline.sheet, fields_of(outline.table)
    filled = {index for cells in rows.values() for index, cell in enumerate(cells) if cell is not None}
    chosen: dict[str, Heading] = {}
    for heading in sorted(outline.headings, key=lambda heading: (heading.index not in filled, heading.doubt)):
        is_across = heading.field == ACROSS and outline.layout != Layout.LIST
        if heading.field == SKIP or is_across or heading.text == SETTING_HELP:
            continue
        first = chosen.setdefault(heading.field, heading) if heading.field in fields else None
        if first is heading or heading.index not in filled:
            continue
        place = sheet.place(outline.header_row or next(iter(rows)), heading.index)
        name = f'"{heading.text}"' if heading.text else f"Column {letters(heading.index)}, which has no header,"
        if first is None:
            hint = did_you_mean(heading.text, outline.table.columns)
            findings.warn(place, f"{name} is not a column of {outline.table.title} and is not read.{hint}")
        elif first.doubt < heading.doubt or fields[first.field or ""].kind == Kind.TEXT:
            findings.warn(place, f'{name} is not read: "{first.text}" is taken for the {first.field}.')
        else:
            text = f'Both "{first.text}" and {name} could be the {first.field}.'
            options = ((first.field, f"Read {name}"), (SKIP, f'Read "{first.text}"'))
            question = Question(sheet.name, heading.key, "field", text, options)
            findings.ask(place, question, "Rename or remove one of them.")
    return dict(sorted(chosen.items(), key=lambda item: item[1].index))


def _report_missing(outline: Outline, findings: Findings) -> None:
    for name in missing_fields(outline):
        found = listing((f'"{heading.text}"' for heading in outline.headings if heading.text), most=12)
        message = f'There is no column "{name}". The headers are {found}. Rename the one that holds the {name}.'
        findings.refuse(outline.sheet.place(outline.header_row), message)
        findings.explained.add((outline.table.name, name))


def _apply_measures(extract: Extract, texts: list[str], findings: Findings) -> None:
    """Units that stand elsewhere than in a column's header: in a column of their own, a title or a note."""
    outline = extract.outline
    by_field = {series.field: series for series in extract.series}
    if measures := by_field.get(MEASURE):
        extract.series.remove(measures)
        if "quantity" in by_field:
            by_field["quantity"].row_measures = {
                index: plain_unit(text_of(raw)) for index, raw in measures.raws.items()
            }
    mentioned = [measure for text in texts for measure in measures_in(text)]
    for series in extract.series:
        if series.measure or series.row_measures or outline.choices.column(series.key).measure or not series.raws:
            continue
        if series.column.kind == Kind.DURATION and not series.field.endswith(CLOCK) and outline.table.name != "shifts":
            series.measure = next(filter(hours_in, mentioned), "")
        elif series.column.kind == Kind.QUANTITY:
            series.measure = next((m for m in mentioned if ratio(m, "kg") or ratio(m, "l")), "")
        if series.measure and hours_in(series.measure) != 1:
            message = f'"{series.key}" is read in {series.measure}, as a title or note of the sheet says.'
            findings.warn(outline.sheet.place(outline.header_row), message)


def _split_settings(extract: Extract) -> None:
    """Each setting's value is of its own kind. A setting without a value says nothing, and is left out."""
    by_field = {series.field: series for series in extract.series}
    names, values = by_field["setting"], by_field["value"]
    names.raws = {index: raw for index, raw in names.raws.items() if index in values.raws}
    for index, raw in names.raws.items():
        if match := setting_called(text_of(raw)):
            names.raws[index] = match.column.name
            extract.series.append(
                Series("value", match.column, text_of(raw), match.unit, {index: values.raws.pop(index)})
            )
