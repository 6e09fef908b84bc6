"""The cells of a list, column by column, with a word on every column that is not read."""

from collections.abc import Callable

from core.plant import Kind
from core.plant.names import did_you_mean
from core.plant.schema import own_column
from core.plant.words import listing
from core.sheets.findings import Findings
from core.sheets.headers import column_mistyped, measures_in, setting_called
from core.sheets.layouts.body import Rows, records_and_notes
from core.sheets.layouts.lists import CLOCK, fields_of, missing_fields
from core.sheets.layouts.outline import Extract, Heading, Origin, Outline, Series
from core.sheets.mapping import ACROSS, MEASURE, OWN, SKIP, Layout, Question
from core.sheets.round_trip import SETTING_HELP
from core.sheets.sheet import Raw, text_of
from core.sheets.values.measures import hours_in, plain_unit, ratio


def extract_list(outline: Outline, findings: Findings, is_used: Callable[[str], bool], is_update: bool) -> Extract:
    """An update needs only the columns that tell which row is meant."""
    rows, notes = records_and_notes(outline, findings, is_used)
    headings = chosen_headings(outline, rows, findings)
    is_keyed = outline.table.key and outline.fields.issuperset(outline.table.key) and outline.table.name != "settings"
    if rows and not (is_update and is_keyed):
        _report_missing(outline, findings)
    indexes = [heading.index for heading in headings.values() if heading.field != OWN]
    spare = [n for n, cells in rows.items() if not any(i < len(cells) and cells[i] is not None for i in indexes)]
    own = [heading for heading in headings.values() if heading.field == OWN]
    if lone := [number for number in spare if any(heading.cells_in([rows[number]]) for heading in own)]:
        message = f"Rows with nothing but cells of your own columns are not read: {listing(map(str, lone))}."
        findings.warn(outline.sheet.place(lone[0]), message)
    for number in spare:
        del rows[number]
    spots: dict[str, tuple[int | None, int]] = {name: (None, heading.index) for name, heading in headings.items()}
    extract = Extract(outline, [Origin(outline.sheet, number, spots) for number in rows])
    fields = fields_of(outline.table)
    for name, heading in headings.items():
        at = heading.index
        raws: dict[int, Raw] = {
            n: row[at] for n, row in enumerate(rows.values()) if at < len(row) and row[at] is not None
        }
        extract.series.append(Series(name, fields.get(name) or own_column(name), heading.key, heading.measure, raws))
    if outline.attribute:
        raws = dict.fromkeys(range(len(rows)), outline.attribute)
        extract.series.append(Series("attribute", fields["attribute"], "attribute", "", raws))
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
        place = sheet.place(outline.header_row or next(iter(rows), 1), heading.index)
        if (guess := heading.guess) and heading.field not in chosen:
            question = Question(sheet.name, heading.key, "field", guess.text, guess.options, guess.assumed)
            findings.ask(place, question, guess.remedy)
        if heading.field == OWN and heading.key not in fields:
            chosen[heading.key] = heading
            continue
        first = chosen.setdefault(heading.field, heading) if heading.field in fields.keys() - {OWN} else None
        if first is heading or heading.index not in filled:
            continue
        name = heading.title
        if first is None:
            meant = column_mistyped(outline.table.name, heading.text)
            hint = did_you_mean(meant.name if meant else heading.text, outline.table.columns)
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
