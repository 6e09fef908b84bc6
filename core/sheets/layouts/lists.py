"""Recognising a table laid out as a list: a header, and one record in each row."""

import re
from dataclasses import replace
from itertools import islice

from core.plant import Column, Kind, Table
from core.plant.names import is_slip
from core.plant.records import WEEKDAYS
from core.plant.schema import choice_among, fold, own_column
from core.sheets.headers import (
    BY_WORDS,
    column_mistyped,
    column_named,
    is_among,
    setting_called,
    split_unit,
    squeezed,
    time_per,
)
from core.sheets.layouts.contents import by_contents
from core.sheets.layouts.outline import HEADER_SEARCH_ROWS, Guess, Heading, Known, Outline, bare_headings
from core.sheets.mapping import (
    ACROSS,
    BASE_QUANTITY,
    DAY,
    MEASURE,
    ORDER_LINE,
    OWN,
    PER_PIECE,
    PERIOD,
    SKIP,
    Layout,
    SheetChoices,
)
from core.sheets.sheet import Raw, Sheet, text_of
from core.sheets.values.dates import is_date
from core.sheets.values.durations import read_clock
from core.sheets.values.measures import is_measure, is_per_piece
from core.sheets.values.weekdays import read_weekdays
from core.sheets.vocabulary import BASE_QUANTITY_HEADERS, ORDER_LINE_HEADERS, PER_PIECE_HEADERS

CLOCK = " time"
"""After a moment's name, the field of a column that holds its time of day: `due time`."""

_MEASURE_HEADERS = frozenset({"uom", "um", "unit", "units", "unitofmeasure", "baseunit", "salesunit", "quantityunit"})
_MEASURE_HEADERS |= {"baseunitofmeasure", "me", "einheit", "mengeneinheit", "unite", "unidad", "unidaddemedida"}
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
        fields[ORDER_LINE] = Column(ORDER_LINE, "", Kind.NAME, "The line's number within its order.")
    if table.name == "routes":
        fields[PER_PIECE] = Column(PER_PIECE, "", Kind.DURATION, "The time that one unit of quantity takes.")
        fields[BASE_QUANTITY] = Column(BASE_QUANTITY, "", Kind.QUANTITY, "The quantity that the time is for.")
    if table.name == "shifts":
        fields |= {day: Column(day, "", Kind.FLAG, "The shift is worked on this day.") for day in WEEKDAYS}
    if table.keeps_own_columns:
        fields[OWN] = own_column(OWN)
    return fields


def missing_fields(outline: Outline) -> list[str]:
    """Orders that have no numbers are given names, and a list of holidays needs no ends."""
    spared = {"orders": "order", "downtime": "end"}.get(outline.table.name)
    required = [name for name, column in outline.table.columns.items() if column.required and name != spared]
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
    if best is not None:
        return _outline_at(best, sheet, choices, table, known)
    top = islice(sheet.rows.items(), HEADER_SEARCH_ROWS)
    number, cells = max(top, key=lambda row: (len(row[1]) - row[1].count(None), any(map(is_date, row[1]))))
    is_record = table.name == "downtime" and any(map(is_date, cells))
    outline = _outline_at(number, sheet, choices, table, known, has_header=not is_record)
    return outline if choices.table or not missing_fields(outline) else None


def matched(heading: Heading, table: Table, choices: SheetChoices) -> Heading:
    chosen = choices.column(heading.key).field
    per = time_per(heading.text) if table.name == "routes" else None
    if chosen is not None:
        field = chosen if chosen in (SKIP, ACROSS, *fields_of(table)) else None
        return replace(heading, field=field, measure=per or split_unit(heading.text)[1], doubt=-1)
    if per:
        return replace(heading, field=PER_PIECE if is_per_piece(per) else "time", measure=per, doubt=1)
    if (match := column_named(table.name, heading.text)) is None:
        return heading
    name, guess = match.column.name, None
    if match.doubt == BY_WORDS:
        options = ((name, f"Read it as the {name}"), (SKIP, "Leave it out"))
        guess = Guess(f"{heading.title} is read as the {name}.", options, name)
    return replace(heading, field=name, measure=match.unit, doubt=match.doubt, guess=guess)


def _headless_settings(sheet: Sheet, choices: SheetChoices, table: Table) -> Outline | None:
    for number, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
        first = next(index for index, cell in enumerate(cells) if cell is not None)
        if setting_called(text_of(cells[first])):
            headings = bare_headings([""] * (first + 2))
            headings[first:] = [replace(headings[first], field="setting"), replace(headings[-1], field="value")]
            return Outline(sheet, choices, table, Layout.LIST, 0, tuple(headings), last_header_row=number - 1)
    return None


def _outline_at(
    number: int, sheet: Sheet, choices: SheetChoices, table: Table, known: Known, has_header: bool = True
) -> Outline:
    """`number` is the row of the header or, without one, of the first record."""
    texts = [text_of(cell) for cell in sheet.rows.get(number, ()) if has_header]
    texts += [""] * (max(map(len, sheet.rows.values()), default=0) - len(texts))
    headings = [matched(heading, table, choices) for heading in bare_headings(texts)]
    under = [text_of(cell) for cell in sheet.rows.get(number + 1, ())]
    has_measures = has_header and _is_row_of_measures(under, headings, table)
    if has_measures:
        headings[: len(under)] = [
            replace(h, measure=text or h.measure) for h, text in zip(headings, under, strict=False)
        ]
    last = number + has_measures if has_header else number - 1
    sample = list(islice((cells for row, cells in sheet.rows.items() if row > last), 20))
    headings = [_second_look(heading, headings, table, sample, known) for heading in headings]
    headings = by_contents(headings, table, sample, known)
    if table.name == "orders":
        headings = [replace(h, field=ORDER_LINE) if _is_order_line(h, headings, sample) else h for h in headings]
    if table.name == "shifts":
        days = read_weekdays(heading.text for heading in headings if heading.field is None)
        headings = [replace(h, field=days[h.text][0]) if len(days.get(h.text, ())) == 1 else h for h in headings]
    if table.keeps_own_columns:
        headings = [_kept(heading, headings, table, sample, known) for heading in headings]
    outline = Outline(sheet, choices, table, Layout.LIST, number * has_header, tuple(headings), last)
    sides = [cell for heading in headings if heading.field in ("from", "to") for cell in heading.cells_in(sample)]
    return replace(outline, attribute=known.attribute_in(outline, sides, [sheet.name, *texts]))


def _is_order_line(heading: Heading, headings: list[Heading], sample: list[list[Raw]]) -> bool:
    """`Line` may also be the line that makes it, and `Item` the product."""
    is_spare = heading.field is None or _better(heading, headings, sample) is not None
    is_numbered = all(text_of(cell).isdecimal() for cell in heading.cells_in(sample))
    has_orders = any(other.field == "order" for other in headings)
    return heading.doubt >= 0 and is_spare and has_orders and is_numbered and is_among(heading.text, ORDER_LINE_HEADERS)


def _better(heading: Heading, headings: list[Heading], sample: list[list[Raw]]) -> Heading | None:
    """A column with a better claim to the same field. An empty one counts only against a vague header."""
    rivals = (other for other in headings if heading.field and other.field == heading.field)
    better = (other for other in rivals if other.doubt < heading.doubt)
    return next((other for other in better if other.cells_in(sample) or other.doubt <= 0 < heading.doubt - 1), None)


def _kept(heading: Heading, headings: list[Heading], table: Table, sample: list[list[Raw]], known: Known) -> Heading:
    """A column is the planner's own if a changeover names it, or if it is neither needed nor a slip."""
    text = heading.text
    if heading.doubt < 0 or heading.key != text or choice_among(tuple(table.columns), text):
        return heading
    if table.name == "products" and fold(text) in known.attributes:
        return replace(heading, field=OWN, guess=None)
    if is_slip(text, table):
        return heading
    if heading.field is None:
        meant = None if column_named(table.name, text) else column_mistyped(table.name, text)
        return (
            heading if meant and all(other.field != meant.name for other in headings) else replace(heading, field=OWN)
        )
    if heading.field not in table.columns or (better := _better(heading, headings, sample)) is None:
        return heading
    if table.columns[heading.field].kind in (Kind.NAME, Kind.TEXT):
        return replace(heading, field=OWN, guess=None)
    options = ((OWN, f"Read {better.title}"), (heading.field, f"Read {heading.title}"))
    told = f"{heading.title} is kept as a column of your own: {better.title} is taken for the {heading.field}."
    return replace(heading, field=OWN, guess=Guess(told, options, OWN))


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
    if table.name == "routes" and (field := _piece_field(heading)):
        return replace(heading, field=field, measure=heading.measure or split_unit(heading.text)[1])
    if word in _PERIOD_HEADERS and table.name == "orders" and known.periods:
        return heading if any(other.field == "due" for other in headings) else replace(heading, field=PERIOD)
    fields = fields_of(table)
    if has_rival and word.endswith("time") and f"{heading.field}{CLOCK}" in fields and all(map(_is_clock, cells)):
        return replace(heading, field=f"{heading.field}{CLOCK}")
    if word in ("date", "day", "datum", "fecha") and heading.field is None:
        moments = [cell for other in headings if f"{other.field}{CLOCK}" in fields for cell in other.cells_in(sample)]
        return replace(heading, field=DAY) if moments and all(map(_is_clock, moments)) else heading
    return heading


def _piece_field(heading: Heading) -> str | None:
    if is_among(heading.text, BASE_QUANTITY_HEADERS):
        return BASE_QUANTITY
    is_per = heading.field in ("time", "rate") and is_per_piece(heading.measure)
    return PER_PIECE if is_per or is_among(heading.text, PER_PIECE_HEADERS) else None


def _is_clock(raw: Raw) -> bool:
    text = text_of(raw)
    return read_clock(text) is not None or bool(re.fullmatch(r"[0-2]?\d[.,][0-5]\d", text))
